"""The track circuits: the parts into which the insulated joints divide the network."""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, pairwise
from typing import Literal, NamedTuple, TypeAlias

from telegrams.network.graph import Edge, Heading, Node, Port
from telegrams.network.locations import FAR
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Stretch
from telegrams.network.walking import spread
from telegrams.plan.topology import BufferStop, InsulatedJoint, Points, TrackCircuit, TrackCrossing
from telegrams.plan.values import Direction, Item, opposite, sign

Detection: TypeAlias = Literal["circuit", "none", "unknown"]

LONGEST_STUB = 3_000
"""Of the bare track between the last joint and a buffer stop (K161212)."""

SIGNAL_BEFORE, SIGNAL_AFTER = 5_000, 3_000
"""How far from its joint a signal point may stand (K161209)."""

_DIRECTIONS: tuple[Direction, ...] = ("falling", "rising")


@dataclass(eq=False, slots=True)
class JointlessPiece:
    """The part of an edge that has no joint inside it."""

    edge: Edge
    low: int
    high: int
    joints: dict[Direction, InsulatedJoint]
    """Those that end it."""

    @property
    def stretch(self) -> Stretch:
        return Stretch(self.edge, self.low, self.high, "rising")

    def end(self, direction: Direction) -> int:
        return self.high if direction == "rising" else self.low


class Bound(NamedTuple):
    """Where a section ends, as seen on leaving it. `item` is None at an end of the layout."""

    item: Item | None
    heading: Heading

    @property
    def is_joint(self) -> bool:
        return isinstance(self.item, InsulatedJoint)


class JointAt(NamedTuple):
    """As seen from a place: `distance` is negative behind it, and `place` faces the same way."""

    distance: int
    joint: InsulatedJoint
    place: Heading


class Offset(NamedTuple):
    """From one place of a section to another."""

    distance: int
    """Along the rails, by the shortest way."""
    along: int
    """In the railway's lengthwise direction, positive towards rising km at the first place."""


@dataclass(eq=False)
class TrackSection:
    """Track that hangs together without a joint. Crossing tracks share one (K161273)."""

    circuits: "TrackCircuits" = field(repr=False)
    pieces: list[JointlessPiece] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    """Joints first, in plan order."""
    nodes: list[Node] = field(default_factory=list)
    named: list[TrackCircuit] = field(default_factory=list)
    """The plan's entries that lie in it. A rule reports more than one."""

    @property
    def entry(self) -> TrackCircuit | None:
        return self.named[0] if self.named else None

    @property
    def owner(self) -> Item:
        """The object that gets its findings."""
        found = self.entry or next((each.item for each in self.bounds if each.item), None)
        return found or self.circuits.network.layout.tracks[self.pieces[0].edge.track]

    @cached_property
    def name(self) -> str:
        """Its designation, or else its bounds."""
        if self.entry:
            return self.entry.label
        return " – ".join(map(self.circuits.bound_name, self.bounds)) or self.owner.label

    @property
    def inside(self) -> Heading:
        """A place in it that lies at no joint: the middle of its longest piece."""
        piece = max(self.pieces, key=lambda each: each.high - each.low)
        return Heading(piece.edge, (piece.low + piece.high) // 2, "rising")

    @cached_property
    def closed(self) -> bool:
        """Whether all of it lies in the plan."""
        return all(each.item for each in self.bounds)

    @cached_property
    def detection(self) -> Detection:
        """Without an entry, track that joints alone bound is taken for a track circuit."""
        if self.entry:
            return "none" if self.entry.kind == "none" else "circuit"
        if self.bounds and all(each.is_joint for each in self.bounds):
            return "circuit"
        return "none" if self.is_stub else "unknown"

    @cached_property
    def is_stub(self) -> bool:
        """Whether it is the short end between the last joint and a buffer stop."""
        stopped = any(isinstance(each.item, BufferStop) for each in self.bounds)
        return stopped and self.closed and self.length <= LONGEST_STUB

    @property
    def points(self) -> list[Points | TrackCrossing]:
        return [node.item for node in self.nodes if isinstance(node.item, Points | TrackCrossing)]

    @cached_property
    def length(self) -> int:
        """Of all its branches together (K161241). Unless it is closed, of what the plan shows."""
        return sum(each.high - each.low for each in self.pieces)

    @cached_property
    def extent(self) -> int:
        """Lengthwise, between the bounds that lie furthest apart (K161240).

        Where its tracks form a loop, the ways round may differ, and the longest measure counts.
        """
        looped = sum(len(node.ports) - 1 for node in self.nodes) >= len(self.pieces)
        longest = 0
        for start in self.bounds if looped else self.bounds[:1]:
            offsets = Offsets(self, start.heading)
            places = [found.along for each in self.bounds if (found := offsets.to(each.heading))]
            longest = max(longest, max(places) - min(places))
        return longest if len(self.bounds) > 1 else self.length


class Offsets:
    """Measures from one place of a section to its others, without passing a joint."""

    def __init__(self, section: TrackSection, start: Heading) -> None:
        self._circuits = circuits = section.circuits
        self._entered: dict[JointlessPiece, list[tuple[Heading, Offset, int]]] = defaultdict(list)
        order = count()
        queue = [
            (0, next(order), piece, Heading(piece.edge, at, way), 0, sign(way) * turn)
            for piece, at, turn in circuits.pieces_at(start)
            if circuits.section_of.get(piece) is section
            for way in _DIRECTIONS
        ]
        seen: set[tuple[JointlessPiece, Direction]] = set()
        while queue:
            run, _, piece, heading, along, step = heapq.heappop(queue)
            way = heading.direction
            if heading.at == piece.end(opposite(way)):
                if (piece, way) in seen:
                    continue
                seen.add((piece, way))
            self._entered[piece].append((heading, Offset(run, along), step))
            if way in piece.joints:
                continue
            left = abs(piece.end(way) - heading.at)
            here, node = Port(piece.edge, way), piece.edge.nodes[way]
            side = _one_side(node)
            for port in node.ports:
                if port != here:
                    onward = step if (port in side) != (here in side) else -step
                    state = circuits.piece_at_port(port), port.outwards, along + step * left, onward
                    heapq.heappush(queue, (run + left, next(order), *state))

    def to(self, place: Heading) -> Offset | None:
        """None if it lies outside the section."""
        found = [
            Offset(offset.distance + further, offset.along + step * further)
            for piece, at, _ in self._circuits.pieces_at(place)
            for heading, offset, step in self._entered.get(piece, ())
            if (further := sign(heading.direction) * (at - heading.at)) >= 0
        ]
        return min(found, default=None)


class TrackCircuits:
    """A plan without joints has no sections."""

    def __init__(self, network: Network) -> None:
        self.network = network
        by_place = {network.heading(each): each for each in reversed(network.plan.insulated_joints)}
        self.joints = network.index(by_place.values())
        """Of several at one place, as in both rails, the first in the plan stands for all."""
        self.sections: list[TrackSection] = []
        """In plan order of their first joints."""
        self.section_of: dict[JointlessPiece, TrackSection] = {}
        self._pieces: dict[Edge, list[JointlessPiece]] = {}
        if not self.joints:
            return
        for edges in network.edges.values():
            self._pieces |= {edge: self._divided(edge) for edge in edges}
        order = {id(joint): n for n, joint in enumerate(network.plan.insulated_joints)}

        def rank(bound: Bound) -> tuple[int, str]:
            return order.get(id(bound.item), len(order)), bound.item.label if bound.item else ""

        seen: set[JointlessPiece] = set()
        for piece in (each for row in self._pieces.values() for each in row):
            if piece not in seen and (section := self._gather(piece, seen)).length:
                section.bounds.sort(key=rank)
                self.sections.append(section)
                self.section_of |= dict.fromkeys(section.pieces, section)
        self.sections.sort(key=lambda each: list(map(rank, each.bounds)))
        for entry in network.plan.track_circuits:
            if (place := network.heading(entry)) and len(found := self.at(place)) == 1:
                found[0].named.append(entry)

    def at(self, place: Heading) -> list[TrackSection]:
        """One, or at a joint those on both sides of it."""
        found = (self.section_of.get(piece) for piece, _, _ in self.pieces_at(place))
        return [each for each in dict.fromkeys(found) if each]

    def on(self, stretch: Stretch) -> list[TrackSection]:
        """Those that it runs some length in, in running order."""
        low, high = sorted((stretch.start, stretch.end))
        pieces = self._touching(stretch.edge, low, high)[:: sign(stretch.direction)]
        return [self.section_of[p] for p in pieces if min(p.high, high) > max(p.low, low)]

    def joints_from(self, start: Heading, reach: int) -> list[JointAt]:
        """The first on each way, nearest first, with its distance. One at the start counts."""
        found = []
        ended: set[Stretch] = set()
        for run, stretch in spread([start], reach, lambda each: each not in ended):
            first = next(self.joints.on_stretch(stretch, run), None)
            if first and first.distance <= reach:
                ended.add(stretch)
                at = stretch.start + sign(first.direction) * (first.distance - run)
                found.append(
                    JointAt(first.distance, first.item, Heading(stretch.edge, at, first.direction))
                )
        return sorted(found, key=lambda each: each.distance)

    def joint_at_signal(self, signal: Heading) -> JointAt | None:
        """The nearest within the tolerance; of two as near, the one beyond it."""
        found = self.joints_from(signal, SIGNAL_BEFORE)
        for distance, joint, place in self.joints_from(signal.turned(), SIGNAL_AFTER):
            found.append(JointAt(-distance, joint, place.turned()))
        return min(found, key=lambda each: abs(each.distance), default=None)

    @cached_property
    def signal_places(self) -> ObjectIndex[Direction]:
        """The way that each signal point faces, at its joint if it has one (K161210)."""
        signals = filter(None, map(self.network.heading, self.network.plan.signal_points))
        return ObjectIndex(at.place if (at := self.joint_at_signal(s)) else s for s in signals)

    def bound_name(self, bound: Bound) -> str:
        place = bound.heading
        return bound.item.label if bound.item else f"{place.track} {self.network.address(place)}"

    def pieces_at(self, place: Heading) -> Iterator[tuple[JointlessPiece, int, int]]:
        """Each that touches the place, with the place on it, and -1 if its km count against."""
        for way in _DIRECTIONS:
            for _, each in spread([place._replace(direction=way)], 0):
                for piece in self._touching(each.edge, each.start, each.start):
                    yield piece, each.start, sign(way) * sign(each.direction)

    def piece_at_port(self, port: Port) -> JointlessPiece:
        return self._pieces[port.edge][-1 if port.direction == "rising" else 0]

    def _touching(self, edge: Edge, low: int, high: int) -> list[JointlessPiece]:
        row = self._pieces.get(edge, [])
        first = bisect_left(row, low, key=lambda piece: piece.high)
        return row[first : bisect_right(row, high, key=lambda piece: piece.low)]

    def _divided(self, edge: Edge) -> list[JointlessPiece]:
        """An unknown end is put at the last thing that the plan has on the track."""
        low, high = edge.low, edge.high
        if FAR in (-low, high):
            known = self.network.extent(edge.track) or (0, 0)
            low, high = max(low, min(known[0], high)), min(high, max(known[1], low))
        joints = self.joints.on_stretch(Stretch(edge, low, high, "rising"))
        cuts = [(low, None), *((low + each.distance, each.item) for each in joints), (high, None)]
        return [
            JointlessPiece(
                edge, a, b, {w: j for w, j in zip(_DIRECTIONS, (one, two), strict=True) if j}
            )
            for (a, one), (b, two) in pairwise(cuts)
        ]

    def _gather(self, first: JointlessPiece, seen: set[JointlessPiece]) -> TrackSection:
        section, passed = TrackSection(self, [first]), set()
        seen.add(first)
        for piece in section.pieces:
            for way in _DIRECTIONS:
                node, leaving = piece.edge.nodes[way], Heading(piece.edge, piece.end(way), way)
                if way in piece.joints:
                    section.bounds.append(Bound(piece.joints[way], leaving))
                elif len(node.ports) == 1:
                    section.bounds.append(Bound(node.item, leaving))
                elif node not in passed:
                    passed.add(node)
                    section.nodes.append(node)
                    for other in map(self.piece_at_port, node.ports):
                        if other not in seen:
                            seen.add(other)
                            section.pieces.append(other)
        return section


@per_network
def track_circuits(network: Network) -> TrackCircuits:
    return TrackCircuits(network)


def _one_side(node: Node) -> set[Port]:
    """The ports that leave the node the same way lengthwise as its first."""
    first = node.ports[0]
    if isinstance(node.item, TrackCrossing):
        return {first, node.ports[2 if node.item.other.direction == "rising" else 3]}
    ways = [(each.source, each.reverse.source) for each in node.passages]
    across = {far for near, far in ways if near == first}
    return {first} | {far for near, far in ways if near in across}
