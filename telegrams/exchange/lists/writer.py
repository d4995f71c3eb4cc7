"""The groups of a plan as one list, in CSV."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from telegrams.exchange.lists.fields import (
    ATC,
    BALISE,
    CODE_ROW,
    ETCS,
    FIELDS,
    ROLE,
    XYZ,
    is_known,
)
from telegrams.exchange.lists.reader import read_list
from telegrams.exchange.tables.cells import to_cell
from telegrams.exchange.tables.code_rows import WORD_COLUMNS, word_cells
from telegrams.exchange.tables.columns import Column, value_at
from telegrams.exchange.tables.csv_file import read_csv, write_csv
from telegrams.exchange.tables.sheet import HeadedTable
from telegrams.exchange.transfer import Exported, Options, some
from telegrams.exchange.vocabulary import SHEETS
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.plan.layout import Layout
from telegrams.plan.model import SECTIONS, Plan

_ALWAYS = ("name", "track", "km", "direction")
_GROUPS = ("atc_groups", "etcs_groups")


def write_list(plan: Plan) -> Exported:
    layout = Layout(plan)
    rows = [*_atc_rows(layout), *_etcs_rows(layout)]
    used = {*_ALWAYS, *(key for row in rows for key, value in row.items() if value is not None)}
    columns = [column for key, column in FIELDS.items() if key in used]
    cells = [[to_cell(column, row.get(column.key)) for column in columns] for row in rows]
    content = write_csv(HeadedTable("", [column.head() for column in columns], cells))
    return Exported(content, (*_left_out(plan), *_altered(plan, content)))


def _flat(data: dict[str, Any], columns: tuple[Column, ...]) -> dict[str, Any]:
    return {column.key: value_at(data, column) for column in columns}


def _surroundings(layout: Layout, data: dict[str, Any]) -> dict[str, Any]:
    track, coder = layout.tracks.get(data["track"]), layout.coders.get(data.get("coder", ""))
    return {"line": track and track.line, "coder_type": coder and coder.type}


def _atc_rows(layout: Layout) -> Iterator[dict[str, Any]]:
    for group in layout.plan.atc_groups:
        data = group.data()
        own = _flat(data, ATC) | _surroundings(layout, data)
        if not group.balises:
            yield own
        for balise in data.get("balises", ()):
            values = _flat(balise, BALISE)
            words = word_cells(values.pop("telegram"), XYZ)
            yield own | values | words | {"balise": balise["name"]}
        for row in data.get("rows", ()):
            values = _flat(row, CODE_ROW)
            for name, telegram in row.get("telegrams", {}).items():
                values |= word_cells(telegram, WORD_COLUMNS[name])
            yield own | values


def _etcs_rows(layout: Layout) -> Iterator[dict[str, Any]]:
    nid_c = layout.plan.etcs and layout.plan.etcs.nid_c
    for group in layout.plan.etcs_groups:
        data = group.data()
        own = _flat(data, ETCS) | _surroundings(layout, data)
        own["nid_c"] = nid_c if group.nid_c is None else group.nid_c
        for role, packet in zip_longest(data.get("roles") or [{}], group.packets):
            values = {column.key: value_at(role or {}, Column(key)) for key, column in ROLE.items()}
            yield own | values | {"packets": packet}


def _left_out(plan: Plan) -> Iterator[Message]:
    groups: list[Any] = [*plan.atc_groups, *plan.etcs_groups]
    tracks = {group.track for group in groups}
    carried = {
        "tracks": (tracks, {"name", "line"}),
        "lines": ({track.line for track in plan.tracks if track.name in tracks}, {"name"}),
        "coders": ({group.coder for group in groups}, {"name", "type"}),
    }
    lost = [SHEETS.title("settings"), *[SHEETS.title("last_serials")] * bool(plan.last_serials)]
    for section in (each for each in SECTIONS if each not in _GROUPS):
        names, keys = carried.get(section, (set(), set()))
        items = plan.of(section)
        if unnamed := sum(item.label not in names for item in items):
            lost.append(f"{SHEETS.title(section)} ({unnamed})")
        for key in sorted({k for i in items if i.label in names for k in i.data()} - keys):
            detail = SHEETS.title(f"{section}.{key}")
            lost.append(
                f"{SHEETS.title(section)}: {Column(key).title}" if "." in detail else detail
            )
    yield msg(
        "A CSV file holds the groups only, and a plan made from it may send other telegrams. "
        "Left out: {names}. A workbook holds everything.",
        names=joined(lost, "; "),
    )


def _altered(plan: Plan, content: bytes) -> Iterator[Message]:
    """An unfinished plan can hold what a list cannot, such as two groups with one NID_BG."""
    if not (plan.atc_groups or plan.etcs_groups):
        return
    emptied = plan.model_copy(update=dict.fromkeys(_GROUPS, ()))
    try:
        back = read_list([read_csv(content, "utf-8", is_known)], Options(), emptied)
    except Refusal as refusal:
        cause = str(refusal).partition("\n")[0]
        yield msg("This file cannot be imported as it is: {cause}", cause=cause)
        return
    if back.left_out:
        yield msg("This file cannot be imported as it is: {cause}", cause=back.left_out[0])
        return
    pairs = (pair for name in _GROUPS for pair in zip_longest(plan.of(name), back.plan.of(name)))
    if labels := [(ours or theirs).label for ours, theirs in pairs if ours != theirs]:
        yield msg("These groups do not come back exactly as they are: {names}.", names=some(labels))
