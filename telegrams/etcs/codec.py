"""Makes, encodes and decodes balise telegrams. Whatever is not valid is refused by its path."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from bitstring import Bits

from telegrams.etcs.packets import END
from telegrams.etcs.reading import read_telegram
from telegrams.etcs.telegram import (
    END_BITS,
    HEADER_BITS,
    LONG_BITS,
    Decoded,
    Header,
    Packet,
    Telegram,
)
from telegrams.etcs.versions import version_of
from telegrams.etcs.writing import Pair, Written, numbered, pairs_of, write_header, write_packet
from telegrams.messages import Refusal, msg

__all__ = ["Decoded", "decode", "encode", "from_fields", "make_packet", "user_data"]

_LONG_BYTES = 104


def make_packet(version: str, number: int, fields: Iterable[Sequence[object]]) -> Packet:
    """A checked packet from (name, raw) pairs in wire order, without NID_PACKET and L_PACKET."""
    return write_packet(version, numbered(version, number, pairs_of(fields))).packet


def from_fields(fields: Iterable[Sequence[object]]) -> Telegram:
    """A checked telegram from all its pairs, header to packet 255. L_PACKET may be left out."""
    parts: list[list[Pair]] = [[]]
    for pair in pairs_of(fields):
        if pair[0] == "NID_PACKET":
            parts.append([])
        parts[-1].append(pair)
    header, *bodies = parts
    if [name for name, _ in header[:2]] != ["Q_UPDOWN", "M_VERSION"]:
        raise Refusal(msg("A telegram must begin with Q_UPDOWN and M_VERSION"))
    version = version_of(header[1][1])
    write_header(version, header)
    ends = [
        at for at, body in enumerate(bodies) if isinstance(body[0][1], int) and body[0][1] == END
    ]
    if not ends:
        raise Refusal(msg("A telegram must end with packet 255"))
    if ends[0] < len(bodies) - 1 or len(bodies[-1]) > 1:
        raise Refusal(msg("Nothing may follow packet 255"))
    return Telegram(
        Header(version, *[int(raw) for _, raw in header[3:] if isinstance(raw, int)]),
        tuple(write_packet(version, tuple(body)).packet for body in bodies[:-1]),
    )


def encode(telegram: Telegram) -> Bits:
    """The used bits, header to packet 255, however many. Every value is checked."""
    value, size = _write(telegram)
    return Bits(u=value, length=size)


def user_data(telegram: Telegram) -> bytes:
    """A long telegram's 830 bits, filled with ones, and two zero bits to complete the last byte."""
    value, size = _write(telegram)
    if size > LONG_BITS:
        sizes = tuple(
            msg("packet {number}: {size}", number=packet.number, size=packet.bits)
            for packet in telegram.packets
        )
        raise Refusal(
            msg(
                "The telegram needs {size} bits, and a balise holds {limit}: header 50, {packets}, "
                "packet 255: 8",
                size=size,
                limit=LONG_BITS,
                packets=sizes,
            )
        )
    fill = LONG_BITS - size
    filled = value << fill | (1 << fill) - 1
    return (filled << _LONG_BYTES * 8 - LONG_BITS).to_bytes(_LONG_BYTES)


def decode(data: bytes) -> Decoded:
    """Read user data up to packet 255. Refuses only data whose structure cannot be followed."""
    return read_telegram(Bits.from_bytes(data))


def _write(telegram: Telegram) -> tuple[int, int]:
    version = telegram.header.version
    value, size = write_header(version, telegram.header.fields), HEADER_BITS
    for packet in telegram.packets:
        written = _remembered(packet) if packet.plain else _written(packet)
        if packet.version != version:
            raise Refusal(
                msg(
                    "Packet {number} is made for version {made}, but the header says {version}",
                    number=packet.number,
                    made=packet.version,
                    version=version,
                )
            )
        value = value << written.size | written.value
        size += written.size
    return value << END_BITS | END, size + END_BITS


def _written(packet: Packet) -> Written:
    pairs = pairs_of(packet.fields)
    written = write_packet(packet.version, pairs)
    if len(written.packet.fields) != len(pairs):
        raise Refusal(msg("Packet {number} lacks L_PACKET", number=packet.number))
    return written


_remembered = lru_cache(maxsize=4096)(_written)
