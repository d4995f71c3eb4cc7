"""A sheet with its headings found, and the faults of its cells gathered in one place."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from telegrams.exchange.tables.cells import decimal_mark_in, from_cell, text_of
from telegrams.exchange.tables.columns import Column, ColumnKind
from telegrams.exchange.tables.sheet import Cell, Spoilt, Worksheet, letters, runs
from telegrams.exchange.transfer import MOST_COLLECTED, Problem, some
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.plan.validation import InvalidPlan, validated
from telegrams.plan.values import Part

P = TypeVar("P", bound=Part)

_TITLE_ROWS = 50


@dataclass
class TableReport:
    problems: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def heading_row(sheet: Worksheet, known: Callable[[str], bool]) -> tuple[int, int]:
    """The row with the most known headings, and how many. Else the first that is fully wide."""
    rows = {n: _texts(cells) for n, cells in islice(sheet.rows.items(), _TITLE_ROWS)}
    # Numbers head the inputs of a code table, but fill its rows as well.
    scores = {n: sum(known(t) for t in set(ts) if not t.isdigit()) for n, ts in rows.items()}
    widest = max(map(len, rows.values()))
    best = max(scores, key=lambda n: (scores[n], -n))
    if scores[best] < 2:
        best = next(n for n, texts in rows.items() if len(texts) > 0.6 * widest or not widest)
    return best, scores[best]


def _texts(cells: Mapping[int, Cell]) -> list[str]:
    return [text for cell in cells.values() if (text := text_of(cell))]


class Grid:
    """`places` gives the columns that are read for each key; its owner fills it in."""

    def __init__(self, sheet: Worksheet, row: int, report: TableReport) -> None:
        self.sheet, self.row, self.report = sheet, row, report
        top = sheet.rows.get(row, {})
        self.body = {n: cells for n, cells in sheet.rows.items() if n > row and cells != top}
        used = {column for cells in self.body.values() for column in cells}
        self.headings = {n: text_of(top.get(n, "")) for n in sorted(used | top.keys())}
        self.used = used
        self.places: dict[str, list[int]] = {}
        self._marks: dict[int, str] = {}
        self._failed: dict[int, set[str]] = {}
        report.notes += sheet.notes
        self._require_even_rows()

    def skip_title(self, least: int) -> None:
        """A row above the headings with `least` cells or more may be data that sorting moved."""
        above = [n for n in self.sheet.rows if n < self.row]
        for number in above:
            if len(_texts(self.sheet.rows[number])) >= least:
                cause = msg(
                    "This looks like data, but stands above the headings in row {row}.",
                    row=self.row,
                )
                self.fault(number, "", cause)
        if above:
            note = msg("Rows above the headings were skipped: {rows}.", rows=some(runs(above)))
            self.report.notes.append(Problem(note, self.sheet.name).message)

    def _require_even_rows(self) -> None:
        widths = self.sheet.widths
        if not (widths and self.body and self.row in widths):
            return
        [(usual, _)] = Counter(widths[n] for n in self.body).most_common(1)
        for number, cells in list(self.body.items()):
            if max(cells) > widths[self.row] or widths[number] > max(usual, widths[self.row]):
                cause = msg(
                    "The row has {count} fields and the headings {wanted}. A value that holds "
                    "the delimiter must stand in quotation marks.",
                    count=widths[number],
                    wanted=widths[self.row],
                )
                self.fault(number, "", cause)
                del self.body[number]

    def fault(self, row: int, key: str, cause: Message) -> None:
        """Only the first fault of a cell is told; the rest follow from it."""
        if key and self.failed(row, key):
            return
        self.excuse(row, key)
        if len(self.report.problems) < MOST_COLLECTED:
            self.report.problems.append(self.problem(row, key, cause))

    def problem(self, row: int, key: str, cause: Message) -> Problem:
        names = [self.column_name(n) for n in self.places.get(key, ()) if n in self.headings]
        if key and not names:
            cause = joined([Column(key).title, cause], ": ")
        return Problem(cause, self.sheet.name, row, ", ".join(names))

    def excuse(self, row: int, key: str) -> None:
        """The fault of this cell has been told elsewhere."""
        self._failed.setdefault(row, set()).add(key)

    def pardon(self, rows: Set[int]) -> None:
        """These rows are not read, so their faults do not matter."""
        self._failed = {row: keys for row, keys in self._failed.items() if row not in rows}
        self.report.problems[:] = [each for each in self.report.problems if each.row not in rows]

    @property
    def faulty_rows(self) -> Set[int]:
        return self._failed.keys()

    def failed(self, row: int, key: str) -> bool:
        return key in self._failed.get(row, ())

    def column_name(self, column: int) -> str:
        heading = self.headings.get(column, "")[:60]
        return f"{letters(column)} ({heading})" if heading else letters(column)

    def cell(self, row: int, key: str) -> Cell | None:
        """Columns that share a key are joined: kilometre and metres with a plus."""
        cells = self.body[row]
        found = [cells[n] for n in self.places.get(key, ()) if n in cells]
        if len(found) < 2:
            return found[0] if found else None
        spoilt = (cell for cell in found if isinstance(cell, Spoilt))
        return next(spoilt, None) or ("+" if key == "km" else " ").join(map(text_of, found))

    def parsed(self, column: Column, cell: Cell) -> Any:
        numeric = column.kind in (ColumnKind.NUMBER, ColumnKind.WHOLE) and isinstance(cell, str)
        return from_cell(column, cell, self.mark(column.key) if numeric else "", self.sheet.typed)

    def values(self, row: int, columns: Iterable[Column]) -> dict[str, Any]:
        """By key, for the cells that are filled and sound."""
        found = {}
        for column in columns:
            if (cell := self.cell(row, column.key)) is not None:
                try:
                    found[column.key] = self.parsed(column, cell)
                except Refusal as refusal:
                    self.fault(row, column.key, refusal.message)
        return found

    def mark(self, key: str) -> str:
        """The decimal mark that the column's other numbers show, or else the file's."""
        place = self.places.get(key, [0])[0]
        if place not in self._marks:
            texts = (cells.get(place) for cells in self.body.values())
            marks = {decimal_mark_in(text) for text in texts if isinstance(text, str)} - {""}
            self._marks[place] = "" if marks else self.sheet.decimal_mark
            if len(marks) == 1:
                self._marks[place] = marks.pop()
        return self._marks[place]


Locate = Callable[[tuple[str | int, ...]], tuple[Grid, int, str]]


def checked(kind: type[P], data: Any, locate: Locate) -> P | None:
    """The part, or None with each fault reported at the cell that `locate` gives for its path."""
    try:
        return validated(kind, data)
    except InvalidPlan as invalid:
        for fault in invalid.faults:
            grid, row, key = locate(fault.path)
            grid.fault(row, key, fault.cause)
        return None


def keys_in(path: Iterable[str | int]) -> Iterator[str]:
    return (step for step in path if isinstance(step, str))
