"""The track that must be free before points or a derailer are thrown: TRVINFRA-00301 9.1.2."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil

from telegrams.network.circuits import TrackSection, track_circuits
from telegrams.network.graph import Heading, Node
from telegrams.network.network import Network
from telegrams.network.path import Stretch
from telegrams.network.walking import ENDLESS, spread
from telegrams.plan.model import Settings
from telegrams.plan.topology import Derailer, Interlocking, Points
from telegrams.plan.values import opposite, sign

REACTION_TIMES: dict[Interlocking, Decimal] = {
    "relay": Decimal("1.3"),
    "85": Decimal("3.6"),
    "95": Decimal("3.0"),
    "11": Decimal("2.2"),
}
THROW_TIME = Decimal("2.7")
"""With a JEA 72/73 drive."""


@dataclass(frozen=True)
class BlockingStretch:
    """The sections that a blockeringssträcka must hold, nearest first."""

    sections: list[TrackSection]
    unless_deflected: list[TrackSection]
    """Beyond points that could turn a vehicle away. The plan does not say that they do."""
    leaves_plan: bool
    signalled: bool
    """Whether a signal point ends any of its ways."""


def lengths_before(plan: Settings, points: Points) -> tuple[int, int]:
    """The least and most Sbf of K161296, in metres rounded up as in its table.

    They are equal where the plan gives the kind of interlocking.
    """
    times = [REACTION_TIMES[plan.interlocking]] if plan.interlocking else REACTION_TIMES.values()
    lengths = [ceil(30 * (t + (points.throw_time or THROW_TIME)) / Decimal("3.6")) for t in times]
    return min(lengths), max(lengths)


def of_points(network: Network, node: Node, metres: int) -> BlockingStretch:
    """Through the points, and so far before their toe."""
    circuits, toe = track_circuits(network), node.ports[0]
    own = circuits.section_of.get(circuits.piece_at_port(toe))
    return _leading_to(network, toe.outwards, metres * 1000, [own] if own else [])


def of_derailer(network: Network, place: Heading) -> BlockingStretch:
    """Through the derailer, from the last signal point before it (K161302)."""
    return _leading_to(network, place.turned(), ENDLESS, track_circuits(network).at(place))


def blocked_by(network: Network) -> dict[TrackSection, list[Points | Derailer]]:
    """For each section, what needs it in its blocking stretch, at the longest that can be asked."""
    found: dict[TrackSection, list[Points | Derailer]] = defaultdict(list)
    for node in network.nodes if track_circuits(network).sections else ():
        if isinstance(points := node.item, Points) and points.operation != "local":
            stretch = of_points(network, node, lengths_before(network.plan, points)[1])
            for section in (*stretch.sections, *stretch.unless_deflected):
                found[section].append(points)
    for derailer in network.plan.derailers:
        if derailer.operation != "local" and (place := network.heading(derailer)):
            stretch = of_derailer(network, place)
            for section in (*stretch.sections, *stretch.unless_deflected):
                found[section].append(derailer)
    return dict(found)


def _leading_to(
    network: Network, backwards: Heading, reach: int, own: list[TrackSection]
) -> BlockingStretch:
    near = _approach(network, backwards, reach, deflecting=True)
    far = _approach(network, backwards, reach, deflecting=False)
    sure = dict.fromkeys(own + near.sections)
    further = [each for each in dict.fromkeys(far.sections) if each not in sure]
    return replace(far, sections=list(sure), unless_deflected=further)


def _approach(
    network: Network, backwards: Heading, reach: int, deflecting: bool
) -> BlockingStretch:
    """Each way begins at a signal point that faces the place (K161298), and with `deflecting`
    at points that a vehicle faces on its way there (K161299)."""
    circuits = track_circuits(network)
    sections: list[TrackSection] = []
    ended: set[Stretch] = set()
    leaves_plan = signalled = False
    for run, whole in spread([backwards], reach, lambda each: each not in ended):
        stretch = _first(whole, reach - run)
        signals = circuits.signal_places.on_stretch(stretch)
        signal = next((each for each in signals if each.item == opposite(each.direction)), None)
        node = whole.edge.nodes[whole.direction]
        signalled |= signal is not None
        if signal or (deflecting and _can_turn_away(whole, node)):
            ended.add(whole)
        elif node.kind in ("open end", "unknown end") and run + whole.length < reach:
            leaves_plan = True
        found = circuits.on(_first(stretch, signal.distance) if signal else stretch)
        sections += [each for each in found if not each.is_stub]
    return BlockingStretch(sections, [], leaves_plan, signalled)


def _first(stretch: Stretch, length: int) -> Stretch:
    step = sign(stretch.direction) * min(length, stretch.length)
    return stretch._replace(end=stretch.start + step)


def _can_turn_away(backwards: Stretch, node: Node) -> bool:
    sources = (each.reverse.source for each in backwards.edge.exits[backwards.direction])
    choices = [len(port.edge.exits[port.direction]) for port in sources]
    return node.kind in ("points", "crossing") and min(choices, default=0) > 1
