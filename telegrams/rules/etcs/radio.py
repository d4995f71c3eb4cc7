"""Packets 42, 45 and 131 under TDOK 2013:0630: they name the plan's RBCs and network."""

from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, differs, sending
from telegrams.derive.etcs.radio import rbc_beyond
from telegrams.etcs.bcd import SHORT_NUMBER, bcd_digits
from telegrams.etcs.contents import distance
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.km import metres
from telegrams.plan.values import opposite
from telegrams.rules.clashes import clashes
from telegrams.rules.etcs.group_parts import settings_and
from telegrams.rules.registry import rule


@rule("0630/7.4.1:sleeping", msg("An order to connect has Q_SLEEPSESSION 0"))
def sleeping_stay_off(design: Design) -> Iterator[Remark]:
    return _sleeping(design, 1)


@rule("0630/7.4.2:sleeping", msg("An order to disconnect has Q_SLEEPSESSION 0"))
def sleeping_stay_on(design: Design) -> Iterator[Remark]:
    return _sleeping(design, 0)


@rule("0630/7.4.1:rbc", msg("An order to connect has the identity and number of the group's RBC"))
def session_rbc(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 42):
        if sent.packet.value("Q_RBC"):
            yield from _names_rbc(design, etcs, sent, rbc_beyond(sent.group, sent.direction))


@rule("0630/7.4.1:identity", msg("Every RBC has an identity of its own"))
def distinct_rbcs(design: Design) -> Iterator[Remark]:
    for rbc, other in clashes(design.plan.rbcs, lambda r: (design.layout.nid_c(r), r.nid_rbc)):
        message = msg("{other} also has NID_RBC {nid_rbc}.", other=other.name, nid_rbc=rbc.nid_rbc)
        yield error(rbc, "nid_rbc", message)
    for rbc, other in clashes(design.plan.rbcs, lambda each: each.phone):
        message = msg(
            "{other} has the same number, so a train that is handed over dials the RBC that it "
            "leaves.",
            other=other.name,
        )
        if rbc.phone != "short":
            yield warning(rbc, "phone", message)


@rule("0630/7.5:network", msg("Packet 45 names the plan's radio network"))
def network(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 45):
        for raw in sent.packet.values("NID_MN"):
            digits = bcd_digits(raw, 24)
            if etcs.radio_network is None:
                yield sent.warning(msg("The plan has no radio network to compare NID_MN with."))
            elif digits != etcs.radio_network:
                yield sent.error(differs("NID_MN", digits, etcs.radio_network))


@rule("0630/7.10:distance", msg("A handover takes place at the group"))
def handover_at_once(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 131):
        if length := distance(sent.packet, "D_RBCTR"):
            yield sent.error(msg("D_RBCTR is {length} m; it must be 0.", length=metres(length)))


@rule("0630/7.10:rbc", msg("A handover names the RBC that takes over in that direction"))
def handover_rbc(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 131):
        roles = (role for role in sent.group.roles if role.role == "BBG")
        rising = sent.direction == "rising"
        name = next((role.rbc_rising if rising else role.rbc_falling for role in roles), None)
        yield from _names_rbc(design, etcs, sent, name)
        for back in broadcast(design).from_group(sent.group, opposite(sent.direction), 131):
            if _identity(back) == _identity(sent):
                yield sent.error(msg("The same RBC takes over in both directions."))


@rule("0630/7.10:session", msg("A group that hands a train over calls the RBC that takes over"))
def calls_successor(design: Design) -> Iterator[Remark]:
    for handover in sending(design, 131):
        for call in handover.passage.of(42):
            if call.packet.value("Q_RBC") and _identity(call) != _identity(handover):
                yield call.error(msg("It calls another RBC than the one that takes over here."))


def _sleeping(design: Design, q_rbc: int) -> Iterator[Remark]:
    for sent in sending(design, 42):
        if sent.packet.value("Q_RBC") == q_rbc and sent.packet.value("Q_SLEEPSESSION"):
            yield sent.error(msg("Q_SLEEPSESSION must be 0."))


def _identity(sent: SentPacket) -> tuple[int, int]:
    return sent.packet.value("NID_C"), sent.packet.value("NID_RBC")


def _names_rbc(design: Design, etcs: Etcs, sent: SentPacket, name: str | None) -> Iterator[Remark]:
    """`name` is the RBC that the plan says it must be, if it says."""
    nid_c, nid_rbc = _identity(sent)
    meant = design.layout.rbcs.get(name or "")
    rbc = meant or design.layout.rbcs_by_identity.get((nid_c, nid_rbc))
    if rbc is None and nid_rbc != 16383 and (nid_c != etcs.nid_c or not design.plan.rbcs):
        yield sent.warning(
            msg(
                "NID_C {nid_c}, NID_RBC {nid_rbc} is not in this plan, so the RBC and its number "
                "cannot be judged.",
                nid_c=nid_c,
                nid_rbc=nid_rbc,
            )
        )
        return
    number = sent.packet.value("NID_RADIO")
    if rbc is None:
        yield sent.error(msg("The plan has no RBC with NID_RBC {nid_rbc}.", nid_rbc=nid_rbc))
    elif nid_c != etcs.nid_c_of(rbc):
        yield sent.error(differs("NID_C", nid_c, etcs.nid_c_of(rbc)))
    elif nid_rbc != rbc.nid_rbc:
        yield sent.error(differs("NID_RBC", nid_rbc, rbc.nid_rbc))
    elif number == SHORT_NUMBER:
        yield sent.warning(
            msg("The short number may be used only if every train on the line supports it.")
        )
    elif bcd_digits(number, 64) != rbc.phone:
        yield sent.error(differs("NID_RADIO", bcd_digits(number, 64), rbc.phone))
