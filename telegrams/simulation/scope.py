"""The runs that K161189 and K161196 ask for."""

from collections.abc import Iterator, Sequence
from typing import cast

from telegrams.atc.reading import board_of
from telegrams.derive.etcs.sides import sides_of_ltd
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.network.network import Network
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import Etcs, EtcsGroup, Role
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.track import Route, Train
from telegrams.plan.trains import CURVE_EXCESS, trains_of
from telegrams.plan.values import Direction, opposite
from telegrams.proof.etcs.line_facts import plain_level
from telegrams.proof.etcs.state import RADIO_LEVELS
from telegrams.simulation.aspects import least_restrictive, runs_to_stop
from telegrams.simulation.case import Case, Level
from telegrams.simulation.course import Course
from telegrams.simulation.routes import standard_routes
from telegrams.simulation.run import Mark, Run

_OUTSIDE = ("RT", "RE", "Extra", "LTA_e2/3", "aTAF", "cTAF", "LTO_e2/3")
_LEVELS = ("NTC", "L0", "L1", "L2", "L3")
_MOST_NAMES = 20


def standard_cases(plan: Plan) -> list[Case]:
    """Every route with the fastest train, and with those that its boards call for.

    Each starts in the level of the place where its route begins. The degraded runs come last.
    """
    layout = Layout(plan)
    plain = [(route, list(_cases(layout, route))) for route in standard_routes(layout).values()]
    degraded = (case for route, own in plain for case in _degraded(own[0], _course(layout, route)))
    return [*(case for _, own in plain for case in own), *_atc_cases(layout), *degraded]


def _atc_cases(layout: Layout) -> Iterator[Case]:
    """With the fastest train: the least restrictive aspects where a route names others (K161189),
    and each main signal at stop, once for each way of coming to it (K161188)."""
    approaches = set()
    for route in standard_routes(layout).values() if layout.plan.atc_groups else ():
        if (course := _course(layout, route)) is None:
            continue
        plain = next(_cases(layout, route))
        if freest := _freer_aspects(course):
            yield plain.model_copy(update={"aspects": freest})
        for aspects, approach in runs_to_stop(course):
            if approach not in approaches:
                approaches.add(approach)
                yield plain.model_copy(update={"aspects": aspects})


def _freer_aspects(course: Course) -> dict[str, str]:
    """The least restrictive rows of the groups for which the route names others."""
    named, freest = course.route.aspects, least_restrictive(course)
    return {group: row for group, row in freest.items() if named.get(group, row) != row}


def standard_level(layout: Layout, route: Route) -> Level:
    return next(_cases(layout, route)).level


def gaps(layout: Layout, runs: Sequence[Run]) -> Iterator[Message]:
    """What the runs leave of the standard scope."""
    plain = {
        (run.case.route, run.train.name)
        for run in runs
        if run.case == Case(route=run.case.route, train=run.case.train, level=run.case.level)
    }
    missing = []
    for route in standard_routes(layout).values():
        for train in _trains(layout.plan, _course(layout, route)):
            if isinstance(train, Message):
                yield joined([route.name, train], ": ")
            elif (route.name, train.name) not in plain:
                missing.append(f"{route.name} ({train.name})")
    if missing:
        yield msg("Routes that were not run as K161189 asks: {names}.", names=_some(missing))
    driven = {(run.case.route, *sorted(run.case.aspects.items())) for run in runs}
    if unrun := [
        c for c in _atc_cases(layout) if (c.route, *sorted(c.aspects.items())) not in driven
    ]:
        yield msg(
            "Runs against stop or at the least restrictive aspects that were not made: {count}.",
            count=len(unrun),
        )
    met = {(m.group, m.facing or m.system == "ETCS") for run in runs for m in _reached(run)}
    groups = (*layout.atc_groups, *layout.etcs_groups)
    if unmet := [label for label in groups if (label, True) not in met]:
        yield msg("Groups that no run has read: {names}.", names=_some(unmet))


def _reached(run: Run) -> Iterator[Mark]:
    read = {event.group for event in run.events if event.kind in ("group", "cover")}
    return (mark for mark in run.trace.groups if mark.group in read)


def _some(names: list[str]) -> tuple[str | Message, ...]:
    rest = len(names) - _MOST_NAMES
    return (*names[:_MOST_NAMES], *([msg("and {count} more", count=rest)] if rest > 0 else []))


def _course(layout: Layout, route: Route) -> Course | None:
    try:
        return Course(layout, route)
    except Refusal:
        return None


def _cases(layout: Layout, route: Route) -> Iterator[Case]:
    course = _course(layout, route)
    level = _level(layout, course) if course else "NTC"
    for train in _trains(layout.plan, course):
        if isinstance(train, Train):
            start = cast(Level, level if level in _LEVELS else "NTC")
            yield Case(route=route.name, train=train.name, level=start)


def _degraded(plain: Case, course: Course | None) -> Iterator[Case]:
    """For a route with Eurobalises: in SR, in SH, without radio, and with a dead balise.

    The last is the first of a duplicated pair, at a border if the route has one.
    """
    groups = [p.group for p in (course.places if course else ()) if isinstance(p.group, EtcsGroup)]
    if not groups:
        return
    changes: list[dict[str, object]] = [{"mode": "SR"}, {"mode": "SH"}]
    if plain.level not in RADIO_LEVELS:
        changes.append({"radio": False})
    pairs = [each for each in groups if each.balises - bool(each.coder) > 1]
    borders = [each for each in pairs if any("LTO" in role.role for role in each.roles)]
    changes += [{"dead": {each.label: ("0",)}} for each in (borders or pairs)[:1]]
    yield from (plain.model_copy(update=each) for each in changes)


def _trains(plan: Plan, course: Course | None) -> list[Train | Message]:
    """The trains of K161196, or for each that the plan lacks, a sentence that says so."""
    trains = trains_of(plan)
    categories = {
        board.category
        for place in (course.places if course else ())
        if isinstance(place.group, AtcGroup)
        for words in place.group.ordinary("A" if place.facing else "B")
        if (board := board_of(words)) and board.speed
    }
    wanted: list[Train | Message] = [trains[0]]
    if categories & {"K1", "K2"}:
        lacking = msg("It has curve restrictions, but the plan has no A train.")
        wanted.append(next((each for each in trains if each.category == "A"), lacking))
        wanted.append(max(trains, key=lambda each: CURVE_EXCESS[each.category]))
    if "PT" in categories:
        lacking = msg("It has a PT restriction, but the plan has no PT train.")
        wanted.append(next((each for each in trains if each.pt), lacking))
    return list(dict.fromkeys(wanted))


def _level(layout: Layout, course: Course) -> str:
    """By the first group of the route."""
    first, etcs = next(iter(course.places), None), layout.plan.etcs
    if first is None or etcs is None or isinstance(first.group, AtcGroup):
        return "NTC"
    heading = first.group.direction if first.facing else opposite(first.group.direction)
    group, network = first.group, course.network
    levels = (_level_before(network, group, role, heading, etcs) for role in group.roles)
    return plain_level(next(filter(None, levels), etcs.level))


def _level_before(
    network: Network, group: EtcsGroup, role: Role, heading: Direction, etcs: Etcs
) -> str | None:
    inbound, by_place = role.inbound == heading, role.role == "LTD" and role.level is None
    if role.role in _OUTSIDE or (by_place and sides_of_ltd(network, group, role) == {"outside"}):
        return next(iter(etcs.other_system), "NTC")
    if role.role == "PSA_RE" or (role.role in ("PSA_LTO", "Workshop") and inbound):
        return "L0"
    return role.level
