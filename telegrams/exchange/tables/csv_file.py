"""CSV as people save it: any usual encoding, and comma, semicolon, tab or bar between fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from telegrams.exchange import limits
from telegrams.exchange.tables.sheet import Cell, HeadedTable, Spoilt, Value, Worksheet
from telegrams.exchange.tables.text import guarded, tidy, unguarded
from telegrams.messages import Message, Refusal, current_language, msg
from telegrams.textfile import decode_saved

_DELIMITERS = ";\t,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=\r|\n)', re.IGNORECASE)
_AS_FORMULA = re.compile(r'="([^"]*)"')
_ERROR = re.compile(r"#{3,}|#N/A|#[A-ZÄÖÅ/0]+[!?]")
_CONVERTED = re.compile(
    r"[0-9][.,][0-9]+E\+[0-9]{2}|[0-9]{2}[-.](jan|feb|mar|apr|ma[yj]|jun|jul|aug|sep|o[ck]t|nov|dec)",
    re.IGNORECASE,
)


def read_csv(content: bytes, encoding: str, known: Callable[[str], bool]) -> Worksheet:
    """`known` tells a heading, which settles the delimiter better than counting does."""
    limits.require_size(content)
    text, note = decode_saved(content, encoding)
    text = text.rstrip("\x1a")
    if "\0" in text:
        raise Refusal(msg("This is not a text file."))
    limits.require_extent(rows=max(text.count("\n"), text.count("\r")) - 1)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[:100_000], each, known))
    limits.require_extent(cells=text.count(delimiter) // 3)
    mark = {",": ".", ";": ","}.get(delimiter, "")
    sheet = Worksheet("", {}, [note] if note else [], typed=False, decimal_mark=mark)
    for number, fields in enumerate(_records(text, delimiter), 1):
        cells = {n: _cell(each) for n, raw in enumerate(fields, 1) if raw and (each := tidy(raw))}
        if cells:
            limits.require_extent(columns=max(cells))
            sheet.rows[number], sheet.widths[number] = cells, len(fields)
    return sheet


def write_csv(table: HeadedTable) -> bytes:
    """As Excel expects it in the reader's language. The mark tells Excel that it is UTF-8."""
    swedish = current_language() == "sv"

    def field(value: Value) -> Value:
        if isinstance(value, float) and swedish:
            return str(value).replace(".", ",")
        return guarded(value) if isinstance(value, str) else value

    out = io.StringIO()
    writer = csv.writer(out, delimiter=";" if swedish else ",")
    writer.writerow(head.title for head in table.heads)
    writer.writerows(map(field, row) for row in table.rows)
    return out.getvalue().encode("utf-8-sig")


def _fit(start: str, delimiter: str, known: Callable[[str], bool]) -> tuple[int, int, int]:
    reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = [row for row in islice(reader, 60) if len(row) > 1]
    if not rows:
        return 0, 0, 0
    [(width, count)] = Counter(map(len, rows)).most_common(1)
    headings = max(sum(map(known, row[: limits.MOST_COLUMNS])) for row in rows)
    return headings if headings > 1 else 0, count, width


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    # A space after a closing quotation mark is the one fault that strict reading may forgive.
    between = re.escape(delimiter)
    field = rf'(?:^|(?<={between}))( *"(?:[^"]|"")*+") *(?={between}|\r|$)'
    if re.search(rf'" +(?:{between}|\r|$)', text, re.MULTILINE):
        text = re.sub(field, r"\1", text, flags=re.MULTILINE)
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        for fields in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
            yield fields
    except csv.Error:
        raise Refusal(
            msg(
                "Row {row}: a quotation mark is not closed where its field ends, or a field is "
                "far too long.",
                row=number + 1,
            )
        ) from None


def _cell(text: str) -> Cell:
    if _ERROR.fullmatch(text):
        return Spoilt(shows_error(text))
    if _CONVERTED.fullmatch(text):
        cause = msg(
            "“{text}” is what Excel leaves of a text that it took for a number or a date. Format "
            "the column as text and type the value again.",
            text=text,
        )
        return Spoilt(cause)
    if (formula := _AS_FORMULA.fullmatch(text)) and formula[1].strip():
        return formula[1].strip()
    return unguarded(text)


def shows_error(text: str) -> Message:
    return msg("The cell shows the error {text}.", text=text[:40])
