"""The train routes that the layout gives, and what the designer asks of them."""

from collections.abc import Iterator
from itertools import product

from telegrams.derive.design import Design
from telegrams.derive.signals.conflicts import conflicts
from telegrams.findings import Remark, error, warning
from telegrams.messages import joined, msg
from telegrams.network.meetings import has_points
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.plan.route_choices import RouteChoice
from telegrams.rules.registry import rule

_NO_SUCH_ROUTE = msg("The layout gives no such train route.")


@rule("BV/train-route", msg("Every way from a signal point is a train route that can be locked"))
def ways_are_routes(design: Design) -> Iterator[Remark]:
    if has_points(design.plan) or (design.plan.joins and design.plan.signal_points):
        yield from train_routes(design.network).remarks


@rule("BV/train-route:choice", msg("A forbidden or demanded route is one that the layout gives"))
def choices_exist(design: Design) -> Iterator[Remark]:
    """A ban that has lost its route is an error too: the route may live on with other ends."""
    for ban in design.plan.forbidden_routes:
        if not train_routes(design.network).chosen(ban.route):
            yield error(ban, "route", _NO_SUCH_ROUTE)
    for pair in design.plan.simultaneous_routes:
        for field, choice in (("first", pair.first), ("second", pair.second)):
            if not train_routes(design.network).chosen(choice):
                yield error(pair, field, _NO_SUCH_ROUTE)
            elif not _allowed(design, choice):
                yield error(pair, field, msg("This train route is forbidden."))


@rule("BV/train-route:simultaneous", msg("Routes that are demanded at once do not share track"))
def clear_of_each_other(design: Design) -> Iterator[Remark]:
    return _not_at_once(design, by_protection=False)


@rule("0624/9:simultaneous", msg("Routes that are demanded at once have their protection distance"))
def protected_from_each_other(design: Design) -> Iterator[Remark]:
    return _not_at_once(design, by_protection=True)


def _allowed(design: Design, choice: RouteChoice) -> list[TrainRoute]:
    return [each for each in train_routes(design.network).chosen(choice) if not each.forbidden]


def _not_at_once(design: Design, by_protection: bool) -> Iterator[Remark]:
    for pair in design.plan.simultaneous_routes:
        for one, other in product(_allowed(design, pair.first), _allowed(design, pair.second)):
            conflict = conflicts(design.network).between(one, other)
            if conflict is None or conflict.by_protection != by_protection:
                continue
            names = {"one": one.name, "other": other.name}
            verdict = (
                msg("{one} and {other} cannot be locked at once.", **names)
                if conflict.certain
                else msg("It cannot be judged if {one} and {other} can be locked at once.", **names)
            )
            remark = error if conflict.certain else warning
            yield remark(pair, "second", joined([verdict, conflict.reason], " "))
