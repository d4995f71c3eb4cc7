"""From a line's millimetres to positions in the drawing, and back."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import log2
from typing import NamedTuple

_TRUE_UP_TO = 10_000
_PER_DOUBLING = 24_000, 48_000


class Scale:
    """Straight between its knots, and true beyond them. A `turned` one counts the other way."""

    def __init__(self, knots: Iterable[tuple[int, int]] = (), turned: bool = False) -> None:
        self.turned, self._sign = turned, -1 if turned else 1
        ordered = sorted((self._sign * source, target) for source, target in knots)
        self._sources = [source for source, _ in ordered]
        self._targets = [target for _, target in ordered]

    def __call__(self, position: int) -> int:
        return _between(self._sign * position, self._sources, self._targets)

    def back(self, position: int) -> int:
        return self._sign * _between(position, self._targets, self._sources)


def schematic(places: Iterable[int], tracks: Sequence[tuple[int, int]] = ()) -> Scale:
    """Keeps the order of the places. Beyond 10 m, each doubling of a gap adds the same room, and
    more where several of the `tracks` lie side by side."""
    ordered = sorted(set(places))
    lows, highs = sorted(map(min, tracks)), sorted(map(max, tracks))
    knots = [(ordered[0], ordered[0])]
    for near, far in pairwise(ordered):
        gap = far - near
        if gap > _TRUE_UP_TO:
            several = bisect_right(lows, near) - bisect_right(highs, near) > 1
            gap = _TRUE_UP_TO + round(_PER_DOUBLING[several] * log2(gap / _TRUE_UP_TO))
        knots.append((far, knots[-1][1] + gap))
    return Scale(knots)


class Placement(NamedTuple):
    """Where a line is drawn: laid `onto` the positions of its `host` line, and then `spread`."""

    host: str
    onto: Scale = Scale()
    spread: Scale = Scale()

    @property
    def turned(self) -> bool:
        """Its km rise to the left."""
        return self.onto.turned

    def at(self, position: int) -> int:
        return self.spread(self.onto(position))

    def back(self, drawn: float) -> int:
        return self.onto.back(self.spread.back(round(drawn)))


def _between(value: int, sources: list[int], targets: list[int]) -> int:
    if not sources:
        return value
    index = bisect_right(sources, value)
    near = max(index - 1, 0)
    past = value - sources[near]
    if index in (0, len(sources)):
        return targets[near] + past
    width = sources[index] - sources[near]
    return targets[near] + (past * (targets[index] - targets[near]) + width // 2) // width
