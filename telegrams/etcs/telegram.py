"""Telegrams as values. They check nothing themselves: the codec does, whoever made them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from telegrams.etcs.versions import VERSIONS, known_version
from telegrams.messages import Message, Refusal, joined, msg

LONG_BITS = 830
HEADER_BITS = 50
END_BITS = 8

Field: TypeAlias = tuple[str, int | str]
Fields: TypeAlias = tuple[Field, ...]

END_FIELD: Field = ("NID_PACKET", 255)
_MARKER_BITS = 14  # packet 0, which has no L_PACKET to say so


class Header(NamedTuple):
    version: str
    n_pig: int
    n_total: int
    m_dup: int
    m_mcount: int
    nid_c: int
    nid_bg: int
    q_link: int

    @property
    def fields(self) -> tuple[tuple[str, int], ...]:
        return (
            ("Q_UPDOWN", 1),
            ("M_VERSION", VERSIONS[known_version(self.version)]),
            ("Q_MEDIA", 0),
            ("N_PIG", self.n_pig),
            ("N_TOTAL", self.n_total),
            ("M_DUP", self.m_dup),
            ("M_MCOUNT", self.m_mcount),
            ("NID_C", self.nid_c),
            ("NID_BG", self.nid_bg),
            ("Q_LINK", self.q_link),
        )


@dataclass(frozen=True)
class Packet:
    """Fields in wire order, NID_PACKET and L_PACKET included. Only DATA is a string.

    Many telegrams share one packet, so it keeps what has been looked up in it.
    """

    version: str
    fields: Fields

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def number(self) -> int:
        return self.value("NID_PACKET")

    @cached_property
    def q_dir(self) -> int | None:
        return None if self.number == 0 else self.value("Q_DIR")

    @cached_property
    def bits(self) -> int:
        """The packet's size."""
        return _MARKER_BITS if self.number == 0 else self.value("L_PACKET")

    def value(self, name: str) -> int:
        """The first value of this variable."""
        try:
            return self._firsts[name]
        except KeyError:
            raise Refusal(msg("The packet has no variable {name}", name=name)) from None

    def values(self, name: str) -> list[int]:
        return [raw for found, raw in self.fields if found == name and isinstance(raw, int)]

    @cached_property
    def plain(self) -> bool:
        """It holds only names and whole numbers, in tuples. True and 1.0 equal 1, but are none."""
        return (
            type(self.version) is str
            and type(self.fields) is tuple
            and all(
                type(pair) is tuple
                and len(pair) == 2
                and type(pair[0]) is str
                and type(pair[1]) is int
                for pair in self.fields
            )
        )

    @cached_property
    def _firsts(self) -> dict[str, int]:
        return {name: raw for name, raw in reversed(self.fields) if isinstance(raw, int)}

    @cached_property
    def _hash(self) -> int:
        """Of the numbers alone, since the hash of a string differs between processes."""
        return hash(tuple([raw for _, raw in self.fields if not isinstance(raw, str)]))


class Telegram(NamedTuple):
    """Packet 255 is implied, and is not among `packets`."""

    header: Header
    packets: tuple[Packet, ...]

    @property
    def fields(self) -> Fields:
        return _all_fields(self.header.fields, self.packets)

    @property
    def used_bits(self) -> int:
        return HEADER_BITS + sum(packet.bits for packet in self.packets) + END_BITS


@dataclass(frozen=True, slots=True)
class Decoded:
    """What some user data holds, bad values included."""

    version: str
    header_fields: tuple[tuple[str, int], ...]
    packets: tuple[Packet, ...]
    problems: tuple[Message, ...]

    @property
    def fields(self) -> Fields:
        return _all_fields(self.header_fields, self.packets)

    @property
    def telegram(self) -> Telegram:
        if self.problems:
            raise Refusal(joined(self.problems, ". "))
        header = Header(self.version, *[raw for _, raw in self.header_fields[3:]])
        return Telegram(header, self.packets)


def _all_fields(header: Fields, packets: tuple[Packet, ...]) -> Fields:
    return (*header, *[field for packet in packets for field in packet.fields], END_FIELD)
