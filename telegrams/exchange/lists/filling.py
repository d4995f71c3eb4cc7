"""Lists that name a group, or an aspect, on its first row only."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from telegrams.exchange.lists.fields import DETAILS, IDENTIFYING, OF_GROUP, TELEGRAMS, WORDS, XYZ
from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.reading import Grid
from telegrams.exchange.tables.sheet import runs
from telegrams.exchange.transfer import some
from telegrams.messages import msg

_DITTO = {'"', "”", "〃", '-"-', "-”-", "-//-", "dito", "ditto", "d:o", "do.", "dto."}


def drop_dashes(grid: Grid) -> None:
    """A dash for a word says that the row has none, as for a balise that the group lacks."""
    columns = [n for each in (*XYZ, *WORDS, *TELEGRAMS) for n in grid.places.get(each.key, ())]
    rows = set()
    for row, cells in grid.body.items():
        for column in columns:
            if isinstance(cell := cells.get(column), str) and not cell.strip("-–—"):
                del cells[column]
                rows.add(row)
    if rows:
        note = msg("Dashes for words were read as empty cells: rows {rows}.", rows=some(runs(rows)))
        grid.report.notes.append(note)


def fill_down(grid: Grid) -> dict[int, int]:
    """Gives each row that names no group what the row above says of its group. Returns, for each
    such row, the one that names the group."""
    _repeat_dittos(grid)
    leads: dict[int, int] = {}
    lead = None
    for row, cells in grid.body.items():
        if _names_group(grid, row, lead):
            lead = row
        elif lead and any(grid.cell(row, key) is not None for key in grid.places.keys() & DETAILS):
            leads[row] = lead
            for column in (n for key in OF_GROUP for n in grid.places.get(key, ())):
                if column in grid.body[lead]:
                    cells.setdefault(column, grid.body[lead][column])
        else:
            lead = None
    if leads:
        note = msg(
            "Rows that name no group were read as part of the group above: {rows}.",
            rows=some(runs(leads), 30),
        )
        grid.report.notes.append(note)
    return leads


def _names_group(grid: Grid, row: int, lead: int | None) -> bool:
    return any(grid.cell(row, key) is not None for key in IDENTIFYING) or any(
        grid.cell(row, key) not in (None, lead and grid.cell(lead, key))
        for key in ("type", "place")
    )


def _repeat_dittos(grid: Grid) -> None:
    rows, columns = set(), [n for places in grid.places.values() for n in places]
    for (_, above), (row, cells) in pairwise(grid.body.items()):
        for column in columns:
            if column in above and isinstance(cell := cells.get(column), str) and cell in _DITTO:
                cells[column] = above[column]
                rows.add(row)
    if rows:
        note = msg("Ditto marks were read as the value above: rows {rows}.", rows=some(runs(rows)))
        grid.report.notes.append(note)


def fill_aspects(grid: Grid) -> None:
    """With a row for each balise, one without an aspect is of the aspect above, or else fixed."""
    if not grid.places.keys() >= {"aspect", "balise"}:
        return
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for row in grid.body:
        groups[tuple(grid.cell(row, key) for key in (*IDENTIFYING, "type", "place"))].append(row)
    filled: list[int] = []
    fixed: list[int] = []
    for rows in groups.values():
        for under in _without_aspect(grid, rows):
            aspects = {grid.cell(row, "aspect") for row in rows} - {None}
            if len(set(under.values())) > 1:
                filled += under
                for row, above in under.items():
                    for column in grid.places["aspect"]:
                        if column in grid.body[above]:
                            grid.body[row][column] = grid.body[above][column]
            elif len(aspects) > 1:
                fixed += under
            else:
                row, above = next(iter(under.items()))
                cause = msg(
                    "The row may belong to the aspect “{aspect}” above, or give a fixed telegram. "
                    "Repeat the aspect, or put the row first in its group.",
                    aspect=text_of(grid.cell(above, "aspect") or "")[:60],
                )
                grid.fault(row, "aspect", cause)
    if filled:
        note = msg(
            "Rows without an aspect were read as part of the aspect above: {rows}.",
            rows=some(runs(filled), 30),
        )
        grid.report.notes.append(note)
    if fixed:
        note = msg(
            "Rows without an aspect were read as fixed telegrams: {rows}.",
            rows=some(runs(fixed), 30),
        )
        grid.report.notes.append(note)


def _without_aspect(grid: Grid, rows: Sequence[int]) -> list[dict[int, int]]:
    """For each balise: its rows that have words but no aspect, and the row with one above each."""
    found: dict[str, dict[int, int]] = defaultdict(dict)
    above = None
    for row in rows:
        if grid.cell(row, "aspect") is not None:
            above = row
        elif above and any(grid.cell(row, key) is not None for key in ("x", "telegram")):
            found[text_of(grid.cell(row, "balise") or "").upper()][row] = above
    return list(found.values())
