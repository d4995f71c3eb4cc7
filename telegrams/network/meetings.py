"""Where the typed routes of a plan without points say that its tracks meet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from telegrams.network.locations import Ruler
from telegrams.plan.etcs import MetalMass, SpeedRestriction
from telegrams.plan.km import Km
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.track import Leg, Located, Route
from telegrams.plan.values import Direction, opposite


class Side(NamedTuple):
    """One track of a meeting. `direction` is that of a train which leaves the track there."""

    track: str
    at: int
    direction: Direction


class Meeting(NamedTuple):
    route: Route
    """The first that shows it."""
    one: Side
    other: Side


def has_points(plan: Plan) -> bool:
    """If so, the layout alone says how tracks connect, and a typed route must keep to it."""
    return bool(plan.points or plan.track_crossings)


def meetings(plan: Plan, rulers: Mapping[str, Ruler]) -> list[Meeting]:
    """On one line, a leg must begin where the one before it ends, and run the same way."""
    found: dict[frozenset[Side], Meeting] = {}
    for route in () if has_points(plan) else plan.routes:
        for leg, following in pairwise(route.legs):
            first, second = rulers.get(leg.track), rulers.get(following.track)
            if first is None or second is None or leg.track == following.track:
                continue
            same_place = (leg.end, leg.direction) == (following.start, following.direction)
            end, start = first.find(leg.end), second.find(following.start)
            if end is None or start is None or not (same_place or _on_two_lines(first, second)):
                continue
            if first.low <= end <= first.high and second.low <= start <= second.high:
                one = Side(leg.track, end, leg.direction)
                other = Side(following.track, start, opposite(following.direction))
                found.setdefault(frozenset((one, other)), Meeting(route, one, other))
    return list(found.values())


def known_places(plan: Plan) -> Iterator[tuple[str, Km]]:
    """What shows how far a track reaches: its objects, its steps and the legs of routes."""
    yield from _addresses(plan)
    for track in plan.tracks:
        yield from ((track.name, km) for km, _ in (*track.speeds, *track.gradients))


def occupied_places(plan: Plan) -> Iterator[tuple[str, Km]]:
    """What would be cut off if a track ended short of it. A step would not."""
    yield from _addresses(plan)
    stretches: list[Leg | MetalMass | SpeedRestriction] = [
        *plan.metal_masses,
        *plan.speed_restrictions,
    ]
    stretches += [leg for cover in plan.covers for leg in cover.legs]
    stretches += [leg for area in plan.shunting_areas for leg in area.legs]
    for each in stretches:
        yield from ((each.track, each.start), (each.track, each.end))
    for group in plan.etcs_groups:
        yield from ((group.track, role.until) for role in group.roles if role.until)


def extents(
    named: Iterable[tuple[str, Km]], rulers: Mapping[str, Ruler]
) -> dict[str, tuple[int, int]]:
    """For each track, the lowest and the highest of the places."""
    places: dict[str, list[Km]] = defaultdict(list)
    for track, address in named:
        places[track].append(address)
    ends = {}
    for track, addresses in places.items():
        ruler = rulers.get(track)
        if ruler and (found := [at for at in map(ruler.find, addresses) if at is not None]):
            ends[track] = min(found), max(found)
    return ends


def _on_two_lines(one: Ruler, other: Ruler) -> bool:
    return one.chainage is not other.chainage


def _addresses(plan: Plan) -> Iterator[tuple[str, Km]]:
    for section, kind in SECTIONS.items():
        if issubclass(kind, Located):
            yield from ((item.track, item.km) for item in getattr(plan, section))
    for route in plan.routes:
        yield from ((leg.track, km) for leg in route.legs for km in (leg.start, leg.end))
