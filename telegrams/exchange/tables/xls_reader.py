"""The sheets of an .xls file, with each cell as the person who saved it saw it.

calamine reads these too, but shows an error as an empty cell and knows no formats.
"""

import io
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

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


class _Container(CompDoc):
    """The streams of an Office file. xlrd would follow a damaged chain of sectors for ever."""

    def _get_stream(
        self, mem: Any, base: int, sat: Any, size: int, start: int, /, *args: Any, **more: Any
    ) -> Any:
        sector = start
        for _ in range(len(sat) + 1):
            if sector < 0:
                inherited: Any = super()
                return inherited._get_stream(mem, base, sat, size, start, *args, **more)
            sector = sat[sector]
        raise ValueError("The sectors form a loop")


def read_xls(content: bytes) -> list[Worksheet]:
    try:
        parts: Any = _Container(content, logfile=io.StringIO())
        book = xlrd.open_workbook(
            file_contents=bytes(
                parts.get_named_stream("Workbook") or parts.get_named_stream("Book")
            ),
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
        )
        sheets, cells = [], 0
        for index in range(book.nsheets):
            source = book.sheet_by_index(index)
            sheet, cells = _sheet(book, source, cells)
            sheets.append(sheet)
            book.unload_sheet(index)
    except Refusal:
        raise
    except Exception as error:  # xlrd lets a dozen kinds through from a damaged file
        raise Refusal(
            msg(
                "This Office file has a password, is damaged, or is no workbook. Open it, and "
                "save a copy as .xlsx without a password."
            )
        ) from error
    return sheets


def _sheet(book: Any, source: Any, count: int) -> tuple[Worksheet, int]:
    """`count` is the number of cells in the file so far."""
    sheet = Worksheet(source.name, {}, hidden=bool(source.visibility))
    for row in range(source.nrows):
        found = enumerate(source.row(row), 1)
        cells = {n: cell for n, each in found if (cell := _cell(book, each)) is not None}
        count += source.row_len(row)
        limits.require_extent(row + 1, max(cells, default=0), count)
        if cells:
            sheet.rows[row + 1] = cells
    areas = (
        MergedCells(top + 1, end, left + 1, edge) for top, end, left, edge in source.merged_cells
    )
    count = spread(sheet, areas, count)
    used = {column for cells in sheet.rows.values() for column in cells}
    note_hidden(
        sheet,
        [n + 1 for n, info in source.rowinfo_map.items() if info.hidden and n + 1 in sheet.rows],
        [n + 1 for n, info in source.colinfo_map.items() if info.hidden and n + 1 in used],
    )
    return sheet, count


def _cell(book: Any, cell: Any) -> Cell | None:
    value: Any = tidy(cell.value) if isinstance(cell.value, str) else cell.value
    if value == "":
        return None
    style = book.xf_list[cell.xf_index]
    if book.font_list[style.font_index].struck_out:
        return STRUCK
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return Spoilt(shows_error(xlrd.error_text_from_code.get(value, "#")))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        case xlrd.XL_CELL_DATE:
            in_range = 0 <= value < 2_900_000
            return date_cell(xlrd.xldate_as_datetime(value, book.datemode) if in_range else value)
        case xlrd.XL_CELL_NUMBER:
            shape = book.format_map.get(style.format_key)
            return number_cell(value, (shape and shape.format_str) or "")
    return str(value)
