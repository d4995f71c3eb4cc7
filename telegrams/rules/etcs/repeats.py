"""How often a packet may stand in one message, and how long its lists may be."""

from collections import defaultdict
from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending, towards
from telegrams.etcs.contents import elements
from telegrams.etcs.telegram import Packet
from telegrams.findings import Remark
from telegrams.messages import msg
from telegrams.rules.clashes import clashes
from telegrams.rules.registry import rule

_REPEATABLE = (0, 6, 44, 65, 66, 88, 136, 145, 200, 254)
_MOST_REPEATS = 10

# By packet: the variable that starts an element, and the most elements before and from version 3.
_LISTS = {
    5: ("D_LINK", 30, 30),
    12: ("L_SECTION", 5, 5),
    49: ("NID_BG", 15, 15),
    51: ("D_AXLELOAD", 15, 15),
    52: ("D_PBD", 3, 6),
    67: ("D_TRACKCOND", 5, 5),
    68: ("D_TRACKCOND", 20, 20),
    69: ("D_TRACKCOND", 5, 5),
    70: ("D_SUITABILITY", 3, 3),
    80: ("D_MAMODE", 3, 3),
    206: ("D_TRACKCOND", 20, 20),
    207: ("D_SUITABILITY", 3, 3),
}


@rule("026/8.4.1.4", msg("A message has one packet of each number for each direction"))
def once_a_direction(design: Design) -> Iterator[Remark]:
    for passage in broadcast(design).passages:
        if len({sent.number for sent in passage.packets}) == len(passage.packets):
            continue
        by_number: dict[int, list[SentPacket]] = defaultdict(list)
        for sent in sorted(passage.packets, key=lambda each: each.by_hand):
            by_number[sent.number].append(sent)
        for number, (_, *repeats) in by_number.items():
            for sent in repeats if number not in _REPEATABLE else ():
                yield sent.error(
                    msg(
                        "The group already sends this packet {direction}.",
                        direction=towards(passage.direction),
                    )
                )


@rule("026/8.4.1.4.2", msg("Speed restrictions in one message have different identities"))
def distinct_restrictions(design: Design) -> Iterator[Remark]:
    return _distinct(design, 65, "NID_TSR", free=255)


@rule("026/8.4.1.4.3", msg("Revocations in one message have different identities"))
def distinct_revocations(design: Design) -> Iterator[Remark]:
    return _distinct(design, 66, "NID_TSR")


@rule("026/8.4.1.4.4", msg("A message has one infill reference for each direction"))
def one_infill_reference(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 136):
        first = sent.passage.of(136)[0]
        if sent.infill or _body(sent.packet) != _body(first.packet):
            yield sent.error(
                msg("A telegram has one for each direction, and all of a group name one group.")
            )


@rule("026/8.4.1.4.5", msg("Level crossings in one message have different identities"))
def distinct_crossings(design: Design) -> Iterator[Remark]:
    return _distinct(design, 88, "NID_LX")


@rule("026/8.4.1.4.9", msg("Cover orders in one message are for different covers"))
def distinct_covers(design: Design) -> Iterator[Remark]:
    return _distinct(design, 6, "NID_VBCMK", "NID_C")


@rule("040/4.3.2.1:packets", msg("A message has at most 10 each of packets 6, 65 and 88"))
def ten_at_most(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 6, 65, 88):
        if sent in sent.passage.of(sent.number)[_MOST_REPEATS:]:
            yield sent.error(msg("A message holds at most 10 of these for one direction."))


@rule("040/4.3.2.1", msg("No list is longer than every train can store"))
def list_lengths(design: Design) -> Iterator[Remark]:
    for sent in sending(design, *_LISTS):
        name, before, since = _LISTS[sent.number]
        third = sent.packet.version == "3.0"
        yield from _at_most(sent, name, len(sent.packet.values(name)), since if third else before)
        if sent.number == 51:
            for segment in elements(sent.packet, name):
                yield from _at_most(sent, "V_AXLELOAD", segment["N_ITER"], 13 if third else 3)


@rule("026/3.13.2.3.7.11", msg("National values have at most 2 Kv sets and 5 steps of a factor"))
def correction_factors(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 3, 203):
        kinds = sent.packet.values("Q_NVKVINTSET")
        if len(set(kinds)) < len(kinds):
            yield sent.error(msg("There may be one Kv set for freight and one for passengers."))
        for kv_set in elements(sent.packet, "Q_NVKVINTSET"):
            yield from _at_most(sent, "V_NVKVINT", kv_set["N_ITER"] + 1, 5)
        yield from _at_most(sent, "L_NVKRINT", len(sent.packet.values("L_NVKRINT")), 5)


@rule("026/3.13.2.3.7.11:first", msg("The first step of Kv and of Kr begins at 0"))
def first_steps(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 3, 203):
        speeds = [kv_set["V_NVKVINT"] for kv_set in elements(sent.packet, "Q_NVKVINTSET")]
        firsts = {"V_NVKVINT": speeds, "L_NVKRINT": sent.packet.values("L_NVKRINT")[:1]}
        for name, values in firsts.items():
            if any(values):
                yield sent.error(msg("The first step of {name} must be 0.", name=name))


def _at_most(sent: SentPacket, name: str, count: int, most: int) -> Iterator[Remark]:
    if count > most:
        yield sent.error(
            msg(
                "The list of {name} has {count} elements; {most} are allowed.",
                name=name,
                count=count,
                most=most,
            )
        )


def _distinct(
    design: Design, number: int, *names: str, free: int | None = None
) -> Iterator[Remark]:
    def key(sent: SentPacket) -> tuple[object, ...] | None:
        values = [sent.packet.value(name) for name in names]
        return None if values == [free] else (sent.passage, *values)

    for sent, _ in clashes(sending(design, number), key):
        yield sent.error(
            msg(
                "Another one in the message also has {name} {value}.",
                name=names[0],
                value=sent.packet.value(names[0]),
            )
        )


def _body(packet: Packet) -> list[tuple[str, int | str]]:
    return [field for field in packet.fields if field[0] != "Q_DIR"]
