"""The track that a shunting area covers.

Its limits face out of it, so it holds every way from behind one limit to the next, if that faces
out, and the way straight on from behind a limit to a buffer stop.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.network.fouling import SpanIndex
from telegrams.network.graph import Heading, Passage
from telegrams.network.network import Network, network_of
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.typed_routes import stretch_of
from telegrams.network.walking import ENDLESS, TooManyWays, spread, ways
from telegrams.plan.layout import Layout
from telegrams.plan.signals import ShuntingArea, SignalPoint


class ShuntingLimit(NamedTuple):
    point: SignalPoint
    heading: Heading
    field: str


@dataclass(frozen=True)
class Extent:
    """With faults, it has neither paths nor limits."""

    paths: tuple[Path, ...] = ()
    limits: tuple[ShuntingLimit, ...] = ()
    faults: tuple[Remark, ...] = ()


def extent_of(area: ShuntingArea, layout: Layout) -> Extent:
    network = network_of(layout)
    limits, faults = _limits(area, network)
    legs, leg_faults = _legs(area, network)
    if faults or leg_faults:
        return Extent(faults=(*faults, *leg_faults))
    index = _indexed(limits)
    try:
        paths = [way for limit in limits for way in _enclosed(limit, index)]
    except TooManyWays as refusal:
        return Extent(faults=(error(area, "limits", refusal.message),))
    paths += legs.values()
    faults = [*_loose_limits(area, limits, index, paths), *_overruns(area, index, legs)]
    return Extent(faults=tuple(faults)) if faults else Extent(tuple(paths), tuple(limits))


def ways_out(extent: Extent) -> list[Heading]:
    """Where a movement can turn off or run on out of the area, and get away with no limit.

    Track that only leads to buffer stops, or back into the area, is no way out.
    """
    limits = _indexed(extent.limits)
    inside = SpanIndex((each, None) for path in extent.paths for each in path.stretches)
    starts: dict[Heading, None] = {}
    for path in (way for each in extent.paths for way in (each, each.backwards())):
        for _, taken in path.passages():
            others = taken.source.edge.exits[taken.source.direction]
            starts |= {each.onward: None for each in others if each is not taken}
        if not _leaving(limits, path.end):
            starts[path.end] = None
    return [start for start in starts if _gets_away(start, limits, inside)]


def _gets_away(start: Heading, limits: ObjectIndex[ShuntingLimit], inside: SpanIndex[None]) -> bool:
    """Whether it can leave the plan, or come round to a limit from outside."""
    ended: set[Stretch] = set()
    for run, stretch in spread([start], goes_on=lambda each: each not in ended, reversing=True):
        back_in = min((each[0] for each in inside.on(Path((stretch,)))), default=ENDLESS)
        met = [each for each in limits.on_stretch(stretch) if each.distance <= back_in]
        facing = [each.distance for each in met if each.item.point.direction == each.direction]
        guarded = min(facing, default=ENDLESS)
        if any(run + each.distance and each.distance < guarded for each in met):
            return True
        if facing or back_in < ENDLESS:
            ended.add(stretch)
        elif stretch.edge.nodes[stretch.direction].kind in ("open end", "unknown end"):
            return True
    return False


def _indexed(limits: Iterable[ShuntingLimit]) -> ObjectIndex[ShuntingLimit]:
    return ObjectIndex((each.heading.edge, each.heading.at, each) for each in limits)


def _limits(area: ShuntingArea, network: Network) -> tuple[list[ShuntingLimit], list[Remark]]:
    limits: dict[str, ShuntingLimit] = {}
    faults = []
    if not area.limits:
        faults.append(error(area, "limits", msg("Name the signal points that bound the area.")))
    for index, name in enumerate(area.limits):
        point = network.layout.signal_points.get(name)
        heading = network.heading(point) if point else None
        if point is None or heading is None:
            message = msg("No balise list can be made: {name} has no known place.", name=name)
            faults.append(error(area, f"limits.{index}", message))
        else:
            limits.setdefault(name, ShuntingLimit(point, heading, f"limits.{index}"))
    return list(limits.values()), faults


def _legs(area: ShuntingArea, network: Network) -> tuple[dict[str, Path], list[Remark]]:
    legs = {}
    faults = []
    for index, leg in enumerate(area.legs):
        path = stretch_of(network, leg.track, leg.start, leg.end)
        if path is None or not path.length:
            message = msg("No balise list can be made: the leg covers no known stretch of track.")
            faults.append(error(area, f"legs.{index}", message))
        else:
            legs[f"legs.{index}"] = path
    return legs, faults


def _enclosed(limit: ShuntingLimit, limits: ObjectIndex[ShuntingLimit]) -> Iterator[Path]:
    """A branch that only a typed route shows is no part of the area, unless a leg says so."""

    def ending(run: int, stretch: Stretch) -> int | None:
        return next(
            (e.item.heading.at for e in limits.on_stretch(stretch, run) if e.distance), None
        )

    def drawn(_: int, passage: Passage) -> bool:
        return passage.straight or passage.node.kind != "meeting"

    for way in ways(limit.heading.turned(), ENDLESS, ending, drawn):
        node = way.end_node
        dead_end = node and node.kind == "buffer stop" and not way.turns
        if way.length and (dead_end or _leaving(limits, way.end)):
            yield way


def _leaving(limits: ObjectIndex[ShuntingLimit], place: Heading) -> list[str]:
    """The fields of the limits that face a train at this place."""
    found = limits.near(place, 0, 0)
    return [limit.field for _, limit, direction in found if limit.point.direction == direction]


def _loose_limits(
    area: ShuntingArea,
    limits: list[ShuntingLimit],
    index: ObjectIndex[ShuntingLimit],
    paths: list[Path],
) -> Iterator[Remark]:
    ends = {
        field
        for path in paths
        for end in (path.end, path.start.turned())
        for field in _leaving(index, end)
    }
    for point, _, field in limits:
        if field not in ends:
            message = msg(
                "{name} encloses nothing. A limit faces out of the area, and behind it lies a "
                "limit that faces the other way, or a leg that ends at it.",
                name=point.label,
            )
            yield error(area, field, message)


def _overruns(
    area: ShuntingArea, limits: ObjectIndex[ShuntingLimit], legs: dict[str, Path]
) -> Iterator[Remark]:
    """A leg may end at a limit, but not hold the track just beyond one."""
    for field, leg in legs.items():
        for distance, (point, _, _), direction in limits.on(leg):
            if distance != (leg.length if point.direction == direction else 0):
                message = msg("The leg runs on beyond the limit {name}.", name=point.label)
                yield error(area, field, message)
                break
