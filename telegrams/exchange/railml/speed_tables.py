"""The speeds of one track for each direction and category, and the steps and sections of a plan
that give them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple, TypeAlias, get_args

from telegrams.network.graph import Edge
from telegrams.network.locations import Ruler
from telegrams.network.path import Path, Stretch
from telegrams.network.profiles import ProfilePiece, Profiles
from telegrams.plan.track import Category, Track
from telegrams.plan.values import Direction

CATEGORIES: tuple[Category, ...] = get_args(Category)
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)
TRAINS = tuple(product(DIRECTIONS, CATEGORIES))

Speeds: TypeAlias = dict[tuple[Direction, Category], Decimal]


class SpeedStretch(NamedTuple):
    """Between two true places. None is both directions, or all categories."""

    low: int
    high: int
    speed: Decimal
    direction: Direction | None = None
    category: Category | None = None


def sections_of(track: Track, ruler: Ruler, low: int, high: int) -> list[SpeedStretch]:
    """What holds for each train, without the points' own speeds. No two overlap for any train."""
    profiles, edge = (
        Profiles({track.name: track}, {track.name: ruler}, ()),
        Edge(track.name, low, high),
    )
    found: dict[tuple[int, int, Decimal], Speeds] = {}
    for direction, category in TRAINS:
        path = Path((Stretch(edge, low, high, "rising"),))
        rising = direction == "rising"
        for start, end, speed in profiles.speeds(path if rising else path.backwards(), category):
            ends = (low + start, low + end) if rising else (high - end, high - start)
            found.setdefault((*ends, speed), {})[direction, category] = speed
    return [
        SpeedStretch(a, b, *each)
        for (a, b, _), own in sorted(found.items())
        for each in _grouped(own)
    ]


def gradients_of(track: Track, ruler: Ruler, low: int, high: int) -> list[ProfilePiece]:
    path = Path((Stretch(Edge(track.name, low, high), low, high, "rising"),))
    return Profiles({track.name: track}, {track.name: ruler}, ()).gradients(path)


def exceptions(rows: Sequence[tuple[int, int, Speeds]]) -> list[SpeedStretch]:
    """The fewest sections that give these speeds, in the order of their starts."""
    found: list[SpeedStretch] = []
    last: dict[tuple[object, ...], int] = {}
    for low, high, speeds in rows:
        for each in _grouped(speeds):
            index = last.get(each)
            if index is not None and found[index].high == low:
                found[index] = found[index]._replace(high=high)
            else:
                last[each] = len(found)
                found.append(SpeedStretch(low, high, *each))
    return found


def _grouped(speeds: Speeds) -> Iterator[tuple[Decimal, Direction | None, Category | None]]:
    left = dict(speeds)
    groups = [(None, None), *product(DIRECTIONS, [None]), *product([None], CATEGORIES), *TRAINS]
    for direction, category in groups:
        trains = [t for t in TRAINS if direction in (None, t[0]) and category in (None, t[1])]
        values = {left.get(each) for each in trains}
        if len(values) == 1 and (speed := values.pop()) is not None:
            left = {train: value for train, value in left.items() if train not in trains}
            yield speed, direction, category
