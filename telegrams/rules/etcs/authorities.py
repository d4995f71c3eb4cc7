"""Movement authorities, their profiles and infill."""

from collections.abc import Iterator
from itertools import pairwise

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, field_of, sending
from telegrams.etcs.contents import (
    NO_DISTANCE,
    SHUNTING,
    areas,
    authority_length,
    immediate,
    levels,
    step,
)
from telegrams.etcs.telegram import Packet
from telegrams.etcs.versions import V1, since
from telegrams.findings import Remark, Severity, error
from telegrams.messages import msg
from telegrams.plan.km import metres
from telegrams.rules.registry import rule

# By packet: the distance of an element, and the variable and value that end the profile.
_PROFILES = {21: ("D_GRADIENT", "G_A", 255), 27: ("D_STATIC", "V_STATIC", 127)}

_INFILL = {5, 12, 21, 27, 39, 41, 44, 49, 51, 65, 66, 67, 68, 70, 71, 80, 138, 139}
_INFILL_V1 = _INFILL | {206, 207, 239}
_INFILL_LATER = _INFILL | {40, 52, 69, 88, 133}


def since_baseline_4(sent: SentPacket) -> Severity:
    """A rule that only Subset-040 4.0.0 has binds the versions that came with that issue."""
    return Severity.ERROR if sent.packet.version in since("2.2") else Severity.WARNING


@rule("026/7.4.2.3", msg("A stop authority has no sections"))
def stop_without_sections(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 12):
        if _stop(sent) and sent.packet.value("N_ITER"):
            yield sent.error(msg("With V_MAIN 0, N_ITER must be 0."))


@rule("040/4.2.4.6.2", msg("With a stop authority, a mode profile starts at once"))
def mode_at_stop(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 80):
        if sent.packet.value("D_MAMODE") and any(map(_stop, sent.passage.of(12))):
            yield sent.error(msg("With V_MAIN 0, the first D_MAMODE must be 0."))


@rule("040/6.2.1.2.1", msg("In version 1, a stop authority has no mode profile"))
def no_mode_at_stop(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 80):
        if sent.packet.version in V1 and any(map(_stop, sent.passage.of(12))):
            yield sent.error(msg("Version 1 does not allow it together with V_MAIN 0."))


@rule("026/3.7.2.3", msg("Speeds and gradients cover the whole authority"))
def profiles_cover(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 12):
        for number in () if _stop(sent) else _PROFILES:
            profiles = sent.passage.of(number)
            if not profiles:
                yield sent.warning(
                    msg(
                        "The message has no packet {number}. The train must already have that "
                        "profile for the whole authority.",
                        number=number,
                    )
                )
            for profile in profiles:
                if profile.infill == sent.infill:
                    yield from _covers(profile, _supervised(sent.packet))


@rule("026/3.6.3.2.2", msg("A profile has its end mark last"))
def end_mark_last(design: Design) -> Iterator[Remark]:
    for sent in sending(design, *_PROFILES):
        _, name, mark = _PROFILES[sent.number]
        *earlier, last = sent.packet.values(name)
        if mark in earlier:
            yield sent.error(
                msg("{name} {mark} ends the profile, but more follows.", name=name, mark=mark)
            )
        elif last != mark:
            yield sent.remark(
                Severity.INFO, msg("It has no end mark, so its last value holds without limit.")
            )


@rule("040/4.2.4.6.1", msg("Mode areas do not overlap"))
def modes_apart(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 80):
        for area, following in pairwise(areas(sent.packet, "D_MAMODE", "L_MAMODE")):
            if area.values["M_MAMODE"] == SHUNTING:
                continue  # Its length means nothing; the next rule deals with it.
            if area.values["L_MAMODE"] == NO_DISTANCE or area.end > following.start:
                yield sent.error(
                    msg(
                        "The area that starts at {start} m lies within the one before it.",
                        start=metres(following.start),
                    )
                )


@rule("040/4.2.4.6.3", msg("No mode area lies beyond a shunting area"))
def shunting_last(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 80):
        if SHUNTING in sent.packet.values("M_MAMODE")[:-1]:
            yield sent.remark(since_baseline_4(sent), msg("An area follows a shunting area."))


@rule("040/4.2.4.6.4", msg("Shunting does not start together with level 0 or NTC"))
def shunting_at_transition(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 80):
        modes = areas(sent.packet, "D_MAMODE")
        if not any(area.start == 0 and area.values["M_MAMODE"] == SHUNTING for area in modes):
            continue
        for order in transitions_now(sent):
            if any(level.startswith(("L0", "NTC")) for level in levels(order.packet)):
                yield sent.remark(
                    since_baseline_4(sent),
                    msg("Shunting starts at the group, which also orders level 0 or NTC."),
                )


@rule("040/4.2.4.5.1", msg("Only infill packets for the same direction follow packet 136"))
def infill_packets(design: Design) -> Iterator[Remark]:
    with_infill = {sent.group.label for sent in sending(design, 136)}
    for coding in design.etcs:
        for emission in coding.emissions if coding.group.label in with_infill else ():
            reference = None
            for index, packet in enumerate(emission.telegram.packets):
                if packet.number == 136:
                    reference = packet
                elif reference and not _may_follow(packet, reference):
                    yield error(
                        coding.group,
                        field_of(emission, index),
                        msg(
                            "Packet {number} may not follow packet 136: it is no infill packet, "
                            "or it holds for the other direction. Put it before.",
                            number=packet.number,
                        ),
                    )
    for sent in sending(design, 44, 66):
        if sent.infill and (sent.number == 66 or sent.packet.value("NID_XUSER") == 102):
            yield sent.remark(
                since_baseline_4(sent), msg("Subset-040 4.0.0 does not allow it as infill.")
            )


@rule("040/4.2.4.5.2", msg("As infill, a level transition at the reference has distance 0"))
def infill_transition(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 41):
        if sent.infill and sent.packet.value("D_LEVELTR") == NO_DISTANCE:
            yield sent.error(msg("As infill, D_LEVELTR must be 0 and not 32767."))


def transitions_now(sent: SentPacket) -> list[SentPacket]:
    """The orders in the same message that can change the level at the group."""
    return [
        order
        for order in sent.passage.of(41, 46)
        if order.infill == sent.infill and (order.number == 46 or immediate(order.packet))
    ]


def _stop(sent: SentPacket) -> bool:
    return sent.packet.value("V_MAIN") == 0


def _supervised(authority: Packet) -> int:
    beyond = max([0, *authority.values("D_DP"), *authority.values("D_OL")])
    return authority_length(authority) + beyond * step(authority)


def _covers(profile: SentPacket, needed: int) -> Iterator[Remark]:
    start, name, mark = _PROFILES[profile.number]
    steps = areas(profile.packet, start)
    if steps[0].start:
        yield profile.warning(
            msg(
                "It starts at {start} m. The train must already have the profile up to there.",
                start=metres(steps[0].start),
            )
        )
    end = next((each.start for each in steps if each.values[name] == mark), needed)
    if end < needed:
        yield profile.error(
            msg(
                "It ends at {end} m, but the authority is supervised up to {needed} m.",
                end=metres(end),
                needed=metres(needed),
            )
        )


def _may_follow(packet: Packet, reference: Packet) -> bool:
    allowed = _INFILL_V1 if packet.version in V1 else _INFILL_LATER
    return packet.number in allowed and reference.q_dir in (2, packet.q_dir)
