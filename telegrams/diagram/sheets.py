"""Cuts the line plan into panels at scales that label everything, and lays them on A3 sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reportlab.lib.pagesizes import A3, landscape

from telegrams.diagram.axis import AXIS
from telegrams.diagram.drawing import bands_height, draw
from telegrams.diagram.legend import KEY_HEIGHT, KEY_WIDTH, legend
from telegrams.diagram.picture import Picture, Unlabelled, title
from telegrams.diagram.scheme import Scheme
from telegrams.diagram.shapes import SIZE, SMALL, Box, Ink, Label, Shape, rectangle
from telegrams.diagram.strips import Strip
from telegrams.diagram.window import MARGIN, Window
from telegrams.messages import joined, msg
from telegrams.printouts.document import NATIONAL_RULES_OFF, Text, TitleBlock
from telegrams.printouts.lettering import REGULAR, lettered, wrapped

POINTS = 0.75
"""To a pixel."""
PAPER = landscape(A3)
EDGE = 40.0
WIDTH, HEIGHT = PAPER[0] / POINTS - 2 * EDGE, PAPER[1] / POINTS - 2 * EDGE
TITLE = msg("Line plan")

PIXEL = POINTS * 25.4 / 72
"""Millimetres of paper."""
_RATIOS = [factor * 10**power for power in range(2, 8) for factor in (5, 10, 15, 20, 30)]
_HEADING = 24.0
_LINE = 14.0
_FOR_LABELS = 60
"""Pixels that a lane gets beyond the least, where the sheet has them."""
_MOST_IN_A_LANE = 200
"""More symbols than this cannot stand side by side on a sheet."""


class Frame(NamedTuple):
    """Shapes drawn from the top left corner of a box, and cut off at its edges."""

    box: Box
    shapes: Sequence[Shape]
    picture: Picture | None = None
    """That whose shapes they are."""


class LineStretch(NamedTuple):
    """A stretch of one line."""

    line: str
    low: int
    high: int


@dataclass
class DrawingSheet:
    frames: list[Frame] = field(default_factory=list)
    used: float = 0.0


def sheets(
    scheme: Scheme, block: TitleBlock, only: LineStretch | None = None
) -> list[DrawingSheet]:
    """What no scale can label, and what has no place on a track, is listed at the end."""
    scheme = Scheme(
        scheme.design, scheme.findings, scheme.before, on_paper=True, schematic=scheme.schematic
    )
    foot, foot_height = _foot(scheme, block)
    room = HEIGHT - foot_height - 8
    done = [DrawingSheet()]

    def add(*together: tuple[float, Sequence[Shape]]) -> None:
        if done[-1].used and done[-1].used + sum(height for height, _ in together) > room + 1:
            done.append(DrawingSheet())
        sheet = done[-1]
        for height, shapes in together:
            sheet.frames.append(Frame(Box(0, sheet.used, WIDTH, sheet.used + height), shapes))
            sheet.used += height

    listed = [
        str(msg("{name} has no place on a track.", name=item.label)) for item in scheme.unplaced
    ]
    for number, strip in enumerate(scheme.strips):
        part = only or LineStretch(strip.line, strip.low, strip.high)
        if part.line != strip.line:
            continue
        for heading, picture, missing in _panels(scheme, number, part, room - _HEADING):
            add((_HEADING, [_heading(heading)]), (picture.height, picture.shapes))
            done[-1].frames[-1] = done[-1].frames[-1]._replace(picture=picture)
            listed += missing
    if listed:
        add((_HEADING, [_heading(msg("Not labelled in the drawing"))]))
    for text in dict.fromkeys(listed):
        for line in _lines(text, WIDTH):
            add((_LINE, [Label(0, 1, line)]))
    for number, sheet in enumerate(done, 1):
        count = Label(0, 0, str(msg("Sheet {number} of {total}", number=number, total=len(done))))
        shapes = [*foot, count.at(WIDTH - count.width - 6, foot_height - _LINE - 2)]
        sheet.frames.append(Frame(Box(0, HEIGHT - foot_height, WIDTH, HEIGHT), shapes))
    return done


def _panels(
    scheme: Scheme, number: int, part: LineStretch, room: float
) -> Iterator[tuple[str, Picture, list[str]]]:
    """Each at the coarsest scale that labels it all. They overlap by their margins."""
    strip = scheme.strips[number]
    lanes = (strip.pitch + _FOR_LABELS) * len(strip.lanes)
    height = min(room, AXIS + bands_height(strip) + 8 + lanes)
    inner, low = WIDTH - 2 * MARGIN, float(part.low)
    while True:
        fitting = [n for n, r in enumerate(_RATIOS) if low + r * PIXEL * inner >= part.high]
        ratios: Sequence[float] = _RATIOS[fitting[0] if fitting else -1 :: -1]
        if strip.schematic:
            ratios = _sharing((part.high - low + 1) / inner / PIXEL)
        for ratio in ratios:
            scale = ratio * PIXEL
            high = min(low + scale * inner, part.high)
            fullest = max(lane.marks.count(low, high) for lane in strip.lanes)
            if fullest > _MOST_IN_A_LANE and ratio != ratios[-1]:
                continue
            picture = draw(scheme, number, Window(low - MARGIN * scale, scale, WIDTH, height))
            missing = [each for each in picture.unlabelled if low <= each.position <= high]
            if all(each.stuck for each in missing):
                break
        ends = (_address(strip, at) for at in (low, high))
        said = (
            msg("schematic, not to scale") if strip.schematic else f"1:{ratio:,}".replace(",", " ")
        )
        heading = f"{strip.name} · km {' – '.join(ends)} · {said}"
        if any(lane.tracks.count(low, high) for lane in strip.lanes) or strip.name == strip.line:
            yield heading, picture, [_listed(strip, each) for each in missing]
        if high >= part.high:
            return
        low = high


def _sharing(whole: float) -> list[float]:
    """The ratios at which what is left fills one panel, two panels, and ever more."""
    shares = dict.fromkeys(round(1.4**power) for power in range(60))
    return [whole / share for share in shares if share == 1 or whole / share >= _RATIOS[0]]


def _address(strip: Strip, position: float) -> str:
    axis = strip.axis_at(position)
    address = str(axis.address(position))
    return address if axis.line == strip.line else f"{address} ({axis.line})"


def _listed(strip: Strip, missing: Unlabelled) -> str:
    if not isinstance(missing.what, str):
        return f"{strip.name}: {title(missing.what)}"
    return f"{strip.name}: {missing.what}, km {_address(strip, missing.position)}"


def _foot(scheme: Scheme, block: TitleBlock) -> tuple[list[Shape], float]:
    """The legend, the marks that every page must bear, and the title block."""
    shapes: list[Shape] = []
    x = y = 0.0
    used = {mark.look.symbol for mark in scheme.order}
    for key, text in legend(scheme.before is not None, used):
        label = Label(0, 0, str(text), SMALL)
        if x + KEY_WIDTH + label.width + 4 > WIDTH:
            x, y = 0, y + KEY_HEIGHT + 2
        shapes += [shape.moved(x, y) for shape in key]
        shapes.append(label.at(x + KEY_WIDTH + 4, y + 3))
        x += KEY_WIDTH + label.width + 12
    y += KEY_HEIGHT + 6
    notes = [*block.marks, *([] if block.national_rules else [NATIONAL_RULES_OFF])]
    for line in _lines(joined(notes, " "), WIDTH * 0.9) if notes else ():
        shapes.append(Label(0, y, line, bold=True))
        y += _LINE + 2
    cells: list[tuple[Text, Text, float]] = [
        (msg("Facility"), block.facility, 3),
        (msg("Main number"), block.main_number, 1),
        (msg("Change note"), block.change_note, 1),
        *((each.role, f"{each.name}\n{each.time}", 2) for each in block.signatures),
        (TITLE, "", 1.2),
    ]
    unit = (WIDTH - 2) / sum(share for _, _, share in cells)
    texts = [_lines(value, share * unit - 12) for _, value, share in cells]
    bottom = y + _LINE * (1 + max(2, *map(len, texts))) + 4
    x = 1
    for (name, _, share), lines in zip(cells, texts, strict=True):
        shapes.append(rectangle(Box(x, y, x + share * unit, bottom), Ink.BLACK, Ink.PAPER))
        shapes.append(Label(x + 6, y + 4, str(name), SMALL, Ink.QUIET))
        shapes += [Label(x + 6, y + 3 + _LINE * n, line) for n, line in enumerate(lines, 1)]
        x += share * unit
    return shapes, bottom + 1


def _heading(text: Text) -> Label:
    return Label(0, 8, str(text), 12, bold=True)


def _lines(text: Text, room: float) -> list[str]:
    return wrapped(lettered(str(text))[0], REGULAR, SIZE, room)
