"""Every way that leads to a system border from one side, with the time that is left on it."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count

from telegrams.network.graph import Edge, Heading, Passage
from telegrams.network.path import Path, Stretch
from telegrams.plan.values import Direction, opposite
from telegrams.proposal.etcs.area import ErtmsArea
from telegrams.proposal.etcs.free_track import EtcsGroupSite

_MILLIMETRES_A_SECOND = 10_000 / 36
"""At 1 km/h."""


@dataclass(eq=False)
class ApproachLeg:
    """A stretch, measured away from the border. Trains run the other way.

    `seconds` and `length` are those of the quickest way from its near end, which leads to `border`.
    """

    stretch: Stretch
    speeds: list[tuple[int, float]]
    """The length and millimetres a second of each part, from the near end."""
    seconds: float
    length: int
    border: EtcsGroupSite
    first: bool
    shortest: int = 0
    borders: set[EtcsGroupSite] = field(default_factory=set)
    """All that it leads to."""
    outer: list["ApproachLeg"] = field(default_factory=list)
    inner: list["ApproachLeg"] = field(default_factory=list)

    @property
    def towards(self) -> Direction:
        return opposite(self.stretch.direction)

    @property
    def far_seconds(self) -> float:
        return self.seconds + sum(length / speed for length, speed in self.speeds)

    @property
    def exits(self) -> list[Passage]:
        """The ways on that a train has at the near end."""
        return [] if self.first else self.stretch.edge.exits[self.towards]

    def run_at(self, seconds: float) -> int:
        """From the near end to where so much time is left. It may lie beyond the far end."""
        left, run = max(seconds - self.seconds, 0), 0
        for length, speed in self.speeds:
            if left * speed <= length:
                return run + int(left * speed)
            left, run = left - length / speed, run + length
        return run + bool(left)


class Approaches:
    """`starts` are at the border groups, and face away from them. A way is followed for `reach`
    seconds at line speed, and to the next border at most."""

    def __init__(
        self, area: ErtmsArea, starts: Iterable[tuple[Heading, EtcsGroupSite]], reach: int
    ) -> None:
        self.legs: list[ApproachLeg] = []
        self._by_far_end: dict[tuple[Edge, Direction], ApproachLeg] = {}
        order, seen = count(), set()
        queue = [(0.0, next(order), 0, start, site, True) for start, site in starts]
        while queue:
            seconds, _, length, start, site, first = heapq.heappop(queue)
            if start in seen or seconds > reach:
                continue
            seen.add(start)
            stretch = area.ahead(start)
            leg = ApproachLeg(
                stretch, _speeds(area, stretch), seconds, length, site, first, length, {site}
            )
            self.legs.append(leg)
            if stretch.end == stretch.edge.end(stretch.direction):
                self._by_far_end[stretch.edge, stretch.direction] = leg
                for passage in stretch.edge.exits[stretch.direction]:
                    further = length + stretch.length, passage.onward, site, False
                    heapq.heappush(queue, (leg.far_seconds, next(order), *further))
        self._connect()

    def beyond(self, passage: Passage) -> ApproachLeg | None:
        """The leg that a train on its way to the border takes by a passage."""
        return self._by_far_end.get((passage.onward.edge, opposite(passage.onward.direction)))

    def _connect(self) -> None:
        for leg in self.legs:
            leg.inner = [each for each in map(self.beyond, leg.exits) if each]
            for each in leg.inner:
                each.outer.append(leg)
        waiting = self.legs[::-1]
        while waiting:
            leg = waiting.pop()
            for each in leg.outer:
                length = leg.shortest + leg.stretch.length
                if length < each.shortest or not leg.borders <= each.borders:
                    each.shortest = min(length, each.shortest)
                    each.borders |= leg.borders
                    waiting.append(each)


def _speeds(area: ErtmsArea, stretch: Stretch) -> list[tuple[int, float]]:
    pieces = area.network.profiles.all_speeds(Path((stretch,)).backwards(), "fastest")
    return [(end - start, float(kmh) * _MILLIMETRES_A_SECOND) for start, end, kmh in pieces[::-1]]
