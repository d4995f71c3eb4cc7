"""Sets the stage for a case: its train, and what each group on the route sends."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from telegrams.atc.words import ErrorCode
from telegrams.derive.signals.balise_list import balise_list
from telegrams.derive.signals.sr_list import sr_list
from telegrams.messages import Message, Refusal, msg
from telegrams.network.routes import train_routes
from telegrams.plan.track import Train
from telegrams.plan.trains import trains_of
from telegrams.simulation.aspects import least_restrictive
from telegrams.simulation.case import Case
from telegrams.simulation.course import Course, CoursePlace
from telegrams.simulation.trackside import Programme, Station


@dataclass(frozen=True)
class Stage:
    case: Case
    train: Train
    course: Course
    stations: list[Station]
    behind: Station | None
    listed: frozenset[str] | None
    """The groups on the balise list."""


def stage(case: Case, course: Course, programmes: Mapping[int, Programme]) -> Stage:
    """Refuses a case that names what does not exist, or what cannot touch the run."""
    layout = course.layout
    trains = {train.name: train for train in reversed(trains_of(layout.plan))}
    name = case.train or trains_of(layout.plan)[0].name
    _require(name, trains, msg("The plan has no train called “{name}”.", name=name))
    onset = [case.faults_from] if case.faults_from else []
    on_route = {place.group.label for place in course.places}
    for label in (*case.aspects, *case.dead, *case.lost, *case.override, *onset):
        message = msg("Route {route} passes no group “{name}”.", route=case.route, name=label)
        _require(label, on_route, message)
    for cover in case.covers:
        known = [each.name for each in layout.plan.covers]
        _require(cover, known, msg("The plan has no cover called “{name}”.", name=cover))
    _check_faults(case, course)
    usual = least_restrictive(course)
    stations = [_station(case, course, place, programmes, usual) for place in course.places]
    behind = _station(case, course, course.behind, programmes, usual) if course.behind else None
    return Stage(case, trains[name], course, stations, behind, _listed(case, course))


def _require(name: str, known: Container[str], otherwise: Message) -> None:
    if name not in known:
        raise Refusal(otherwise)


def _check_faults(case: Case, course: Course) -> None:
    driving = {place.group.coder for place in course.places}
    for name, fault in case.coder_faults.items():
        coder = course.layout.coders.get(name)
        if coder is None or name not in driving:
            raise Refusal(
                msg("No coder “{name}” drives a group on {route}.", name=name, route=case.route)
            )
        if not coder.has_inputs and fault is not ErrorCode.DEFAULT:
            raise Refusal(msg("{coder} is an interlocking: it has no error telegrams.", coder=name))


def _station(
    case: Case,
    course: Course,
    place: CoursePlace,
    programmes: Mapping[int, Programme],
    usual: Mapping[str, str],
) -> Station:
    programme, label = programmes[id(place.group)], place.group.label
    named = case.aspects.get(label) or course.route.aspects.get(label)
    dead = case.dead.get(label, ())
    if programme.problem:
        return Station(place.distance, place.group, place.facing, programme, "", {}, {})
    if named and named not in programme.rows:
        raise Refusal(
            msg(
                "{group} has no aspect “{aspect}”. It has: {aspects}.",
                group=label,
                aspect=named,
                aspects=tuple(programme.rows) or msg("fixed telegrams only"),
            )
        )
    lost = case.lost.get(label, ())
    for balise in (*dead, *lost):
        message = msg("{group} has no balise “{name}”.", group=label, name=balise)
        _require(balise, programme.balises, message)
    fitting = usual.get(label) if usual.get(label) in programme.rows else None
    state = row = named or fitting or programme.least_restrictive
    healthy = sent = programme.rows[state] if state else programme.fixed
    fault = case.coder_faults.get(place.group.coder or "")
    if fault and case.faults_from:
        onset = next(each for each in course.places if each.group.label == case.faults_from)
        fault = fault if place.distance >= onset.distance else None
    if lost and not fault:
        defaults = programme.on_fault(ErrorCode.DEFAULT)
        sent, fault = sent | {n: defaults[n] for n in lost if n in defaults}, ErrorCode.DEFAULT
    elif fault:
        lost = ()
        sent = programme.on_fault(fault)
        state = "default" if fault is ErrorCode.DEFAULT else f"error{fault.value}"
    alive = {name: telegram for name, telegram in sent.items() if name not in dead}
    return Station(
        place.distance,
        place.group,
        place.facing,
        programme,
        state or "fixed",
        healthy,
        alive,
        fault,
        dead,
        row,
        lost,
    )


def _listed(case: Case, course: Course) -> frozenset[str] | None:
    layout = course.layout
    if case.shunting_area is None and case.balise_list is None and not case.route_list:
        return None
    if case.route_list and case.mode != "SR":
        raise Refusal(msg("The balise list of a route needs mode SR."))
    if case.mode == "FS" or (case.shunting_area and case.mode != "SH"):
        raise Refusal(msg("A balise list needs mode SR or SH, and a shunting area needs SH."))
    names = case.balise_list or ()
    for name in names:
        message = msg("The plan has no group called “{name}”.", name=name)
        _require(name, layout.etcs_groups, message)
    if case.route_list:
        # A found route is driven from a little before its entry, so that its groups are read.
        own = (r for r in train_routes(course.network).allowed if r.name == course.route.name)
        path = course.path if course.route.name in layout.routes else next(own).path
        names += tuple(group.label for group in sr_list(course.network, path).passed)
    if case.shunting_area is None:
        return frozenset(names)
    area = next((a for a in layout.plan.shunting_areas if a.name == case.shunting_area), None)
    if area is None:
        raise Refusal(msg("The plan has no shunting area “{name}”.", name=case.shunting_area))
    found = balise_list(area, layout)
    if found.faults:
        cause = found.faults[0].message
        raise Refusal(msg("{area} gives no balise list: {cause}", area=area.name, cause=cause))
    return frozenset((*names, *(group.label for group in found.passed)))
