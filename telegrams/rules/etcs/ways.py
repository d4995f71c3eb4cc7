"""How a train gets from one group to another: along a track, or along a route of the plan.

A route shows that its tracks are joined, so it counts in both directions, and a train can
come to it and leave it along the tracks at its ends.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from telegrams.derive.design import Design
from telegrams.derive.etcs import ways as tracks
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.messages import Refusal
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.values import Direction, opposite, sign
from telegrams.rules.etcs.broadcast import per_design

_PAST_ROUTE = 10
"""How many groups beyond each end of a route are followed, which keeps the index linear."""


class Stop(NamedTuple):
    """A group, how far along it lies, and the direction in which the train passes it."""

    distance: int
    group: EtcsGroup
    direction: Direction


class _Run:
    def __init__(self, stops: list[Stop]) -> None:
        self.stops = stops
        self.index = {stop.group.label: at for at, stop in enumerate(stops)}

    def after(self, first: int, last: int) -> Iterator[Stop]:
        origin = self.stops[first].distance
        for at in range(first + 1, last):
            distance, group, direction = self.stops[at]
            yield Stop(distance - origin, group, direction)


@dataclass(frozen=True, slots=True)
class Way:
    """From one group to a later one."""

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

    def between(self) -> Iterator[Stop]:
        return self.run.after(self.first, self.last)


class Ways:
    def __init__(self, layout: Layout) -> None:
        self._places: dict[tuple[str, Direction], list[tuple[_Run, int]]] = defaultdict(list)
        for row in layout.etcs_along.tracks.values():
            self._add([Stop(at, group, "rising") for at, group in row])
        self._tracks = tracks.Ways(layout)
        for route in layout.plan.routes:
            course = self._tracks.of_route(route)
            if course and len({stretch.track for stretch in course.stretches}) > 1:
                longer = _continued(layout, _continued(layout, course).backwards())
                self._add([Stop(p.distance, p.group, p.direction) for p in longer.groups(layout)])

    def onward(self, group: EtcsGroup, direction: Direction) -> list[Iterator[Stop]]:
        """The groups ahead, nearest first: along the group's own track, then along each route."""
        places = self._places.get((group.label, direction), [])
        return [run.after(at, len(run.stops)) for run, at in places]

    def within(self, group: EtcsGroup, direction: Direction, reach: int) -> Iterator[Stop]:
        for stops in self.onward(group, direction):
            for stop in stops:
                if stop.distance > reach:
                    break
                yield stop

    def to(self, group: EtcsGroup, direction: Direction, target: EtcsGroup) -> list[Way]:
        return [
            Way(run, at, run.index[target.label])
            for run, at in self._places.get((group.label, direction), [])
            if run.index.get(target.label, -1) > at
        ]

    def course(
        self, group: EtcsGroup, direction: Direction, target: EtcsGroup
    ) -> tracks.Way | None:
        """The stretches of track that lead to the target, if there is just one such way."""
        try:
            return self._tracks.between(group, direction, target)
        except Refusal:
            return None

    def _add(self, stops: list[Stop]) -> None:
        back = [Stop(-at, group, opposite(direction)) for at, group, direction in stops[::-1]]
        for run in (_Run(stops), _Run(back)):
            for at, stop in enumerate(run.stops):
                self._places[stop.group.label, stop.direction].append((run, at))


@per_design
def ways(design: Design) -> Ways:
    return Ways(design.layout)


def line_speed(
    design: Design, group: EtcsGroup, direction: Direction, reach: int = 0
) -> Decimal | None:
    """The highest on the group's track, from the group and so far ahead."""
    at = design.layout.position(group)
    if at is None:
        return None
    return design.layout.top_speed(group.track, at, at + sign(direction) * reach)


def speeds_on(design: Design, course: tracks.Way | None) -> list[tuple[int, int, Decimal]]:
    """(from, to, km/h) along the course; empty unless they are known for all of it."""
    try:
        return course.profile(design.layout, "speeds") if course else []
    except Refusal:
        return []


def balise_positions(group: EtcsGroup, direction: Direction) -> list[int]:
    """How far beyond N_PIG 0 each balise lies for a train that runs this way."""
    gap = group.gap if direction == group.direction else -group.gap
    return [gap * n_pig for n_pig in range(group.balises if group.balises <= MOST_BALISES else 1)]


def _continued(layout: Layout, course: tracks.Way) -> tracks.Way:
    last = course.last
    ahead = islice(layout.etcs_along.ahead(last.track, last.end, last.direction), _PAST_ROUTE)
    return course.extended(max((length for length, _ in ahead), default=0))
