"""Each kind of group sends the packets that TDOK 2013:0630 gives it, in every state."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import broadcast, towards
from telegrams.derive.etcs.roles import switches_level
from telegrams.etcs.contents import MARKERS, immediate, levels
from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark, warning
from telegrams.messages import Message, msg
from telegrams.plan.etcs import Etcs, RoleName
from telegrams.plan.values import Direction
from telegrams.rules.etcs.group_parts import GroupPart, playing
from telegrams.rules.registry import rule


class _Duty(NamedTuple):
    number: int
    what: Message
    met_by: Callable[[Packet, Etcs], bool] = lambda packet, etcs: True


def _transition(what: Message, *, now: bool, entering: bool) -> _Duty:
    def met_by(packet: Packet, etcs: Etcs) -> bool:
        return immediate(packet) == now and (levels(packet)[0] == etcs.level) == entering

    return _Duty(41, what, met_by)


def _listing(*listed: str) -> _Duty:
    what = msg("the priority list {levels}", levels=listed)
    return _Duty(46, what, lambda packet, _: levels(packet) == listed)


_VALUES = _Duty(3, msg("national values"))
_ANNOUNCE_IN = _transition(msg("an announcement of E2/E3"), now=False, entering=True)
_ANNOUNCE_OUT = _transition(msg("an announcement of the other system"), now=False, entering=False)
_ENTER = _transition(msg("an order to change to E2/E3 now"), now=True, entering=True)
_LEAVE = _transition(msg("an order to change to the other system now"), now=True, entering=False)
_RESET = _Duty(41, msg("the level in force, now"), lambda packet, _: immediate(packet))
_TO_PSA = _Duty(
    41,
    msg("an order to change to level 0 now"),
    lambda packet, _: immediate(packet) and levels(packet) == ("L0",),
)
_OPEN = _Duty(42, msg("an order to connect"), lambda packet, _: packet.value("Q_RBC") == 1)
_CLOSE = _Duty(42, msg("an order to disconnect"), lambda packet, _: packet.value("Q_RBC") == 0)
_NETWORK = _Duty(45, msg("the radio network"))
_KEEP_E2 = _Duty(
    46, msg("the level of E2/E3"), lambda packet, etcs: levels(packet) == (etcs.level,)
)
_KEEP_OTHER = _Duty(
    46, msg("the other system's levels"), lambda packet, etcs: levels(packet) == etcs.other_system
)
_HANDOVER = _Duty(131, msg("the RBC that takes over"))


@rule("0630/7.2:group", msg("aTAF and the first group from a workshop send national values"))
def national_values(design: Design) -> Iterator[Remark]:
    yield from _owed(design, _VALUES, inbound=("aTAF", "Workshop"))
    for part, etcs in playing(design, "PSA_RE"):
        if part.role and part.role.national_values:
            yield from _lacks(design, etcs, part, part.inbound, _VALUES)


@rule("0630/7.3.1:group", msg("LTA_e2/3 announces E2/E3"))
def announces_entry(design: Design) -> Iterator[Remark]:
    return _owed(design, _ANNOUNCE_IN, inbound=("LTA_e2/3",))


@rule("0630/7.3.2:group", msg("LTA_stm/e1 announces the other system"))
def announces_exit(design: Design) -> Iterator[Remark]:
    return _owed(design, _ANNOUNCE_OUT, outbound=("LTA_stm/e1",))


@rule("0630/7.3.3:group", msg("LTO_e2/3 orders E2/E3"))
def orders_entry(design: Design) -> Iterator[Remark]:
    return _owed(design, _ENTER, inbound=("LTO_e2/3",))


@rule("0630/7.3.4:group", msg("LTO_stm/e1 orders the other system"))
def orders_exit(design: Design) -> Iterator[Remark]:
    return _owed(design, _LEAVE, outbound=("LTO_stm/e1",))


@rule("0630/7.3.5:group", msg("LTD resets the level in both directions"))
def resets(design: Design) -> Iterator[Remark]:
    return _owed(design, _RESET, both=("LTD",))


@rule("0630/7.4.1:group", msg("The groups in and towards E2/E3 order a connection"))
def opens(design: Design) -> Iterator[Remark]:
    yield from _owed(
        design,
        _OPEN,
        inbound=("RE", "LTA_e2/3", "aTAF", "cTAF", "LTO_e2/3", "LTO_stm/e1", "LTA_stm/e1"),
        both=("Pos",),
    )
    for part, etcs in playing(design, "LTA_stm/e1"):
        if part.role and part.role.open_outbound:
            yield from _lacks(design, etcs, part, part.outbound, _OPEN)


@rule("0630/7.4.1:empty", msg("No group is without a task"))
def has_a_task(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        numbers = {packet.number for each in coding.emissions for packet in each.telegram.packets}
        if coding.emissions and not numbers.difference(MARKERS):
            yield warning(
                coding.group,
                "roles",
                msg("The group gives no order. A position group needs the role Pos."),
            )


@rule("0630/7.4.2:group", msg("RT, and RE towards the other system, order a disconnection"))
def closes(design: Design) -> Iterator[Remark]:
    return _owed(design, _CLOSE, outbound=("RE",), both=("RT",))


@rule("0630/7.5:group", msg("RE names the radio network"))
def names_network(design: Design) -> Iterator[Remark]:
    return _owed(design, _NETWORK, inbound=("RE",))


@rule("0630/7.6.1:group", msg("The groups within E2/E3 hold a train in its level"))
def keeps_level(design: Design) -> Iterator[Remark]:
    return _owed(design, _KEEP_E2, inbound=("LTO_stm/e1", "LTA_stm/e1"), both=("Pos",))


@rule("0630/7.6.2:group", msg("The groups outside E2/E3 hold a train in the other system"))
def keeps_other(design: Design) -> Iterator[Remark]:
    outbound: tuple[RoleName, ...] = ("LTA_e2/3", "LTO_e2/3", "aTAF", "cTAF")
    return _owed(design, _KEEP_OTHER, outbound=outbound, both=("RE", "RT", "Extra"))


@rule("0630/7.10:group", msg("BBG orders a handover in each direction"))
def hands_over(design: Design) -> Iterator[Remark]:
    return _owed(design, _HANDOVER, both=("BBG",))


@rule("0630/8.1.1", msg("PSA_RE connects inbound and disconnects outbound"))
def psa_radio(design: Design) -> Iterator[Remark]:
    yield from _owed(design, _OPEN, inbound=("PSA_RE",))
    yield from _owed(design, _CLOSE, outbound=("PSA_RE",))


@rule("0630/8.1.2.1", msg("PSA_LTO on a long track orders level 2 in and level 0 out"))
def psa_long(design: Design) -> Iterator[Remark]:
    return _psa_border(design, _listing("L2"), short=False)


@rule("0630/8.1.2.2:group", msg("PSA_LTO on a short track orders level 1 or 2 in, level 0 out"))
def psa_short(design: Design) -> Iterator[Remark]:
    return _psa_border(design, _listing("L1", "L2"), short=True)


def on_short_track(design: Design, part: GroupPart) -> bool:
    if part.role:
        return part.role.short
    return bool(broadcast(design).from_group(part.group, part.inbound, 12))


def _psa_border(design: Design, listing: _Duty, *, short: bool) -> Iterator[Remark]:
    for part, etcs in playing(design, "PSA_LTO"):
        if on_short_track(design, part) == short:
            yield from _lacks(design, etcs, part, part.inbound, _OPEN)
            yield from _lacks(design, etcs, part, part.inbound, listing)
            yield from _lacks(design, etcs, part, part.outbound, _TO_PSA)


def _owed(
    design: Design,
    duty: _Duty,
    inbound: Iterable[RoleName] = (),
    outbound: Iterable[RoleName] = (),
    both: Iterable[RoleName] = (),
) -> Iterator[Remark]:
    for part, etcs in playing(design, *inbound, *both):
        yield from _lacks(design, etcs, part, part.inbound, duty)
    for part, etcs in playing(design, *outbound, *both):
        yield from _lacks(design, etcs, part, part.outbound, duty)


def _lacks(
    design: Design, etcs: Etcs, part: GroupPart, direction: Direction, duty: _Duty
) -> Iterator[Remark]:
    passages = broadcast(design).passing(part.group, direction)
    if duty.number == 41 and part.role and switches_level(part.role):
        passages = [each for each in passages if each.of(41)] or passages
    for passage in passages:
        if duty.number == 46 and etcs.baseline_2 and passage.of(41):
            continue  # Version 1 allows only one of them (Subset-040 6.2.1.3.1).
        if not any(duty.met_by(sent.packet, etcs) for sent in passage.of(duty.number)):
            yield part.fault(
                msg(
                    "As {role}, the group must send packet {number} with {what} {direction}.",
                    role=part.name,
                    number=duty.number,
                    what=duty.what,
                    direction=towards(direction),
                )
            )
