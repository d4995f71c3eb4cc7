"""The sheets of an .xlsx file, with each cell as the person who saved it saw it.

openpyxl's quick mode hides formulas, merged cells and hidden rows, and its full mode makes an
object for every cell of a merged range. So its sheet parser is driven directly.
"""

import io
import re
import warnings
from typing import Any, cast

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from telegrams.exchange import limits
from telegrams.exchange.tables.csv_file import shows_error
from telegrams.exchange.tables.formatting import (
    STRUCK,
    MergedCells,
    date_cell,
    note_hidden,
    number_cell,
    spread,
)
from telegrams.exchange.tables.sheet import Cell, Spoilt, Worksheet
from telegrams.exchange.tables.text import tidy
from telegrams.messages import Refusal, msg

_UNCALCULATED = Spoilt(
    msg("The formula has no saved result. Open the file in Excel, calculate, and save it again.")
)
_STALE = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')


def read_xlsx(content: bytes) -> list[Worksheet]:
    limits.require_size(content)
    try:
        limits.require_plain_zip(content)
        with warnings.catch_warnings(action="ignore"):
            return _Book(content).sheets()
    except Refusal:
        raise
    except Exception as error:  # openpyxl lets a dozen kinds through from a damaged file
        raise Refusal(msg("This is not an Excel workbook (.xlsx), or it is damaged.")) from error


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

    def sheets(self) -> list[Worksheet]:
        return [
            self._sheet(Worksheet(sheet.name, {}, hidden=sheet.state != "visible"), relation.target)
            for sheet, relation in self.reader.parser.find_sheets()
            if "chartsheet" not in relation.Type
        ]

    def _style(self, style: Any) -> tuple[str, bool]:
        own = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
        shape = self.book._number_formats[own] if own >= 0 else BUILTIN_FORMATS.get(style.numFmtId)
        return shape or "", bool(self.book._fonts[style.fontId].strike)

    def _sheet(self, sheet: Worksheet, part: str) -> Worksheet:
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
        merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
        areas = (
            MergedCells(each.min_row, each.max_row, each.min_col, each.max_col) for each in merged
        )
        self.cells = spread(sheet, areas, self.cells)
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
            return STRUCK
        if found["data_type"] == "e":
            return Spoilt(shows_error(value))
        if isinstance(value, str | bool):
            return value
        return number_cell(value, shape) if isinstance(value, int | float) else date_cell(value)


def _note_hidden(sheet: Worksheet, parser: Any) -> None:
    def hidden(attributes: dict[str, str]) -> bool:
        return attributes.get("hidden") in ("1", "true")

    rows = [n for n in sheet.rows if hidden(parser.row_dimensions.get(str(n), {}))]
    used = {column for cells in sheet.rows.values() for column in cells}
    spans = [each for each in parser.column_dimensions.values() if hidden(each)]
    columns = [n for n in used if any(int(s["min"]) <= n <= int(s["max"]) for s in spans)]
    note_hidden(sheet, rows, columns)
