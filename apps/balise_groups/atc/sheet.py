"""The code table as cells of text, and the words that they hold.

The cells of words are all that is ever stored. Engineering values are an order to change those
cells, and stay in `typed` until that order has been carried out.
"""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from apps.facilities.editor.forms import MOST_ROWS
from telegrams.atc.coders import FLASHING, INPUTS, OFF, ON, UNUSED
from telegrams.atc.entry import enter
from telegrams.atc.reading import Sent, read
from telegrams.atc.rounding import Entered
from telegrams.atc.words import BALISE_ORDER, BaliseName, ErrorCoding, Xyz
from telegrams.messages import Refusal, verbatim
from telegrams.plan.atc import CodeRow
from telegrams.plan.validation import InvalidPlan, validated

ASPECT = 0
PATTERN = range(1, 1 + INPUTS)
WORDS = {
    name: range(PATTERN.stop + 3 * n, PATTERN.stop + 3 * n + 3)
    for n, name in enumerate(BALISE_ORDER)
}
VALUES = PATTERN.stop + 3 * len(WORDS)


class LineKind(StrEnum):
    """Of a line. The three that are not rows are named for their key in a balise."""

    FIXED = "telegram"
    ROW = "row"
    ERROR = "error"
    DEFAULT = "default"


class Posted(BaseModel):
    """One line as the page sends it. `keep` has the cells that were given along with `typed`."""

    cells: Annotated[list[str], Field(min_length=VALUES, max_length=VALUES)]
    typed: Annotated[list[str], Field(max_length=50)] = []
    keep: list[Annotated[int, Field(ge=0, lt=VALUES)]] = []
    means: str = ""
    leads_to: Annotated[list[str], Field(max_length=MOST_ROWS)] = []


_POSTED: TypeAdapter[list[Posted]] = TypeAdapter(
    Annotated[list[Posted], Field(min_length=3, max_length=MOST_ROWS)]
)


@dataclass(frozen=True)
class Note:
    columns: list[int]
    text: str
    unfinished: bool = False
    """It is what one expects of a line that is still being typed."""


@dataclass
class CodeTableLine:
    kind: LineKind
    cells: list[str]
    typed: list[str] = field(default_factory=list)
    keep: list[int] = field(default_factory=list)
    means: str = ""
    leads_to: list[str] = field(default_factory=list)
    faults: list[Note] = field(default_factory=list)
    """What stands in the way of saving."""
    remarks: list[str] = field(default_factory=list)
    """Roundings, and what was coded without being typed."""

    @property
    def blank(self) -> bool:
        return not (any(self.cells) or self.typed or self.means or self.leads_to)

    def triple(self, name: BaliseName) -> list[str]:
        return [self.cells[column] for column in WORDS[name]]

    def put(self, name: BaliseName, words: object) -> None:
        columns = WORDS[name]
        self.cells[columns.start : columns.stop] = str(words).split(",") if words else [""] * 3

    def codings(self) -> dict[BaliseName, ErrorCoding]:
        """The balises whose three cells can be read."""
        return {
            name: ErrorCoding.parse(",".join(self.triple(name)))
            for name, columns in WORDS.items()
            if all(self.is_word(column) for column in columns)
        }

    def words(self) -> dict[BaliseName, Xyz]:
        """Of a row or the fixed line."""
        return {name: Xyz.parse(str(coding)) for name, coding in self.codings().items()}

    def takes_k(self, column: int) -> bool:
        return self.kind in (LineKind.ERROR, LineKind.DEFAULT) and (column - PATTERN.stop) % 3 > 0

    def is_word(self, column: int) -> bool:
        text = self.cells[column]
        return bool(re.fullmatch("0?[0-9]|1[0-5]", text)) or (text == "K" and self.takes_k(column))

    def pattern(self) -> str | None:
        states = [self.cells[column] for column in PATTERN]
        return "".join(state or UNUSED for state in states) if any(states) else None


def lines_of(group: dict[str, Any]) -> list[CodeTableLine]:
    """From plan data: the fixed balises, the rows, the error telegrams and the default."""
    rows = []
    for row in group.get("rows", ()):
        line = CodeTableLine(LineKind.ROW, [row["aspect"], *[""] * (VALUES - 1)])
        line.means, line.leads_to = row.get("means", ""), list(row.get("leads_to", ()))
        pattern = row.get("inputs", "")
        # The last cell takes what is too much, so that it is seen.
        for column, state in zip(PATTERN, [*pattern[:11], pattern[11:]], strict=False):
            line.cells[column] = state
        for name, words in row.get("telegrams", {}).items():
            line.put(name, words)
        rows.append(line)
    fixed, *last = own = [
        CodeTableLine(kind, [""] * VALUES) for kind in LineKind if kind is not LineKind.ROW
    ]
    for balise in reversed(group.get("balises", ())):
        for line in own:
            line.put(balise["name"], balise.get(line.kind.value))
    return [fixed, *rows, *last]


def posted_lines(text: str) -> list[CodeTableLine]:
    try:
        posted = _POSTED.validate_json(text)
    except ValidationError:
        cause = _("The code table cannot be read, or has more than %(most)d lines.")
        raise Refusal(verbatim(cause % {"most": MOST_ROWS})) from None
    kinds = [LineKind.FIXED, *[LineKind.ROW] * (len(posted) - 3), LineKind.ERROR, LineKind.DEFAULT]
    return [
        CodeTableLine(
            kind,
            [each.cells[ASPECT], *map(_tidy, each.cells[1:])],
            each.typed,
            each.keep,
            each.means.strip(),
            each.leads_to,
        )
        for kind, each in zip(kinds, posted, strict=True)
    ]


def _tidy(cell: str) -> str:
    text = cell.strip()
    return text.upper() if text in ("b", "k") else text


class CodeTableSheet:
    """Carries out what is typed, and finds the faults. `balises` says if each one is fixed."""

    def __init__(
        self, lines: list[CodeTableLine], balises: dict[BaliseName, bool], kind: str
    ) -> None:
        self.lines, self.balises, self.kind = lines, balises, kind
        self.fixed, *self.rows, self.error, self.default = lines
        self.had_values = any(line.typed for line in lines)
        for line in (self.fixed, *self.rows):
            self._enter(line)
        for line in lines:
            self._check_words(line)
        for row in self.rows:
            self._check_row(row)
        for line in (self.fixed, self.error, self.default):
            self._check_unused(line)

    def names(self, line: CodeTableLine) -> list[BaliseName]:
        """The balises whose words belong in a line."""
        return [name for name, fixed in self.balises.items() if fixed == (line is self.fixed)]

    def sent(self, line: CodeTableLine) -> dict[BaliseName, Xyz]:
        """What the group sends in a row, fixed balises included."""
        return {
            name: words
            for each in (self.fixed, line)
            for name, words in each.words().items()
            if name in self.names(each)
        }

    def filled_rows(self) -> list[CodeTableLine]:
        return [row for row in self.rows if not row.blank]

    def _enter(self, line: CodeTableLine) -> None:
        while line.typed:
            try:
                entered = self._entered(line, line.typed[0])
            except Refusal as refusal:
                line.faults.append(Note([VALUES], str(refusal)))
                return
            line.remarks += map(str, entered.roundings + entered.remarks)
            for name in entered.words.keys() & self.names(line):
                line.put(name, entered.words[name])
            line.typed = line.typed[1:]
        line.keep = []

    def _entered(self, line: CodeTableLine, text: str) -> Entered:
        own = self.names(line)
        if line is self.fixed:
            entered = self._entered_as_fixed(text)
        else:
            entered = enter(
                text,
                self.balises,
                self.sent(line),
                kind=self.kind,
                fixed=self.names(self.fixed),
                release=10 if any(row.triple("A")[0] == "1" for row in self.rows) else 40,
            )
        for name in entered.words.keys() & own:
            for column, word in zip(WORDS[name], str(entered.words[name]).split(","), strict=True):
                if column in line.keep and line.cells[column] not in ("", word, f"0{word}"):
                    cause = _("These values give %(name)s %(words)s, but the cells say otherwise.")
                    raise Refusal(verbatim(cause % {"name": name, "words": entered.words[name]}))
        return entered

    def _entered_as_fixed(self, text: str) -> Entered:
        """A fixed distance serves every row. It is rounded up only if all of them raise."""
        states: list[Sent] = [sent for row in self.rows if "A" in (sent := self.sent(row))]
        before = min(states, key=lambda sent: read(sent).raising, default=self.sent(self.fixed))
        entered = enter(text, self.balises, before, kind=self.kind)
        for name, words in entered.words.items():
            if not self.balises[name] and words != before.get(name):
                cause = _("This concerns balise %(name)s, which is switchable. Type it in a row.")
                raise Refusal(verbatim(cause % {"name": name}))
        if entered.roundings and len({read(sent).raising for sent in states}) > 1:
            remark = _("Some rows lead to a higher speed. For them, rounding down is not safe.")
            entered.remarks.append(verbatim(remark))
        return entered

    def _check_words(self, line: CodeTableLine) -> None:
        for name, columns in WORDS.items():
            triple = line.triple(name)
            if name in self.names(line):
                self._check_triple(line, name)
            elif line.kind is LineKind.ROW and self.balises.get(name) and self._repeats(line, name):
                line.put(name, None)
            elif any(triple):
                line.faults.append(Note([*columns], self._misplaced(name) % {"name": name}))

    def _repeats(self, row: CodeTableLine, name: BaliseName) -> bool:
        """As when a row is copied out with its fixed words, and pasted back."""
        pairs = zip(row.triple(name), self.fixed.triple(name), strict=True)
        return all(own in ("", fixed) for own, fixed in pairs)

    def _misplaced(self, name: BaliseName) -> str:
        if name not in self.balises:
            return _("The group has no %(name)s balise. Add it, or clear these cells.")
        if self.balises[name]:
            return _("Balise %(name)s is fixed. Make it switchable, or clear these cells.")
        return _("Balise %(name)s is switchable. Make it fixed, or clear these cells.")

    def _check_triple(self, line: CodeTableLine, name: BaliseName) -> None:
        for column in WORDS[name]:
            if line.cells[column] and not line.is_word(column):
                cause = (
                    _("“%(text)s” is neither K nor a word from 0 to 15.")
                    if line.takes_k(column)
                    else _("“%(text)s” is not a word from 0 to 15.")
                )
                line.faults.append(Note([column], cause % {"text": line.cells[column]}))
        if any(line.triple(name)) and not all(line.triple(name)):
            cause = _("Give all three words, or none.")
            line.faults.append(Note([*WORDS[name]], cause, unfinished=True))

    def _check_row(self, row: CodeTableLine) -> None:
        for column in PATTERN:
            if row.cells[column] not in ("", OFF, ON, FLASHING, UNUSED):
                cause = _("“%(text)s” is not 0, 1, B or a dot.") % {"text": row.cells[column]}
                row.faults.append(Note([column], cause))
        if row.cells[ASPECT]:
            try:
                stated = {"means": row.means or None, "leads_to": row.leads_to}
                validated(CodeRow, {"aspect": row.cells[ASPECT]} | stated)
            except InvalidPlan as invalid:
                row.faults += [Note([ASPECT], str(each.cause)) for each in invalid.faults]
        elif not row.blank:
            row.faults.append(Note([ASPECT], _("Give the row a name."), unfinished=True))

    def _check_unused(self, line: CodeTableLine) -> None:
        columns = [column for column in (ASPECT, *PATTERN) if line.cells[column]]
        columns += [VALUES] if line.typed and line is not self.fixed else []
        for column in columns:
            line.faults.append(Note([column], _("Only a row has this. Clear the cell.")))
