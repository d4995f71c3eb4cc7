"""Reads lists, distances, levels and group names out of packets. Lengths are millimetres."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from telegrams.etcs.telegram import Packet

NO_DISTANCE = 32767
"""Now, unlimited or no condition, as the variable has it."""
MARKERS = (0, 200)
TEXTS = (72, 73, 74, 76)
SHUNTING = 1
"""M_MAMODE."""

_STEPS = (100, 1000, 10_000)
_LEVELS = {0: "L0", 2: "L1", 3: "L2", 4: "L3"}


class Identity(NamedTuple):
    nid_c: int
    nid_bg: int


class PacketArea(NamedTuple):
    start: int
    end: int
    values: dict[str, int]


def elements(packet: Packet, first: str) -> list[dict[str, int]]:
    """The elements of the list whose first variable is `first`, each with its first values."""
    found: list[dict[str, int]] = []
    for name, raw in packet.fields:
        if name == first:
            found.append({})
        if found and isinstance(raw, int):
            found[-1].setdefault(name, raw)
    return found


def step(packet: Packet) -> int:
    """The length of one unit of the packet's Q_SCALE."""
    return _STEPS[packet.value("Q_SCALE")]


def distance(packet: Packet, name: str) -> int:
    return packet.value(name) * step(packet)


def areas(packet: Packet, start: str, length: str = "") -> list[PacketArea]:
    """A list whose distances count from start to start, measured from the location reference."""
    found, at, unit = [], 0, step(packet)
    for values in elements(packet, start):
        at += values[start] * unit
        found.append(PacketArea(at, at + values.get(length, 0) * unit, values))
    return found


def level_name(code: int, nid_ntc: int | None) -> str:
    """As the plan writes it."""
    return _LEVELS.get(code, f"NTC:{nid_ntc}")


@lru_cache(maxsize=256)
def levels(packet: Packet) -> tuple[str, ...]:
    """The priority list of packet 41 or 46."""
    listed = elements(packet, "M_LEVELTR")
    return tuple(level_name(each["M_LEVELTR"], each.get("NID_NTC")) for each in listed)


def immediate(packet: Packet) -> bool:
    """Whether packet 41 takes effect at the group itself."""
    return packet.value("D_LEVELTR") in (0, NO_DISTANCE)


def named_groups(packet: Packet, nid_c: int) -> Iterator[tuple[Identity, dict[str, int]]]:
    """The groups of packet 5, 49, 79, 90 or 136. A country holds until the next one is named."""
    for values in elements(packet, "D_LINK" if packet.number == 5 else "Q_NEWCOUNTRY"):
        nid_c = values.get("NID_C", nid_c)
        yield Identity(nid_c, values["NID_BG"]), values


def authority_length(packet: Packet) -> int:
    """From the location reference to the end of the authority in packet 12."""
    return (sum(packet.values("L_SECTION")) + packet.value("L_ENDSECTION")) * step(packet)
