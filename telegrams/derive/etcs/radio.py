"""Packets 42, 45 and 131: the RBC to call, and the network to call it on."""

from telegrams.derive.etcs.orders import Content, Pairs, Underivable
from telegrams.etcs.bcd import bcd
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.etcs import Etcs, EtcsGroup, Rbc
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.values import Direction

LAST_NID_RBC = 16382
_GSM_R = 2


def rbc_beyond(group: EtcsGroup, direction: Direction) -> str | None:
    """The RBC of a train that has passed the group: at a BBG, the one that takes over.

    None stands for the plan's first.
    """
    for role in group.roles:
        if role.role == "BBG":
            return role.rbc_rising if direction == "rising" else role.rbc_falling
    return group.rbc


def session(
    layout: Layout, etcs: Etcs, group: EtcsGroup, name: str | None, clause: str, opens: bool
) -> Content:
    rbc = layout.rbcs.get(name) if name else next(iter(layout.plan.rbcs), None)
    if rbc is None:
        source = (group, "rbc") if name == group.rbc else None
        raise Underivable(clause, _no_rbc(name), source=source)
    reason = (
        msg("Opens a session with {rbc}", rbc=rbc.name)
        if opens
        else msg("Closes the session with {rbc}", rbc=rbc.name)
    )
    return Content(42, (("Q_RBC", int(opens)), *_contact(etcs, rbc, clause)), clause, reason)


def handover(layout: Layout, etcs: Etcs, name: str, key: str) -> Content:
    clause = "0630/7.10"
    if name not in layout.rbcs:
        raise Underivable(clause, _no_rbc(name), key)
    fields = (("Q_SCALE", 1), ("D_RBCTR", 0), *_contact(etcs, layout.rbcs[name], clause))
    return Content(131, fields, clause, msg("Hands the train over to {rbc}", rbc=name))


def network(plan: Plan, etcs: Etcs) -> Content:
    clause = "0630/7.5"
    try:
        number = bcd(etcs.radio_network or "", 24)
    except Refusal:
        message = msg("The plan needs a radio network of 1 to 6 digits for packet 45.")
        raise Underivable(clause, message, source=(plan, "etcs.radio_network")) from None
    kind = (("Q_NETWORKTYPE", _GSM_R),) if etcs.version == "3.0" else ()
    return Content(45, (*kind, ("NID_MN", number)), clause, msg("Names the radio network"))


def _no_rbc(name: str | None) -> Message:
    if name is None:
        return msg("The plan has no RBC for the group to name.")
    return msg("The plan has no RBC called “{name}”.", name=name)


def _contact(etcs: Etcs, rbc: Rbc, clause: str) -> Pairs:
    if rbc.nid_rbc > LAST_NID_RBC:
        message = msg("The NID_RBC of {rbc} must be 0 to 16382.", rbc=rbc.name)
        raise Underivable(clause, message, source=(rbc, "nid_rbc"))
    try:
        phone = bcd(rbc.phone, 64)
    except Refusal:
        message = msg("The phone number of {rbc} must be 1 to 16 digits.", rbc=rbc.name)
        raise Underivable(clause, message, source=(rbc, "phone")) from None
    return (
        ("NID_C", etcs.nid_c_of(rbc)),
        ("NID_RBC", rbc.nid_rbc),
        ("NID_RADIO", phone),
        ("Q_SLEEPSESSION", 0),
    )
