"""What a spreadsheet's formats, merged cells and hidden rows mean, whatever the kind of file."""

import datetime
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from telegrams.exchange import limits
from telegrams.exchange.tables.sheet import Cell, Spoilt, Worksheet, letters, runs
from telegrams.exchange.transfer import some
from telegrams.messages import msg

STRUCK = Spoilt(msg("The text is struck through. Delete it, or take the line away."))
_KM_FORMAT = re.compile(r'[0#]+(\\\+|"\+"|\+)000([.,][0#]+)?')
_SCALED = re.compile(r"%|[0#],+($|[^0#,])")


class MergedCells(NamedTuple):
    """Merged cells. Rows and columns count from 1, and the last are included."""

    top: int
    bottom: int
    left: int
    right: int


def spread(sheet: Worksheet, areas: Iterable[MergedCells], cells: int) -> int:
    """A cell merged downwards holds for each row. One merged sideways fits only one column.

    Returns the file's number of `cells` with those that this adds.
    """
    numbers = sorted(sheet.rows)
    for top, bottom, left, right in areas:
        if (first := sheet.rows.get(top, {}).get(left)) is None:
            continue
        rows = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        columns = range(left + 1, min(right, limits.MOST_COLUMNS) + 1)
        cells += len(rows) * (len(columns) + 1)
        limits.require_extent(cells=cells)
        name = f"{letters(left)}{top}:{letters(right)}{bottom}"
        cause = msg("The cell is merged across columns ({cells}).", cells=name)
        for number in rows:
            sheet.rows[number] |= {left: first} | dict.fromkeys(columns, Spoilt(cause))
    return cells


def number_cell(value: float, shape: str) -> Cell:
    """Excel keeps 15 digits. A format that adds zeros or a plus sign is part of what was meant."""
    number = Decimal(f"{value:.15g}")
    if not number.is_finite() or abs(number) >= 10**15 or _SCALED.search(shape):
        cause = msg("The cell holds {value}, which is not what it shows.", value=str(value)[:40])
        return Spoilt(cause)
    if _KM_FORMAT.fullmatch(shape) and number >= 0:
        return f"{number // 1000}+{number % 1000:f}"
    if re.fullmatch("00+", shape) and number >= 0 and number == int(number):
        return str(int(number)).zfill(len(shape))
    if shape.endswith("0.000") and number == round(number, 3):
        return round(number, 3)
    return number


def date_cell(value: object) -> Cell:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    cause = msg(
        "Excel has made this a date or time, {value}, and what was typed is lost. Format the "
        "column as text and type the value again.",
        value=str(value),
    )
    return Spoilt(cause, value if type(value) is datetime.date else None)


def note_hidden(sheet: Worksheet, rows: Sequence[int], columns: Sequence[int]) -> None:
    if rows:
        note = msg(
            "{sheet}: hidden rows were read like the others: {rows}.",
            sheet=sheet.name,
            rows=some(runs(rows)),
        )
        sheet.notes.append(note)
    if columns:
        note = msg(
            "{sheet}: hidden columns were read like the others: {columns}.",
            sheet=sheet.name,
            columns=some([letters(n) for n in sorted(columns)]),
        )
        sheet.notes.append(note)
