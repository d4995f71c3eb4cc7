"""Which column of a list holds what."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count

from telegrams.exchange.limits import MOST_COLUMNS, MOST_FAULTY_ROWS
from telegrams.exchange.lists.fields import (
    FIELDS,
    POSITIONS,
    field_for,
    is_known,
)
from telegrams.exchange.lists.filling import drop_dashes, fill_aspects, fill_down
from telegrams.exchange.lists.headings import with_joined_headings
from telegrams.exchange.lists.units import are_split, settle_unit
from telegrams.exchange.tables.cells import text_of
from telegrams.exchange.tables.code_rows import INPUT_COLUMNS
from telegrams.exchange.tables.columns import ColumnKind
from telegrams.exchange.tables.reading import Grid, TableReport, heading_row
from telegrams.exchange.tables.sheet import Spoilt, Worksheet, letters
from telegrams.exchange.tables.text import tidy
from telegrams.exchange.transfer import (
    BadFile,
    ColumnHeading,
    Options,
    Problem,
    Question,
    Survey,
    some,
)
from telegrams.exchange.vocabulary import folded
from telegrams.messages import Message, Refusal, joined, msg

_EXAMPLES = 21
_MOST_QUESTIONS = 200
_COORDINATE = re.compile(r"[0-9]{5,7}([.,][0-9]+)?|[0-9]{1,2}[.,][0-9]{4,}")
_VAGUE = {"position", "lage", "posisjon"}
"""Headings that mean the km only where no other column does."""
_MOST_NAMES = 100


class Mapped:
    """A list under the user's options. Faults are gathered, and raised by `require_sound`."""

    def __init__(self, sheets: Sequence[Worksheet], options: Options) -> None:
        self.options, self.report = options, TableReport()
        self.questions: dict[Question, None] = {}
        self.headings: tuple[ColumnHeading, ...] = ()
        self.unusable = False
        """The list as a whole is at fault, and no part of it may be read."""
        self.mentions: dict[Message, dict[str, None]] = {}
        self.divider: ColumnHeading | None = None
        filled = [sheet for sheet in sheets if sheet.rows]
        self.sheets = tuple(sheet.name for sheet in filled) if len(filled) > 1 else ()
        sheet = self._chosen(filled)
        row = options.heading_row or heading_row(sheet, is_known)[0]
        sheet, row = with_joined_headings(sheet, row)
        self.grid = Grid(sheet, row, self.report)
        if row not in sheet.rows or not (self.grid.body or self.report.problems):
            self._stop(msg("The list needs a row of headings, and rows below it."))
        least = max(3, len(self.grid.headings) // 2 + 1)
        self.grid.skip_title(MOST_COLUMNS + 1 if options.heading_row else least)
        before = len(self.report.problems)
        self._assign()
        drop_dashes(self.grid)
        self.leads = fill_down(self.grid)
        """For each row that names no group, the row above that does."""
        self._filter(self.leads)
        self._substitute()
        self.unit = settle_unit(self.grid, self._chosen_columns)
        if len(self.report.problems) > before:
            self.require_sound()
        fill_aspects(self.grid)

    @property
    def survey(self) -> Survey:
        return Survey(
            self.sheets, self.headings, tuple(self.questions)[:_MOST_QUESTIONS], self.divider
        )

    def require_few_faults(self) -> None:
        """Past the limit, no group is looked for that could still be read."""
        if len(self.grid.faulty_rows) > MOST_FAULTY_ROWS:
            cause = msg(
                "More than {limit} rows have faults, so the rest was not read.",
                limit=MOST_FAULTY_ROWS,
            )
            raise BadFile([Problem(cause), *self.report.problems], self.survey)

    def has(self, key: str) -> bool:
        return key in self.grid.places

    def complain(self, cause: Message) -> None:
        """About the list as a whole."""
        self.unusable = True
        self.report.problems.append(Problem(cause))

    def ask(self, cause: Message, question: Question) -> None:
        """For something that some rows need, and that the list has no column for."""
        self.report.problems.append(Problem(cause))
        self.questions[question] = None

    def mention(self, note: Message, name: str) -> None:
        """`note` lacks its parameter `names`, which gathers all that it is said of."""
        self.mentions.setdefault(note, {})[name] = None

    def mentioned(self) -> list[Message]:
        return [
            Message(note.template, (("names", some(list(names), _MOST_NAMES)),))
            for note, names in self.mentions.items()
        ]

    def lack(self, row: int, key: str) -> None:
        """A value that is needed: its cell is empty, or the list has no such column."""
        if self.has(key):
            self.grid.fault(row, key, msg("This is missing."))
            return
        self.grid.excuse(row, key)
        if (question := Question(key, "", FIELDS[key].choices)) not in self.questions:
            cause = msg("No column is known to hold {field}.", field=FIELDS[key].title)
            self.ask(cause, question)

    def clash(self, row: int, other: int) -> None:
        """Two rows disagree. An unread column with few values may part them into two lists."""
        for number, heading in zip(self.names, self.headings, strict=True):
            values = {self.grid.body[each].get(number) for each in (row, other)}
            few = len(heading.examples) <= min(5, len(self.grid.body) // 3)
            if not (self.divider or heading.field) and few and len(values - {None}) == 2:
                self.divider = heading
                cause = msg(
                    "The rows that disagree differ in {name}. Read it as the track, or import the "
                    "rows with each of its values into a plan of their own.",
                    name=heading.text,
                )
                self.complain(cause)

    def require_sound(self) -> None:
        if self.report.problems:
            raise BadFile(self.report.problems, self.survey)

    def _stop(self, cause: Message) -> None:
        self.complain(cause)
        self.require_sound()

    def _chosen(self, sheets: Sequence[Worksheet]) -> Worksheet:
        if not sheets:
            raise Refusal(msg("The file is empty."))
        if self.options.sheet and sheets[0].typed:
            fit = [sheet for sheet in sheets if sheet.name == self.options.sheet]
        else:
            fit = [sheet for sheet in sheets if not sheet.hidden]
            if len(fit) > 1:
                fit = [sheet for sheet in fit if heading_row(sheet, is_known)[1] > 1]
        if len(fit) != 1:
            self.sheets = tuple(sheet.name for sheet in sheets)
            self._stop(msg("Choose the sheet to read: {sheets}.", sheets=some(self.sheets)))
        if others := [sheet.name for sheet in sheets if sheet is not fit[0]]:
            self.report.notes.append(msg("Sheets that were left out: {names}.", names=some(others)))
        return fit[0]

    def _assign(self) -> None:
        grid, repeats = self.grid, Counter(map(str.casefold, self.grid.headings.values()))
        self.names = {
            n: text if text and repeats[text.casefold()] == 1 else grid.column_name(n)
            for n, text in grid.headings.items()
        }
        chosen = {n: key for name, key in self.options.columns.items() if (n := self._find(name))}
        chosen = {n: key and self._field(key) for n, key in chosen.items()}
        self._chosen_columns = set(chosen)
        fields = self._recognised(chosen) | chosen
        for number, key in sorted(fields.items()):
            if key:
                grid.places.setdefault(key, []).append(number)
        for key, numbers in grid.places.items():
            joinable = FIELDS[key].kind in (ColumnKind.TEXT, ColumnKind.CHOICE, ColumnKind.ADDRESS)
            if len(numbers) > 1 and not (joinable and chosen.keys() >= set(numbers)):
                grid.fault(grid.row, key, _several(key))
        self.headings = tuple(
            ColumnHeading(
                name, fields.get(n, ""), self._examples(n), n in fields or n not in grid.used
            )
            for n, name in self.names.items()
        )
        if unread := [self.names[n] for n in sorted(grid.used) if not fields.get(n)]:
            note = msg("Columns that were left out: {names}.", names=tuple(unread))
            self.report.notes.append(note)

    def _recognised(self, chosen: dict[int, str]) -> dict[int, str]:
        """Headings such as "Level" and "3" mean something only beside a role or an aspect."""
        found = {n: field_for(text) for n, text in self.grid.headings.items() if n not in chosen}
        found |= self._by_neighbours(found | chosen, found)
        present = {*found.values(), *chosen.values()}
        barred = {"", *chosen.values()}
        if barred.intersection(POSITIONS) and not self._completes_km(found, chosen):
            barred |= set(POSITIONS)
        barred |= {"group"} if "name" in present else set()
        barred |= set() if "aspect" in present else {column.key for column in INPUT_COLUMNS}
        barred |= set() if "role" in present else {k for k in FIELDS if k.startswith("role.")}
        return {n: key for n, key in found.items() if key not in barred}

    def _completes_km(self, found: dict[int, str], chosen: dict[int, str]) -> bool:
        """Whether the user's column of metres holds only those past another's kilometre."""
        kms = [n for n, key in found.items() if key in POSITIONS]
        metres = [n for n, key in chosen.items() if key in POSITIONS]
        alone = len(kms) == len(metres) == 1 and chosen[metres[0]] == "metres"
        return alone and are_split(self.grid, kms + metres)

    def _by_neighbours(self, fields: dict[int, str], open_: dict[int, str]) -> dict[int, str]:
        """What the `open_` columns hold where the other columns, or their own values, tell."""
        found, held = {}, set(fields.values())
        for number, key in open_.items():
            heading = folded(self.grid.headings[number])
            if heading == "m" and fields.get(number - 1) in ("km", "kilometres"):
                found[number] = "metres"
            elif heading in _VAGUE and held.isdisjoint(POSITIONS):
                if any("+" in text or len(text) > 3 for text in self._examples(number)):
                    found[number] = "km"
            elif key == "balise" and "nid_bg" in held and "n_pig" not in held:
                if (texts := self._examples(number)) and all(map(str.isdigit, texts)):
                    found[number] = "n_pig"
            elif key in ("x", "y", "N") and self._holds_coordinates(number):
                found[number] = ""
                if key == "y" and open_.get(number + 1) == "z":
                    found[number + 1] = ""
        return found

    def _holds_coordinates(self, column: int) -> bool:
        texts = [text.replace(" ", "") for text in self._examples(column)]
        return bool(texts) and all(map(_COORDINATE.fullmatch, texts))

    def _find(self, name: str) -> int:
        """By heading, or else by letter."""
        for names in (self.names, {n: letters(n) for n in self.names}):
            for number, each in names.items():
                if each.casefold() == tidy(name).casefold():
                    return number
        known = tuple(self.names.values())
        self.complain(msg("There is no column “{name}”, only {names}.", name=name, names=known))
        return 0

    def _field(self, name: str) -> str:
        if not (key := name if name in FIELDS else field_for(name)):
            known = tuple(FIELDS)
            self.complain(msg("“{value}” is not one of {choices}.", value=name, choices=known))
        return key

    def _examples(self, column: int) -> tuple[str, ...]:
        found: dict[str, None] = {}
        for cells in self.grid.body.values():
            if text := text_of(cells.get(column, "")):
                found[text] = None
            if len(found) == _EXAMPLES:
                break
        return tuple(found)

    def _filter(self, leads: dict[int, int]) -> None:
        """A row that continues a group goes with the row that `leads` it."""
        body = self.grid.body
        for name, wanted in self.options.only.items():
            if not (column := self._find(name)):
                continue
            found = {
                row: cells.get(column, body.get(leads.get(row, row), {}).get(column, ""))
                for row, cells in body.items()
            }
            others = [
                row
                for row, cell in found.items()
                if text_of(cell).casefold() != tidy(wanted).casefold()
                and not isinstance(cell, Spoilt)
            ]
            for row in others:
                del body[row]
            if not body:
                self.complain(msg("No row has “{value}” in {name}.", value=wanted, name=name))
            note = msg(
                "Rows left out because {name} is not “{value}”: {count}.",
                name=name,
                value=wanted,
                count=len(others),
            )
            self.report.notes.append(note)

    def _substitute(self) -> None:
        """Put the user's answers in the cells, so that they are read like any other value."""
        grid, spare = self.grid, count(MOST_COLUMNS + 1)
        self.answers: dict[str, dict[str, str]] = defaultdict(dict)
        for name, meanings in self.options.values.items():
            given = {tidy(text).casefold(): tidy(value) for text, value in meanings.items()}
            self.answers[self._field(name)] |= {k: value for k, value in given.items() if value}
        for key, answers in self.answers.items():
            for row, cells in grid.body.items() if self.has(key) else ():
                if answer := answers.get(text_of(grid.cell(row, key) or "").casefold()):
                    for place in grid.places[key]:
                        cells.pop(place, None)
                    cells[grid.places[key][0]] = answer
        for name, text in self.options.constants.items():
            if (key := self._field(name)) and (value := tidy(text)):
                empty = [cells for row, cells in grid.body.items() if grid.cell(row, key) is None]
                grid.places.setdefault(key, []).append(place := next(spare))
                for cells in empty:
                    cells[place] = value
                try:
                    grid.parsed(FIELDS[key], value)
                except Refusal as refusal:
                    self.complain(joined([FIELDS[key].title, refusal.message], ": "))


def _several(key: str) -> Message:
    if key in ("x", "y", "z", "telegram", "balise"):
        return msg(
            "Several columns hold {field}. Say whose words each holds: AX is X of balise A, BX of "
            "balise B, and so on.",
            field=FIELDS[key].title,
        )
    return msg("Several columns hold {field}. Say what each holds.", field=FIELDS[key].title)
