"""Reads what xxd, hexdump -C and od print: an offset, bytes in hex, and perhaps their text."""

import re
from collections.abc import Sequence
from itertools import pairwise

from telegrams.etcs.dumps.lines import DumpLine
from telegrams.etcs.dumps.wrapping import Wrapped
from telegrams.messages import Refusal, msg

_BYTE = "[0-9A-Fa-f]{2}"
_ROW = re.compile(
    r"(?:0x)?(?P<offset>[0-9A-Fa-f]{4,16})h?(?:(?P<colon>:)\s*|\s+)"
    rf"(?P<bytes>(?:{_BYTE} ){{7}}{_BYTE}(?:  |-){_BYTE}(?: {_BYTE})*"
    rf"|(?:{_BYTE}){{1,4}}(?: (?:{_BYTE}){{1,4}})*)(?:(?:\s\s|\s[|>;]).*)?"
)
_BIT_GROUPS = re.compile("[01]{8}(?: [01]{8})*")
"""What xxd -b prints."""
_END = re.compile("[0-9A-Fa-f]{6,16}")
_REPEAT = "*"
_MOST_BYTES = 1 << 16


def listed(lines: Sequence[DumpLine]) -> Wrapped | None:
    """The bytes of the listing that begins on the first line, if its offsets count them."""
    first = _ROW.fullmatch(lines[0].text)
    if not first or len(lines) < 2 or lines[0].whole:
        return None
    readings = [_read(lines, base) for base in (16, 8, 10)]
    count, value = max(readings, key=lambda each: (each[0], -len(each[1])))
    if count < 2:
        return None
    # One line more that has an offset other than the first's is this listing with a gap in it.
    following = _ROW.fullmatch(lines[count].text) if count < len(lines) else None
    if lines[count - 1].text == _REPEAT or (following and int(following["offset"], 16)):
        return Wrapped(count, Refusal(msg("The offsets of this listing do not fit its bytes.")))
    group = len(first["bytes"].split()[0])
    if group > (4 if first["colon"] else 2) and not _in_bits(first):
        cause = msg("This listing has words whose bytes may be swapped. Use hexdump -C or xxd.")
        return Wrapped(count, Refusal(cause))
    return Wrapped(count, value, (msg("The offsets and the text beside them were passed over."),))


def _in_bits(row: re.Match[str]) -> bool:
    return bool(row["colon"] and _BIT_GROUPS.fullmatch(row["bytes"]))


def _read(lines: Sequence[DumpLine], base: int) -> tuple[int, bytes]:
    """How many lines agree with their offsets in this base, and their bytes."""
    value, row, start, count = b"", b"", 0, 0
    for above, line in pairwise([lines[0], *lines]):
        if line.text == _REPEAT and row:
            count += 1
            continue
        found = _ROW.fullmatch(line.text)
        try:
            offset = int(found["offset"] if found else line.text, base)
        except ValueError:
            break
        start = start if count else offset
        gap = offset - start - len(value)
        if above.text == _REPEAT and 0 < gap < _MOST_BYTES and gap % len(row) == 0:
            value += row * (gap // len(row))
        elif gap or not (found or _END.fullmatch(line.text)):
            break
        count += 1
        if not found:
            break
        groups = re.split("[ -]+", found["bytes"])
        if _in_bits(found):
            row = bytes(int(each, 2) for each in groups)
        else:
            row = bytes.fromhex("".join(groups))
        value += row
    return count, value
