"""The columns of a code table as on the drawing: aspect, twelve inputs, X, Y, Z of each balise."""

from typing import Any

from telegrams.atc.coders import INPUTS
from telegrams.atc.words import BaliseName
from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.columns import Column, ColumnKind
from telegrams.exchange.tables.reading import Grid
from telegrams.exchange.tables.sheet import Spoilt
from telegrams.messages import msg

BALISES: tuple[BaliseName, ...] = ("N", "P", "A", "B", "C")
INPUT_COLUMNS = tuple(Column(str(n + 1)) for n in range(INPUTS))
WORD_COLUMNS = {
    name: tuple(Column(name + word, ColumnKind.WHOLE) for word in "XYZ") for name in BALISES
}

_UNUSED = "-–·•*"


def pattern_in(grid: Grid, row: int, typed: str | None) -> str | None:
    """The inputs, from their twelve columns or as `typed` in one cell."""
    cells = {column.key: grid.cell(row, column.key) for column in INPUT_COLUMNS}
    if all(cell is None for cell in cells.values()):
        return typed
    pattern = ""
    for key, cell in cells.items():
        text = "" if cell is None else text_of(cell).upper()
        text = "." if len(text) == 1 and text in _UNUSED else text
        if text not in ("0", "1", "B", "."):
            cause = msg("An input is 1, 0, B, or a dot where it is not used.")
            grid.fault(row, key, cell.cause if isinstance(cell, Spoilt) else cause)
        pattern += text[:1]
    if typed not in (None, pattern):
        grid.fault(row, "inputs", msg("The columns 1 to 12 give other inputs."))
    return pattern or None


def words_in(
    grid: Grid, row: int, values: dict[str, Any], columns: tuple[Column, ...]
) -> str | None:
    """X, Y and Z from three columns whose `values` have been read."""
    words = [values.get(column.key) for column in columns]
    if words == [None] * 3:
        return None
    sound = True
    for name, column, word in zip("XYZ", columns, words, strict=True):
        if word is None:
            grid.fault(row, column.key, msg("This is missing."))
        elif not 0 <= word <= 15:
            grid.fault(
                row, column.key, msg("{name} is {word}; a word is 0 to 15.", name=name, word=word)
            )
        else:
            continue
        sound = False
    return ",".join(map(str, words)) if sound else None


def word_cells(telegram: str | None, columns: tuple[Column, ...]) -> dict[str, int]:
    if telegram is None:
        return {}
    return {c.key: int(word) for c, word in zip(columns, telegram.split(","), strict=True)}
