"""Dialled numbers: one digit in four bits, from the left, with 0xF in the unused places."""

from functools import lru_cache

from telegrams.etcs.faults import shown
from telegrams.messages import Message, Refusal, msg

SHORT_NUMBER = (1 << 64) - 1
"""NID_RADIO without a digit: the train dials its stored short number."""


def bcd(digits: str, width_bits: int) -> int:
    """The raw value of a number. No digits is refused: a forgotten number is not SHORT_NUMBER."""
    places = width_bits // 4
    if not (isinstance(digits, str) and _is_decimal(digits) and len(digits) <= places):
        raise Refusal(
            msg(
                "{value} is not a number of 1 to {places} digits",
                value=shown(digits),
                places=places,
            )
        )
    return int(digits.ljust(places, "F"), 16)


@lru_cache(maxsize=256, typed=True)
def bcd_digits(raw: int, width_bits: int) -> str:
    """The inverse of `bcd`."""
    if problem := bcd_problem(raw, width_bits):
        raise Refusal(problem)
    return _nibbles(raw, width_bits).rstrip("F")


def bcd_problem(raw: int, width_bits: int) -> Message | None:
    fits = type(raw) is int and 0 <= raw < 1 << width_bits
    if fits and _is_decimal(_nibbles(raw, width_bits).rstrip("F")):
        return None
    value = f"0x{_nibbles(raw, width_bits)}" if fits else shown(raw)
    return msg(
        "{value} is not BCD: 1 to {places} decimal digits from the left, then only F",
        value=value,
        places=width_bits // 4,
    )


def _nibbles(raw: int, width_bits: int) -> str:
    return f"{raw:0{width_bits // 4}X}"


def _is_decimal(text: str) -> bool:
    return text.isascii() and text.isdigit()
