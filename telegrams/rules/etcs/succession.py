"""Which groups a train meets after which: along a track, or along a route of the plan.

A route shows that its tracks are joined, so it counts in both directions, and a train can
come to it and leave it along the tracks at its ends.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.ways import Passing, Way, Ways
from telegrams.messages import Refusal
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.values import Direction, opposite

_PAST_ROUTE = 10
"""How many groups beyond each end of a route are followed, which keeps the index linear."""


class _Run:
    def __init__(self, stops: list[Passing]) -> None:
        self.stops = stops
        self.index = {stop.group.label: at for at, stop in enumerate(stops)}

    def after(self, first: int, last: int) -> Iterator[Passing]:
        origin = self.stops[first].distance
        for at in range(first + 1, last):
            distance, group, direction = self.stops[at]
            yield Passing(distance - origin, group, direction)


@dataclass(frozen=True, slots=True)
class Hop:
    """From one group to a later one. It knows the groups on the way, but not the track."""

    run: _Run
    first: int
    last: int

    @property
    def length(self) -> int:
        return self.run.stops[self.last].distance - self.run.stops[self.first].distance

    @property
    def target(self) -> EtcsGroup:
        return self.run.stops[self.last].group

    @property
    def arrival(self) -> Direction:
        return self.run.stops[self.last].direction

    def between(self) -> Iterator[Passing]:
        return self.run.after(self.first, self.last)


class Succession:
    def __init__(self, layout: Layout) -> None:
        self._places: dict[tuple[str, Direction], list[tuple[_Run, int]]] = defaultdict(list)
        for row in layout.etcs_along.tracks.values():
            self._add([Passing(at, group, "rising") for at, group in row])
        self.ways = Ways(layout)
        for join in self.ways.joins:
            longer = _continued(layout, _continued(layout, join).backwards())
            self._add(list(longer.groups(layout)))

    def onward(self, group: EtcsGroup, direction: Direction) -> list[Iterator[Passing]]:
        """The groups ahead, nearest first: along the group's own track, then along each route."""
        places = self._places.get((group.label, direction), [])
        return [run.after(at, len(run.stops)) for run, at in places]

    def within(self, group: EtcsGroup, direction: Direction, reach: int) -> Iterator[Passing]:
        for stops in self.onward(group, direction):
            for stop in stops:
                if stop.distance > reach:
                    break
                yield stop

    def to(self, group: EtcsGroup, direction: Direction, target: EtcsGroup) -> list[Hop]:
        return [
            Hop(run, at, run.index[target.label])
            for run, at in self._places.get((group.label, direction), [])
            if run.index.get(target.label, -1) > at
        ]

    def course(self, group: EtcsGroup, direction: Direction, target: EtcsGroup) -> Way | None:
        """The stretches of track that lead to the target, if there is just one such way."""
        try:
            return self.ways.between(group, direction, target)
        except Refusal:
            return None

    def _add(self, stops: list[Passing]) -> None:
        back = [Passing(-at, group, opposite(direction)) for at, group, direction in stops[::-1]]
        for run in (_Run(stops), _Run(back)):
            for at, stop in enumerate(run.stops):
                self._places[stop.group.label, stop.direction].append((run, at))


@per_design
def succession(design: Design) -> Succession:
    return Succession(design.layout)


def speeds_on(design: Design, course: Way | None) -> list[tuple[int, int, Decimal]]:
    """(from, to, km/h) along the course; empty unless they are known for all of it."""
    try:
        return course.profile(design.layout, "speeds") if course else []
    except Refusal:
        return []


def _continued(layout: Layout, course: Way) -> Way:
    last = course.last
    ahead = islice(layout.etcs_along.ahead(last.track, last.end, last.direction), _PAST_ROUTE)
    return course.extended(max((length for length, _ in ahead), default=0))
