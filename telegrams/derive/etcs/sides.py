"""Whether a place lies inside E2/E3 or outside, as the roles of the nearest groups show it."""

from typing import Literal, TypeAlias

from telegrams.derive.etcs.orders import BOTH
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.track import Located
from telegrams.plan.values import Direction, opposite

Side: TypeAlias = Literal["inside", "outside", "psa"]

INSIDE: tuple[RoleName, ...] = ("LTA_stm/e1", "Pos", "BBG")
OUTSIDE: tuple[RoleName, ...] = ("RE", "LTA_e2/3", "aTAF", "cTAF", "RT", "Extra")

_OUTER_SIDES: dict[RoleName, Side] = {
    "LTO_e2/3": "outside",
    "LTO_stm/e1": "outside",
    "PSA_LTO": "psa",
}


def sides_at(network: Network, item: Located) -> set[Side]:
    """By the nearest groups that tell, on every way. Several sides mean that the roles disagree."""
    return {
        side
        for direction in BOTH
        for each in _telling(network).first(network.heading(item, direction))
        for side in _beyond(each.item, opposite(each.direction))
    }


def sides_after(network: Network, group: EtcsGroup, direction: Direction) -> set[Side]:
    """Where a train is that has just passed the group."""
    return _beyond(group, direction) or sides_at(network, group)


@per_network
def _telling(network: Network) -> ObjectIndex[EtcsGroup]:
    return network.index(group for group in network.plan.etcs_groups if _beyond(group, "rising"))


def sides_before(border: EtcsGroup) -> set[Side]:
    """Where trains are while the transition at this group is announced to them."""
    before: dict[RoleName, Side] = {"LTO_e2/3": "outside", "LTO_stm/e1": "inside"}
    return {before[role.role] for role in border.roles if role.role in before}


def sides_of_ltd(network: Network, group: EtcsGroup, role: Role) -> set[Side]:
    """By the groups around, or else by the border whose announcement the group cancels."""
    sides = sides_at(network, group)
    if not sides and (border := network.layout.etcs_groups.get(role.border or "")):
        return sides_before(border)
    return sides


def _beyond(group: EtcsGroup, direction: Direction) -> set[Side]:
    """Where a train is that has just passed the group. A border in it outweighs its other roles."""
    sides: set[Side] = {
        "inside" if role.inbound == direction else _OUTER_SIDES[role.role]
        for role in group.roles
        if role.role in _OUTER_SIDES and role.inbound
    }
    return sides or {
        "inside" if role.role in INSIDE else "outside"
        for role in group.roles
        if role.role in INSIDE + OUTSIDE
    }
