"""A packet as one line: `P45 Q_DIR=1 NID_MN=24021`."""

import re
from functools import lru_cache

from telegrams.etcs.bcd import SHORT_NUMBER, bcd, bcd_digits
from telegrams.etcs.faults import PacketPlace, shown
from telegrams.etcs.packets import layout_of
from telegrams.etcs.telegram import Packet
from telegrams.etcs.variables import VARIABLES, Variable
from telegrams.etcs.versions import known_version
from telegrams.etcs.writing import (
    DERIVED,
    FieldSource,
    Pair,
    does_not_fit,
    numbered,
    write_from,
)
from telegrams.messages import Refusal, msg

__all__ = ["SHORT", "bcd", "bcd_digits", "packet_text", "parse_packet", "value_text"]

SHORT = "short"
"""Stands for the NID_RADIO that has no digits."""

_NUMBER = re.compile(r"P(0|[1-9][0-9]{0,2})")
_DIGITS = re.compile(r"[0-9]{1,20}")


def parse_packet(text: str, version: str) -> Packet:
    if not isinstance(text, str):
        raise Refusal(msg("A packet is a line of text, not {value}", value=shown(text)))
    return _parse(text, known_version(version))


def packet_text(packet: Packet) -> str:
    words = [
        f"{name}={value_text(packet.version, name, raw)}"
        for name, raw in packet.fields
        if name not in DERIVED
    ]
    return " ".join([f"P{packet.number}", *words])


def value_text(version: str, name: str, raw: int | str) -> str:
    """A raw value as it is typed. Bad BCD is shown in hexadecimal, which cannot be typed back."""
    variable = VARIABLES[known_version(version)].get(name)
    if isinstance(raw, str) or variable is None or not variable.bcd:
        return str(raw)
    if variable.problem(raw):
        return f"0x{raw:0{variable.width // 4}X}"
    return SHORT if raw == SHORT_NUMBER else bcd_digits(raw, variable.width)


@lru_cache(maxsize=4096)
def _parse(text: str, version: str) -> Packet:
    first, *words = text.split() or [""]
    if not _NUMBER.fullmatch(first):
        raise Refusal(
            msg(
                "A packet begins with P and its number, such as P45, not {value}",
                value=shown(first),
            )
        )
    number = layout_of(version, int(first[1:])).number
    pairs: list[Pair] = []
    for word in words:
        name, equals, value = word.partition("=")
        if not equals:
            raise Refusal(
                msg(
                    "Packet {number}: {word} is not written as NAME=value",
                    number=number,
                    word=shown(word),
                )
            )
        pairs.append((name, value))
    return write_from(version, _TextSource(numbered(version, number, pairs))).packet


class _TextSource(FieldSource):
    def convert(self, given: object, variable: Variable, place: PacketPlace) -> int:
        if isinstance(given, str):
            try:
                given = _typed_value(given, variable)
            except Refusal as refusal:
                raise Refusal(place.fault(variable.name, refusal.message)) from None
        return super().convert(given, variable, place)


def _typed_value(text: str, variable: Variable) -> int:
    if variable.name == "NID_RADIO" and text == SHORT:
        return SHORT_NUMBER
    if variable.bcd:
        return bcd(text, variable.width)
    if not _DIGITS.fullmatch(text):
        raise Refusal(does_not_fit(text, variable))
    if text != "0" and text.startswith("0"):
        # 0010 is as likely to be copied bits as the number ten.
        raise Refusal(msg("{value} must be decimal, without leading zeros", value=shown(text)))
    return int(text)
