"""Tables as an .xlsx file. Text is stored as text, in columns that keep typed text as text."""

import io
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation

from telegrams.exchange import limits
from telegrams.exchange.tables.sheet import Head, HeadedTable, Value, letters
from telegrams.exchange.vocabulary import SHEETS
from telegrams.messages import Message, Refusal, msg

_LINE = Side("thin", color="97A3AE")
_WIDEST = 70


def write_xlsx(about: Iterable[Message], tables: Sequence[HeadedTable]) -> bytes:
    """`about` is a title and paragraphs for the first sheet."""
    _require_room(tables)
    book: Any = Workbook(write_only=True)
    book.properties.creator = "Balisverk"
    book.calculation.fullCalcOnLoad = False
    front = book.create_sheet(SHEETS.title("about"))
    front.column_dimensions["A"].width = 110
    front.sheet_properties.pageSetUpPr.fitToPage = True
    front.sheet_view.showGridLines = False
    for number, paragraph in enumerate(map(str, about), 1):
        cell = _cell(front, paragraph)
        cell.font = Font(name="Calibri", size=14 if number == 1 else 11, bold=number == 1)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        front.row_dimensions[number].height = 15 * (len(paragraph) // 105) + 24
        front.append([cell])
    for table in tables:
        _write(book.create_sheet(table.name), table)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _require_room(tables: Sequence[HeadedTable]) -> None:
    for table in tables:
        limits.require_extent(rows=len(table.rows) + 1)
        for row in table.rows:
            if any(isinstance(value, str) and len(value) > limits.LONGEST_CELL for value in row):
                raise Refusal(
                    msg(
                        "{sheet}, {name}: a cell holds {limit} characters at most.",
                        sheet=table.name,
                        name=str(row[0])[:60],
                        limit=limits.LONGEST_CELL,
                    )
                )


def _write(sheet: Any, table: HeadedTable) -> None:
    _lay_out(sheet, table)
    sheet.append([_heading(sheet, head) for head in table.heads])

    @cache
    def style(column: int, numeric: bool, ruled: bool) -> Any:
        cell = _cell(sheet, None)
        _dress(cell, table.heads[column], numeric, ruled)
        return cell._style

    def dressed(column: int, value: Value, ruled: bool) -> Any:
        if value is None and not ruled:
            return None
        cell = _cell(sheet, value)
        numeric = table.heads[column].numeric if value is None else not isinstance(value, str)
        cell._style = style(column, numeric, ruled)
        return cell

    for number, row in enumerate(table.rows):
        ruled = table.banded and number > 0 and row[0] != table.rows[number - 1][0]
        sheet.append([dressed(column, value, ruled) for column, value in enumerate(row)])


def _lay_out(sheet: Any, table: HeadedTable) -> None:
    for index, head in enumerate(table.heads):
        column = sheet.column_dimensions[letter := letters(index + 1)]
        column.width = _width(head, [row[index] for row in table.rows[:2000]])
        _dress(column, head, head.numeric, False)
        choices = ",".join(head.choices)
        if choices and len(choices) < 250:
            menu = DataValidation("list", f'"{choices}"', allow_blank=True)
            menu.add(f"{letter}2:{letter}{limits.MOST_ROWS}")
            sheet.data_validations.append(menu)
    sheet.freeze_panes = f"{letters(table.frozen_columns + 1)}2"
    sheet.row_dimensions[1].height = 48 if any(len(h.title) > 28 for h in table.heads) else 32
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.print_title_rows = "1:1"
    if not table.rows:
        sheet.sheet_properties.tabColor = "D5DBE1"


def _width(head: Head, values: list[Value]) -> float:
    if head.narrow:
        return 3 if len(head.title) < 2 or head.title.isdigit() else 4
    lines = [line for value in values if value is not None for line in str(value).splitlines()]
    heading = max(*map(len, head.title.split()), len(head.title) // 2, 7)
    return min(max([heading, *map(len, lines)]) * 1.1 + 3, _WIDEST)


def _dress(target: Any, head: Head, numeric: bool, ruled: bool) -> None:
    target.number_format = "General" if numeric else "@"
    target.alignment = Alignment(**_across(head), vertical="top", wrap_text=head.lines)
    target.border = Border(
        left=_LINE if head.begins_block else Side(), top=_LINE if ruled else Side()
    )
    if head.remark:
        target.font = Font(name="Calibri", size=11, italic=True, color="566370")


def _across(head: Head) -> dict[str, Any]:
    """The indent keeps a number from running into the text beside it."""
    if head.narrow:
        return {"horizontal": "center"}
    return {"horizontal": "right", "indent": 1} if head.numeric else {"horizontal": "left"}


def _heading(sheet: Any, head: Head) -> Any:
    cell = _cell(sheet, head.title)
    _dress(cell, head, False, False)
    cell.alignment = Alignment(**_across(head), vertical="center", wrap_text=not head.narrow)
    cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF" if head.required else None)
    cell.fill = PatternFill("solid", fgColor="1D2B38" if head.required else "DDE3E9")
    return cell


def _cell(sheet: Any, value: Value) -> Any:
    cell: Any = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl takes "=…" for a formula and "#N/A" for an error
    return cell
