"""Headings that take two rows, joined into one."""

from itertools import pairwise

from telegrams.atc.words import BALISE_ORDER
from telegrams.exchange.lists.fields import field_for, is_known
from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.code_rows import INPUT_COLUMNS
from telegrams.exchange.tables.sheet import Cell, Worksheet
from telegrams.exchange.vocabulary import folded
from telegrams.messages import msg

_Row = dict[int, Cell]


def with_joined_headings(sheet: Worksheet, row: int) -> tuple[Worksheet, int]:
    """The sheet with one row of headings, and its number. `row` is either of two such rows."""
    numbers = list(sheet.rows)
    at = numbers.index(row) if row in sheet.rows else len(numbers)
    around = numbers[max(at - 1, 0) : at + 2]
    for upper, lower in pairwise(around):
        if joined := _joined(sheet.rows[upper], sheet.rows[lower]):
            rows = {n: joined if n == lower else cells for n, cells in sheet.rows.items()}
            repeats = (sheet.rows[upper], sheet.rows[lower])
            rows = {n: cells for n, cells in rows.items() if cells not in repeats or n == lower}
            note = msg(
                "Rows {upper} and {lower} were read together, as the headings {names}.",
                upper=upper,
                lower=lower,
                names=tuple(text_of(cell) for _, cell in sorted(joined.items())),
            )
            return Worksheet(**vars(sheet) | {"rows": rows, "notes": [*sheet.notes, note]}), lower
    return sheet, row


def _joined(upper: _Row, lower: _Row) -> _Row | None:
    """None unless the upper row says something that the lower needs."""
    above = {n: text for n, cell in upper.items() if (text := text_of(cell))}
    below = {n: text for n, cell in lower.items() if (text := text_of(cell))}
    numbers = [text for text in below.values() if text[0].isdigit()]
    if numbers not in ([], [column.key for column in INPUT_COLUMNS]):
        return None
    fields = {n: field_for(text) for n, text in below.items()}
    found: dict[int, str] = {}
    for column, key in fields.items():
        three = range(column, column + 3)
        if [fields.get(n) for n in three] == ["x", "y", "z"]:
            if name := _balise_over(above, three):
                found |= {n: name + word for n, word in zip(three, "XYZ", strict=True)}
        elif key == "telegram" and (name := _balise_over(above, range(column, column + 1))):
            found[column] = name
        elif column in above and key != field_for(both := f"{above[column]} {below[column]}") != "":
            found.setdefault(column, both)
        elif folded(below[column]) == "m" and fields.get(column - 1) == "km":
            found[column] = below[column]
    inherited = any(n not in below and is_known(text) for n, text in above.items())
    headings = [n for n in below if fields[n] or n in found or below[n] == above.get(n)]
    if found and 2 * len(headings) > len(below):
        return dict(above | {n: below[n] for n in headings} | found)
    return dict(above | below) if inherited and len(headings) == len(below) > 2 else None


def _balise_over(above: dict[int, str], columns: range) -> str:
    """The one balise that is named over these columns, or ""."""
    names = {field_for(above[n]) for n in columns if n in above}
    return name if len(names) == 1 and (name := names.pop()) in BALISE_ORDER else ""
