"""Breaks a document into A4 pages of placed text and boxes. Lengths are points from the top left.

The line is the unit, so a row or a paragraph of any length continues on the next page, and the
work is linear in the length of a table.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from reportlab.lib.pagesizes import A4, landscape

from telegrams.messages import joined, msg
from telegrams.printouts.document import (
    Block,
    Cell,
    Document,
    Figure,
    Heading,
    Paragraph,
    Signature,
    Table,
    Text,
    Values,
)
from telegrams.printouts.lettering import (
    BOLD,
    ITALIC,
    MONO,
    MONO_BOLD,
    REGULAR,
    lettered,
    width,
    wrapped,
)

MARGIN = 40.0
SIZE = 8.5
LINE = 11.0
PAD = 3.0
GAP = 6.0
TICK_SIDE = 9.0
KEEP = 7 * LINE
"""The room that a heading needs below it, so that it does not end a page."""

_SIGNS = {None: "", "removed": "– ", "added": "+ "}
_CODE_POINTS = msg("[U+…] is the Unicode number of a character that the font lacks.")


@dataclass(frozen=True, slots=True)
class TextRun:
    """One line of text; `y` is its baseline."""

    x: float
    y: float
    text: str
    font: str
    size: float
    change: str | None = None


@dataclass(frozen=True, slots=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    shaded: bool = False
    heavy: bool = False


@dataclass(frozen=True)
class PlacedFigure:
    x: float
    y: float
    scale: float
    figure: Figure


@dataclass
class Page:
    size: tuple[float, float]
    runs: list[TextRun] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    figures: list[PlacedFigure] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Set:
    """A cell as the lines it is set in."""

    cell: Cell
    lines: list[str]


def paginate(document: Document) -> list[Page]:
    return _Setter(document).pages()


def _font(cell: Cell) -> str:
    if cell.mono:
        return MONO_BOLD if cell.bold else MONO
    return BOLD if cell.bold else REGULAR


def _shared(natural: list[float], room: float) -> list[float]:
    """Narrow columns get what they need, and the wide ones share the rest."""
    widths = list(natural)
    order = sorted(range(len(natural)), key=natural.__getitem__)
    for done, index in enumerate(order):
        widths[index] = min(natural[index], room / (len(order) - done))
        room -= widths[index]
    return [each + room / len(widths) for each in widths]


class _Setter:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.size = landscape(A4) if document.landscape else A4
        self.room = self.size[0] - 2 * MARGIN
        self.code_points = False
        block = document.title_block
        names = (block.facility, block.main_number, block.change_note, document.title)
        footer = Cell(joined([name for name in names if name], " · "))
        self.footer = self._set(footer, self.room - 90).lines
        self.bottom = self.size[1] - MARGIN - LINE * (len(self.footer) + 1)
        self.done: list[Page] = []
        self.headings: list[Text] = []
        self._new_page()

    def pages(self) -> list[Page]:
        document = self.document
        self._text(Cell(document.title, bold=True), 14)
        for block in document.title_block.blocks:
            self._block(block)
        self._signatures(document.title_block.signatures)
        for block, following in zip_longest(document.blocks, document.blocks[1:]):
            if isinstance(block, Heading) and isinstance(following, Figure):
                del self.headings[block.level - 1 :]
                self._need(self._scale(following) * following.frame[3] + 4 * LINE)
            self._block(block)
        for number, page in enumerate(self.done, 1):
            self._foot(page, number)
        return self.done

    def _new_page(self) -> None:
        self.page, self.y = Page(self.size), MARGIN
        self.done.append(self.page)
        for mark in self.document.title_block.marks:
            lines = self._set(Cell(mark, bold=True), self.room - 2 * GAP, 11).lines
            height = 14 * len(lines) + GAP
            self.page.boxes.append(Box(MARGIN, self.y, self.room, height, shaded=True, heavy=True))
            for number, line in enumerate(lines, 1):
                run = TextRun(MARGIN + GAP, self.y + 14 * number, line, BOLD, 11)
                self.page.runs.append(run)
            self.y += height + GAP
        if self.headings:
            continued = msg("{heading} (continued)", heading=joined(self.headings, " · "))
            for line in self._set(Cell(continued), self.room).lines:
                self.page.runs.append(TextRun(MARGIN, self.y + SIZE, line, ITALIC, SIZE))
                self.y += LINE
            self.y += PAD
        self.top = self.y

    def _need(self, height: float) -> bool:
        """Turns the page if that much is not left of it, and says whether it did."""
        if self.y + height <= self.bottom or self.y == self.top:
            return False
        self._new_page()
        return True

    def _foot(self, page: Page, number: int) -> None:
        lines = [*self.footer, *([str(_CODE_POINTS)] if self.code_points else [])]
        y = self.bottom + 2 * LINE
        page.runs += [
            TextRun(MARGIN, y + n * LINE, line, REGULAR, SIZE) for n, line in enumerate(lines)
        ]
        count = str(msg("Page {number} of {total}", number=number, total=len(self.done)))
        x = MARGIN + self.room - width(count, REGULAR, SIZE)
        page.runs.append(TextRun(x, y, count, REGULAR, SIZE))

    def _shown(self, cell: Cell) -> str:
        text, code_points = lettered(_SIGNS[cell.change] + str(cell.text))
        self.code_points |= code_points
        return text

    def _set(self, cell: Cell, room: float, size: float = SIZE) -> _Set:
        return _Set(cell, wrapped(self._shown(cell), _font(cell), size, room))

    def _block(self, block: Block) -> None:
        match block:
            case Heading():
                del self.headings[block.level - 1 :]
                self._need(KEEP + 3 * LINE)
                self.y += GAP if block.level == 1 else 0
                self._text(Cell(block.text, bold=True), 11.5 if block.level == 1 else 9.5)
                self.headings.append(block.text)
            case Paragraph():
                self._text(Cell(block.text), SIZE)
            case Values():
                self._values(block.cells)
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)

    def _scale(self, figure: Figure) -> float:
        return self.room / figure.frame[2]

    def _figure(self, figure: Figure) -> None:
        scale = self._scale(figure)
        self._need(scale * figure.frame[3])
        labels = tuple(replace(each, text=self._shown(Cell(each.text))) for each in figure.labels)
        self.page.figures.append(
            PlacedFigure(MARGIN, self.y, scale, replace(figure, labels=labels))
        )
        self.y += scale * figure.frame[3] + PAD

    def _text(self, cell: Cell, size: float) -> None:
        for line in self._set(cell, self.room, size).lines:
            self._need(size * 1.3)
            self.page.runs.append(TextRun(MARGIN, self.y + size, line, _font(cell), size))
            self.y += size * 1.3
        self.y += PAD

    def _values(self, rows: list[list[Cell]]) -> None:
        if rows:
            label = min(max(self._natural(rows)[0], 140), self.room / 2)
            self._rows(rows, [label, self.room - label])

    def _table(self, table: Table) -> None:
        self._need(KEEP)
        if table.caption:
            self._text(Cell(table.caption, bold=True), SIZE)
        head, rows = [Cell(title, bold=True) for title in table.columns], table.cells
        self._rows(rows, _shared(self._natural([head, *rows]), self.room), head)

    def _signatures(self, signatures: Sequence[Signature]) -> None:
        """Side by side, with room to sign by hand (K161615)."""
        for start in range(0, len(signatures), 3):
            some = signatures[start : start + 3]
            rows = [[Cell(f"{each.name}\n{each.time}\n") for each in some]]
            if any(each.hash for each in some):
                rows.append([Cell(each.hash, mono=True) for each in some])
            head = [Cell(each.role, bold=True) for each in some]
            self._rows(rows, [self.room / len(some)] * len(some), head)

    def _natural(self, rows: list[list[Cell]]) -> list[float]:
        return [
            2 * PAD + 0.1 + max(TICK_SIDE, *(width(self._shown(c), _font(c), SIZE) for c in column))
            for column in zip(*rows, strict=True)
        ]

    def _rows(
        self, rows: list[list[Cell]], widths: list[float], head: list[Cell] | None = None
    ) -> None:
        """A row is split only if a page of its own would not hold it. The head is repeated."""

        def set_row(row: list[Cell]) -> list[_Set]:
            return [self._set(c, room - 2 * PAD) for c, room in zip(row, widths, strict=True)]

        titles = set_row(head) if head else []
        self._draw(titles, widths, shaded=True)
        for row in map(set_row, rows):
            fits_a_page = _height(row) + _height(titles) <= self.bottom - self.top
            if self._need(_height(row) if fits_a_page else 2 * LINE):
                self._draw(titles, widths, shaded=True)
            while self.y + _height(row) > self.bottom:
                count = max(1, int((self.bottom - self.y - 2 * PAD) // LINE))
                self._draw([_Set(each.cell, each.lines[:count]) for each in row], widths)
                row = [_Set(replace(each.cell, tick=False), each.lines[count:]) for each in row]
                if not _height(row):
                    break
                self._new_page()
                self._draw(titles, widths, shaded=True)
            self._draw(row, widths)
        self.y += GAP

    def _draw(self, row: list[_Set], widths: list[float], *, shaded: bool = False) -> None:
        x, height = MARGIN, _height(row)
        if not height:
            return
        for each, room in zip(row, widths, strict=True):
            cell = each.cell
            self.page.boxes.append(Box(x, self.y, room, height, shaded))
            if cell.tick:
                self.page.boxes.append(Box(x + PAD, self.y + PAD, TICK_SIDE, TICK_SIDE, heavy=True))
            self.page.runs += [
                TextRun(x + PAD, self.y + LINE * number, line, _font(cell), SIZE, cell.change)
                for number, line in enumerate(each.lines, 1)
                if line
            ]
            x += room
        self.y += height


def _height(row: list[_Set]) -> float:
    lines = max((len(each.lines) for each in row), default=0)
    return LINE * lines + PAD + 1 if lines else 0
