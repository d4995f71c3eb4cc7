"""Whether a place lies inside E2/E3 or outside, as the roles of the nearest groups show it."""

from collections.abc import Iterable
from itertools import islice
from typing import Literal, TypeAlias

from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.ways import Passing, Ways
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.layout import Layout
from telegrams.plan.values import Direction, opposite

Side: TypeAlias = Literal["inside", "outside", "psa"]

INSIDE: tuple[RoleName, ...] = ("LTA_stm/e1", "Pos", "BBG")
OUTSIDE: tuple[RoleName, ...] = ("RE", "LTA_e2/3", "aTAF", "cTAF", "RT", "Extra")

_OUTER_SIDES: dict[RoleName, Side] = {
    "LTO_e2/3": "outside",
    "LTO_stm/e1": "outside",
    "PSA_LTO": "psa",
}
_MOST_PASSED = 10
"""How many groups away the search ends, which keeps it linear."""


def sides_of_group(ways: Ways, group: EtcsGroup) -> set[Side]:
    """Along its track and the routes that pass it. Several sides mean that the roles disagree."""
    sides: set[Side] = set()
    front = {(id(group), direction): Passing(0, group, direction) for direction in BOTH}
    for _ in range(_MOST_PASSED):
        earlier = [
            each for here in front.values() for each in ways.before(here.group, here.direction)
        ]
        front = {}
        for passing in earlier:
            if shown := _beyond(passing.group, passing.direction):
                sides |= shown
            else:
                front[id(passing.group), passing.direction] = passing
    return sides


def sides_of_place(layout: Layout, track: str, position: int) -> set[Side]:
    """Along the track alone."""
    sides: set[Side] = set()
    for direction in BOTH:
        behind = islice(layout.etcs_along.ahead(track, position, opposite(direction)), _MOST_PASSED)
        shown: Iterable[set[Side]] = (_beyond(group, direction) for _, group in behind)
        sides |= next(filter(None, shown), set())
    return sides


def sides_before(border: EtcsGroup) -> set[Side]:
    """Where trains are while the transition at this group is announced to them."""
    before: dict[RoleName, Side] = {"LTO_e2/3": "outside", "LTO_stm/e1": "inside"}
    return {before[role.role] for role in border.roles if role.role in before}


def sides_of_ltd(ways: Ways, group: EtcsGroup, role: Role) -> set[Side]:
    """By the groups around, or else by the border whose announcement the group cancels."""
    sides = sides_of_group(ways, group)
    if not sides and (border := ways.layout.etcs_groups.get(role.border or "")):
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
