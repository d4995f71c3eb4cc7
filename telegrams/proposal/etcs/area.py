"""Where the system borders cut the tracks, and which track lies in E2/E3."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from telegrams.derive.etcs.orders import METRE
from telegrams.messages import Refusal, msg
from telegrams.network.graph import Edge, Heading, Node
from telegrams.network.locations import FAR
from telegrams.network.network import Network
from telegrams.network.path import Stretch
from telegrams.plan.values import Direction, opposite, sign

SAME_BORDER = 300 * METRE
"""Two cuts of one edge that face the same way, and lie this near, are one."""

_PARALLEL = 3000 * METRE
"""So far from its points, a track of another line is taken to run beside this one."""


class Segment(NamedTuple):
    """The part of an edge between two cuts, by the number of cuts below it."""

    edge: Edge
    number: int


class ErtmsArea:
    """`cuts` face into E2/E3. Track that no cut bounds is on neither side."""

    def __init__(self, network: Network, cuts: Iterable[Heading]) -> None:
        self.network = network
        self._cuts: dict[Edge, list[int]] = defaultdict(list)
        cuts = list(cuts)
        for cut in sorted(cuts, key=lambda each: each.at):
            self._cuts[cut.edge].append(cut.at)
        self.inside: set[Segment] = set()
        self.outside: set[Segment] = set()
        for cut in cuts:
            self.flood(self.inside, self.segment(cut))
            self.flood(self.outside, self.segment(cut.turned()))
        for cut in cuts:
            if self.segment(cut.turned()) in self.inside:
                message = msg(
                    "The outer side of the border on track {track} at {km} is connected to E2/E3. "
                    "A track leads round it, or two borders disagree on which side is E2/E3.",
                    track=cut.track,
                    km=str(network.address(cut)),
                )
                raise Refusal(message)

    def segment(self, place: Heading) -> Segment:
        """At a cut, the one ahead."""
        reached = place.at + (place.direction == "rising")
        return Segment(place.edge, sum(at < reached for at in self._cuts.get(place.edge, ())))

    def holds(self, place: Heading) -> bool:
        return self.segment(place) in self.inside

    def flood(self, side: set[Segment], start: Segment) -> None:
        """Add all that is connected to a segment without passing a cut."""
        waiting = [start]
        while waiting:
            if (each := waiting.pop()) in side:
                continue
            side.add(each)
            last = len(self._cuts.get(each.edge, ()))
            ends: tuple[tuple[Direction, int], ...] = (("falling", 0), ("rising", last))
            for direction, number in ends:
                if each.number == number:
                    for passage in each.edge.exits[direction]:
                        edge, _, onward = passage.onward
                        far = len(self._cuts.get(edge, ()))
                        waiting.append(Segment(edge, 0 if onward == "rising" else far))

    def ahead(self, start: Heading) -> Stretch:
        """To the next cut or the end of the edge, as far as the plan knows the track."""
        edge, at, direction = start
        step = sign(direction)
        end = edge.end(direction)
        if abs(end) == FAR:
            known = (self.network.extent(edge.track) or (at, at))[direction == "rising"]
            end = step * max(step * known, step * at)
        ends = [each for each in self._cuts.get(edge, ()) if step * (each - at) > 0]
        return Stretch(edge, at, min([end, *ends], key=lambda each: step * each), direction)

    def to_cut(self, place: Heading) -> int:
        """The distance to the nearest cut of its edge."""
        return min((abs(place.at - at) for at in self._cuts.get(place.edge, ())), default=FAR)

    def cuts_on(self, stretch: Stretch) -> list[int]:
        """In running order."""
        found = [at for at in self._cuts.get(stretch.edge, ()) if stretch.holds(stretch.edge, at)]
        return found[:: sign(stretch.direction)]


def crossings(network: Network, border: Heading) -> Iterator[Heading]:
    """Where every other track crosses a border, facing into E2/E3.

    A track of the same line does so at the same km. For another, the distance is carried over
    from the points that connect it. A dead end stays on the side of its points.
    """
    tracks, ruler = network.layout.tracks, network.rulers[border.track]
    line, position = tracks[border.track].line, ruler.to_line(border.at)
    depths = _depths(network, border)
    for track, edges in network.edges.items():
        for edge in edges:
            low, high = depths.get(edge.nodes["falling"]), depths.get(edge.nodes["rising"])
            if edge is border.edge or low is None or high is None or (low > 0) == (high > 0):
                continue
            if any(node.kind == "buffer stop" for node in edge.nodes.values()):
                continue
            at = network.rulers[track].from_line(position)
            if tracks[track].line != line or not edge.low <= at <= edge.high:
                at = edge.low + edge.length * abs(low) // abs(high - low)
                near = (abs(edge.end(end) - at) for end, exits in edge.exits.items() if exits)
                if not all(edge.exits.values()) and min(near, default=FAR) > _PARALLEL:
                    continue
            yield Heading(edge, at, "rising" if high > 0 else "falling")


def _depths(network: Network, border: Heading) -> dict[Node, int]:
    """How far inside the border each node lies, or outside if negative."""
    tracks, order = network.layout.tracks, count()
    position = network.rulers[border.track].to_line(border.at)
    inwards = sign(border.direction)
    queue: list[tuple[int, int, Edge, Direction, int, int]] = []
    for track, edges in network.edges.items():
        if tracks[track].line == tracks[border.track].line:
            for edge in edges:
                for end in (border.direction, opposite(border.direction)):
                    depth = inwards * (network.rulers[track].to_line(edge.end(end)) - position)
                    queue.append((0, next(order), edge, end, depth, inwards * sign(end)))
    depths: dict[Node, int] = {}
    done: set[tuple[Edge, Direction]] = set()
    while queue:
        run, _, edge, end, depth, slope = heapq.heappop(queue)
        if (edge, end) in done:
            continue
        done.add((edge, end))
        depth = depths.setdefault(edge.nodes[end], depth)
        far = depth - slope * edge.length
        heapq.heappush(queue, (run + edge.length, next(order), edge, opposite(end), far, -slope))
        for passage in edge.exits[end]:
            onto, _, onward = passage.onward
            heapq.heappush(queue, (run, next(order), onto, opposite(onward), depth, -slope))
    return depths
