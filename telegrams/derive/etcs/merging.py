"""From a group's orders to its packets: equal ones merge, and contradicting ones are refused."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from telegrams.derive.coding import Origin
from telegrams.derive.etcs.levels import NOW
from telegrams.derive.etcs.orders import Content, GroupDraft, Order, Pairs
from telegrams.etcs.codec import make_packet
from telegrams.etcs.telegram import Packet
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction

Carried: TypeAlias = list[tuple[Packet, Origin]]

_REPEATABLE = (6, 65)


def q_dir(group: EtcsGroup, directions: Collection[Direction]) -> int:
    return 2 if len(directions) > 1 else int(group.direction in directions)


def merged(draft: GroupDraft, version: str, orders: Iterable[Order]) -> Carried:
    """Each packet once, with the origin of its first order."""
    equal: dict[Content, list[Order]] = defaultdict(list)
    for order in orders:
        equal[order.content].append(order)
    carried = []
    for content, same in equal.items():
        way = q_dir(draft.group, {order.direction for order in same})
        try:
            carried.append((_packet(version, content.number, way, content.fields), same[0].origin))
        except Refusal as refusal:
            draft.refuse(content.clause, same[0].field, refusal.message)
    return carried


@lru_cache(maxsize=1024)
def _packet(version: str, number: int, q_dir: int, fields: Pairs) -> Packet:
    return make_packet(version, number, (("Q_DIR", q_dir), *fields) if number else fields)


def without_conditional_orders_beside_41(orders: Sequence[Order]) -> list[Order]:
    """Version 1 bars packet 46 where packet 41 is sent the same way (Subset-040 6.2.1.3.1)."""
    ordered = {order.direction for order in orders if order.content.number == 41}
    return [o for o in orders if o.content.number != 46 or o.direction not in ordered]


def refuse_contradictions(draft: GroupDraft, switched: Iterable[Order] = ()) -> None:
    first: dict[tuple[Direction, int], Order] = {}
    for order in draft.orders:
        other = first.setdefault((order.direction, order.content.number), order)
        if (
            other is not order
            and other.content != order.content
            and order.content.number not in _REPEATABLE
        ):
            contradiction(draft, order, other)
    first = {(order.direction, order.content.number): order for order in switched} | first
    for (direction, number), order in first.items():
        fields = order.content.fields
        if number == 41 and ("D_LEVELTR", NOW) in fields:
            stay = first.get((direction, 46))
            if stay and _levels(order.content)[0] not in _levels(stay.content):
                contradiction(draft, order, stay)
        elif number == 42 and ("Q_RBC", 0) in fields and (direction, 131) in first:
            contradiction(draft, order, first[direction, 131])


def contradiction(draft: GroupDraft, order: Order, other: Order) -> None:
    draft.refuse(
        "026/8.4.1.4:roles",
        order.field,
        msg(
            "Packet {number} for {role} contradicts packet {other_number} for {other_role} in the "
            "same direction.",
            number=order.content.number,
            role=_cause(draft.group, order),
            other_number=other.content.number,
            other_role=_cause(draft.group, other),
        ),
    )


def _cause(group: EtcsGroup, order: Order) -> str:
    section, _, index = order.field.partition(".")
    name = group.roles[int(index)].role if section == "roles" else group.label
    return f"{name} ({order.content.clause})"


def _levels(content: Content) -> list[tuple[int, ...]]:
    levels: list[tuple[int, ...]] = []
    for name, raw in content.fields:
        if name == "M_LEVELTR":
            levels.append((raw,))
        elif name == "NID_NTC":
            levels[-1] += (raw,)
    return levels
