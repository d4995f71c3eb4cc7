"""A workbook as a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.code_rows import (
    INPUT_COLUMNS,
    WORD_COLUMNS,
    pattern_in,
    words_in,
)
from telegrams.exchange.tables.columns import Column, put, value_at
from telegrams.exchange.tables.reading import Grid, TableReport, checked, heading_row, keys_in
from telegrams.exchange.tables.sheet import Worksheet
from telegrams.exchange.transfer import MOST_COLLECTED, BadFile, Imported, Problem, some
from telegrams.exchange.vocabulary import HEADINGS, SHEETS, folded
from telegrams.exchange.workbook.additions import ADDED, is_added, with_unstated
from telegrams.exchange.workbook.layout import (
    KEY,
    REMARKS,
    SETTING,
    VALUE,
    Detail,
    SectionLayout,
    Shape,
    sections,
    settings_section,
)
from telegrams.exchange.workbook.odd_objects import OddObject, with_drafts_own
from telegrams.messages import Refusal, msg
from telegrams.plan.model import SECTIONS, Plan

_MISSING = msg("This is missing.")
_NAMING = ("key", "nid_c", "nid_bg", "type", "place", "name")
Place = tuple[Grid, int, str]


def is_workbook(sheets: Sequence[Worksheet]) -> bool:
    """Any other .xlsx file is a plain list."""
    ours = SHEETS.spellings("settings")
    cells = (
        c for s in sheets if folded(s.name) in ours for r in s.rows.values() for c in r.values()
    )
    return any(text_of(cell).lower().startswith("balisverk-plan/") for cell in cells)


def read_workbook(sheets: Sequence[Worksheet], base: Plan | None = None) -> Imported:
    """It replaces `base`, but for the sheets and columns that it lacks and the objects that have
    a fault. Without a base any fault refuses it, since it is to give a whole plan."""
    book = _Book(sheets, base is not None)
    plan, left_out = book.plan(), []
    if plan is None or book.report.problems:
        bad, odd = BadFile(book.report.problems), book.odd_objects()
        if not (plan and base and odd and (mended := with_drafts_own(plan, base, odd))):
            raise bad
        plan, left_out = mended[0], [*(each.message for each in bad.problems), *mended[1]]
    plan, kept = with_unstated(plan, base, book.lacking) if base else (plan, [])
    return Imported(plan, (*book.report.notes, *kept), left_out=tuple(left_out))


@dataclass
class _Object:
    """Plan data, and for each path in it the cell that it came from."""

    grid: Grid
    row: int
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[tuple[str, ...], tuple[Grid, int, Sequence[Column]]] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)
    """The settings have a row for each key."""
    parts: set[tuple[str, int]] = field(default_factory=set)
    """The sheet and number of each row that is known to be its own."""

    @property
    def is_named(self) -> bool:
        return not any(self.grid.failed(self.row, key) for key in _NAMING)

    def locate(self, path: tuple[str | int, ...]) -> Place:
        for length in range(len(path), 0, -1):
            if found := self.places.get(tuple(map(str, path[:length]))):
                grid, row, columns = found
                rest = path[length:]
                if rest and isinstance(rest[0], str):
                    return grid, row, ".".join(keys_in(rest))
                return grid, row, columns[int(rest[0]) if rest else -1].key
        key = ".".join(keys_in(path))
        return (
            (self.grid, self.rows[key], VALUE.key)
            if key in self.rows
            else (self.grid, self.row, key)
        )


class _Book:
    def __init__(self, sheets: Sequence[Worksheet], over_draft: bool) -> None:
        self.over_draft = over_draft
        self.report = TableReport()
        self.unread = list(sheets)
        self.absent: list[str] = []
        self.objects: dict[str, list[_Object]] = {}
        self.lacking: set[str] = set()
        """The sheets, and columns as "sheet.key", that it does not have."""
        added = {word for name in ADDED for word in SHEETS.spellings(name)}
        self._older = not any(folded(sheet.name) in added for sheet in sheets)
        self._take("about")
        self.absent.clear()
        self.lacking.clear()

    def plan(self) -> Plan | None:
        top = self._settings(settings_section())
        for section in sections():
            kind = SECTIONS[section.name]
            self.objects[section.name] = objects = self._objects(section)
            items = [(each, checked(kind, each.data, each.locate)) for each in objects]
            faulty = self._faulty_rows()
            top.data[section.name] = [i for each, i in items if i and faulty.isdisjoint(each.parts)]
        strange = [sheet.name for sheet in self.unread if sheet.rows]
        self._left_out("", strange, self.absent)
        return checked(Plan, top.data, top.locate)

    def odd_objects(self) -> dict[str, list[OddObject]] | None:
        """By section. None if a fault is not of one named object, or if most objects have one."""
        faulty, found, owned = self._faulty_rows(), dict[str, list[OddObject]](), set()
        for section in sections():
            for position, each in enumerate(self.objects[section.name]):
                if not faulty.isdisjoint(each.parts):
                    if not (label := each.is_named and _label(section, each.data)):
                        return None
                    found.setdefault(section.name, []).append(OddObject(position, label))
                    owned |= each.parts
        few = 2 * sum(map(len, found.values())) <= sum(map(len, self.objects.values()))
        complete = len(self.report.problems) < MOST_COLLECTED
        return found if few and complete and faulty <= owned else None

    def _faulty_rows(self) -> set[tuple[str, int]]:
        return {(each.sheet, each.row) for each in self.report.problems}

    def _take(self, name: str) -> Worksheet:
        words = SHEETS.spellings(name)
        found = [sheet for sheet in self.unread if folded(sheet.name) in words]
        self.unread = [sheet for sheet in self.unread if folded(sheet.name) not in words]
        for twin in found[1:]:
            cause = msg("The sheet {other} holds the same kind of object.", other=found[0].name)
            self.report.problems.append(Problem(cause, twin.name))
        if not found and self._missed(name):
            self.absent.append(SHEETS.title(name))
        return found[0] if found else Worksheet(SHEETS.title(name), {})

    def _missed(self, name: str) -> bool:
        """Whether a sheet or column that is not there ought to be."""
        self.lacking.add(name)
        return not (self._older and is_added(name))

    def _grid(self, name: str, columns: Sequence[Column], extra: Sequence[Column] = ()) -> Grid:
        sheet = self._take(name)
        if not sheet.rows:
            return Grid(sheet, 0, self.report)
        keys = _keys_by_spelling([*columns, *extra])
        row, _ = heading_row(sheet, lambda text: folded(text) in keys)
        grid, strange = Grid(sheet, row, self.report), []
        grid.skip_title(2)
        for number, heading in grid.headings.items():
            if (key := keys.get(folded(heading))) is None:
                strange += [grid.column_name(number)] * (number in grid.used)
            elif grid.places.setdefault(key, [number]) != [number]:
                grid.fault(row, key, msg("This heading stands twice."))
        lacking = [c for c in columns if c.key not in grid.places and grid.body]
        absent = [c.title for c in lacking if self._missed(f"{name}.{c.key}")]
        self._left_out(sheet.name, strange, absent)
        return grid

    def _left_out(self, sheet: str, strange: list[str], absent: list[str]) -> None:
        """Sheets or columns. Both at once suggest a changed name, which would lose data."""
        if strange and absent:
            cause = msg(
                "Unknown: {strange}. Missing: {absent}. If one has been renamed, give it its "
                "name back. If not, add what is missing, from a new export.",
                strange=some(strange),
                absent=some(absent),
            )
            self.report.problems.append(Problem(cause, sheet))
        elif strange:
            note = msg("Unknown, and left out: {names}.", names=some(strange))
            self.report.notes.append(Problem(note, sheet).message)
        elif absent and not self.over_draft:
            note = msg("Missing, and read as empty: {names}.", names=tuple(absent))
            self.report.notes.append(Problem(note, sheet).message)

    def _settings(self, section: SectionLayout) -> _Object:
        grid = self._grid(section.name, [SETTING, VALUE])
        top, keys = _Object(grid, 0), _keys_by_spelling(section.columns)
        columns, values = {column.key: column for column in section.columns}, {}
        for row in grid.body:
            key = keys.get(folded(text_of(grid.cell(row, SETTING.key) or "")))
            if key is None or top.rows.setdefault(key, row) != row:
                grid.fault(row, SETTING.key, msg("This setting is unknown, or stands twice."))
            elif (cell := grid.cell(row, VALUE.key)) is not None:
                try:
                    values[key] = grid.parsed(columns[key], cell)
                except Refusal as refusal:
                    grid.fault(row, VALUE.key, refusal.message)
        lacking = [column for column in section.columns if column.key not in top.rows]
        absent = [c.title for c in lacking if self._missed(f"{section.name}.{c.key}")]
        self._left_out(grid.sheet.name, [], absent)
        top.data = _data(values, section.switches)
        for detail in section.details:
            grid = self._grid(detail.name, detail.columns)
            for row in grid.body:
                _add(top, detail, grid, row)
        _require_switched_on(top, values, section)
        return top

    def _objects(self, section: SectionLayout) -> list[_Object]:
        grid = self._grid(section.name, section.columns, [KEY])
        found, owners, nameless = [], dict[str, list[_Object]](), False
        for row in grid.body:
            values = grid.values(row, [*section.columns, KEY])
            key = values.pop(KEY.key, None)
            found.append((each := _Object(grid, row, _data(values, section.switches)), values))
            each.parts.add((grid.sheet.name, row))
            if section.details and (key := key or _label(section, each.data)):
                owners.setdefault(key, []).append(each)
            else:
                nameless = True
        for detail in section.details:
            self._details(detail, owners, grid.sheet.name, nameless)
        for each, values in found:
            _require_switched_on(each, values, section)
            each.data = {key: {} for key in section.blank_parts} | each.data
        return [each for each, _ in found]

    def _details(
        self, detail: Detail, owners: dict[str, list[_Object]], sheet: str, nameless: bool
    ) -> None:
        """With a `nameless` owner, whose fault is told, a row without an owner may be sound."""
        assert detail.owner
        grid = self._grid(detail.name, [detail.owner, *detail.columns], REMARKS)
        for row in grid.body:
            name = grid.values(row, [detail.owner]).get(detail.owner.key)
            found = owners.get(name or "", [])
            if name is None:
                grid.fault(row, detail.owner.key, _MISSING)
            elif len(found) > 1:
                cause = msg("{sheet} has several rows for {name}.", sheet=sheet, name=name)
                grid.fault(row, detail.owner.key, cause)
            elif not found and not nameless:
                cause = msg("{sheet} has no row for {name}.", sheet=sheet, name=name)
                grid.fault(row, detail.owner.key, cause)
            else:
                for owner in found:
                    owner.parts.add((grid.sheet.name, row))
            _add(found[0] if found else _Object(grid, row), detail, grid, row)


def _keys_by_spelling(columns: Iterable[Column]) -> dict[str, str]:
    return {word: each.key for each in columns for word in HEADINGS.spellings(each.key)}


def _data(values: dict[str, Any], switches: Sequence[str] = ()) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in values.items():
        put(data, key, ({} if value else None) if key in switches else value)
    return data


def _label(section: SectionLayout, data: dict[str, Any]) -> str | None:
    """As far as the cells that make it up are sound."""
    try:
        return str(SECTIONS[section.name].model_construct(**data).label)
    except AttributeError:
        return None


def _require_switched_on(owner: _Object, values: dict[str, Any], section: SectionLayout) -> None:
    for key in section.switches:
        if values.get(key) is False and value_at(owner.data, Column(key)):
            grid, row, column = owner.locate(tuple(key.split(".")))
            grid.fault(row, column, msg("This says no, but its sheet has rows."))


def _add(owner: _Object, detail: Detail, grid: Grid, row: int) -> None:
    values = grid.values(row, (c for c in detail.columns if c not in INPUT_COLUMNS))
    if detail.shape not in (Shape.PART, Shape.CODE_ROW) and len(values) < len(detail.columns):
        for column in detail.columns:
            if column.key not in values:
                grid.fault(row, column.key, _MISSING)
        return
    holder = value_at(owner.data, Column(detail.key))
    if not holder:
        put(owner.data, detail.key, holder := {} if detail.shape is Shape.ENTRY else [])
    step = str(len(holder))
    if detail.shape is Shape.ENTRY:
        step, value = values.values()
        if str(step) in holder:
            grid.fault(row, detail.columns[0].key, msg("{name} stands twice.", name=step))
        holder[str(step)] = value
    else:
        holder.append(_element(detail, grid, row, values))
    owner.places[(*detail.key.split("."), str(step))] = grid, row, detail.columns


def _element(detail: Detail, grid: Grid, row: int, values: dict[str, Any]) -> Any:
    if detail.shape is Shape.VALUE:
        return values[detail.key]
    if detail.shape is Shape.TUPLE:
        return list(values.values())
    if detail.shape is Shape.CODE_ROW:
        sent = {name: words_in(grid, row, values, three) for name, three in WORD_COLUMNS.items()}
        words = {column.key for three in WORD_COLUMNS.values() for column in three}
        values = {key: value for key, value in values.items() if key not in words}
        values["inputs"] = pattern_in(grid, row, values.get("inputs"))
        values["telegrams"] = {name: telegram for name, telegram in sent.items() if telegram}
    return _data(values)
