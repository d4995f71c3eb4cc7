"""The track that a shunting area covers.

Its limits face out of it, so on one track it runs from a signal point that faces falling km to
the next limit, which must face rising km.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.plan.layout import Layout
from telegrams.plan.signals import ShuntingArea, SignalPoint


class Span(NamedTuple):
    track: str
    low: int
    high: int


class Limit(NamedTuple):
    point: SignalPoint
    position: int
    field: str


@dataclass(frozen=True)
class Extent:
    """With faults, it has neither spans nor limits."""

    spans: tuple[Span, ...] = ()
    limits: tuple[Limit, ...] = ()
    faults: tuple[Remark, ...] = ()


def extent_of(area: ShuntingArea, layout: Layout) -> Extent:
    limits, faults = _limits(area, layout)
    legs, leg_faults = _legs(area, layout)
    if faults or leg_faults:
        return Extent(faults=(*faults, *leg_faults))
    tracks: dict[str, list[Limit]] = defaultdict(list)
    for limit in sorted(limits, key=lambda each: (each.position, each.point.direction != "rising")):
        tracks[limit.point.track].append(limit)
    spans = [
        Span(track, first.position, second.position)
        for track, row in tracks.items()
        for first, second in pairwise(row)
        if (first.point.direction, second.point.direction) == ("falling", "rising")
    ]
    spans += legs.values()
    faults = [*_loose_limits(area, limits, spans), *_overruns(area, tracks, legs)]
    return Extent(faults=tuple(faults)) if faults else Extent(tuple(spans), tuple(limits))


def _limits(area: ShuntingArea, layout: Layout) -> tuple[list[Limit], list[Remark]]:
    limits: dict[str, Limit] = {}
    faults = []
    if not area.limits:
        faults.append(error(area, "limits", msg("Name the signal points that bound the area.")))
    for index, name in enumerate(area.limits):
        point = layout.signal_points.get(name)
        position = layout.position(point) if point else None
        if point is None or position is None:
            message = msg("No balise list can be made: {name} has no known place.", name=name)
            faults.append(error(area, f"limits.{index}", message))
        else:
            limits.setdefault(name, Limit(point, position, f"limits.{index}"))
    return list(limits.values()), faults


def _legs(area: ShuntingArea, layout: Layout) -> tuple[dict[str, Span], list[Remark]]:
    legs = {}
    faults = []
    for index, leg in enumerate(area.legs):
        start, end = (layout.position_at(leg.track, km) for km in (leg.start, leg.end))
        if start is None or end is None or start == end:
            message = msg("No balise list can be made: the leg covers no known stretch of track.")
            faults.append(error(area, f"legs.{index}", message))
        else:
            legs[f"legs.{index}"] = Span(leg.track, min(start, end), max(start, end))
    return legs, faults


def _loose_limits(area: ShuntingArea, limits: list[Limit], spans: list[Span]) -> Iterator[Remark]:
    ends = {(span.track, span.low, "falling") for span in spans}
    ends |= {(span.track, span.high, "rising") for span in spans}
    for point, position, field in limits:
        if (point.track, position, point.direction) not in ends:
            message = msg(
                "{name} encloses nothing. A limit faces out of the area, and behind it lies a "
                "limit that faces the other way, or a leg that ends at it.",
                name=point.label,
            )
            yield error(area, field, message)


def _overruns(
    area: ShuntingArea, tracks: dict[str, list[Limit]], legs: dict[str, Span]
) -> Iterator[Remark]:
    """A leg may end at a limit, but not hold the track just beyond one."""
    for field, leg in legs.items():
        row = tracks.get(leg.track, [])
        index = bisect_right(row, leg.low - 1, key=lambda limit: limit.position)
        while index < len(row) and row[index].position <= leg.high:
            point, position, _ = row[index]
            if position != (leg.high if point.direction == "rising" else leg.low):
                message = msg("The leg runs on beyond the limit {name}.", name=point.label)
                yield error(area, field, message)
                break
            index += 1
