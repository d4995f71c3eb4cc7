"""The sheets of an .ods file, with each cell as the person who saved it saw it.

calamine gives the values. It hides errors, formats, merged cells and hidden rows, and makes room
for every repeated cell, so the file is first surveyed for those.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from pyexpat import ParserCreate
from typing import Any

from python_calamine import CalamineWorkbook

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

_MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_CELLS = ("table-cell", "covered-table-cell")
_AS_SHOWN = re.compile(r"0[0-9]+|[0-9]+\+[0-9]{3}([.,][0-9]+)?")
_Attributes = dict[str, str]


def is_ods(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("mimetype") as file:
            return file.read(len(_MEDIA_TYPE)) == _MEDIA_TYPE
    except Exception:  # whatever is wrong, the reader of .xlsx files will say that it is damaged
        return False


def read_ods(content: bytes) -> list[Worksheet]:
    try:
        limits.require_plain_zip(content)
        survey = _Survey()
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for part in ("styles.xml", "content.xml"):
                if part in archive.namelist():
                    survey.read(archive.read(part))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for looks in survey.sheets:
            sheet = _sheet(book.get_sheet_by_name(looks.name).to_python(False), looks)
            survey.cells = spread(sheet, looks.merged, survey.cells)
            sheets.append(sheet)
    except Refusal:
        raise
    except Exception as error:  # zipfile, expat and calamine each have their own
        raise Refusal(
            msg("This OpenDocument spreadsheet (.ods) has a password, or is damaged.")
        ) from error
    return sheets


@dataclass
class _Looks:
    """What a sheet shows beyond its values. Cells are named by row and column, from 1."""

    name: str
    hidden: bool
    spoilt: dict[tuple[int, int], Spoilt] = field(default_factory=dict)
    shown: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text of each cell that holds a number."""
    merged: list[MergedCells] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)


def _sheet(values: list[list[Any]], looks: _Looks) -> Worksheet:
    rows: dict[int, dict[int, Cell]] = {}
    for row, found in enumerate(values, 1):
        for column, value in enumerate(found, 1):
            if (cell := _cell(value, looks.shown.get((row, column), ""))) is not None:
                rows.setdefault(row, {})[column] = cell
    for (row, column), spoilt in looks.spoilt.items():
        rows.setdefault(row, {})[column] = spoilt
    sheet = Worksheet(looks.name, dict(sorted(rows.items())), hidden=looks.hidden)
    used = {column for cells in rows.values() for column in cells}
    note_hidden(sheet, looks.hidden_rows, sorted(used.intersection(looks.hidden_columns)))
    return sheet


def _cell(value: object, shown: str) -> Cell | None:
    if isinstance(value, str):
        return tidy(value) or None
    if isinstance(value, bool):
        return value
    if not isinstance(value, int | float):
        return date_cell(value)
    if _AS_SHOWN.fullmatch(shown):
        return number_cell(value, "0+000" if "+" in shown else "0" * len(shown))
    return number_cell(
        value, "%" if "%" in shown else "0.000" if shown[-4:-3] in (".", ",") else ""
    )


class _Survey:
    """One pass through the XML, which also holds the file to the limits."""

    def __init__(self) -> None:
        self.sheets: list[_Looks] = []
        self.cells = 0
        self._struck: set[str] = set()
        self._hidden: set[str] = set()
        self._style = ""
        self._column_styles: list[str] = []
        self._row = self._column = self._rows = self._width = self._height = self._notes = 0
        self._row_hidden = False
        self._cell: _Attributes | None = None
        self._text: list[str] = []

    def read(self, xml: bytes) -> None:
        parser = ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.Parse(xml, True)

    def _start(self, tag: str, given: _Attributes) -> None:
        tag = tag.rpartition(":")[2]
        own = {key.rpartition(":")[2]: value for key, value in given.items()}
        if tag in _CELLS:
            self._cell, self._text = own, []
        elif tag == "annotation":
            self._notes += 1
        elif tag == "span" and self._cell is not None and own.get("style-name") in self._struck:
            self._cell |= {} if self._notes else {"style-name": own["style-name"]}
        elif tag == "s" and int(own.get("c", 1)) > limits.LONGEST_CELL:
            raise ValueError(tag)
        elif tag == "table-row":
            self._row, self._column = self._row + self._rows, 1
            self._rows = _count(own, "number-rows-repeated")
            self._row_hidden = own.get("visibility", "visible") != "visible"
        elif tag == "table-column":
            self._add_columns(own)
        elif tag == "table":
            self.sheets.append(_Looks(own["name"], own.get("style-name") in self._hidden))
            self.cells += self._width * self._height
            self._row, self._rows, self._width, self._height = 1, 0, 0, 0
            self._column_styles = []
        else:
            self._add_style(tag, own)

    def _add_style(self, tag: str, own: _Attributes) -> None:
        if tag == "style":
            self._style = own.get("name", "")
            if own.get("parent-style-name") in self._struck:
                self._struck.add(self._style)
        elif own.get("text-line-through-style", "none") != "none":
            self._struck.add(self._style)
        elif tag == "table-properties" and own.get("display") == "false":
            self._hidden.add(self._style)

    def _add_columns(self, own: _Attributes) -> None:
        first = len(self._column_styles) + 1
        last = min(first + _count(own, "number-columns-repeated") - 1, limits.MOST_COLUMNS)
        self._column_styles += [own.get("default-cell-style-name", "")] * (last - first + 1)
        if own.get("visibility", "visible") != "visible":
            self.sheets[-1].hidden_columns += range(first, last + 1)

    def _characters(self, text: str) -> None:
        if self._cell is not None and not self._notes:
            self._text.append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "annotation":
            self._notes -= 1
        elif tag in _CELLS and (cell := self._cell) is not None:
            first, self._cell = self._column, None
            self._column += _count(cell, "number-columns-repeated")
            if (text := "".join(self._text).strip()) or cell.keys() & {"value-type", "formula"}:
                self._add_cells(cell, text, range(first, self._column))

    def _add_cells(self, cell: _Attributes, text: str, columns: range) -> None:
        looks, rows = self.sheets[-1], range(self._row, self._row + self._rows)
        self._width, self._height = max(self._width, columns[-1]), rows[-1]
        limits.require_extent(self._height, self._width, self.cells + self._width * self._height)
        if self._row_hidden and looks.hidden_rows[-1:] != [rows[-1]]:
            looks.hidden_rows += rows
        down, across = (_count(cell, f"number-{way}-spanned") for way in ("rows", "columns"))
        if down > 1 or across > 1:
            looks.merged.append(
                MergedCells(rows[0], rows[0] + down - 1, columns[0], columns[0] + across - 1)
            )
        for column in columns:
            usual = self._column_styles[column - 1 : column]
            places = [(row, column) for row in rows]
            if text and cell.get("style-name", "".join(usual)) in self._struck:
                looks.spoilt |= dict.fromkeys(places, STRUCK)
            elif cell.get("value-type") == "error":
                looks.spoilt |= dict.fromkeys(places, Spoilt(shows_error(text)))
            elif "value" in cell:
                looks.shown |= dict.fromkeys(places, text)


def _count(attributes: _Attributes, key: str) -> int:
    if (count := int(attributes.get(key, 1))) < 1:
        raise ValueError(key)
    return count
