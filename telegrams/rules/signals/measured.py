"""The protection that the layout gives: TDOK 2013:0624, chapters 6, 7, 9 and 10."""

from collections.abc import Iterator
from decimal import Decimal

from telegrams.derive.design import Design, per_design
from telegrams.derive.signals.conflicts import (
    no_fouling_point,
    place_of,
    shortfall,
    too_many_positions,
)
from telegrams.derive.signals.end_points import (
    EndPoint,
    Position,
    end_point,
    is_laid_out,
    routes_by_exit,
    without_route,
)
from telegrams.derive.signals.route_table import points_text
from telegrams.derive.signals.rows import ProtectionOutcome, stretch_rows
from telegrams.derive.signals.surroundings import SHORT_SECTION, near_main_signal
from telegrams.findings import Remark, error, info, warning
from telegrams.messages import Message, joined, msg
from telegrams.network.path import Path
from telegrams.network.walking import spread
from telegrams.plan.km import metres, millimetres
from telegrams.rules.proofs import NOT_JUDGED
from telegrams.rules.registry import rule

_SHUNTING = ("shunting route", "local release area")


@per_design
def measured(design: Design) -> list[EndPoint]:
    """The signal points at which an allowed train route ends, or one that the layout lacks."""
    network = design.network
    if not (design.plan.signal_points and is_laid_out(network)):
        return []
    exits = {*routes_by_exit(network), *without_route(network)}
    found = (end_point(network, each) for each in design.plan.signal_points if id(each) in exits)
    return [each for each in found if each]


@rule(NOT_JUDGED, msg("A plan whose protection cannot be measured says so"))
def nothing_to_measure_to(design: Design) -> Iterator[Remark]:
    plan = design.plan
    if plan.national_rules and plan.signal_points and not is_laid_out(design.network):
        message = msg(
            "The protection beyond the signal points is not measured, since the plan has no "
            "points, crossings, buffer stops or derailers. Only the typed lengths are checked."
        )
        yield info(plan, "", message)


@rule("0624/9:approach", msg("The end point of a train route has the approach of one"))
def approach_of_train_route(design: Design) -> Iterator[Remark]:
    """A dwarf may be one for shunting only, which no train route ends at."""
    for end in measured(design):
        ends_a_route = id(end.signal) in routes_by_exit(design.network)
        if ends_a_route and end.signal.kind != "dwarf" and end.protection.approach in _SHUNTING:
            message = msg(
                "A train route ends here, but is measured as “{approach}”, with a protection "
                "distance of {metres} m. Its own protection is not judged: give its approach.",
                approach=end.protection.approach,
                metres=metres(end.distance),
            )
            yield warning(end.signal, "protection.approach", message)


@rule("0624/6", msg("The protection distance can be followed in every position of the points"))
def can_be_followed(design: Design) -> Iterator[Remark]:
    for end in measured(design):
        if not end.positions:
            yield warning(end.signal, "km", too_many_positions(end))
        needed = max(end.distance, end.kept_clear)
        for position in end.positions:
            if (edge := position.leaves_plan) and edge.distance < needed:
                message = msg(
                    "The protection cannot be judged: {needed} m is needed, and the plan shows "
                    "only {metres} m of the way onto track {track}.",
                    needed=metres(needed),
                    metres=metres(edge.distance),
                    track=edge.item,
                )
                yield warning(end.signal, "km", message)
            for contact in position.shut_out.values():
                if not contact.certain:
                    assumed = msg(
                        "The protection distance cannot be judged, so the routes there are taken "
                        "to be shut out."
                    )
                    message = joined([no_fouling_point(contact), assumed], " ")
                    yield warning(end.signal, "km", message)


@rule("0624/9:layout", msg("A protection distance is as long in the layout as it is typed"))
def distances_in_layout(design: Design) -> Iterator[Remark]:
    """A short one is safe while the routes within it are shut out, but not if typed as enough."""
    for end in measured(design):
        contacts = [e for position in end.positions for e in position.contacts if e.certain]
        typed = end.protection.distances.train_route
        for contact in sorted(contacts, key=lambda each: (each.distance, str(place_of(each))))[:1]:
            if contact.distance < end.distance:
                consequence = msg("The routes within that distance are shut out.")
                yield info(end.signal, "km", joined([shortfall(end, contact), consequence], " "))
        if end.protection.line_like:
            contacts = [each for each in contacts if each.node]
        if typed and (over := [each for each in contacts if each.distance < millimetres(typed)]):
            contact = min(over, key=lambda each: (each.distance, str(place_of(each))))
            hides = any(each.node and each.distance < end.distance for each in over)
            message = _contradiction(typed, contact.distance, place_of(contact))
            field = "protection.distances.train_route"
            yield (error if hides else warning)(end.signal, field, message)


@rule("0624/10:layout", msg("The layout has room for the protection stretch in every position"))
def stretches_in_layout(design: Design) -> Iterator[Remark]:
    for end in measured(design):
        by_analogy = stretch_rows(end.protection, False)[1].by_analogy
        for position in end.positions:
            if (stop := position.buffer_stop) and not position.usable:
                message = msg(
                    "{approach} requires a protection stretch of {required} m to a fixed "
                    "obstacle, and {obstacle} lies {metres} m away.",
                    approach=end.approach,
                    required=metres(end.to_obstacle),
                    obstacle=stop.item,
                    metres=metres(stop.distance),
                )
                remark = warning if by_analogy else error
                yield remark(end.signal, "km", along(position, stop.distance, message))
            for distance, derailer, _ in position.derailers:
                if distance < max(end.to_obstacle, end.danger_point):
                    message = msg(
                        "The derailer {derailer} lies {metres} m away, within the protection "
                        "stretch. It must be off while a route ends here.",
                        derailer=derailer.label,
                        metres=metres(distance),
                    )
                    yield warning(end.signal, "km", along(position, distance, message))
        yield from _typed_stretches(end)


@rule("0624/7:front", msg("Each end point has front protection beyond its protection stretch"))
def front_protection(design: Design) -> Iterator[Remark]:
    for end in measured(design):
        if end.protection.approach == "local release area":
            continue
        barriers = (each for position in end.positions for each in position.front_protection)
        if any(each.kind == "missing" for each in barriers):
            message = msg(
                "The front protection cannot be judged: on some way ahead, the plan has no "
                "opposing signal point, derailer, protecting points or buffer stop within 10 km."
            )
            yield info(end.signal, "km", message)


@rule("0624/7:850", msg("Under 850 m to the next main signal, a vehicle can stand on the stretch"))
def short_section(design: Design) -> Iterator[Remark]:
    network, field = design.network, "protection.vehicles_can_stand"
    for signal in design.plan.signal_points:
        given = signal.protection
        if given is None or given.vehicles_can_stand or not (end := end_point(network, signal)):
            continue
        row = stretch_rows(given.model_copy(update={"vehicles_can_stand": True}), False)[0]
        if not (given.line_like and row.required):
            continue
        if following := near_main_signal(network, signal):
            message = msg(
                "The next main signal, {signal}, is {metres} m away. Under 850 m a vehicle can "
                "stand on the protection stretch, so {required} m is required.",
                signal=following.item.label,
                metres=metres(following.distance),
                required=row.required,
            )
            short = row.outcome is ProtectionOutcome.SHORT and not row.by_analogy
            yield (error if short else warning)(signal, field, message)
        elif _plan_ends_within(end, SHORT_SECTION):
            message = msg(
                "The plan ends within 850 m, so it cannot be judged whether the next main signal "
                "is far enough away for no vehicle to stand on the protection stretch."
            )
            yield info(signal, field, message)


def along(position: Position, distance: int, message: Message) -> Message:
    """With the facing points that lead to a place, if there are any."""
    settings = [setting for at, setting in position.settings if at <= distance]
    if not settings:
        return message
    return joined([message, msg("That is by {points}.", points=points_text(settings))], " ")


def _typed_stretches(end: EndPoint) -> Iterator[Remark]:
    """A vehicle can stand just behind the front protection."""
    typed = end.protection.stretch
    obstacles = [(s.distance, s.item) for each in end.positions if (s := each.buffer_stop)]
    vehicles = [
        (barrier.distance, barrier.item.label)
        for each in (end.positions if typed.vehicle else ())
        for barrier in each.front_protection
        if barrier.ahead and barrier.item and barrier.kind != "buffer stop"
    ]
    for key, length, found in (
        ("vehicle", typed.vehicle, vehicles),
        ("obstacle", typed.obstacle, obstacles),
    ):
        if length and found and (nearest := min(found))[0] < millimetres(length):
            yield warning(end.signal, f"protection.stretch.{key}", _contradiction(length, *nearest))


def _contradiction(typed: Decimal, distance: int, place: Message | str) -> Message:
    return msg(
        "{typed} m is typed, but the layout has {metres} m to {place}.",
        typed=typed,
        metres=metres(distance),
        place=place,
    )


def _plan_ends_within(end: EndPoint, length: int) -> bool:
    for run, stretch in spread([end.start], length):
        if stretch.edge.nodes[stretch.direction].kind in ("open end", "unknown end"):
            known = end.network.known_part(Path((stretch,)))
            if run + known.length < length:
                return True
    return False
