"""The sheets of an .xlsx file, with each cell as the person who saved it saw it.

openpyxl's quick mode hides formulas, merged cells and hidden rows, and its full mode makes an
object for every cell of a merged range. So its sheet parser is driven directly.
"""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from decimal import Decimal
from typing import Any, cast

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from telegrams.exchange import limits
from telegrams.exchange.tables.csv_file import shows_error
from telegrams.exchange.tables.sheet import Cell, Sheet, Spoilt, letters, runs
from telegrams.exchange.tables.text import tidy
from telegrams.exchange.transfer import some
from telegrams.messages import Refusal, msg

_UNCALCULATED = Spoilt(
    msg("The formula has no saved result. Open the file in Excel, calculate, and save it again.")
)
_STRUCK = Spoilt(msg("The text is struck through. Delete it, or take the line away."))
_STALE = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
_KM_FORMAT = re.compile(r'[0#]+(\\\+|"\+"|\+)000([.,][0#]+)?')
_SCALED = re.compile(r"%|[0#],+($|[^0#,])")


def read_xlsx(content: bytes) -> list[Sheet]:
    limits.require_size(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal(msg("This is an .xls file, or has a password. Save it as a plain .xlsx."))
    try:
        _require_limits(content)
        with warnings.catch_warnings(action="ignore"):
            return _Book(content).sheets()
    except Refusal:
        raise
    except Exception as error:  # openpyxl lets a dozen kinds through from a damaged file
        raise Refusal(msg("This is not an Excel workbook (.xlsx), or it is damaged.")) from error


def _require_limits(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > limits.MOST_PARTS:
            raise Refusal(msg("The file has more than {limit} parts.", limit=limits.MOST_PARTS))
        if sum(part.file_size for part in parts) > limits.LARGEST_UNPACKED:
            limit = limits.LARGEST_UNPACKED // limits.MB
            raise Refusal(msg("Unpacked, the file is larger than {limit} MB.", limit=limit))
        for part in parts:
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            limits.require_extent(rows=xml.count(b"</row>"), cells=xml.count(b"</c>"))
            limits.require_plain_xml(xml)


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["calculated"] = cell["value"] is not None or empty_text
        return cell


class _Book:
    def __init__(self, content: bytes) -> None:
        self.reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        self.reader.read_manifest()
        self.reader.read_strings()
        self.reader.read_workbook()
        apply_stylesheet(self.reader.archive, self.reader.wb)
        self.book = cast(Any, self.reader.wb)
        # Programs that write formulas without calculating them store a 0, and ask Excel to.
        self.stale = _STALE.search(self.reader.archive.read(self.reader.parser.workbook_part_name))
        self.styles = [self._style(style) for style in self.book._cell_styles]
        self.cells = 0

    def sheets(self) -> list[Sheet]:
        return [
            self._sheet(Sheet(sheet.name, {}, hidden=sheet.state != "visible"), relation.target)
            for sheet, relation in self.reader.parser.find_sheets()
            if "chartsheet" not in relation.Type
        ]

    def _style(self, style: Any) -> tuple[str, bool]:
        own = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
        shape = self.book._number_formats[own] if own >= 0 else BUILTIN_FORMATS.get(style.numFmtId)
        return shape or "", bool(self.book._fonts[style.fontId].strike)

    def _sheet(self, sheet: Sheet, part: str) -> Sheet:
        with self.reader.archive.open(part) as source:
            parser: Any = _Parser(
                source,
                self.reader.shared_strings,
                data_only=True,
                epoch=self.book.epoch,
                date_formats=self.book._date_formats,
                timedelta_formats=self.book._timedelta_formats,
            )
            for count, (number, found) in enumerate(parser.parse(), 1):
                self.cells += len(found)
                cells = {each["column"]: self._cell(each) for each in found}
                filled = {column: cell for column, cell in cells.items() if cell is not None}
                limits.require_extent(count, max(filled, default=0), self.cells)
                if filled:
                    sheet.rows[number] = filled
        self._spread(sheet, parser.merged_cells.mergeCell if parser.merged_cells else ())
        _note_hidden(sheet, parser)
        return sheet

    def _cell(self, found: dict[str, Any]) -> Cell | None:
        value = found["value"]
        if "calculated" in found and (self.stale or not found["calculated"]):
            return _UNCALCULATED
        if value is None or (isinstance(value, str) and not (value := tidy(value))):
            return None
        shape, struck = self.styles[found["style_id"] or 0]
        if struck:
            return _STRUCK
        if found["data_type"] == "e":
            return Spoilt(shows_error(value))
        if isinstance(value, str | bool):
            return value
        return _number(value, shape) if isinstance(value, int | float) else _date(value)

    def _spread(self, sheet: Sheet, ranges: Any) -> None:
        """A cell merged downwards holds for each row. One merged sideways fits only one column."""
        numbers = sorted(sheet.rows)
        for each in ranges:
            if (first := sheet.rows.get(each.min_row, {}).get(each.min_col)) is None:
                continue
            rows = numbers[bisect_left(numbers, each.min_row) : bisect_right(numbers, each.max_row)]
            columns = range(each.min_col + 1, min(each.max_col, limits.MOST_COLUMNS) + 1)
            self.cells += len(rows) * (len(columns) + 1)
            limits.require_extent(cells=self.cells)
            cause = msg("The cell is merged across columns ({cells}).", cells=each.coord)
            for number in rows:
                sheet.rows[number] |= {each.min_col: first} | dict.fromkeys(columns, Spoilt(cause))


def _number(value: float, shape: str) -> Cell:
    """Excel keeps 15 digits. A format that adds zeros or a plus sign is part of what was meant."""
    number = Decimal(f"{value:.15g}")
    if not number.is_finite() or abs(number) >= 10**15 or _SCALED.search(shape):
        cause = msg("The cell holds {value}, which is not what it shows.", value=str(value)[:40])
        return Spoilt(cause)
    if _KM_FORMAT.fullmatch(shape) and number >= 0:
        return f"{number // 1000}+{number % 1000:f}"
    if re.fullmatch("00+", shape) and number >= 0 and number == int(number):
        return str(int(number)).zfill(len(shape))
    return number


def _date(value: object) -> Cell:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    cause = msg(
        "Excel has made this a date or time, {value}, and what was typed is lost. Format the "
        "column as text and type the value again.",
        value=str(value),
    )
    return Spoilt(cause, value if type(value) is datetime.date else None)


def _note_hidden(sheet: Sheet, parser: Any) -> None:
    def hidden(attributes: dict[str, str]) -> bool:
        return attributes.get("hidden") in ("1", "true")

    rows = [n for n in sheet.rows if hidden(parser.row_dimensions.get(str(n), {}))]
    used = {column for cells in sheet.rows.values() for column in cells}
    spans = [each for each in parser.column_dimensions.values() if hidden(each)]
    columns = [n for n in used if any(int(s["min"]) <= n <= int(s["max"]) for s in spans)]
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
