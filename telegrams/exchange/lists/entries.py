"""The rows of a list as values."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from telegrams.exchange.limits import MOST_FAULTY_ROWS
from telegrams.exchange.lists.fields import (
    FIELDS,
    XYZ,
)
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.tables.cells import UnknownWord, number_of, text_of, without_unit
from telegrams.exchange.tables.code_rows import INPUT_COLUMNS, WORD_COLUMNS, pattern_in, words_in
from telegrams.exchange.tables.sheet import Cell, Spoilt, runs
from telegrams.exchange.tables.text import NO_VALUES
from telegrams.exchange.transfer import Question, some
from telegrams.messages import Refusal, joined, msg
from telegrams.plan.km import Km


@dataclass(frozen=True)
class ListRow:
    """One row, by field. Words are gathered in `telegram`, or under their balise's name.

    `cleared` are the fields whose cell says that the plan's value is to go.
    """

    row: int
    values: dict[str, Any]
    cleared: frozenset[str] = frozenset()

    @property
    def title(self) -> str:
        """Its group, as the row names it."""
        if "nid_bg" in self.values:
            return f"NID_BG {self.values['nid_bg']}"
        keys = ("group",) if "group" in self.values else ("type", "place", "name")
        return " ".join(self.values[key] for key in keys if key in self.values)


def entries(mapped: Mapped) -> list[ListRow]:
    grid = mapped.grid
    inputs = {column.key for column in INPUT_COLUMNS}
    columns = [FIELDS[key] for key in grid.places if key not in inputs]
    threes = {"telegram": XYZ} | {str(name): three for name, three in WORD_COLUMNS.items()}
    threes = {key: three for key, three in threes.items() if any(mapped.has(c.key) for c in three)}
    strange: dict[Question, list[int]] = defaultdict(list)
    found = []
    for row in grid.body:
        values, cleared = {}, set()
        for column in columns:
            if (cell := grid.cell(row, column.key)) is None:
                continue
            if (
                cell == NO_VALUES
                and not column.many
                and (column.key == "role" or not column.required)
            ):
                cleared.add("telegram" if column in XYZ else column.key)
                continue
            try:
                values[column.key] = _value(mapped, column.key, cell)
            except UnknownWord:
                strange[
                    Question(column.key, text_of(cell), column.choices or ("yes", "no"))
                ].append(row)
                grid.excuse(row, column.key)
            except Refusal as refusal:
                grid.fault(row, column.key, refusal.message)
        _gather(mapped, row, values, threes)
        if inputs & grid.places.keys() and (pattern := pattern_in(grid, row, values.get("inputs"))):
            values["inputs"] = pattern
        if "n_total" in values:
            count = values.pop("n_total") + 1
            if values.setdefault("balises", count) != count:
                grid.fault(row, "n_total", msg("N_TOTAL is one less than the number of balises."))
        found.append(ListRow(row, values, frozenset(cleared)))
        if len(grid.faulty_rows) > MOST_FAULTY_ROWS:
            break
    _ask_about(mapped, strange)
    mapped.require_few_faults()
    return found


def _gather(mapped: Mapped, row: int, values: dict[str, Any], threes: dict[str, Any]) -> None:
    for key, three in threes.items():
        telegram = words_in(mapped.grid, row, values, three)
        for column in three:
            values.pop(column.key, None)
        if telegram and values.setdefault(key, telegram) != telegram:
            mapped.grid.fault(row, key, msg("The columns X, Y and Z give other words."))


def _value(mapped: Mapped, key: str, cell: Cell) -> Any:
    if key != "km" or mapped.unit == "km" or isinstance(cell, Spoilt) or "+" in text_of(cell)[1:]:
        return mapped.grid.parsed(FIELDS[key], cell)
    cell = without_unit(FIELDS[mapped.unit], cell)
    if mapped.unit == "metres":
        length = number_of(cell, mapped.grid.mark("km")) * 1000
    else:
        length = number_of(cell, "," if "," in text_of(cell) else ".") * 1_000_000
    if length != int(length) or not 0 <= length < Decimal(10**10):
        raise Refusal(msg("A position is whole millimetres, from km 0 to km 9999."))
    return str(Km(*divmod(int(length), 1_000_000)))


def _ask_about(mapped: Mapped, strange: dict[Question, list[int]]) -> None:
    """One problem for each word, not one for each row that has it."""
    for question, (first, *rest) in strange.items():
        mapped.questions[question] = None
        choices = FIELDS[question.field].shown_choices
        cause = msg("“{value}” is not one of {choices}.", value=question.text[:60], choices=choices)
        if rest:
            cause = joined([cause, msg("Also in rows {rows}.", rows=some(runs(rest), 30))], " ")
        mapped.report.problems.append(mapped.grid.problem(first, question.field, cause))
