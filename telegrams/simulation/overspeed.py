"""Where a run's supervised speed lies above what the track and the points permit."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from telegrams.messages import Message, msg
from telegrams.simulation.journey import figure
from telegrams.simulation.run import Trace

_ROUNDING = 0.15
"""A trace has one decimal, in metres and in km/h. Less than this may be its rounding alone."""

_Point = tuple[float, float]


@dataclass(frozen=True)
class Overspeed:
    """One stretch with one permitted speed. `supervised` has distance and speed along it."""

    supervised: tuple[_Point, ...]
    permitted: float

    @property
    def start(self) -> float:
        return self.supervised[0][0]

    @property
    def end(self) -> float:
        return self.supervised[-1][0]

    @property
    def highest(self) -> float:
        return max(speed for _, speed in self.supervised)

    @property
    def text(self) -> Message:
        return msg(
            "From {start} to {end} m the train is supervised at up to {supervised} km/h, where "
            "{permitted} is permitted.",
            start=figure(self.start),
            end=figure(self.end),
            supervised=figure(self.highest, 1),
            permitted=figure(self.permitted, 1),
        )


def overspeeds(trace: Trace) -> list[Overspeed]:
    """In running order. A stretch without a known line speed has none."""
    found: list[tuple[list[_Point], float]] = []
    for first, last, permitted in _above(trace):
        if found and found[-1][1] == permitted and found[-1][0][-1][0] == first[0]:
            found[-1][0].extend((first, last))
        else:
            found.append(([first, last], permitted))
    stretches = (Overspeed(tuple(points), permitted) for points, permitted in found)
    return [
        each
        for each in stretches
        if each.end - each.start > _ROUNDING and each.highest - each.permitted > _ROUNDING
    ]


def _above(trace: Trace) -> Iterator[tuple[_Point, _Point, float]]:
    """The part of each straight line that lies above a permitted speed, with that speed."""
    pieces = trace.line_speeds
    ends = [end for _, end, _ in pieces]
    for (a, _, at_a), (b, _, at_b) in pairwise(trace.points):
        for index in range(bisect_right(ends, a), len(pieces)):
            start, end, permitted = pieces[index]
            if start >= b or a >= b:
                break
            slope = (at_b - at_a) / (b - a)
            first, last = ((x, at_a + slope * (x - a)) for x in (max(a, start), min(b, end)))
            if max(first[1], last[1]) <= permitted:
                continue
            if first[1] < permitted:
                first = (a + (permitted - at_a) / slope, permitted)
            elif last[1] < permitted:
                last = (a + (permitted - at_a) / slope, permitted)
            yield first, last, permitted
