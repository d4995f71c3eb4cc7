"""Signal point boards, and the groups that stop trains in staff responsible at them (7.13)."""

from weakref import WeakKeyDictionary

from telegrams.derive.etcs.borders import has_role
from telegrams.derive.etcs.orders import METRE, Content
from telegrams.derive.etcs.sides import sides_at
from telegrams.messages import msg
from telegrams.network.network import network_of
from telegrams.network.objects import Passing
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.serials import place_key
from telegrams.plan.signals import SignalPoint

NEAREST, FARTHEST = 4 * METRE, 7 * METRE

_ATC_APPROACHES = ("Kör 80", "Kör 40", "Kör 40/10")
_EITHER_SYSTEM = ("simplified route", "shunting route", "local release area")
_main_signals: WeakKeyDictionary[Layout, set[tuple[str, str]]] = WeakKeyDictionary()


def is_board(layout: Layout, point: SignalPoint) -> bool:
    """False for an ATC signal: known by an HS group of its place and name, or by its approach.

    The approach does not decide where a Pos group lies at the point, which is then in E2/E3.
    """
    if _approached_under_atc(layout, point) and not any(
        has_role(each.item, "Pos") for each in groups_at_board(layout, point)
    ):
        return False
    if layout not in _main_signals:
        groups = layout.plan.atc_groups
        _main_signals[layout] = {(place_key(g.place), g.name) for g in groups if g.kind == "HS"}
    return (place_key(point.place), point.name) not in _main_signals[layout]


def _approached_under_atc(layout: Layout, point: SignalPoint) -> bool:
    approach = point.protection.approach if point.protection else None
    if approach in _EITHER_SYSTEM:
        return sides_at(network_of(layout), point) == {"outside"}
    return approach in _ATC_APPROACHES


def groups_at_board(layout: Layout, point: SignalPoint) -> list[Passing[EtcsGroup]]:
    """Those whose N_PIG 0 is at the signal point or 4 to 7 m before it, or that straddle it."""
    network = network_of(layout)
    near = network.etcs_groups.near(network.heading(point), FARTHEST, FARTHEST)
    return [e for e in near if e.distance == 0 or e.distance <= -NEAREST or straddles(e)]


def straddles(passing: Passing[EtcsGroup]) -> bool:
    """Whether it has balises at, or on both sides of, the place that `distance` counts from.

    None may be more than 7 m away.
    """
    first, group, direction = passing
    span = group.gap * max(group.balises - 1, 0)
    near, far = sorted((first, first + (span if group.direction == direction else -span)))
    return -FARTHEST <= near <= 0 <= far <= FARTHEST


def stop_in_staff_responsible(point: SignalPoint) -> Content:
    reason = msg("Stops a train in staff responsible at {board}", board=point.label)
    return Content(137, (("Q_SRSTOP", 0),), "0630/7.13", reason)
