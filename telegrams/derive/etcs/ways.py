"""The way from one place to another: along a track, or along a route where tracks change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.track import Route
from telegrams.plan.values import Direction, opposite, sign


@dataclass(frozen=True, slots=True)
class Stretch:
    """A run between two positions of one track."""

    track: str
    start: int
    end: int
    direction: Direction

    @property
    def length(self) -> int:
        return abs(self.end - self.start)

    def holds(self, track: str, position: int) -> bool:
        return track == self.track and (position - self.start) * (self.end - position) >= 0


class Passing(NamedTuple):
    """A group as a train meets it: how far along, and running which way on the group's track."""

    distance: int
    group: EtcsGroup
    direction: Direction


@dataclass(frozen=True, slots=True)
class Way:
    stretches: tuple[Stretch, ...]

    @property
    def length(self) -> int:
        return sum(stretch.length for stretch in self.stretches)

    @property
    def last(self) -> Stretch:
        return self.stretches[-1]

    def backwards(self) -> "Way":
        turned = (Stretch(s.track, s.end, s.start, opposite(s.direction)) for s in self.stretches)
        return Way(tuple(turned)[::-1])

    def onward_from(self, track: str, position: int, direction: Direction) -> "Way | None":
        for index, stretch in enumerate(self.stretches):
            if stretch.direction == direction and stretch.holds(track, position):
                return Way((replace(stretch, start=position), *self.stretches[index + 1 :]))
        return None

    def up_to(self, track: str, position: int) -> "Way | None":
        for index, stretch in enumerate(self.stretches):
            if stretch.holds(track, position):
                return Way((*self.stretches[:index], replace(stretch, end=position)))
        return None

    def extended(self, length: int) -> "Way":
        end = self.last.end + sign(self.last.direction) * length
        return Way((*self.stretches[:-1], replace(self.last, end=end)))

    def groups(self, layout: Layout) -> Iterator[Passing]:
        """In running order, both ends included."""
        run, previous = 0, None
        for stretch in self.stretches:
            for at, group in layout.etcs_along.between(stretch.track, stretch.start, stretch.end):
                if group is not previous:
                    yield Passing(run + abs(at - stretch.start), group, stretch.direction)
                previous = group
            run += stretch.length

    def profile(
        self, layout: Layout, kind: Literal["speeds", "gradients"]
    ) -> list[tuple[int, int, Decimal]]:
        """(from, to, value) along the way. A gradient is positive uphill as the train runs."""
        run = 0
        found = []
        for stretch in (each for each in self.stretches if each.length):
            pieces = layout.profile(stretch.track, kind, stretch.start, stretch.end)
            if pieces is None:
                raise Refusal(
                    msg("Track {track} lacks line speeds for the stretch.", track=stretch.track)
                    if kind == "speeds"
                    else msg("Track {track} lacks gradients for the stretch.", track=stretch.track)
                )
            factor = sign(stretch.direction) if kind == "gradients" else 1
            for low, high, value in pieces[:: sign(stretch.direction)]:
                near, far = sorted((abs(low - stretch.start), abs(high - stretch.start)))
                found.append((run + near, run + far, factor * value))
            run += stretch.length
        return found


class Ways:
    """A route tells that its tracks are joined, so it serves in both directions."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def of_route(self, route: Route) -> Way | None:
        """None unless every leg exists, and on one line begins where the one before it ends."""
        stretches = []
        for leg in route.legs:
            start = self.layout.position_at(leg.track, leg.start)
            end = self.layout.position_at(leg.track, leg.end)
            if start is None or end is None:
                return None
            stretches.append(Stretch(leg.track, start, end, leg.direction))
        tracks = self.layout.tracks
        for one, other in pairwise(stretches):
            same_line = tracks[one.track].line == tracks[other.track].line
            if same_line and (one.end, one.direction) != (other.start, other.direction):
                return None
        return Way(tuple(stretches)) if stretches else None

    def between(self, group: EtcsGroup, direction: Direction, target: EtcsGroup) -> Way:
        """From N_PIG 0 to N_PIG 0. Refused unless the target lies ahead, at one known distance."""
        start, end = self.layout.position(group), self.layout.position(target)
        if start is None or end is None:
            lost = group if start is None else target
            raise Refusal(msg("{group} has no place on a track.", group=lost.label))
        if group.track == target.track:
            ahead = (end - start) * sign(direction) > 0
            found = [Way((Stretch(group.track, start, end, direction),))] if ahead else []
            missing = msg("{group} does not lie ahead in that direction.", group=target.label)
        else:
            shared = self._on_track[group.track] & self._on_track[target.track]
            onward = (
                self._joining[n].onward_from(group.track, start, direction) for n in sorted(shared)
            )
            cut = (way.up_to(target.track, end) for way in onward if way)
            found = [way for way in cut if way and way.length]
            missing = msg(
                "{group} lies on another track, and no route leads there in that direction.",
                group=target.label,
            )
        if not found:
            raise Refusal(missing)
        if len({_course(way) for way in found}) > 1:
            raise Refusal(msg("Routes lead to {group} by different ways.", group=target.label))
        return found[0]

    def before(self, group: EtcsGroup, direction: Direction) -> list[Passing]:
        """Each group that a train can have passed last when it comes to this one."""
        position = self.layout.position(group)
        if position is None:
            return []
        behind = self.layout.etcs_along.ahead(group.track, position, opposite(direction))
        nearest = next(behind, None)
        on_track = [Passing(0, nearest[1], direction)] if nearest else []
        return on_track + self._across.get((id(group), direction), [])

    @cached_property
    def joins(self) -> list[Way]:
        """The routes that run from one track to another."""
        ways = (self.of_route(route) for route in self.layout.plan.routes)
        return [way for way in ways if way and len({s.track for s in way.stretches}) > 1]

    @cached_property
    def _joining(self) -> list[Way]:
        return self.joins + [way.backwards() for way in self.joins]

    @cached_property
    def _on_track(self) -> dict[str, set[int]]:
        index: dict[str, set[int]] = defaultdict(set)
        for number, way in enumerate(self._joining):
            for stretch in way.stretches:
                index[stretch.track].add(number)
        return index

    @cached_property
    def _across(self) -> dict[tuple[int, Direction], list[Passing]]:
        index: dict[tuple[int, Direction], list[Passing]] = defaultdict(list)
        for way in self._joining:
            for one, other in pairwise(way.groups(self.layout)):
                index[id(other.group), other.direction].append(one)
        return index


def _course(way: Way) -> tuple[tuple[str, int], ...]:
    """Each track and the length run on it, however a route divides that into legs."""
    course: list[tuple[str, int]] = []
    for stretch in way.stretches:
        earlier = course.pop()[1] if course and course[-1][0] == stretch.track else 0
        course.append((stretch.track, earlier + stretch.length))
    return tuple(course)
