"""The track along one route. Distances are metres from its start."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Literal, NamedTuple

from telegrams.derive import targets
from telegrams.derive.etcs.ways import Stretch, Way, Ways
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.track import Route
from telegrams.plan.values import opposite, sign

KMH = 3.6
"""Km/h in one m/s."""


class Piece(NamedTuple):
    start: float
    end: float
    value: float


@dataclass(frozen=True)
class Place:
    """`facing` is true if the train runs in the group's own direction."""

    distance: float
    group: AtcGroup | EtcsGroup
    facing: bool


class Profile:
    """Values along the route, with gaps where the tracks give none."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces

    def within(self, start: float, end: float) -> Iterator[Piece]:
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
        way = Ways(layout).of_route(route)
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
        self.stretches = way.stretches
        self._starts = list(accumulate((each.length for each in way.stretches), initial=0))
        self.length = way.length / 1000
        self.speeds = self._profile("speeds")
        self.gradients = self._profile("gradients")

    @cached_property
    def places(self) -> list[Place]:
        """In running order. A group where two legs meet counts once."""
        found: dict[tuple[int, int], Place] = {}
        for run, stretch in zip(self._starts, self.stretches, strict=False):
            ends = (stretch.track, stretch.start, stretch.end)
            for along in (self.layout.etcs_along, self.layout.atc_along):
                for at, group in along.between(*ends):
                    distance = run + abs(at - stretch.start)
                    facing = group.direction == stretch.direction
                    found[distance, id(group)] = Place(distance / 1000, group, facing)
        return sorted(found.values(), key=attrgetter("distance"))

    @cached_property
    def behind(self) -> Place | None:
        """The last Eurobalise group before the start, on the first track."""
        first = self.stretches[0]
        back = self.layout.etcs_along.ahead(first.track, first.start, opposite(first.direction))
        return next((Place(-d / 1000, g, g.direction == first.direction) for d, g in back), None)

    def address(self, distance: float) -> Km:
        """Beyond the end, the last track runs on."""
        _, stretch, position = self._locate(distance)
        chainage = self.layout.chainage(stretch.track)
        assert chainage is not None
        return chainage.address(max(position, 0))

    def onward(self, distance: float) -> list[targets.Stretch]:
        """The rest of the route, and its last track beyond the end."""
        index, stretch, position = self._locate(distance)
        rest = [(each.track, each.start, each.end) for each in self.stretches[index:]]
        rest[0] = (stretch.track, position, stretch.end)
        rest[-1] = (*rest[-1][:2], sign(self.stretches[-1].direction) * targets.TRACK_END)
        return [targets.Stretch(*each) for each in rest]

    def _locate(self, distance: float) -> tuple[int, Stretch, int]:
        run = round(distance * 1000)
        index = min(bisect_right(self._starts, run), len(self.stretches)) - 1
        stretch = self.stretches[index]
        return index, stretch, stretch.start + sign(stretch.direction) * (run - self._starts[index])

    def _profile(self, kind: Literal["speeds", "gradients"]) -> Profile:
        pieces: list[Piece] = []
        for run, stretch in zip(self._starts, self.stretches, strict=False):
            skipped, known = self._known(stretch, kind)
            run += skipped
            pieces += [
                Piece((run + near) / 1000, (run + far) / 1000, float(value))
                for near, far, value in known.profile(self.layout, kind)
                if far > near
            ]
        return Profile(pieces)

    def _known(self, stretch: Stretch, kind: str) -> tuple[int, Way]:
        """The part of a stretch that the track's steps cover, and the length before it."""
        steps = getattr(self.layout.tracks[stretch.track], kind)
        positions = [self.layout.position_at(stretch.track, km) for km, _ in steps]
        if not positions or None in positions:
            return 0, Way(())
        first = min(at for at in positions if at is not None)
        start, end = max(stretch.start, first), max(stretch.end, first)
        return abs(start - stretch.start), Way(
            (Stretch(stretch.track, start, end, stretch.direction),)
        )
