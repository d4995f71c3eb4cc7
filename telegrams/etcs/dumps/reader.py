"""Finds the values in a dump, in order, and says how each was read."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from telegrams.etcs.dumps.lines import (
    SHAPED_SIZES,
    SIZES,
    DumpLine,
    excerpt,
    holds_data,
    read_line,
    without_label,
)
from telegrams.etcs.dumps.listings import listed
from telegrams.etcs.dumps.wrapping import MOST_LINES, Wrapped, unwrapped
from telegrams.etcs.shaping.deshaper import Deshaped, deshape_all
from telegrams.etcs.shaping.formats import LONG
from telegrams.etcs.shaping.text import parse_value
from telegrams.messages import Message, Refusal, msg
from telegrams.textfile import encoding_of

LARGEST_DUMP = 20_000
"""In bytes or characters, where one telegram is asked for."""

_MOST_WAITING = 20 * MOST_LINES
_REMARK = re.compile(
    # "#1" is a number, and "#N/A" or "#REF!" a spreadsheet's error in the first column.
    r"#(?!\d|[A-ZÅÄÖ/0]+[!?]?[;,\t|]).*|[;,|\s]+|```\w*"
    r"|//(?:\s.*)?|/\*.*\*/|-----(?:BEGIN|END) [\w ]*-----|-{3,}|\}[,;]?|</[\w:.-]+>"
    r"|(?:[\w*]+ )+[\w*]+(?:\[\w*\])* *= *(?:\{|\d{1,4};)?"
)
_TITLE = re.compile(
    r"(?:(?:euro)?(?:telegram|balis)|nid_bg|grupp|group|user data|användardata|shaped|hex\b).*"
    r"|.*\w:|\[[^\[\]]*\w\]|sep=.",
    re.IGNORECASE,
)
_ROW_WITH_A_NUMBER = re.compile(r'(?:^|[;,\t|])[ "]*\d+[ "]*[;,\t|]|[;\t|][ "]*\d+"?$|^[\d ]+$')


class DumpValue(NamedTuple):
    """What begins on a line. `value` is None for a line that was passed over."""

    line: int
    value: bytes | Refusal | None
    notes: tuple[Message, ...] = ()


def values_in(
    lines: Iterable[tuple[int, str | Refusal]], wanted: frozenset[int] = SIZES
) -> Iterator[DumpValue]:
    """Takes the lines that are not blank, stripped and numbered, however many there are."""
    reader = _Reader()
    for number, text in lines:
        if isinstance(text, Refusal):
            reader.waiting.append(DumpLine(number, "", text))
        elif value := _plain(text):
            if reader.waiting:
                reader.waiting.append(DumpLine(number, text, value))
                yield from reader.take()
            else:
                reader.begun = True
                yield DumpValue(number, value)
        else:
            reader.waiting.append(read_line(number, text, wanted))
        if len(reader.waiting) > _MOST_WAITING:
            yield from reader.take(leave=2 * MOST_LINES)
    yield from reader.take()


def raw_values(data: bytes) -> list[DumpValue]:
    """The telegrams of a file that holds their bytes and no text. Empty for any other file."""
    if found := _raw_values(data):
        return found
    # A line end after the bytes counts as such only if the check bits prove the rest.
    for end in (b"\n", b"\r\n"):
        value = data.removesuffix(end)
        if len(value) in SHAPED_SIZES and isinstance(deshape_all([value])[0], Deshaped):
            return _raw_values(value)
    return []


def _raw_values(data: bytes) -> list[DumpValue]:
    sizes = [each for each in SIZES if each == len(data)] or [
        each for each in SHAPED_SIZES if data and len(data) % each == 0
    ]
    if not sizes or _is_text(data[:1024]):
        return []
    for size in sizes:
        values = [data[start : start + size] for start in range(0, len(data), size)]
        if len(values) == 1 or isinstance(deshape_all(values[:1])[0], Deshaped):
            note = msg("The file is not text. Read as {size} raw bytes.", size=size)
            return [DumpValue(number, value, (note,)) for number, value in enumerate(values, 1)]
    return []


def only_value(dump: str | bytes) -> tuple[bytes, tuple[Message, ...]]:
    """The one telegram in pasted text or in a file, with its notes. Raises `Refusal`."""
    if len(dump) > LARGEST_DUMP:
        raise Refusal(msg("This is far too long to be one telegram."))
    found = raw_values(dump) if isinstance(dump, bytes) else []
    if not found:
        text = dump if isinstance(dump, str) else dump.decode(encoding_of(dump), "replace")
        lines = (line.lstrip("\ufeff").strip() for line in re.split("\r\n|\r|\n", text))
        found = list(values_in((number, line) for number, line in enumerate(lines, 1) if line))
    given = [each for each in found if each.value is not None]
    for each in given:
        if isinstance(each.value, Refusal):
            cause = msg("Line {line}: {cause}", line=each.line, cause=each.value.message)
            raise each.value if len(given) == 1 else Refusal(cause)
    match given:
        case [DumpValue(value=bytes(value))]:
            return value, tuple(note for each in found for note in each.notes)
        case []:
            raise Refusal(msg("The value is empty."))
    raise Refusal(
        msg(
            "Lines {first} and {second} are not parts of one telegram. Give one at a time.",
            first=given[0].line,
            second=given[1].line,
        )
    )


def _plain(text: str) -> bytes | None:
    """The quick way for a line that is a whole value and cannot be a part of a wrapped one."""
    try:
        value = parse_value(text) if text.endswith("=") else bytes.fromhex(text)
    except (ValueError, Refusal):
        return None
    size = len(value)
    return value if size in SIZES and (size >= LONG.user_bytes or " " not in text) else None


def _is_text(data: bytes) -> bool:
    text = data.decode(encoding_of(data), "replace")
    plain = sum(each.isascii() and (each.isprintable() or each.isspace()) for each in text)
    return plain >= 0.8 * len(text)


class _Reader:
    """Holds lines back until those below them show what they are."""

    def __init__(self) -> None:
        self.waiting: list[DumpLine] = []
        self.begun = False
        self.piece_on = -1

    def take(self, leave: int = 0) -> Iterator[DumpValue]:
        lines, place = self.waiting, 0
        words: list[DumpLine] = []
        while place < len(lines) - leave:
            line, below = lines[place], lines[place : place + MOST_LINES]
            if wrapped := listed(below) or self._unwrapped(below):
                yield from self._above(words, None)
                place += wrapped.lines
                yield from _joined(line.number, lines[place - 1].number, wrapped)
                continue
            place += 1
            if _REMARK.fullmatch(line.text) or _is_words(line):
                words.append(line)
            else:
                yield from self._above(words, line)
                self.piece_on = line.number if line.digits and not line.whole else -1
                yield DumpValue(line.number, line.value, line.notes)
        self.waiting = lines[place:]
        yield from (_passed(each, bool(_REMARK.fullmatch(each.text))) for each in words)

    def _unwrapped(self, lines: list[DumpLine]) -> Wrapped | None:
        first = without_label(lines[0])
        found = unwrapped([first, *lines[1:]], self.piece_on == first.number - 1)
        if found and first is not lines[0]:
            return found._replace(notes=(*first.notes, *found.notes))
        return found

    def _above(self, words: list[DumpLine], value: DumpLine | None) -> Iterator[DumpValue]:
        """The lines of words above a value, which is None if it is wrapped.

        Among rows of columns such a line is a row that lacks its telegram, and is refused.
        """
        for line in words:
            if value is None or _REMARK.fullmatch(line.text):
                heading = True
            elif value.in_columns:
                heading = not (self.begun or _ROW_WITH_A_NUMBER.search(line.text))
            else:
                heading = bool(_TITLE.fullmatch(line.text))
            yield _passed(line, heading)
        words.clear()
        self.begun = True


def _is_words(line: DumpLine) -> bool:
    is_hex = re.fullmatch("[0-9A-Fa-f]+", line.digits) and not line.text.isdecimal()
    return bool(line.text) and not (line.whole or is_hex or holds_data(line.text))


def _passed(line: DumpLine, heading: bool) -> DumpValue:
    if not heading:
        return DumpValue(line.number, line.value, line.notes)
    note = msg("“{text}” was passed over as a heading or a remark.", text=excerpt(line.text))
    return DumpValue(line.number, None, (note,))


def _joined(first: int, last: int, wrapped: Wrapped) -> Iterator[DumpValue]:
    value = wrapped.value
    if isinstance(value, bytes) and len(value) > max(SIZES) and (several := raw_values(value)):
        note = msg(
            "Lines {first} to {last} were read as {count} telegrams.",
            first=first,
            last=last,
            count=len(several),
        )
        yield DumpValue(first, None, (note, *wrapped.notes))
        yield from (DumpValue(first, each.value) for each in several)
    else:
        note = msg("Lines {first} to {last} were read as one value.", first=first, last=last)
        yield DumpValue(first, value, (note, *wrapped.notes))
