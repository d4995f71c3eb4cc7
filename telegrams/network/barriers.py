"""The objects that can keep other movements off the track ahead of a place."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

from telegrams.network.fouling import FARTHEST_FOULING, fouling_length
from telegrams.network.graph import Heading, Node, Passage, Setting
from telegrams.network.network import Network
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import to_end
from telegrams.plan.signals import SignalPoint
from telegrams.plan.topology import Derailer, other_hand
from telegrams.plan.values import Direction, Item

BarrierKind: TypeAlias = Literal["signal", "derailer", "points", "buffer stop", "missing"]

REACH = 10_000_000


class Barrier(NamedTuple):
    """One is `missing` where the track leaves the plan, or runs for 10 km, unbarred."""

    kind: BarrierKind
    item: Item | None
    track: str
    distance: int
    """For points straight ahead, to their fouling point if it is given."""
    ahead: bool
    """On the way itself or beyond its end, and not on a track that connects to it."""
    setting: Setting | None = None
    """How points must lie to lead movements away."""
    certain: bool = True
    """False if it may lie too near, for all that the plan says of fouling points."""


class _Search(NamedTuple):
    stretch: Stretch
    ahead: bool
    least: int
    """The distance from which an object can do."""
    certain_from: int


class Barriers:
    def __init__(self, network: Network) -> None:
        plan = network.plan
        objects: list[SignalPoint | Derailer] = [*plan.signal_points, *plan.derailers]
        self._network = network
        directions: tuple[Direction, ...] = ("rising", "falling")
        self._against = {
            way: network.index(each for each in objects if each.direction != way)
            for way in directions
        }

    def around(self, way: Path, clear: int) -> list[Barrier]:
        """The nearest on each track by which a movement could come onto the way.

        Straight ahead, one must lie at least `clear` from the start. On a track that connects, it
        must lie outside the fouling point.
        """
        taken = {passage.source: passage for _, passage in way.passages()}
        order = count()
        queue = [(0, next(order), _Search(to_end(way.start), True, clear, clear))]
        seen: set[Heading] = set()
        found = []
        while queue:
            run, _, search = heapq.heappop(queue)
            edge, start, _, direction, _ = search.stretch
            if (here := Heading(edge, start, direction)) in seen:
                continue
            seen.add(here)
            end = run + search.stretch.length
            barrier = self._on_track(run, search) or self._at_node(run, search)
            if (barrier.distance if barrier else end) > REACH:
                track = search.stretch.track
                barrier = Barrier("missing", None, track, REACH, search.ahead)
            if barrier:
                found.append(barrier)
                continue
            exits = edge.exits[direction]
            chosen = taken.get(exits[0].source) if search.ahead else None
            for onward in _through(end, search, [chosen] if chosen else exits):
                heapq.heappush(queue, (end, next(order), onward))
        return sorted(found, key=_in_order)

    def _on_track(self, run: int, search: _Search) -> Barrier | None:
        stretch = search.stretch
        for distance, item, _ in self._against[stretch.direction].on_stretch(stretch, run):
            if distance >= search.least:
                kind: BarrierKind = "derailer" if isinstance(item, Derailer) else "signal"
                certain = kind == "signal" or distance >= search.certain_from
                return Barrier(kind, item, stretch.track, distance, search.ahead, None, certain)
        return None

    def _at_node(self, run: int, search: _Search) -> Barrier | None:
        stretch, ahead = search.stretch, search.ahead
        node, exits = stretch.edge.nodes[stretch.direction], stretch.edge.exits[stretch.direction]
        if not exits:
            end = run + self._network.known_part(Path((stretch,))).length
            kind: BarrierKind = "buffer stop" if node.kind == "buffer stop" else "missing"
            return Barrier(kind, node.item, stretch.track, end, ahead)
        if not all(_can_lead_away(each) for each in exits):
            return None
        fouling = fouling_length(node) if ahead else 0
        distance = run + stretch.length - (fouling or 0)
        if distance < search.least:
            return None
        own = exits[0].settings[0]
        certain = distance - (FARTHEST_FOULING if fouling is None else 0) >= search.certain_from
        setting = own._replace(leg=other_hand(own.leg))
        return Barrier("points", node.item, stretch.track, distance, ahead, setting, certain)


def _in_order(barrier: Barrier) -> tuple[bool, int, str]:
    return not barrier.ahead, barrier.distance, barrier.item.label if barrier.item else ""


def _can_lead_away(passage: Passage) -> bool:
    """Whether a movement that comes against this passage can be sent another way."""
    against = passage.reverse.source
    return bool(passage.settings) and len(against.edge.exits[against.direction]) > 1


def _through(run: int, search: _Search, passages: list[Passage]) -> Iterator[_Search]:
    """On along the passages, and out along each other track that meets them in the node."""
    node: Node = passages[0].node
    for each in passages:
        yield search._replace(stretch=to_end(each.onward))
    used = {passages[0].source, *(each.reverse.source for each in passages)}
    fouling = fouling_length(node)
    for port in node.ports:
        if port not in used:
            limits = run + (fouling or 0), run + (fouling or FARTHEST_FOULING)
            yield _Search(to_end(port.outwards), False, *limits)
