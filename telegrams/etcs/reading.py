"""From bits to named values."""

from functools import lru_cache
from typing import TypeAlias, cast

from bitstring import Bits, Reader

from telegrams.etcs.blocks import HEADER
from telegrams.etcs.faults import PacketPlace
from telegrams.etcs.nodes import Rest, Var
from telegrams.etcs.packets import END, layout_of
from telegrams.etcs.telegram import END_BITS, HEADER_BITS, Decoded, Packet
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.etcs.versions import ALL, version_of
from telegrams.etcs.walk import value_problem, walk
from telegrams.etcs.writing import header_values, wrong_length
from telegrams.messages import Message, Refusal, joined, msg

_HEAD_BITS = 23
_LENGTH_START = 10

_Read: TypeAlias = tuple[Packet, tuple[Message, ...]]

# The header is read before the version is known, and is the same in all of them.
_HEADER = tuple((node, VARIABLES[ALL[0]][node.name]) for node in HEADER)


def read_telegram(bits: Bits) -> Decoded:
    digits: str = bits.bin
    header, problems = _read_header(digits)
    version = version_of(header[1][1])
    packets, faults = _read_packets(version, digits[HEADER_BITS:])
    return Decoded(version, header, packets, (*problems, *faults))


@lru_cache(maxsize=1024)
def _read_packets(version: str, digits: str) -> tuple[tuple[Packet, ...], tuple[Message, ...]]:
    """All that follows the header, which duplicated balises have in common."""
    packets: list[Packet] = []
    problems: list[Message] = []
    start = 0
    while start + END_BITS <= len(digits):
        number = int(digits[start : start + END_BITS], 2)
        if number == END:
            return tuple(packets), tuple(problems)
        # A plan repeats the same packets, so first look up the bits that L_PACKET marks off.
        length = int(digits[start + _LENGTH_START : start + _HEAD_BITS] or "0", 2)
        found = _remembered(version, number, digits[start : start + length]) if number else None
        packet, faults = found or _read_packet(version, number, Bits(bin=digits[start:]))
        packets.append(packet)
        problems += faults
        start += packet.bits
    size = HEADER_BITS + len(digits)
    raise Refusal(msg("The data ends after {size} bits without packet 255", size=size))


def _read_header(digits: str) -> tuple[tuple[tuple[str, int], ...], list[Message]]:
    if len(digits) < HEADER_BITS:
        raise Refusal(
            msg("The data has {size} bits, and the header alone needs 50", size=len(digits))
        )
    value = int(digits[:HEADER_BITS], 2)
    left = HEADER_BITS
    place = PacketPlace(None)
    fields, problems = [], []
    for (node, variable), (name, width, valid) in zip(_HEADER, header_values(ALL[0]), strict=True):
        left -= width
        raw, value = divmod(value, 1 << left)
        fields.append((name, raw))
        if raw not in valid and (problem := value_problem(node, variable, place, raw)):
            problems.append(problem)
    return tuple(fields), problems


@lru_cache(maxsize=4096)
def _remembered(version: str, number: int, digits: str) -> _Read | None:
    """None if these bits are not one whole packet; reading on in the telegram then tells why."""
    try:
        return _read_packet(version, number, Bits(bin=digits))
    except Refusal:
        return None


def _read_packet(version: str, number: int, bits: Bits) -> _Read:
    """The packet that these bits begin with."""
    layout = layout_of(version, number)
    source = _BitSource(Reader(bits))
    steps = walk(layout, version, source)
    if source.length not in (None, source.used):
        raise source.lost(wrong_length(PacketPlace(layout.number), source.length or 0, source.used))
    packet = Packet(version, tuple([(step.node.name, step.raw) for step in steps]))
    return packet, tuple(source.problems)


class _BitSource:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.available = reader.remaining
        self.used = 0
        self.length: int | None = None
        self.problems: list[Message] = []

    def number(self, node: Var, variable: Variable, place: PacketPlace) -> int:
        self._claim(variable.width, node.name, place)
        raw = cast(int, self.reader.read_value(f"u{variable.width}"))
        if problem := value_problem(node, variable, place, raw):
            self.problems.append(problem)
        if node.name == "L_PACKET":
            self.length = raw
        return raw

    def rest(self, node: Rest, place: PacketPlace) -> str:
        width = max((self.length or 0) - self.used, 0)
        self._claim(width, node.name, place)
        return str(self.reader.read_bits(width).bin)

    def lost(self, cause: Message) -> Refusal:
        """A spare qualifier is a likely reason for losing the way, so name bad values too."""
        return Refusal(joined([cause, *self.problems[:3]], ". "))

    def _claim(self, width: int, name: str, place: PacketPlace) -> None:
        self.used += width
        if self.used <= self.available:
            return
        if self.length is not None and self.length < self.used:
            cause = msg("lies beyond the {length} bits that L_PACKET states", length=self.length)
        else:
            cause = msg("the data ends here, without packet 255")
        raise self.lost(place.fault(name, cause))
