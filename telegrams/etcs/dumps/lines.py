"""What one line of a dump holds."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from telegrams.etcs.shaping.formats import FORMATS
from telegrams.etcs.shaping.text import parse_value
from telegrams.messages import Message, Refusal, msg

USER_SIZES = frozenset(form.user_bytes for form in FORMATS)
SHAPED_SIZES = frozenset(form.shaped_bytes for form in FORMATS)
SIZES = USER_SIZES | SHAPED_SIZES
BIT_COUNTS = frozenset(
    [*(8 * size for size in SIZES), *(n for form in FORMATS for n in (form.bits, form.user_bits))]
)
_FEWEST_BITS = 58
"""A header and packet 255."""

_BITS = re.compile("[01]+")
_BIT_WORDS = re.compile("[01]{11}(?: [01]{11})+")
_HEX_WORD = re.compile("(?:0[xX])?([0-9A-Fa-f]+)")
_BASE64 = re.compile("[0-9A-Za-z+/]*={0,2}")
_PREFIXED = r"(?:0[xX]|\\x|\$|&[hH])([0-9A-Fa-f]{1,2})[uU]?"
_PREFIXED_BYTES = re.compile(rf"(?:{_PREFIXED}(?![0-9A-Za-z])[\s,;]*)+")
_BARE_BYTES = re.compile(
    r"(?<!\w)[0-9A-Fa-f]{2}([,;] ?|[ \t:-])[0-9A-Fa-f]{2}(?:\1[0-9A-Fa-f]{2}){2,}(?!\w)"
)
_BYTE_LIST = re.compile(r"[0-9A-Fa-f]{2}(?:(?:[,;] ?|[:-])[0-9A-Fa-f]{2})*[,;:]?")
_SOURCE_CODE = re.compile(r"/\*[^*]*\*/|\s//\s.*|^[\w\s\[\]*=]*\{|\}[\s,;]*$|\\$")
_CELL = re.compile(r"""[^;,\t|:"'<>=()\[\]{}]+(?:={1,2}(?![\w+/=]))?""")
_LABELLED = re.compile(r"(.*[:=;\t])([^:=;\t]+)")
_LONG_VALUE = re.compile(r"[0-9A-Fa-f]{12}|[0-9A-Za-z+/]{28}|(?:\b[0-9A-Fa-f]{4} ){4}")
_CHECKSUM = re.compile(r"\b(?:[0-9a-fA-F]{64}|[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4,12}){4})\b")
_LONGEST_SEARCHED = 20_000
_LONGEST_LABELLED = 500


class DumpLine(NamedTuple):
    """A line that is not blank, with what it gives when it is read alone."""

    number: int
    text: str
    value: bytes | Refusal
    notes: tuple[Message, ...] = ()
    digits: str = ""
    """Its hex, bits or base64 without separators, if it holds nothing else."""
    in_columns: bool = False

    @property
    def whole(self) -> bool:
        return isinstance(self.value, bytes) and len(self.value) in SIZES


def read_line(number: int, text: str, wanted: frozenset[int]) -> DumpLine:
    """`wanted` has the sizes to choose where columns hold both user data and a shaped telegram."""
    if len(text) > _LONGEST_SEARCHED:
        return DumpLine(number, text, Refusal(msg("The line is far too long to be a telegram.")))
    if text.isalnum() and text.isascii():
        return DumpLine(number, text, *value_of(digits := digits_of(text)), digits)
    digits = digits_of(text)
    line = DumpLine(number, text, *_alone(text, digits), digits)
    if line.whole or not holds_data(text):
        return line
    return _from_columns(line, wanted) or line


def without_label(line: DumpLine) -> DumpLine:
    """The first line of a wrapped value, less the name that stands before it, if one does."""
    if line.digits or line.whole or not holds_data(line.text):
        return line
    found = _LABELLED.fullmatch(line.text[:_LONGEST_LABELLED])
    if not found or len(line.text) > _LONGEST_LABELLED or holds_data(found[1]):
        return line
    note = msg("“{text}” was passed over as a heading or a remark.", text=excerpt(found[1]))
    digits = digits_of(found[2])
    return DumpLine(line.number, line.text, value_of(digits)[0], (note,), digits)


def holds_data(text: str) -> bool:
    """Whether the text has more in it than a name, a number or a date would."""
    listed = _PREFIXED_BYTES.search(text)
    return bool(
        _LONG_VALUE.search(text) or _BARE_BYTES.search(text) or (listed and len(listed[0]) > 12)
    )


def digits_of(text: str) -> str:
    if text.startswith("0b") and len(text) - 2 in BIT_COUNTS and _BITS.fullmatch(text[2:]):
        return text[2:]
    if _BIT_WORDS.fullmatch(text):
        return text.replace(" ", "")
    if word := _HEX_WORD.fullmatch(text):
        return word[1].zfill(2) if word[1] != text else text
    text = _SOURCE_CODE.sub(" ", text).strip()
    if _PREFIXED_BYTES.fullmatch(unquoted := text.strip("\"';")):
        return "".join(each.zfill(2) for each in re.findall(_PREFIXED, unquoted))
    if _BYTE_LIST.fullmatch(text):
        return re.sub("[,;: -]", "", text)
    words = [found[1] if (found := _HEX_WORD.fullmatch(each)) else "" for each in text.split()]
    digits = "".join(words)
    if all(words) and (len(words) == 1 or _are_bits(digits) or not any(len(w) % 2 for w in words)):
        return digits
    return text if _BASE64.fullmatch(text) else ""


def value_of(digits: str) -> tuple[bytes | Refusal, tuple[Message, ...]]:
    """The bytes that hex, bits or base64 give, and the note that bits need."""
    try:
        if _are_bits(digits):
            note = msg("Read as {count} bits.", count=len(digits))
            return _from_bits(digits), (note,)
        return parse_value(digits), ()
    except Refusal as refusal:
        return Refusal(refusal.message), ()


def _are_bits(digits: str) -> bool:
    """With the length of a telegram in hex they are hex, which all zeros must stay."""
    count = len(digits)
    return count >= _FEWEST_BITS and count / 2 not in SIZES and bool(_BITS.fullmatch(digits))


def _from_bits(digits: str) -> bytes:
    size = -(-len(digits) // 8)
    if size in SIZES and len(digits) not in BIT_COUNTS:
        raise Refusal(
            msg(
                "{count} bits is not the length of user data (830 or 210) "
                "or of a shaped telegram (1023 or 341).",
                count=len(digits),
            )
        )
    return int(digits.ljust(8 * size, "0"), 2).to_bytes(size)


def _alone(text: str, digits: str) -> tuple[bytes | Refusal, tuple[Message, ...]]:
    if "\ufffd" in text and not digits:
        return Refusal(msg("The line holds bytes that are not text. Save the file as UTF-8.")), ()
    try:
        value = parse_value(text)
    except Refusal as refusal:
        return value_of(digits) if digits else (Refusal(refusal.message), ())
    if digits:
        return value_of(digits) if _are_bits(digits) else (value, ())
    # Words that happen to be base64 once their spaces are gone.
    if len(text.split()) > 2 and not holds_data(text):
        return Refusal(msg("The line is text, and holds no telegram.")), ()
    return value, ()


def _from_columns(line: DumpLine, wanted: frozenset[int]) -> DumpLine | None:
    """None unless the rest of the line is too little to be a part of the value."""
    cells = {cell: value_of(digits) for cell, digits in _cells(line.text)}
    values = {cell: value for cell, (value, _) in cells.items() if isinstance(value, bytes)}
    found = {cell: value for cell, value in values.items() if len(value) in SIZES}
    if not found and not line.digits:
        found = {cell: value for cell, value in values.items() if starts_as_header(value)}
    rest = line.text
    for cell in sorted(found, key=len, reverse=True):
        rest = rest.replace(cell, " ")
    if not found or holds_data(_CHECKSUM.sub("", rest)):
        return None
    chosen = {cell: value for cell, value in found.items() if len(value) in wanted} or found
    (cell, value), *others = chosen.items()
    if any(other != value for _, other in others) or line.text.count(cell) > 1:
        cause = msg("The line holds more than one telegram. Give each a line of its own.")
        return DumpLine(line.number, line.text, Refusal(cause), in_columns=True)
    note = msg(
        "Read the value of {size} bytes, and passed over the rest of the line: “{rest}”.",
        size=len(value),
        rest=excerpt(line.text.replace(cell, "…")),
    )
    return DumpLine(line.number, line.text, value, (note, *cells[cell][1]), in_columns=True)


def _cells(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch of the line that may be a value, with its digits."""
    cells = [each.strip() for each in _CELL.findall(text)]
    lists = [each[0] for kind in (_PREFIXED_BYTES, _BARE_BYTES) for each in kind.finditer(text)]
    for cell in (*cells, *lists, *(word for each in cells for word in each.split())):
        if holds_data(cell) and (digits := digits_of(cell)):
            yield cell, digits


def starts_as_header(value: bytes) -> bool:
    """Whether it can hold a telegram from a balise, of system version 1, 2 or 3."""
    return 8 * len(value) >= _FEWEST_BITS and value[0] >> 4 in (0x9, 0xA, 0xB)


def excerpt(text: str) -> str:
    shown = "".join(each if each.isprintable() else " " for each in text[:60])
    return shown + "…" if len(text) > 60 else shown
