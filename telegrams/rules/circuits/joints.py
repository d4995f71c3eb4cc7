"""Where the insulated joints lie: TRVINFRA-00301 8.1. A plan without joints gets no finding."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.derive.design import Design
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.circuits import LONGEST_STUB, track_circuits
from telegrams.network.graph import Heading, Port
from telegrams.network.network import Network
from telegrams.network.objects import ObjectIndex, T
from telegrams.network.walking import spread
from telegrams.plan.km import metres, millimetres
from telegrams.plan.topology import BufferStop, Derailer, Points, TrackCrossing
from telegrams.rules.registry import rule

OVERHANG, HIGH_SPEED_OVERHANG = 4_500, 5_000
SHORTEST_STUB = 2_000
INSIDE_DERAILER = 4_500
NEAR = 20_000
"""A joint this near a signal point or a buffer stop is taken to be meant for it."""
WHEEL = 1_000
"""About a wheel's diameter. K161214 gives no figure."""


class PointsLeg(NamedTuple):
    """A track that leaves points or a crossing, and how far its hinderfri signalpunkt lies."""

    item: Points | TrackCrossing
    port: Port
    clear: int

    def within(self, index: ObjectIndex[T]) -> Iterator[tuple[int, T, Heading]]:
        """What lies short of that point, with the leg's heading on the edge where it does."""
        for run, stretch in spread([self.port.outwards], self.clear):
            for distance, item, direction in index.on_stretch(stretch, run):
                if distance >= self.clear:
                    break
                yield distance, item, Heading(stretch.edge, stretch.start, direction)


def _legs(network: Network) -> Iterator[PointsLeg]:
    """Without a fouling point only the overhang is known, which holds wherever that point lies."""
    if not track_circuits(network).sections:
        return
    fast = {line.name for line in network.plan.lines if line.high_speed}
    for node in network.nodes:
        if isinstance(item := node.item, Points | TrackCrossing):
            lines = {network.layout.tracks[port.edge.track].line for port in node.ports}
            overhang = HIGH_SPEED_OVERHANG if lines & fast else OVERHANG
            clear = (millimetres(item.fouling) if item.fouling else 0) + overhang
            for port in node.ports[1:] if isinstance(item, Points) else node.ports:
                yield PointsLeg(item, port, clear)


@rule("K161207", msg("A joint lies 4.5 m beyond the fouling point, or 5 m on a high-speed line"))
def clear_of_fouling_point(design: Design) -> Iterator[Remark]:
    """Between the two points of a short crossover no place is clear, so that is a warning."""
    joints = track_circuits(design.network).joints
    legs = list(_legs(design.network))
    near = [(leg, *found) for leg in legs for found in leg.within(joints)]
    fouled = {(id(joint), way.direction) for leg, _, joint, way in near if leg.item.fouling}
    for leg, distance, joint, way in near:
        problem = msg(
            "It lies {distance} m from {points}. A vehicle beyond it can foul the other track "
            "unless it lies at least {least} m away.",
            distance=metres(distance),
            points=leg.item.label,
            least=metres(leg.clear),
        )
        if (id(joint), way.turned().direction) in fouled:
            message = msg(
                "{problem} It is too near the points on its other side as well, so no place "
                "between them is clear. Judge how the interlocking makes up for that.",
                problem=problem,
            )
            yield warning(joint, "km", message)
        else:
            yield error(joint, "km", problem)
    for item in {id(leg.item): leg.item for leg in legs if not leg.item.fouling}.values():
        message = msg(
            "The fouling point is not given, so the joints and signal points beside it cannot be "
            "judged."
        )
        yield warning(item, "fouling", message)


@rule("K161209:fouling", msg("A signal point stands no nearer to points than a joint may lie"))
def signal_clear_of_fouling_point(design: Design) -> Iterator[Remark]:
    for leg in _legs(design.network):
        for distance, signal, _ in leg.within(design.network.signal_points):
            message = msg(
                "It stands {distance} m from {points}, and must stand at least {least} m away.",
                distance=metres(distance),
                points=leg.item.label,
                least=metres(leg.clear),
            )
            yield error(signal, "km", message)


@rule("K161209", msg("A signal point stands at most 5 m before its joint, or 3 m after it"))
def signal_at_joint(design: Design) -> Iterator[Remark]:
    circuits = track_circuits(design.network)
    for signal in design.plan.signal_points if circuits.sections else ():
        place = design.network.heading(signal)
        if place is None or circuits.joint_at_signal(place):
            continue
        ahead, behind = (circuits.joints_from(way, NEAR) for way in (place, place.turned()))
        if ahead and not (behind and behind[0][0] < ahead[0][0]):
            message = msg(
                "It stands {distance} m before the joint {joint}; at most 5 m is allowed.",
                distance=metres(ahead[0][0]),
                joint=ahead[0][1].label,
            )
            yield error(signal, "km", message)
        elif behind:
            message = msg(
                "It stands {distance} m after the joint {joint}; at most 3 m is allowed.",
                distance=metres(behind[0][0]),
                joint=behind[0][1].label,
            )
            yield error(signal, "km", message)
        elif any(each.detection != "none" for each in circuits.at(place)):
            message = msg("The plan has no joint at it. Whether it needs one cannot be judged.")
            yield warning(signal, "km", message)


@rule("K161212", msg("The joint at a buffer stop lies 2 to 3 m from it"))
def joint_at_buffer_stop(design: Design) -> Iterator[Remark]:
    circuits = track_circuits(design.network)
    for node in design.network.nodes if circuits.sections else ():
        if not isinstance(stop := node.item, BufferStop):
            continue
        place = node.ports[0].outwards
        kinds = {each.detection for each in circuits.at(place)}
        if near := circuits.joints_from(place, NEAR):
            distance, joint, _ = near[0]
            if not SHORTEST_STUB <= distance <= LONGEST_STUB:
                message = msg(
                    "It lies {distance} m from the buffer stop {stop}, and must lie 2 to 3 m away.",
                    distance=metres(distance),
                    stop=stop.label,
                )
                yield error(joint, "km", message)
        elif "circuit" in kinds:
            message = msg("A track circuit runs up to it. It must end at a joint 2 to 3 m away.")
            yield error(stop, "", message)
        elif "unknown" in kinds:
            message = msg(
                "It has no joint 2 to 3 m away. The plan does not say whether its track has a "
                "track circuit, so that cannot be judged."
            )
            yield warning(stop, "", message)


def derailers(design: Design) -> Iterator[tuple[Derailer, Heading]]:
    """Each with its place, in a plan that has joints."""
    for derailer in design.plan.derailers if track_circuits(design.network).sections else ():
        if place := design.network.heading(derailer):
            yield derailer, place


@rule("K161214", msg("A joint lies directly outside a locally operated derailer"))
def joint_outside_derailer(design: Design) -> Iterator[Remark]:
    """A warning, since the plan holds no permanent local release areas."""
    circuits = track_circuits(design.network)
    for derailer, place in derailers(design):
        if derailer.operation == "local" and not circuits.joints_from(place, WHEEL):
            message = msg(
                "No joint lies within 1 m outside it. At the border of a permanent local release "
                "area, there must be no room for a wheel between the two."
            )
            yield warning(derailer, "km", message)


@rule("K161215", msg("A joint lies at least 4.5 m inside a centrally operated derailer"))
def joint_inside_derailer(design: Design) -> Iterator[Remark]:
    circuits = track_circuits(design.network)
    for derailer, place in derailers(design):
        if derailer.operation is None:
            message = msg(
                "The plan does not say whether it is operated centrally or locally, so its joint "
                "cannot be judged."
            )
            yield warning(derailer, "operation", message)
        elif derailer.operation == "central":
            for distance, joint, _ in circuits.joints_from(place.turned(), INSIDE_DERAILER - 1):
                message = msg(
                    "It lies {distance} m inside the derailer {derailer}, and must lie at least "
                    "4.5 m inside.",
                    distance=metres(distance),
                    derailer=derailer.label,
                )
                yield error(joint, "km", message)
