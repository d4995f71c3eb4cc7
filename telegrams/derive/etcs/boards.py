"""Signal point boards, and the groups that stop trains in staff responsible at them (7.13)."""

from typing import NamedTuple

from telegrams.derive.etcs.borders import has_role
from telegrams.derive.etcs.orders import METRE, Content
from telegrams.derive.etcs.sides import sides_at
from telegrams.messages import msg
from telegrams.network.network import Network, network_of, per_network
from telegrams.network.objects import Passing
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.serials import place_key
from telegrams.plan.signals import SignalPoint

NEAREST, FARTHEST = 4 * METRE, 7 * METRE

ATC_APPROACHES = ("Kör 80", "Kör 40", "Kör 40/10")
_E2_APPROACHES = ("FS 40", "FS 15", "special route")


def is_board(layout: Layout, point: SignalPoint) -> bool:
    """By its kind. Without one, it is an ATC signal if an HS group has its place and name, and
    else a board if it lies inside E2/E3.

    One with a Eurobalise group at it is a board at a border and outside too, unless its approach
    speaks against that. Otherwise the approach decides only where the groups do not show the area.
    """
    if point.kind:
        return point.kind == "board"
    return _surroundings(network_of(layout), point).in_e2


class _Surroundings(NamedTuple):
    point: SignalPoint
    """Kept, so that its `id` stays its own."""
    groups: list[Passing[EtcsGroup]]
    in_e2: bool


def _surroundings(network: Network, point: SignalPoint) -> _Surroundings:
    known = _known(network)
    if id(point) not in known:
        near = network.etcs_groups.near(network.heading(point), FARTHEST, FARTHEST)
        groups = [e for e in near if e.distance == 0 or e.distance <= -NEAREST or straddles(e)]
        known[id(point)] = _Surroundings(point, groups, _is_in_e2(network, point, groups))
    return known[id(point)]


@per_network
def _known(network: Network) -> dict[int, _Surroundings]:
    return {}


@per_network
def _main_signals(network: Network) -> set[tuple[str, str]]:
    return {(place_key(g.place), g.name) for g in network.plan.atc_groups if g.kind == "HS"}


def _is_in_e2(network: Network, point: SignalPoint, groups: list[Passing[EtcsGroup]]) -> bool:
    if (place_key(point.place), point.name) in _main_signals(network):
        return False
    if any(has_role(each.item, "Pos") for each in groups):
        return True
    if groups and (not point.protection or point.protection.approach in _E2_APPROACHES):
        return True
    sides = sides_at(network, point)
    if sides and ("inside" not in sides or "outside" not in sides) and sides != {"psa"}:
        return "inside" in sides
    return not point.protection or point.protection.approach not in ATC_APPROACHES


def groups_at_board(layout: Layout, point: SignalPoint) -> list[Passing[EtcsGroup]]:
    """Those whose N_PIG 0 is at the signal point or 4 to 7 m before it, or that straddle it."""
    return _surroundings(network_of(layout), point).groups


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
