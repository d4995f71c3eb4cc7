"""The speeds and gradients along a path."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from typing import Literal, NamedTuple, TypeAlias, get_args

from telegrams.messages import Refusal, msg
from telegrams.network.graph import Edge, Heading, Node, Passage
from telegrams.network.locations import Ruler
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import ENDLESS, spread, ways
from telegrams.plan.km import Km, millimetres
from telegrams.plan.topology import Points, TrackCrossing
from telegrams.plan.track import Category, SpeedSection, Track
from telegrams.plan.values import Direction, sign

Trains: TypeAlias = Category | Literal["slowest", "fastest"]
"""One train category, or at each place the one that is allowed least or most."""

_at = itemgetter(0)


class ProfilePiece(NamedTuple):
    start: int
    end: int
    value: Decimal


class Profiles:
    """A profile has gaps where the tracks give no value. Neighbours never have the same value."""

    def __init__(
        self, tracks: Mapping[str, Track], rulers: Mapping[str, Ruler], nodes: Iterable[Node]
    ) -> None:
        self._tracks, self._rulers = tracks, rulers
        self._steps: dict[tuple[str, str], list[tuple[int, Decimal]]] = {}
        self._branches: dict[Edge, list[ProfilePiece]] = defaultdict(list)
        for node in nodes:
            if isinstance(node.item, Points) and node.item.speed:
                for edge, start, end, _, _ in _branch(node, node.item):
                    ends = sorted((start, end))
                    self._branches[edge].append(ProfilePiece(ends[0], ends[1], node.item.speed))

    def speeds(self, path: Path, trains: Trains = "slowest") -> list[ProfilePiece]:
        """Km/h, those of the points included."""
        pieces = [
            piece
            for run, stretch in path.measured()
            if stretch.length
            for piece in _along(run, stretch, self._speeds(stretch, trains))
        ]
        return _merged(_capped(pieces, list(_slips(path))))

    def line_speeds(self, path: Path) -> list[ProfilePiece]:
        """As `speeds` for the slowest trains, without those of the points."""
        return _merged(
            piece
            for run, stretch in path.measured()
            if stretch.length
            for piece in _along(run, stretch, self._line_speeds(stretch, "slowest"))
        )

    def gradients(self, path: Path) -> list[ProfilePiece]:
        """Per mille, positive uphill as the train runs."""
        return _merged(
            ProfilePiece(start, end, sign(stretch.direction) * value)
            for run, stretch in path.measured()
            if stretch.length
            for start, end, value in _along(run, stretch, self._pieces(stretch, "gradients"))
        )

    def all_speeds(self, path: Path, trains: Trains = "slowest") -> list[ProfilePiece]:
        """As `speeds`, but a gap is refused."""
        pieces = self.speeds(path, trains)
        if (track := _track_of_gap(path, pieces)) is not None:
            raise Refusal(msg("Track {track} lacks line speeds for the stretch.", track=track))
        return pieces

    def all_gradients(self, path: Path) -> list[ProfilePiece]:
        pieces = self.gradients(path)
        if (track := _track_of_gap(path, pieces)) is not None:
            raise Refusal(msg("Track {track} lacks gradients for the stretch.", track=track))
        return pieces

    def top_speed(self, path: Path) -> Decimal | None:
        """The most that any train may run anywhere on it. None unless all of it has speeds."""
        if not path.length:
            pieces = self._speeds(path.stretches[0], "fastest")
        elif _track_of_gap(path, pieces := self.speeds(path, "fastest")) is not None:
            return None
        return max([piece.value for piece in pieces], default=None)

    def _speeds(self, stretch: Stretch, trains: Trains) -> list[ProfilePiece]:
        return _capped(self._line_speeds(stretch, trains), self._branches.get(stretch.edge, ()))

    def _line_speeds(self, stretch: Stretch, trains: Trains) -> list[ProfilePiece]:
        pieces = self._pieces(stretch, "speeds")
        if sections := self._tracks[stretch.track].speed_sections:
            pieces = _with_sections(pieces, self._placed(stretch, sections), stretch, trains)
        return pieces

    def _placed(
        self, stretch: Stretch, sections: Sequence[SpeedSection]
    ) -> list[tuple[int, int, SpeedSection]]:
        find = self._rulers[stretch.track].find
        ends = ((find(each.start), find(each.end), each) for each in sections)
        return [(*_ordered(a, b), each) for a, b, each in ends if a is not None and b is not None]

    def _pieces(self, stretch: Stretch, kind: str) -> list[ProfilePiece]:
        """In the track's own millimetres, towards rising km."""
        low, high = _ordered(stretch.start, stretch.end)
        key = stretch.edge.track, kind
        if (steps := self._steps.get(key)) is None:
            given = getattr(self._tracks[key[0]], kind)
            steps = self._steps[key] = _steps(self._rulers[key[0]], given)
        first = bisect_right(steps, low, key=_at) - 1
        used = steps[max(first, 0) : max(first + 1, bisect_left(steps, high, key=_at))]
        ends = [*(at for at, _ in used[1:]), high]
        pairs = zip(used, ends, strict=False)
        return [ProfilePiece(max(at, low), end, value) for (at, value), end in pairs]


def _ordered(one: int, other: int) -> tuple[int, int]:
    return (one, other) if one <= other else (other, one)


def _steps(ruler: Ruler, given: Sequence[tuple[Km, Decimal]]) -> list[tuple[int, Decimal]]:
    """None of them, if any has an address that does not exist."""
    placed = sorted((at, value) for km, value in given if (at := ruler.find(km)) is not None)
    return placed if len(placed) == len(given) else []


def _branch(node: Node, points: Points) -> Iterator[Stretch]:
    """Where their speed holds: to the fouling point, or without one to the next points.

    In a ladder, the fouling point can lie beyond the next points, on both their legs. The speed
    does not go on into a track that the branch runs into.
    """
    start = node.ports[2].outwards
    if not points.fouling:
        yield from _plain_track(start).stretches
        return
    length = millimetres(points.fouling)
    for run, stretch in spread([start], length, _track_goes_on):
        inside = min(stretch.length, length - run)
        yield stretch._replace(end=stretch.start + sign(stretch.direction) * inside)


def _track_goes_on(stretch: Stretch) -> bool:
    return any(each.straight for each in stretch.edge.exits[stretch.direction])


def _plain_track(start: Heading) -> Path:
    """Up to the next points or slip, over joins and diamonds."""
    return next(ways(start, ENDLESS, None, lambda _, passage: not passage.settings))


def turn_speed(passage: Passage) -> ProfilePiece | None:
    """The speed of a turn in a slip, from before its middle to beyond it.

    Without a fouling point, it holds to the next points on each side.
    """
    slip = passage.node.item
    if not isinstance(slip, TrackCrossing) or not slip.speed or passage.straight:
        return None
    if slip.fouling:
        return ProfilePiece(-millimetres(slip.fouling), millimetres(slip.fouling), slip.speed)
    sides = passage.source.outwards, passage.onward
    before, after = (_plain_track(each).length for each in sides)
    return ProfilePiece(-before, after, slip.speed)


def _slips(path: Path) -> Iterator[ProfilePiece]:
    for run, passage in path.passages():
        if turn := turn_speed(passage):
            yield ProfilePiece(run + turn.start, run + turn.end, turn.value)


def _with_sections(
    pieces: list[ProfilePiece],
    sections: list[tuple[int, int, SpeedSection]],
    stretch: Stretch,
    trains: Trains,
) -> list[ProfilePiece]:
    low, high = _ordered(stretch.start, stretch.end)
    inner = {at for each in (*pieces, *sections) for at in each[:2] if low < at < high}
    categories = get_args(Category) if trains in ("slowest", "fastest") else (trains,)
    found = []
    for start, end in pairwise([low, *sorted(inner), high]):
        own = next((value for a, b, value in pieces if a <= start and end <= b), None)
        here = [each for a, b, each in sections if a <= start and end <= b]
        speeds = [_section_speed(here, stretch.direction, each) or own for each in categories]
        if None not in speeds:
            choose = max if trains == "fastest" else min
            found.append(ProfilePiece(start, end, choose(filter(None, speeds))))
    return found


def _section_speed(
    sections: list[SpeedSection], direction: Direction, category: str
) -> Decimal | None:
    holding = [
        (not (each.direction and each.category), each.speed)
        for each in sections
        if each.direction in (None, direction) and each.category in (None, category)
    ]
    return min(holding)[1] if holding else None


def _capped(pieces: list[ProfilePiece], caps: Sequence[ProfilePiece]) -> list[ProfilePiece]:
    for cap in caps:
        whole, pieces = pieces, []
        for start, end, value in whole:
            inner = sorted({at for at in cap[:2] if start < at < end})
            for a, b in pairwise([start, *inner, end]):
                inside = cap.start <= a and b <= cap.end
                pieces.append(ProfilePiece(a, b, min(value, cap.value) if inside else value))
    return pieces


def _along(run: int, stretch: Stretch, pieces: list[ProfilePiece]) -> list[ProfilePiece]:
    at = stretch.start
    if stretch.direction == "rising":
        return [ProfilePiece(run + low - at, run + high - at, value) for low, high, value in pieces]
    return [
        ProfilePiece(run + at - high, run + at - low, value)
        for low, high, value in reversed(pieces)
    ]


def _merged(pieces: Iterable[ProfilePiece]) -> list[ProfilePiece]:
    found: list[ProfilePiece] = []
    for piece in pieces:
        if found and (found[-1].end, found[-1].value) == (piece.start, piece.value):
            found[-1] = found[-1]._replace(end=piece.end)
        elif piece.end > piece.start:
            found.append(piece)
    return found


def _track_of_gap(path: Path, pieces: list[ProfilePiece]) -> str | None:
    covered = 0
    for start, end, _ in pieces:
        if start > covered:
            break
        covered = end
    return path.heading_at(covered).track if covered < path.length else None
