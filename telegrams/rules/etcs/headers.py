"""The headers of a group's telegrams agree with the group and with each other."""

from collections.abc import Iterator
from itertools import pairwise

from telegrams.derive.coding import Emission, EtcsCoding, Occasion
from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import FAULTS, broadcast, field_of, sending, states
from telegrams.etcs.contents import MARKERS
from telegrams.etcs.telegram import Packet, Telegram
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.rules.registry import rule

_PERMISSIONS = {12: "V_MAIN", 132: "Q_ASPECT", 137: "Q_SRSTOP"}


@rule("026/3.4.2.2", msg("A group's balises are numbered in order and share one identity"))
def numbering(design: Design) -> Iterator[Remark]:
    for group, state in _states(design):
        nid_c = design.layout.nid_c(group)
        headers = (emission.telegram.header for emission in state)
        found = [(each.n_pig, each.n_total, each.nid_c, each.nid_bg) for each in headers]
        if found != [(n, group.balises - 1, nid_c, group.nid_bg) for n in range(group.balises)]:
            yield error(
                group,
                "balises",
                msg("N_PIG, N_TOTAL, NID_C or NID_BG in a telegram does not fit the group."),
            )


@rule("026/3.4.4.3.3", msg("Q_LINK and M_VERSION are the same in a whole group"))
def one_link_flag(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        group, headers = coding.group, [each.telegram.header for each in coding.emissions]
        if any(header.q_link != group.linked for header in headers):
            yield error(group, "linked", msg("Q_LINK in a telegram does not fit the group."))
        if len({header.version for header in headers}) > 1:
            yield warning(group, "balises", msg("M_VERSION differs between the telegrams."))


@rule("026/3.16.2.4", msg("The message counters of a group's telegrams fit together"))
def counters_agree(design: Design) -> Iterator[Remark]:
    for group, state in _states(design):
        counters = {emission.telegram.header.m_mcount for emission in state} - {255}
        if len(counters) > 1 or 254 in counters:
            yield error(
                group,
                "balises",
                msg(
                    "A train rejects a message with M_MCOUNT {counters}.",
                    counters=tuple(sorted(counters)),
                ),
            )


@rule("026/7.5.1.71", msg("A fixed balise has M_MCOUNT 255"))
def fixed_counter(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        for emission in coding.emissions:
            if emission.occasion is Occasion.FIXED and emission.telegram.header.m_mcount != 255:
                yield warning(
                    coding.group,
                    "balises",
                    msg(
                        "Balise {balise} is fixed, but lacks M_MCOUNT 255.", balise=emission.balise
                    ),
                )


@rule("026/7.5.1.63", msg("M_DUP marks whole pairs"))
def duplicates_in_pairs(design: Design) -> Iterator[Remark]:
    for group, state in _states(design):
        marks = "".join(str(emission.telegram.header.m_dup) for emission in state)
        if marks.replace("12", "").strip("0"):
            yield error(
                group,
                "balises",
                msg("M_DUP is {marks}; each 1 must be followed by a 2.", marks=tuple(marks)),
            )


@rule("026/3.16.2.4.8.2", msg("A duplicated pair carries the same packets"))
def duplicates_alike(design: Design) -> Iterator[Remark]:
    for group, state in _states(design):
        for first, second in pairwise(state):
            paired = first.telegram.header.m_dup == 1
            if paired and first.telegram.packets != second.telegram.packets:
                yield error(
                    group,
                    "balises",
                    msg(
                        "Balises {first} and {second} are marked as duplicates, but differ.",
                        first=first.balise,
                        second=second.balise,
                    ),
                )


@rule("026/8.4.2.3", msg("A cover marker comes directly after the header"))
def marker_first(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        for emission in coding.emissions:
            for index, packet in enumerate(emission.telegram.packets[1:], 1):
                if packet.number in MARKERS:
                    yield error(
                        coding.group,
                        field_of(emission, index),
                        msg(
                            "Packet {number} must be the first of its telegram, which has room "
                            "for one marker only.",
                            number=packet.number,
                        ),
                    )


@rule("026/3.4.2.3", msg("A single balise has no direction of its own"))
def single_balise(design: Design) -> Iterator[Remark]:
    for passage in broadcast(design).passages:
        if passage.group.balises == 1:
            for sent in passage.packets:
                if sent.packet.q_dir in (0, 1):
                    yield sent.warning(
                        msg(
                            "It holds for one direction, which a train knows at a single balise "
                            "only from linking or from the RBC."
                        )
                    )


@rule("026/3.4.3.3", msg("An order to sleeping units for one direction needs two balises"))
def sleeping_units(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 31, 32, 42, 131):
        one_way = sent.packet.q_dir != 2
        if sent.group.balises == 1 and one_way and sent.packet.value("Q_SLEEPSESSION"):
            yield sent.error(msg("A sleeping unit cannot tell the direction at a single balise."))


@rule("026/3.16.2.4.9", msg("Packet 254 is sent only on a fault"))
def default_marker(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 254):
        if not (sent.switched and sent.passage.occasion in FAULTS):
            yield sent.warning(msg("It tells the driver of a fault, but is sent in normal use."))


@rule("BV/default-telegram", msg("A switchable Eurobalise has a restrictive default telegram"))
def restrictive_default(design: Design) -> Iterator[Remark]:
    for coding in design.etcs:
        for balise in _switchable(coding):
            faults = [each.telegram.packets for each in coding.of(balise, *FAULTS)]
            marked = all(any(each.number == 254 for each in packets) for packets in faults)
            permits = any(_permits(each) for packets in faults for each in packets)
            if permits or not marked or not coding.of(balise, Occasion.DEFAULT):
                yield warning(
                    coding.group,
                    "coder",
                    msg(
                        "Balise {balise} needs a default telegram that has packet 254 and lets "
                        "no train proceed.",
                        balise=balise,
                    ),
                )


@per_design
def _states(design: Design) -> list[tuple[EtcsGroup, list[Emission[Telegram]]]]:
    return [(coding.group, state) for coding in design.etcs for state in states(coding)]


def _switchable(coding: EtcsCoding) -> list[str]:
    return sorted({each.balise for each in coding.emissions if each.occasion is not Occasion.FIXED})


def _permits(packet: Packet) -> bool:
    number = packet.number
    return number == 90 or (number in _PERMISSIONS and packet.value(_PERMISSIONS[number]) > 0)
