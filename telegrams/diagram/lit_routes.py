"""A chosen route in the drawing: its path, the protection beyond it, and its supervised speed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from telegrams.derive.signals.end_points import end_point
from telegrams.diagram.picture import Picture
from telegrams.diagram.rails import cut_to, rail_ends
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import SMALL, Box, Ink, Label, Path, Point, level, rectangle
from telegrams.diagram.window import Window
from telegrams.messages import msg
from telegrams.network import path
from telegrams.network.graph import Heading
from telegrams.network.network import Network, per_network
from telegrams.network.routes import TrainRoute, gives_routes, train_routes
from telegrams.network.typed_routes import BrokenRoute, path_of
from telegrams.plan.values import Item

CHART = 84.0
"""Pixels for the supervised speed, below the tracks."""
ROUTE_PEN = Ink.BLUE_LIGHT, 9.0, False
STRETCH_PEN = Ink.YELLOW, 9.0, False
DISTANCE_PEN = Ink.ORANGE, 6.0, True


class Choice(NamedTuple):
    """`found` is None for a typed route."""

    way: path.Path
    found: TrainRoute | None


@dataclass(frozen=True)
class LitRoute:
    """`speeds` has a place and its km/h, in running order."""

    way: path.Path
    distances: Sequence[path.Path] = ()
    stretches: Sequence[path.Path] = ()
    barriers: Sequence[Item] = ()
    speeds: Sequence[tuple[Heading, float]] = ()


class _Leg(NamedTuple):
    """A run along one rail, between positions of the drawing."""

    rail: str
    start: int
    end: int


@per_network
def choices(network: Network) -> dict[str, Choice]:
    """By name, the typed routes that can be run and then those that the layout gives."""
    found = {}
    for typed in network.plan.routes:
        with suppress(BrokenRoute):
            found[typed.name] = Choice(path_of(network, typed), None)
    for route in train_routes(network).allowed if gives_routes(network.plan) else ():
        found.setdefault(route.name, Choice(route.path, route))
    return found


def offered(scheme: Scheme, strip: int, window: Window, most: int) -> list[str]:
    """All the routes. Of more than `most`, the first that begin in view."""
    everything = choices(scheme.design.network)
    if len(everything) <= most:
        return list(everything)
    starts = ((name, place_of(scheme, each.way.start)) for name, each in everything.items())
    return [n for n, (s, at) in starts if s == strip and window.start <= at <= window.end][:most]


def lit_route(
    network: Network, choice: Choice, speeds: Sequence[tuple[Heading, float]] = ()
) -> LitRoute:
    """The protection is that of every position of the points in which it has room."""
    end = end_point(network, choice.found.exit) if choice.found else None
    if end is None:
        return LitRoute(choice.way, speeds=speeds)
    beyond = end.usable_positions
    return LitRoute(
        choice.way,
        [each.path.part(0, end.offset + end.distance) for each in beyond if end.distance],
        [each.path.part(0, end.offset + end.kept_clear) for each in beyond if end.kept_clear],
        [barrier.item for each in beyond for barrier in each.front_protection if barrier.item],
        speeds,
    )


def place_of(scheme: Scheme, place: Heading) -> tuple[int, int]:
    """Its strip and its position there."""
    at = scheme.placement(place.track).at(
        scheme.design.network.rulers[place.track].to_line(place.at)
    )
    rail = scheme.rails.at(place.track, at)
    return scheme.seats[rail].strip if rail in scheme.seats else -1, at


def reach_on(scheme: Scheme, strip: int, lit: LitRoute) -> tuple[int, int]:
    """How far it goes to the left and to the right, on the strip where it begins."""
    legs = (leg for way in (lit.way, *lit.distances) for leg in _legs(scheme, way))
    places = [at for leg in legs if scheme.seats[leg.rail].strip == strip for at in leg[1:]]
    places.append(place_of(scheme, lit.way.start)[1])
    return min(places), max(places)


def draw_lit(
    picture: Picture, scheme: Scheme, strip: int, lit: LitRoute, y_of: Callable[[int], float]
) -> None:
    ways = (lit.stretches, STRETCH_PEN), (lit.distances, DISTANCE_PEN), ([lit.way], ROUTE_PEN)
    for own, (ink, weight, dashed) in ways:
        for way in own:
            for line in _lines(scheme, strip, way, picture.window, y_of):
                picture.ground.append(Path(cut_to(line, picture.window), ink, None, weight, dashed))


def barrier_frame(symbol: Box) -> Path:
    return replace(rectangle(symbol.grown(5, 4), Ink.ORANGE, Ink.AMBER_WASH), weight=2)


def draw_speeds(picture: Picture, scheme: Scheme, strip: int, lit: LitRoute, top: float) -> None:
    window, floor = picture.window, top + CHART - 6
    title = Label(0, 0, str(msg("Supervised speed, km/h")), SMALL, Ink.QUIET, backed=True)
    picture.ground.append(rectangle(Box(0, top, window.width, floor), None, Ink.WASH))
    picture.lines.append(level(0, window.width, floor, Ink.RULE))
    picture.write(title, [(4, top + 2)])
    highest = max(1.0, *(speed for _, speed in lit.speeds))
    placed = ((*place_of(scheme, place), speed) for place, speed in lit.speeds)
    points = [
        (window.x(at), floor - (CHART - 34) * speed / highest, speed)
        for own, at, speed in placed
        if own == strip
    ]
    for one, other in pairwise(points):
        picture.lines.append(Path(cut_to((one[:2], other[:2]), window), Ink.BLUE, weight=1.4))
    levels = [list(run) for _, run in groupby(points, key=lambda point: point[2])]
    for run in (each for each in levels if len(each) > 1 or each in (levels[0], levels[-1])):
        label = Label(0, 0, f"{run[0][2]:.0f}", SMALL, Ink.BLUE, bold=True)
        left, right = sorted((run[0][0], run[-1][0]))
        if right >= 0 and left <= window.width:
            middle = (max(left, 0) + min(right, window.width) - label.width) / 2
            picture.write(label, [(middle, run[0][1] - 12)])


def _legs(scheme: Scheme, way: path.Path) -> Iterator[_Leg]:
    for track, start, end, _ in way.track_runs():
        if start == end or track not in scheme.seats:
            continue
        to_line = scheme.design.network.rulers[track].to_line
        start, end = (scheme.placement(track).at(to_line(at)) for at in (start, end))
        for rail, (low, high) in list(scheme.rails.of(track))[:: 1 if end > start else -1]:
            near, far = (min(max(at, low), high) for at in (start, end))
            if near != far:
                yield _Leg(rail, near, far)


def _lines(
    scheme: Scheme, strip: int, way: path.Path, window: Window, y_of: Callable[[int], float]
) -> Iterator[tuple[Point, Point]]:
    for rail, start, end in _legs(scheme, way):
        if scheme.seats[rail].strip != strip:
            continue
        left, right = sorted((window.x(start), window.x(end)))
        for (x, y), (far_x, far_y) in pairwise(_course(scheme, rail, window, y_of)):
            if x == far_x and left <= x <= right:
                yield (x, y), (x, far_y)
            elif (near := max(x, left)) < (far := min(far_x, right)):
                slope = (far_y - y) / (far_x - x)
                yield (near, y + slope * (near - x)), (far, y + slope * (far - x))


def _course(scheme: Scheme, rail: str, window: Window, y_of: Callable[[int], float]) -> list[Point]:
    """The corners of a rail from the left, with the toes that it leaves."""
    seat, (low, high) = scheme.seats[rail], scheme.rails.extents[rail]

    def toe(at: int) -> list[Point]:
        other = scheme.seats.get(scheme.toes.get((rail, at), ""))
        return [(window.x(at), y_of(other.lane))] if other and other.strip == seat.strip else []

    if rail in scheme.slants:
        return [*toe(low), *toe(high)]
    ends = rail_ends(scheme.lane(seat), low, high, window, whole=True)
    return [*toe(low), *((x, y_of(seat.lane)) for x in ends), *toe(high)]
