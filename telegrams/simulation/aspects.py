"""The rows that the ATC groups of a route show when nothing else is asked for."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.derive.signal_ways import Itinerary
from telegrams.network.network import per_network
from telegrams.plan.atc import AtcGroup
from telegrams.proof.atc.model import AtcModel
from telegrams.proof.atc.shown_telegrams import Showing
from telegrams.simulation.course import Course
from telegrams.simulation.trackside import freedom

model_of = per_network(AtcModel)


class RunToStop(NamedTuple):
    """`approach` is the same for all runs that come to the signal in the same way."""

    aspects: dict[str, str]
    approach: tuple[object, ...]


def least_restrictive(course: Course) -> dict[str, str]:
    """By group, the freest row that leads along the route and suits the signal after it."""
    return _names(_chosen(course, _possible(course)))


def runs_to_stop(course: Course) -> Iterator[RunToStop]:
    """For each main signal that can show stop, with all before it as free as that allows."""
    possible = _possible(course)
    since = 0
    for index, rows in enumerate(possible):
        stops = [e for e in rows if e.main and e.main.stop and e.row is not None]
        if stops:
            chosen = _chosen(course, [*possible[:index], stops[:1]])
            approach = tuple((id(each.group), each.row) for each in chosen[since:])
            yield RunToStop(_names(chosen), approach)
        if any(each.main for each in rows):
            since = index


def _names(chosen: list[Showing]) -> dict[str, str]:
    return {each.group.label: aspect for each in chosen if (aspect := each.aspect)}


def _possible(course: Course) -> list[list[Showing]]:
    """For each group that the train faces, the rows that lead its way, or all if none does."""
    model, route = model_of(course.network), Itinerary(course.path)
    found = []
    for place in course.places:
        if place.facing and isinstance(place.group, AtcGroup):
            rows = model.around.showings(place.group)
            ways = ((each, model.choices.ways(each)) for each in rows)
            along = [e for e, own in ways if not own or any(route.agrees(w.itinerary) for w in own)]
            found.append(along if any(not each.reading.stop for each in along) else rows)
    return found


def _chosen(course: Course, possible: list[list[Showing]]) -> list[Showing]:
    """From the last group backwards. Of equal rows, the last."""
    model = model_of(course.network)
    chosen: list[Showing] = []
    main: Showing | None = None
    for rows in reversed(possible):
        if main:
            shown, following = model.around.showings(main.group), model.choices.following
            open_ = [each for each in rows if not each.reading.stop]
            rows = [e for e in open_ if main in following(e.promise, [e], shown)] or rows
        chosen.append(max(reversed(rows), key=lambda each: freedom(dict(each.sent.items()))))
        main = chosen[-1] if chosen[-1].main else main
    return chosen[::-1]
