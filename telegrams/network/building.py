"""Builds the edges and nodes of a plan. What cannot exist is left out, with a fault."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from telegrams.findings import Remark, error
from telegrams.messages import Message, msg
from telegrams.network.graph import Edge, Node, NodeKind, Port, Setting
from telegrams.network.locations import FAR, Ruler
from telegrams.network.meetings import Meeting, Side, extents, meetings, occupied_places
from telegrams.plan.km import Km
from telegrams.plan.model import Plan
from telegrams.plan.topology import (
    END_TITLES,
    End,
    Join,
    Points,
    TrackCrossing,
    TrackEnd,
    other_hand,
)
from telegrams.plan.values import Direction, Item, opposite

OBJECTS = 0
"""The rank of objects among the nodes at one place. They lie on the toe side of all points there,
so every train over the toe passes them."""
_RANK: dict[Direction, int] = {"falling": -1, "rising": 2}
_CROSSING = 1
_TOWARDS: dict[End, Direction] = {"from": "falling", "to": "rising"}


class Cut(NamedTuple):
    """A place where a node divides a track."""

    at: int
    rank: int
    number: int


class Graph:
    def __init__(self, plan: Plan, rulers: Mapping[str, Ruler]) -> None:
        self.edges: dict[str, list[Edge]] = {}
        """By track, towards rising km."""
        self.cuts: dict[str, list[Cut]] = defaultdict(list)
        """By track, what lies between its edges."""
        self.nodes: list[Node] = []
        self.faults: list[Remark] = []
        self._rulers = rulers
        self._taken: dict[TrackEnd, Item] = {}
        points = [(each, cut) for each in plan.points if (cut := self._place_points(each))]
        crossings = [(each, cuts) for each in plan.track_crossings if (cuts := self._cross(each))]
        joins = [join for join in plan.joins if self._place_join(join)]
        stops = [
            (stop, end)
            for stop in plan.buffer_stops
            if self._take(stop, "end", end := TrackEnd(track=stop.track, end=stop.end))
        ]
        met = [
            (each, self._cut_at(each.one), self._cut_at(each.other))
            for each in meetings(plan, rulers)
            if not self._is_settled(each)
        ]
        self._sides = self._divide()
        for each, cut in points:
            self._add_points(each, cut)
        for crossing, cuts in crossings:
            self._add_crossing(crossing, *cuts)
        for join in joins:
            one, other = map(self._port, join.ends)
            self._node("join", join, one, other).connect(one, other, True)
        for stop, end in stops:
            self._node("buffer stop", stop, self._port(end))
        unused = self._unused_ends(plan, met) if met else set()
        for meeting, first, second in met:
            self._add_meeting(meeting, first, second, unused)
        self._close(unused)

    def _fault(self, item: Item, field: str, message: Message) -> None:
        self.faults.append(error(item, field, message))

    def _find(self, track: str, address: Km) -> int | None:
        """Other rules report a track or an address that does not exist, or lies beyond the ends."""
        ruler = self._rulers.get(track)
        at = ruler.find(address) if ruler else None
        return at if ruler and at is not None and ruler.low <= at <= ruler.high else None

    def _cut(self, track: str, at: int, rank: int) -> tuple[str, Cut]:
        row = self.cuts[track]
        row.append(Cut(at, rank, len(row)))
        return track, row[-1]

    def _cut_at(self, side: Side) -> tuple[str, Cut]:
        return self._cut(side.track, side.at, _RANK[side.direction])

    def _end_at(self, end: TrackEnd) -> int:
        ruler = self._rulers[end.track]
        return ruler.low if end.end == "from" else ruler.high

    def _is_free(self, item: Item, field: str, end: TrackEnd) -> bool:
        if end.track not in self._rulers:
            return False
        if abs(self._end_at(end)) == FAR:
            message = msg(
                "Track {track} has no km for its end “{end}”, so nothing can be placed there.",
                track=end.track,
                end=END_TITLES[end.end],
            )
        elif end in self._taken:
            message = msg(
                "The end of track {track} at {km} already belongs to {other}.",
                track=end.track,
                km=str(self._rulers[end.track].address(self._end_at(end))),
                other=self._taken[end].label,
            )
        else:
            return True
        self._fault(item, field, message)
        return False

    def _take(self, item: Item, field: str, end: TrackEnd) -> bool:
        if free := self._is_free(item, field, end):
            self._taken[end] = item
        return free

    def _place_points(self, points: Points) -> tuple[str, Cut] | None:
        at, branch = self._find(points.track, points.km), points.branch
        if at is not None and branch.track == points.track and self._end_at(branch) == at:
            message = msg("The branch is the very end of track that the toe lies on.")
            self._fault(points, "branch.track", message)
        elif at is not None and self._take(points, "branch.end", branch):
            return self._cut(points.track, at, _RANK[points.direction])
        return None

    def _cross(self, crossing: TrackCrossing) -> tuple[tuple[str, Cut], tuple[str, Cut]] | None:
        track, other = crossing.track, crossing.other
        at, other_at = self._find(track, crossing.km), self._find(other.track, other.km)
        if at is None or other_at is None:
            return None
        if (track, at) == (other.track, other_at):
            self._fault(crossing, "other.track", msg("A track cannot cross itself at one km."))
            return None
        if (crossing.kind == "single slip") != (crossing.turn is not None):
            message = msg("A single slip, and no other crossing, says which way a train can turn.")
            self._fault(crossing, "turn", message)
        return self._cut(track, at, _CROSSING), self._cut(other.track, other_at, _CROSSING)

    def _place_join(self, join: Join) -> bool:
        if join.ends[0] == join.ends[1]:
            self._fault(join, "ends.1.end", msg("A join needs two different track ends."))
            return False
        free = [self._is_free(join, f"ends.{n}.end", end) for n, end in enumerate(join.ends)]
        if all(free):
            self._taken |= dict.fromkeys(join.ends, join)
        return all(free)

    def _is_settled(self, meeting: Meeting) -> bool:
        """Whether a join makes this connection already, or a buffer stop bars it."""
        owners = []
        for side in (meeting.one, meeting.other):
            end = TrackEnd(track=side.track, end="to" if side.direction == "rising" else "from")
            owners.append(self._taken.get(end) if self._end_at(end) == side.at else None)
        barred = any(each and not isinstance(each, Join) for each in owners)
        return barred or (owners[0] is not None and owners[0] is owners[1])

    def _divide(self) -> dict[tuple[str, Cut], dict[Direction, Port]]:
        """For each cut, the port by which a train comes to it in each direction."""
        sides: dict[tuple[str, Cut], dict[Direction, Port]] = {}
        for track, ruler in self._rulers.items():
            cuts = self.cuts[track]
            cuts.sort()
            places = [ruler.low, *(cut.at for cut in cuts), ruler.high]
            edges = self.edges[track] = [Edge(track, *ends) for ends in pairwise(places)]
            for cut, (below, above) in zip(cuts, pairwise(edges), strict=True):
                ports = Port(below, "rising"), Port(above, "falling")
                sides[track, cut] = {port.direction: port for port in ports}
        return sides

    def _port(self, end: TrackEnd) -> Port:
        return Port(self.edges[end.track][0 if end.end == "from" else -1], _TOWARDS[end.end])

    def _node(self, kind: NodeKind, item: Item | None, *ports: Port) -> Node:
        node = Node(kind, item, list(ports))
        self.nodes.append(node)
        for edge, direction in ports:
            edge.nodes[direction] = node
        return node

    def _add_points(self, points: Points, cut: tuple[str, Cut]) -> None:
        sides, branch = self._sides[cut], self._port(points.branch)
        toe, heel = sides[points.direction], sides[opposite(points.direction)]
        node = self._node("points", points, toe, heel, branch)
        node.connect(toe, heel, True, Setting(points, None, other_hand(points.side), True))
        node.connect(toe, branch, False, Setting(points, None, points.side, True))

    def _add_crossing(
        self, crossing: TrackCrossing, first: tuple[str, Cut], second: tuple[str, Cut]
    ) -> None:
        """A slip is two points toe to toe. Seen from the middle, the other track leaves on the
        same side in both halves."""
        own, other = self._sides[first], self._sides[second]
        node = self._node("crossing", crossing, *own.values(), *other.values())
        along, hand = crossing.other.direction, crossing.side
        half_a = {other_hand(hand): own["rising"], hand: other[along]}
        half_b = {other_hand(hand): own["falling"], hand: other[opposite(along)]}
        turns: dict[str, tuple[Direction | None, ...]] = {
            "diamond": (),
            "single slip": (crossing.turn,),
            "double slip": ("rising", "falling"),
        }
        for leg_a, one in half_a.items():
            for leg_b, two in half_b.items():
                settings = Setting(crossing, "a", leg_a, False), Setting(crossing, "b", leg_b, True)
                turn = "rising" if leg_b == hand else "falling"
                if leg_a == leg_b or turn in turns[crossing.kind]:
                    shown = settings if turns[crossing.kind] else ()
                    node.connect(one, two, leg_a == leg_b, *shown)

    def _unused_ends(
        self, plan: Plan, met: list[tuple[Meeting, tuple[str, Cut], tuple[str, Cut]]]
    ) -> set[Edge]:
        """A track is taken to end at a meeting if the plan has nothing on it beyond."""
        used, unused = extents(occupied_places(plan), self._rulers), set()
        for meeting, *cuts in met:
            for side, cut in zip((meeting.one, meeting.other), cuts, strict=True):
                beyond = self._sides[cut][opposite(side.direction)].edge
                rising = side.direction == "rising"
                if beyond is not self.edges[side.track][-1 if rising else 0]:
                    continue
                unknown = abs(beyond.end(side.direction)) == FAR
                empty = used[side.track][rising] == side.at if unknown else not beyond.length
                if empty and side.direction not in beyond.nodes:
                    unused.add(beyond)
        return unused

    def _add_meeting(
        self, meeting: Meeting, first: tuple[str, Cut], second: tuple[str, Cut], unused: set[Edge]
    ) -> None:
        pairs = [list(self._sides[cut].values()) for cut in (first, second)]
        ports = [port for pair in pairs for port in pair if port.edge not in unused]
        node = self._node("meeting", meeting.route, *ports)
        for below, above in pairs:
            if below in ports and above in ports:
                node.connect(below, above, True)
        one = self._sides[first][meeting.one.direction]
        node.connect(one, self._sides[second][meeting.other.direction], len(ports) == 2)

    def _close(self, unused: set[Edge]) -> None:
        for track, edges in self.edges.items():
            for index in (-1, 0):
                if edges[index] in unused:
                    del edges[index], self.cuts[track][index]
            for port in (Port(edges[0], "falling"), Port(edges[-1], "rising")):
                if port.direction not in port.edge.nodes:
                    unknown = abs(port.edge.end(port.direction)) == FAR
                    self._node("unknown end" if unknown else "open end", None, port)
