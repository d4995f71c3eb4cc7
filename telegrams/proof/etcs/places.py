"""What an ETCS train passes besides Eurobalise groups, and where the proof's trains begin."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import sending
from telegrams.etcs.contents import distance
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.network.graph import Edge
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import drivable, stretch_of
from telegrams.network.walking import straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup, MetalMass
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Direction, Item
from telegrams.proof.etcs import claims, levels, track_data
from telegrams.proof.etcs.scene import Scene
from telegrams.proof.etcs.speeds import SAME_PLACE
from telegrams.proof.etcs.state import METRE


class MainSignal(NamedTuple):
    direction: Direction
    item: AtcGroup | SignalPoint


class Mass(NamedTuple):
    """A metal mass, or its part on one edge."""

    direction: Direction
    item: MetalMass
    length: int


class Restricted(NamedTuple):
    """Track on which a temporary restriction is to hold, or its part on one edge."""

    direction: Direction
    item: Item
    field: str
    length: int
    speed: int
    severity: Severity


Landmark: TypeAlias = MainSignal | Mass | Restricted


@per_design
def places(design: Design) -> ObjectIndex[EtcsGroup | Landmark]:
    network, plan = design.network, design.plan
    placed: list[tuple[Edge, int, EtcsGroup | Landmark]] = []
    for group in plan.etcs_groups:
        if heading := network.heading(group):
            placed.append((heading.edge, heading.at, group))
    signals: list[AtcGroup | SignalPoint] = [
        *(each for each in plan.atc_groups if each.kind == "HS" and each.rows),
        *(each for each in plan.signal_points if each.kind == "main signal"),
    ]
    for signal in signals if plan.national_rules and plan.etcs_groups else ():
        if heading := network.heading(signal):
            placed.append((heading.edge, heading.at, MainSignal(heading.direction, signal)))
    for mass in plan.metal_masses:
        path = stretch_of(network, mass.track, mass.start, mass.end)
        for each in (*path.stretches, *path.backwards().stretches) if path else ():
            if each.length:
                placed.append((each.edge, each.start, Mass(each.direction, mass, each.length)))
    for path, item, field, speed, severity in _restrictions(design):
        for each in path.stretches:
            if each.length:
                mark = Restricted(each.direction, item, field, each.length, speed, severity)
                placed.append((each.edge, each.start, mark))
    return ObjectIndex(placed)


def pass_landmark(scene: Scene, mark: Landmark) -> None:
    """For a train that runs in its direction."""
    if isinstance(mark, MainSignal):
        levels.pass_main_signal(scene, mark.item)
    elif isinstance(mark, Mass):
        track_data.pass_mass(scene, mark.item, mark.length)
    elif scene.train.mode != "SH" and (scene.train.level != "NTC" or scene.train.limits):
        _pass_restricted(scene, mark)


def stubs(network: Network) -> set[Edge]:
    """Where nothing shows that a track without ends goes on beyond the place where it meets
    another. No train begins or ends there."""
    loose = (node.ports[0].edge for node in network.nodes if node.kind == "unknown end")
    found = {edge for edge in loose if _ends_in_meeting(edge) and not _has_groups(network, edge)}
    for route in network.plan.routes if found else ():
        if path := drivable(network, route):
            found -= {each.edge for each in path.stretches if each.length}
    return found


def _has_groups(network: Network, edge: Edge) -> bool:
    whole = Stretch(edge, edge.low, edge.high, "rising")
    return any(next(e.on_stretch(whole), None) for e in (network.etcs_groups, network.atc_groups))


def _ends_in_meeting(edge: Edge) -> bool:
    return any(node.kind == "meeting" for node in edge.nodes.values())


def _restrictions(design: Design) -> Iterator[tuple[Path, Item, str, int, Severity]]:
    """The plan's, and the typed ones, which are taken to be meant for the way straight on."""
    for each in design.plan.speed_restrictions:
        path = stretch_of(design.network, each.track, each.start, each.end)
        for way in (path, path.backwards()) if path else ():
            if each.direction in (None, way.start.direction):
                yield way, each, "track", int(each.speed), Severity.ERROR
    for sent in sending(design, 65):
        start = design.network.heading(sent.group, sent.direction)
        if start and sent.by_hand and not sent.infill:
            ahead = distance(sent.packet, "D_TSR")
            way = straight_on(start, ahead + distance(sent.packet, "L_TSR"))
            speed = sent.packet.value("V_TSR") * track_data.SPEED_UNIT
            if way.length > ahead:
                yield way.part(ahead or 1), sent.group, sent.field, speed, Severity.WARNING


def _pass_restricted(scene: Scene, mark: Restricted) -> None:
    reached, train = scene.here, scene.train
    slack = METRE if mark.severity is Severity.ERROR else SAME_PLACE
    for limit in sorted(train.limits, key=lambda each: each.at):
        if limit.packet == 65 and limit.speed <= mark.speed and limit.at <= reached + slack:
            reached = max(reached, limit.end)
    if reached + slack >= scene.here + mark.length:
        scene.proven(claims.RESTRICTION, mark.item)
    elif scene.follows_all and not train.late:
        message = msg(
            "{train} runs into the restriction to {speed} km/h without having it on board.",
            train=scene.who,
            speed=mark.speed,
        )
        severity = mark.severity if train.last else Severity.WARNING
        scene.refuted(claims.RESTRICTION, Remark(severity, mark.item, mark.field, message))
