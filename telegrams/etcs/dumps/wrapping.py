"""Tells one telegram on several lines from several telegrams on a line each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from telegrams.etcs.dumps.filling import is_one_telegram, used_bits
from telegrams.etcs.dumps.lines import (
    BIT_COUNTS,
    SHAPED_SIZES,
    SIZES,
    USER_SIZES,
    DumpLine,
    starts_as_header,
    value_of,
)
from telegrams.etcs.shaping.deshaper import Deshaped, deshape_all
from telegrams.etcs.shaping.recognition import looks_shaped
from telegrams.messages import Message, Refusal

MOST_LINES = 130
"""Of one telegram: a byte on each."""

_LENGTHS = BIT_COUNTS | {2 * size for size in SIZES} | {4 * -(-size // 3) for size in SIZES}
_LONGEST = max(_LENGTHS)
_USUAL_WIDTHS = frozenset((8, 16, 20, 24, 32, 40, 48, 50, 60, 64, 70, 72, 76, 78, 80, 100, 128))


class Wrapped(NamedTuple):
    """A value that takes so many lines."""

    lines: int
    value: bytes | Refusal
    notes: tuple[Message, ...] = ()


def unwrapped(lines: Sequence[DumpLine], after_a_piece: bool) -> Wrapped | None:
    """The value that begins on the first line and goes on below it, if there is one.

    Check bits prove that lines belong together, and so does reading as one telegram and its fill.
    Without proof the lines must be a block of their own, of a usual width, and none a telegram.
    `after_a_piece` says that the line above was a piece of something that could not be read.
    """
    block = _block(lines)
    if len(block) < 2:
        return None
    candidates = list(_of_telegram_length(block))[::-1]
    for count, value, notes in candidates:
        if _is_proven(block[:count], value):
            return Wrapped(count, value, notes)
    even = _evenly_wrapped(block)
    if after_a_piece or len(even) < 2 or any(line.whole for line in even):
        return None
    total = sum(len(line.digits) for line in even)
    for count, value, notes in candidates:
        fills = count <= len(even) and total % sum(len(each.digits) for each in even[:count]) == 0
        if fills and _is_likely(even[:count], value):
            return Wrapped(count, value, notes)
    return _of_any_length(even)


def _block(lines: Sequence[DumpLine]) -> Sequence[DumpLine]:
    """The lines of nothing but digits, up to a blank line."""
    if not lines[0].digits:
        return ()
    total = 0
    for count, (above, line) in enumerate(pairwise(lines), 1):
        total += len(above.digits)
        if not line.digits or line.number != above.number + 1 or total > 4 * _LONGEST:
            return lines[:count]
    return lines


def _evenly_wrapped(block: Sequence[DumpLine]) -> Sequence[DumpLine]:
    """Those as wide as the first, and a narrower one after them."""
    width = len(block[0].digits)
    for count, line in enumerate(block):
        if len(line.digits) != width:
            return block[: count + (len(line.digits) < width)]
    return block


def _of_telegram_length(
    block: Sequence[DumpLine],
) -> Iterator[tuple[int, bytes, tuple[Message, ...]]]:
    digits = block[0].digits
    for count, line in enumerate(block[1:], 2):
        if len(digits := digits + line.digits) > _LONGEST:
            return
        if len(digits) in _LENGTHS:
            value, notes = value_of(digits)
            if isinstance(value, bytes) and len(value) in SIZES:
                yield count, value, notes


def _is_proven(lines: Sequence[DumpLine], value: bytes) -> bool:
    if len(value) in SHAPED_SIZES:
        return isinstance(deshape_all([value])[0], Deshaped)
    return not any(map(_is_a_telegram, lines[1:])) and is_one_telegram(value)


def _is_likely(lines: Sequence[DumpLine], value: bytes) -> bool:
    cut_short = len(value) in USER_SIZES and looks_shaped(value)
    usual = len(lines[0].digits) in _USUAL_WIDTHS
    return usual and not cut_short and not any(map(_is_a_telegram, lines))


def _of_any_length(lines: Sequence[DumpLine]) -> Wrapped | None:
    value, notes = value_of("".join(line.digits for line in lines))
    if isinstance(value, Refusal) or len(value) > max(USER_SIZES) or not starts_as_header(value):
        return None
    # The first line may hold the whole telegram only if more than one stray line of fill follows.
    if any(map(_is_a_telegram, lines[len(lines) > 2 :])) or not is_one_telegram(value):
        return None
    return Wrapped(len(lines), value, notes)


def _is_a_telegram(line: DumpLine) -> bool:
    value = line.value
    return isinstance(value, bytes) and starts_as_header(value) and used_bits(value) is not None
