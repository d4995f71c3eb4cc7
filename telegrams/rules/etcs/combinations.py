"""Packets that need or exclude each other, and what single packets must hold."""

from collections.abc import Iterator
from itertools import combinations

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.etcs.contents import (
    MARKERS,
    NO_DISTANCE,
    SHUNTING,
    TEXTS,
    areas,
    distance,
    elements,
    immediate,
    level_name,
    levels,
)
from telegrams.etcs.versions import V1
from telegrams.findings import Remark
from telegrams.messages import msg
from telegrams.plan.values import opposite
from telegrams.rules.etcs.authorities import since_baseline_4, transitions_now
from telegrams.rules.etcs.hops import ahead_of
from telegrams.rules.registry import rule

_HARMLESS = (*MARKERS, 79, 145, 254)
_UNFITTED = 4
"""M_MODETEXTDISPLAY."""


@rule("026/3.7.1.1", msg("A mode profile comes with its authority"))
def mode_with_authority(design: Design) -> Iterator[Remark]:
    return _needs(design, 80, 12)


@rule("026/6.5.1.7.5", msg("Packet 203 comes with packet 3"))
def curves_with_values(design: Design) -> Iterator[Remark]:
    return _needs(design, 203, 3)


@rule("040/4.2.4.3", msg("A list of groups for shunting comes with a shunting area"))
def list_with_area(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 49):
        if not any(SHUNTING in mode.packet.values("M_MAMODE") for mode in sent.passage.of(80)):
            yield sent.error(msg("It needs a packet 80 with a shunting area in the same message."))


@rule("040/4.2.4.1", msg("Packet 145 does not come with safety-related data"))
def no_reaction_alone(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 145):
        if others := {each.number for each in sent.passage.packets}.difference(_HARMLESS):
            yield sent.warning(
                msg(
                    "It is allowed only if none of these packets is safety-related: {numbers}.",
                    numbers=tuple(sorted(others)),
                )
            )


@rule("040/4.2.4.10", msg("A text with an end distance has a start distance"))
def text_distances(design: Design) -> Iterator[Remark]:
    for sent in sending(design, *TEXTS):
        start, length = (sent.packet.value(name) for name in ("D_TEXTDISPLAY", "L_TEXTDISPLAY"))
        if start == NO_DISTANCE and length != NO_DISTANCE:
            yield sent.error(msg("L_TEXTDISPLAY needs a D_TEXTDISPLAY to count from."))


@rule("040/4.2.4.14.2", msg("A text's condition is no mode or level that the message ends"))
def text_conditions(design: Design) -> Iterator[Remark]:
    for sent in sending(design, *TEXTS):
        if any(_ended(sent, state) for state in elements(sent.packet, "M_MODETEXTDISPLAY")):
            yield sent.remark(
                since_baseline_4(sent),
                msg("A condition names a mode or level that this message makes the train leave."),
            )


@rule("040/4.2.4.13", msg("Level crossings do not coincide"))
def crossings_apart(design: Design) -> Iterator[Remark]:
    for passage in dict.fromkeys(sent.passage for sent in sending(design, 88)):
        for first, second in combinations(passage.of(88), 2):
            one, other = (areas(each.packet, "D_LX", "L_LX")[0] for each in (first, second))
            overlap = max(one.start, other.start) < min(one.end, other.end)
            if first.infill == second.infill and (overlap or one.start == other.start):
                nid_lx = first.packet.value("NID_LX")
                yield second.error(msg("It coincides with NID_LX {nid_lx}.", nid_lx=nid_lx))


@rule("040/4.2.4.9", msg("A message does not both set and revoke a speed restriction"))
def set_and_revoked(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 66):
        nid_tsr = sent.packet.value("NID_TSR")
        if any(each.packet.value("NID_TSR") == nid_tsr for each in sent.passage.of(65)):
            yield sent.remark(
                since_baseline_4(sent),
                msg("The same message sets NID_TSR {nid_tsr}.", nid_tsr=nid_tsr),
            )


@rule("026/7.5.1.99", msg("A revocation names a restriction that can be revoked"))
def revokes_nothing(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 66):
        if sent.packet.value("NID_TSR") == 255:
            yield sent.warning(msg("NID_TSR 255 revokes nothing."))


@rule("040/4.2.4.16", msg("Packets 32 and 42 exclude each other"))
def one_session_order(design: Design) -> Iterator[Remark]:
    return _excludes(design, 32, 42)


@rule("040/4.2.4.17", msg("Packets 31 and 131 exclude each other"))
def one_handover_order(design: Design) -> Iterator[Remark]:
    return _excludes(design, 31, 131)


@rule("026/6.5.2.4.4", msg("Packet 245 comes with packet 45 exactly when GSM-R is used"))
def network_type(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 245):
        if bool(sent.packet.value("Q_NETWORKTYPE")) != bool(sent.passage.of(45)):
            yield sent.error(msg("Q_NETWORKTYPE 1 and 2 need packet 45, and 0 excludes it."))


@rule("040/6.2.1.5", msg("In version 1, national values name a country"))
def values_name_country(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 3):
        if not sent.packet.values("NID_C"):
            yield sent.error(msg("It must name at least one NID_C."))


@rule("026/3.18.2.5", msg("National values hold for the plan's NID_C"))
def values_hold_here(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 3):
        named = sent.packet.values("NID_C")
        for nid_c in (each for each in design.layout.countries if named and each not in named):
            yield sent.warning(
                msg(
                    "It does not name NID_C {nid_c}, so a train falls back to the default values "
                    "at this plan's groups.",
                    nid_c=nid_c,
                )
            )


@rule("040/6.2.1.3.1", msg("In version 1, packet 46 does not disturb packet 41"))
def conditional_apart(design: Design) -> Iterator[Remark]:
    air = broadcast(design)
    for sent in sending(design, 41):
        if sent.packet.version not in V1:
            continue
        if same_way := sent.passage.of(46):
            culprit = same_way[0] if same_way[0].by_hand else sent
            yield culprit.error(msg("Version 1 allows no message with both packets 41 and 46."))
        elif air.from_group(sent.group, opposite(sent.direction), 46):
            yield sent.warning(
                msg(
                    "Version 1 allows no message with both packets 41 and 46, but here they hold "
                    "for opposite directions."
                )
            )
        if sent.infill or immediate(sent.packet):
            continue
        border = distance(sent.packet, "D_LEVELTR")
        for stop in ahead_of(design, sent.group, sent.direction, border - 1):
            for order in air.from_group(stop.item, stop.direction, 46):
                yield order.error(
                    msg(
                        "Version 1 does not allow it between the announcement in {group} and "
                        "its border.",
                        group=sent.group.label,
                    )
                )


@rule("040/6.2.1.3", msg("In version 1, a level transition lists every national system"))
def every_system(design: Design) -> Iterator[Remark]:
    etcs = design.plan.etcs
    systems = {each for each in etcs.other_system if each.startswith("NTC")} if etcs else set()
    for sent in sending(design, 41):
        missing = systems.difference(levels(sent.packet))
        if sent.packet.version in V1 and missing and missing != systems:
            yield sent.warning(
                msg(
                    "It leaves out {levels}. Version 1 must list every system that applies.",
                    levels=tuple(sorted(missing)),
                )
            )


def _needs(design: Design, number: int, needed: int) -> Iterator[Remark]:
    for sent in sending(design, number):
        if not any(each.infill == sent.infill for each in sent.passage.of(needed)):
            yield sent.error(
                msg("It needs packet {number} in the same message and direction.", number=needed)
            )


def _excludes(design: Design, number: int, excluded: int) -> Iterator[Remark]:
    for sent in sending(design, number):
        if sent.passage.of(excluded):
            yield sent.error(
                msg("It may not be sent with packet {number} for one direction.", number=excluded)
            )


def _ended(text: SentPacket, state: dict[str, int]) -> bool:
    """Whether the message takes the train out of the mode or level that the condition names."""
    code, mode = state["M_LEVELTEXTDISPLAY"], state["M_MODETEXTDISPLAY"]
    any_level = code == (4 if text.packet.version == "3.0" else 5)
    for order in transitions_now(text):
        listed = levels(order.packet)
        if not any_level and level_name(code, state.get("NID_NTC")) not in listed:
            return True
        if mode == _UNFITTED and "L0" not in listed:
            return True
    # A mode profile at the group ends full supervision, on sight or limited supervision.
    named = {0: None, 1: 0, 12: 2}
    return mode in named and any(
        each.packet.value("D_MAMODE") == 0 and each.packet.value("M_MAMODE") != named[mode]
        for each in text.passage.of(80)
        if not each.infill
    )
