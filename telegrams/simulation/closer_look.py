"""The routes that K161190 has the designer consider for a closer simulation, found in the data."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from telegrams.messages import Message, Refusal, msg
from telegrams.network.walking import straight_on
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import millimetres
from telegrams.plan.layout import Layout
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.simulation.aspects import model_of
from telegrams.simulation.course import Course, CoursePlace
from telegrams.simulation.routes import standard_routes

SHORT_PROTECTION = 200
"""Metres. TDOK 2013:0624 asks for this much beyond a signal that is approached at Kör 80."""


class Concern(NamedTuple):
    """One item of K161190, with the groups that give cause for it on each route."""

    title: Message
    routes: dict[str, list[str]]


def closer_look(layout: Layout) -> list[Concern]:
    """The five items, in their order."""
    items = [(Concern(title, {}), applies) for title, applies in _ITEMS]
    for course in _courses(layout) if layout.plan.atc_groups else ():
        for place in course.places:
            if place.facing and isinstance(place.group, AtcGroup):
                rows = model_of(course.network).around.showings(place.group)
                for item, applies in items:
                    if any(applies(course, place, each) for each in rows):
                        item.routes.setdefault(course.route.name, []).append(place.group.label)
    return [item for item, _ in items]


def _courses(layout: Layout) -> Iterator[Course]:
    for route in standard_routes(layout).values():
        with suppress(Refusal):
            yield Course(layout, route)


def _raises(course: Course, place: CoursePlace, shown: Showing) -> bool:
    return shown.reading.raising or shown.reading.increase_distance is not None


def _is_displaced(course: Course, place: CoursePlace, shown: Showing) -> bool:
    return shown.reading.displacement is not None


def _has_several_gradients(course: Course, place: CoursePlace, shown: Showing) -> bool:
    distance = shown.reading.target_distance
    if not shown.reading.braking or distance is None:
        return False
    start, length = round(place.distance * 1000), millimetres(distance)
    path = course.path.part(start, start + length)
    path = path.then(straight_on(path.end, length - path.length)) if path.length < length else path
    return len(course.network.profiles.gradients(path)) > 1


def _has_short_protection(course: Course, place: CoursePlace, shown: Showing) -> bool:
    signal = model_of(course.network).around.mast(shown.group).signal
    if signal is None or signal.protection is None:
        return False
    protection = signal.protection
    lengths = (*protection.stretch.data().values(), protection.distances.train_route)
    short = any(each is not None and float(each) < SHORT_PROTECTION for each in lengths)
    return short or protection.waiver is not None


def _supervises_ten(course: Course, place: CoursePlace, shown: Showing) -> bool:
    release = shown.reading.release
    return release is not None and release.kmh == 10


_ITEMS: tuple[tuple[Message, Callable[[Course, CoursePlace, Showing], bool]], ...] = (
    (msg("Messages that raise the speed"), _raises),
    (msg("Displaced targets"), _is_displaced),
    (msg("More than one gradient before a target"), _has_several_gradients),
    (msg("Protection shorter than 200 m, or waived"), _has_short_protection),
    (msg("10 km/h supervision"), _supervises_ten),
)
