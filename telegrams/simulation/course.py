"""The path of one route as a run needs it. Distances are metres from its start."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from telegrams.derive.targets import Lead
from telegrams.messages import Refusal, msg
from telegrams.network import profiles
from telegrams.network.network import network_of
from telegrams.network.typed_routes import drivable
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.track import Route, Train

KMH = 3.6
"""Km/h in one m/s."""


class CoursePiece(NamedTuple):
    start: float
    end: float
    value: float


@dataclass(frozen=True)
class CoursePlace:
    """`facing` is true if the train runs in the group's own direction."""

    distance: float
    group: AtcGroup | EtcsGroup
    facing: bool


class Profile:
    """Values along the route, with gaps where the tracks give none."""

    def __init__(self, pieces: list[CoursePiece]) -> None:
        self.pieces = pieces

    def within(self, start: float, end: float) -> Iterator[CoursePiece]:
        """Whole pieces, from the one that holds at `start`."""
        first = bisect_right(self.pieces, start, key=attrgetter("end"))
        for index in range(first, len(self.pieces)):
            if self.pieces[index].start > end:
                return
            yield self.pieces[index]

    def at(self, distance: float) -> float | None:
        return next((piece.value for piece in self.within(distance, distance)), None)

    def parts(self, start: float, end: float) -> list[tuple[float, float]] | None:
        """Each length with its value. None unless the whole stretch has values."""
        parts = [(min(b, end) - max(a, start), value) for a, b, value in self.within(start, end)]
        parts = [part for part in parts if part[0] > 0]
        return parts if sum(length for length, _ in parts) > end - start - 0.001 else None


class Course:
    def __init__(self, layout: Layout, route: Route) -> None:
        self.network = network_of(layout)
        way = drivable(self.network, route)
        if way is None or not way.length:
            raise Refusal(
                msg(
                    "Route {route} cannot be driven: it needs legs that exist, have a length and "
                    "follow one another.",
                    route=route.name,
                )
            )
        self.layout = layout
        self.route = route
        self.path = way
        self.length = way.length / 1000
        self.speeds = _in_metres(self.network.profiles.speeds(way))
        self.gradients = _in_metres(self.network.profiles.gradients(way))

    @cached_property
    def places(self) -> list[CoursePlace]:
        """In running order."""
        found = [
            CoursePlace(distance / 1000, group, group.direction == direction)
            for index in (self.network.etcs_groups, self.network.atc_groups)
            for distance, group, direction in index.on(self.path)
        ]
        return sorted(found, key=attrgetter("distance"))

    @cached_property
    def behind(self) -> CoursePlace | None:
        """The last Eurobalise group before the start, for a train that came straight on."""
        back = self.network.etcs_groups.first(self.path.start.turned(), branching=False)
        return next((CoursePlace(-d / 1000, g, g.direction != way) for d, g, way in back), None)

    def speeds_for(self, train: Train) -> Profile:
        """What the track permits its category."""
        return _in_metres(self.network.profiles.speeds(self.path, train.category))

    def address(self, distance: float) -> Km:
        """Beyond the end, the last track runs on."""
        return self.network.address(self.path.heading_at(round(distance * 1000)))

    def onward(self, distance: float) -> Lead:
        """The rest of the route, and straight on beyond its end."""
        return Lead(self.path.part(min(round(distance * 1000), self.path.length)), False)


def _in_metres(pieces: list[profiles.ProfilePiece]) -> Profile:
    return Profile(
        [CoursePiece(start / 1000, end / 1000, float(value)) for start, end, value in pieces]
    )
