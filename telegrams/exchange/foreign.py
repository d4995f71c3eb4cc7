"""Files that are not read, refused by the name of their format and with what to do instead."""

import re
from collections.abc import Iterator
from typing import NoReturn

from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.columns import Column
from telegrams.exchange.tables.sheet import Worksheet
from telegrams.exchange.vocabulary import HEADINGS, SHEETS, folded
from telegrams.exchange.workbook.layout import (
    KEY,
    REMARKS,
    SETTING,
    VALUE,
    Shape,
    sections,
    settings_section,
)
from telegrams.messages import Refusal, msg
from telegrams.textfile import encoding_of

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_MODEL = msg(
    "Export railML from the program that made it, or a list of the balises as CSV or Excel."
)
_TABLE = msg("Open it in a spreadsheet program, and save a copy as .xlsx.")
_PAPER = msg("Ask for the list that it was made from, as CSV or Excel.")
_ADVICE = {
    **dict.fromkeys(("PlanPro", "RailJSON (OSRD)", "IMX", "EULYNX", "GeoJSON", "IFC"), _MODEL),
    **dict.fromkeys(("Excel XML 2003", "Excel (.xlsb)", "HTML", "Numbers", "Flat ODS"), _TABLE),
    **dict.fromkeys(("PDF", "Word", "AutoCAD"), _PAPER),
}
_EXTENSIONS = {
    **dict.fromkeys((".ppxml", ".planpro", ".mplanpro"), "PlanPro"),
    **dict.fromkeys((".doc", ".docx"), "Word"),
    **dict.fromkeys((".dwg", ".dxf"), "AutoCAD"),
    **dict.fromkeys((".htm", ".html"), "HTML"),
    **{".railjson": "RailJSON (OSRD)", ".geojson": "GeoJSON", ".imx": "IMX", ".ifc": "IFC"},
    **{".xlsb": "Excel (.xlsb)", ".numbers": "Numbers", ".fods": "Flat ODS", ".pdf": "PDF"},
}
_PARTS = {b".ppxml": "PlanPro", b"xl/workbook.bin": "Excel (.xlsb)", b"word/document.xml": "Word"}
_ROOTS = {
    "planpro_schnittstelle": "PlanPro",
    "imspoor": "IMX",
    "dataprepinterface": "EULYNX",
    "workbook": "Excel XML 2003",
    "html": "HTML",
    "table": "HTML",
}
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
_RAILJSON = re.compile(
    r'"(track_sections|switch_types|extended_switch_types|speed_sections|operational_points)"\s*:'
)


def refuse_extension(extension: str) -> None:
    if name := _EXTENSIONS.get(extension):
        _refuse(name)


def refuse_foreign(content: bytes) -> None:
    """Refuses a file whose content shows a format that is known and not read."""
    if content.startswith(b"%PDF"):
        _refuse("PDF")
    if content.startswith(ZIP):
        for part, name in _PARTS.items():
            if part in content[-100_000:]:
                _refuse(name)
    start = _start(content)
    if start.startswith("<"):
        root = _ROOT.search(re.sub(r"(?s)<!--.*?(-->|$)", "", start[:20_000]))
        if root and root[1].lower() in _ROOTS:
            _refuse(_ROOTS[root[1].lower()])
    elif start.startswith("{") and "balisverk-plan/" not in start:
        if _RAILJSON.search(start) or b'"track_sections"' in content:
            _refuse("RailJSON (OSRD)")
        if '"FeatureCollection"' in start:
            _refuse("GeoJSON")


def refuse_markup(content: bytes) -> None:
    """For a file that is named as a table."""
    if re.match(r'<\?xml|<railml|\{\s*"', _start(content), re.IGNORECASE):
        raise Refusal(
            msg(
                "This is XML or JSON, not a table. The name of a railML file must end in .railml, "
                "and that of a plan file in .json."
            )
        )


def refuse_lone_sheet(sheet: Worksheet) -> None:
    """Refuses a CSV file that is one sheet of the workbook, or the register list."""
    texts = [[text_of(cell) for cell in cells.values()] for cells in list(sheet.rows.values())[:9]]
    rows = [set(map(folded, row)) for row in texts]
    if any(_is(row, [Column(key) for key in ("stem", "switchable", "system")]) for row in rows):
        raise Refusal(
            msg(
                "This is the register list, which holds derived telegrams and is never imported. "
                "Import the workbook or the list of groups."
            )
        )
    names = [
        name for name, columns, needed in _sheets() for row in rows if _is(row, needed, columns)
    ]
    if any(_is_about(text) for row in texts for text in row):
        names = ["about"]
    if names:
        raise Refusal(
            msg(
                "This is the sheet “{sheet}” of a Balisverk workbook, saved as CSV, and the other "
                "sheets are not in it. Save the workbook as .xlsx, and import that.",
                sheet=" / ".join(dict.fromkeys(map(SHEETS.title, names))),
            )
        )


def _is_about(text: str) -> bool:
    return text.startswith(("This workbook holds a whole", "Arbetsboken innehåller en hel"))


def _is(headings: set[str], needed: list[Column], columns: list[Column] | None = None) -> bool:
    """The headings have all that is `needed`, and are nearly all the `columns` and no others."""
    if not all(headings & HEADINGS.spellings(each.key) for each in needed):
        return False
    if columns is None:
        return True
    known = {word for each in (*columns, KEY) for word in HEADINGS.spellings(each.key)}
    return headings <= known and 4 * len(headings) >= 3 * len(columns)


def _sheets() -> Iterator[tuple[str, list[Column], list[Column]]]:
    """The name and the columns of each sheet, and those that it is never without."""
    yield "settings", [SETTING, VALUE], [SETTING, VALUE]
    for section in (settings_section(), *sections()):
        if section.name != "settings":
            yield section.name, list(section.columns), [c for c in section.columns if c.required]
        for detail in section.details:
            remarks = REMARKS if detail.shape is Shape.CODE_ROW else ()
            columns = [c for c in (detail.owner, *detail.columns, *remarks) if c]
            yield detail.name, columns, [c for c in columns if c.required or c in remarks]


def _start(content: bytes) -> str:
    return content[:200_000].decode(encoding_of(content), "ignore").lstrip("\ufeff \t\r\n")


def _refuse(name: str) -> NoReturn:
    raise Refusal(
        msg(
            "The file's format is {format}, which Balisverk does not read. {advice}",
            format=name,
            advice=_ADVICE[name],
        )
    )
