"""What a printout holds. `pdf.py` and templates/printouts/document.html both lay it out."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal, TypeAlias

from telegrams.messages import Message, msg
from telegrams.plan.model import Settings

Text: TypeAlias = str | Message
"""Never markup. A line feed breaks the line."""

DRAFT = msg("UNREVIEWED DRAFT. Do not program or commission from it.")
NATIONAL_RULES_OFF = msg(
    "Trafikverket's national rules are turned off for this plan, except the fail-safe proof."
)


@dataclass(frozen=True, slots=True)
class Cell:
    """A value with a style. `change` gives it a colour and a sign (K161608, K161609)."""

    text: Text = ""
    mono: bool = False
    bold: bool = False
    change: Literal["removed", "added"] | None = None
    tick: bool = False
    """An empty box to tick, in place of text."""

    @property
    def unbroken(self) -> bool:
        """Has no word so long that a page must be allowed to break it."""
        return all(len(word) <= 24 for word in str(self.text).split())


Value: TypeAlias = Text | Cell

TICK = Cell(tick=True)


def mono(text: object) -> Cell:
    return Cell(str(text), mono=True)


def cell(value: Value) -> Cell:
    return value if isinstance(value, Cell) else Cell(value)


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"

    text: Text
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"

    text: Text


@dataclass(frozen=True)
class Values:
    """Labelled values, one to a line."""

    kind: ClassVar[str] = "values"

    pairs: tuple[tuple[Text, Value], ...]

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Cell(label, bold=True), cell(value)] for label, value in self.pairs]


@dataclass(frozen=True)
class Table:
    """The columns get their widths from their contents."""

    kind: ClassVar[str] = "table"

    columns: tuple[Text, ...]
    rows: tuple[tuple[Value, ...], ...]
    caption: Text = ""

    def __post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("Every row needs one value for each column.")

    @property
    def cells(self) -> list[list[Cell]]:
        return [[cell(value) for value in row] for row in self.rows]


@dataclass(frozen=True)
class Stroke:
    """A line through some points. With a `fill` it is closed. Colours are as "#a8211a"."""

    points: tuple[tuple[float, float], ...]
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    fill: str | None = None

    def through(self, points: tuple[tuple[float, float], ...]) -> "Stroke":
        return replace(self, points=points)


@dataclass(frozen=True)
class Label:
    """`y` is its baseline, and `angle` turns it clockwise by so many degrees."""

    x: float
    y: float
    text: Text
    size: float
    anchor: Literal["start", "middle", "end"] = "start"
    angle: float = 0


@dataclass(frozen=True)
class Figure:
    """A drawing that is scaled to the width of the page, in a PDF only.

    `frame` is its left, top, width and height in its own units, with y downwards.
    """

    kind: ClassVar[str] = "figure"

    frame: tuple[float, float, float, float]
    strokes: tuple[Stroke, ...]
    labels: tuple[Label, ...]


Block: TypeAlias = Heading | Paragraph | Values | Table | Figure


@dataclass(frozen=True)
class Signature:
    """A box, empty until it has a name. `time` is printed as given, so include the zone."""

    role: Text
    name: str = ""
    time: str = ""
    hash: str = ""


UNSIGNED = (
    Signature(msg("Designed by")),
    Signature(msg("Reviewed by")),
    Signature(msg("Approved by")),
)


@dataclass(frozen=True)
class TitleBlock:
    facility: str
    main_number: str = ""
    change_note: str = ""
    file_name: str = ""
    signatures: tuple[Signature, ...] = UNSIGNED
    national_rules: bool = True
    status: Text = ""
    """Stands on every page, such as "Superseded"."""

    @classmethod
    def of(cls, plan: Settings, change_note: str = "") -> "TitleBlock":
        return cls(
            plan.name, plan.main_number or "", change_note, national_rules=plan.national_rules
        )

    def for_files(self, *names: str) -> "TitleBlock":
        return replace(self, file_name=", ".join(names))

    @property
    def draft(self) -> bool:
        """A printout is a draft until it has signature boxes and all of them are filled."""
        return not (self.signatures and all(each.name for each in self.signatures))

    @property
    def marks(self) -> list[Text]:
        """What every page must say."""
        marks = (DRAFT if self.draft else "", self.status)
        return [mark for mark in marks if mark]

    @property
    def blocks(self) -> list[Block]:
        facts = Table(
            (msg("Facility"), msg("Main number"), msg("Change note"), msg("File name")),
            ((self.facility, self.main_number, self.change_note, mono(self.file_name)),),
        )
        return [facts] if self.national_rules else [facts, Paragraph(NATIONAL_RULES_OFF)]


@dataclass(frozen=True)
class Document:
    title: Text
    title_block: TitleBlock
    blocks: tuple[Block, ...]
    landscape: bool = False
