"""What goes into and comes out of reading or writing a file, whatever its format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from telegrams.messages import Message, Refusal, joined, msg, verbatim
from telegrams.plan.model import Plan

MOST_PROBLEMS = 1000
MOST_COLLECTED = 20_000
"""Of the faults in a table's cells. The rest are not even counted."""


@dataclass(frozen=True)
class Options:
    """The user's answers to what a file leaves open. A format ignores those it has no use for."""

    name: str = "Import"
    """Of the plan, if the file has no name for it and there is no plan to merge into."""
    encoding: str = ""
    sheet: str = ""
    heading_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """By heading, the field that the column holds; "" leaves it out."""
    constants: Mapping[str, str] = field(default_factory=dict)
    """By field, the value for all rows."""
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By field, what the file's own words stand for."""
    only: Mapping[str, str] = field(default_factory=dict)
    """By heading, the value that a row must have to be read."""


@dataclass(frozen=True)
class ColumnHeading:
    """A column of a list. `field` is what it is read as, and `examples` its first values."""

    text: str
    field: str
    examples: tuple[str, ...]
    known: bool


@dataclass(frozen=True)
class Question:
    """What does `text` stand for in `field`? Without a text: what is `field` for all rows?"""

    field: str
    text: str = ""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Survey:
    """How a list was understood, for the mapping step."""

    sheets: tuple[str, ...] = ()
    headings: tuple[ColumnHeading, ...] = ()
    questions: tuple[Question, ...] = ()
    divider: ColumnHeading | None = None
    """A column that may part rows which contradict one another."""


@dataclass(frozen=True)
class Imported:
    """`plan` is the whole result. If `merged`, the file was laid over the plan that was given.

    `left_out` names the objects of the file that have a fault, and says what it is.
    """

    plan: Plan
    notes: tuple[Message, ...] = ()
    merged: bool = False
    survey: Survey | None = None
    left_out: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Exported:
    """`notes` say what the format cannot carry."""

    content: bytes
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Problem:
    """A fault in a file, with as much of its place as is known. `column` is as "C (Km)"."""

    cause: Message
    sheet: str = ""
    row: int = 0
    column: str = ""

    @property
    def message(self) -> Message:
        place = [
            *([verbatim(self.sheet)] if self.sheet else []),
            *([msg("row {row}", row=self.row)] if self.row else []),
            *([msg("column {column}", column=self.column)] if self.column else []),
        ]
        return joined([joined(place), self.cause], ": ") if place else self.cause


class BadFile(Refusal):
    """Every fault that was found. With a `survey`, other options may mend them."""

    def __init__(self, problems: Sequence[Problem], survey: Survey | None = None) -> None:
        found = list(dict.fromkeys(problems))
        sheets = list(dict.fromkeys(each.sheet for each in found))
        found.sort(key=lambda each: (sheets.index(each.sheet), each.row))
        if len(found) > MOST_PROBLEMS:
            more = msg("And {count} more.", count=len(found) - MOST_PROBLEMS)
            if len(problems) >= MOST_COLLECTED:
                more = msg("And many more.")
            found[MOST_PROBLEMS:] = [Problem(more)]
        self.problems, self.survey = tuple(found), survey
        super().__init__(joined((each.message for each in found), "\n"))


def some(names: Sequence[str | int], most: int = 10) -> tuple[str | int, ...]:
    """For a message: the first few."""
    return (*names[:most], *["…"] * (len(names) > most))
