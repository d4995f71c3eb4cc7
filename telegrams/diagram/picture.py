"""A drawing while it is made, with the room that is still free for labels."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from telegrams.diagram.marks import Mark
from telegrams.diagram.shapes import Box, Ink, Label, Shape, upright
from telegrams.diagram.strips import Span
from telegrams.diagram.symbols import change_inks, signed
from telegrams.diagram.window import Window

_CELL = 64
_NEAR, _TIER = 4.0, 13.0


class ClickSpot(NamedTuple):
    """Where a click selects the mark `key`, or zooms in on a crowd from `low` to `high`."""

    box: Box
    title: str
    key: str
    low: int
    high: int
    crowd: bool = False


class Unlabelled(NamedTuple):
    """`stuck` if no zoom will help."""

    position: float
    what: Mark | str
    stuck: bool = False


@dataclass
class Picture:
    """The layers are drawn in the order they stand here. The axis stays on top as one scrolls."""

    window: Window
    height: float
    ground: list[Shape] = field(default_factory=list)
    lines: list[Shape] = field(default_factory=list)
    front: list[Shape] = field(default_factory=list)
    axis: list[Shape] = field(default_factory=list)
    spots: list[ClickSpot] = field(default_factory=list)
    rails: list[tuple[Box, str]] = field(default_factory=list)
    """Where a click means a track."""
    unlabelled: list[Unlabelled] = field(default_factory=list)
    selected_y: float | None = None
    _taken: dict[tuple[int, int], list[Box]] = field(default_factory=lambda: defaultdict(list))

    @property
    def shapes(self) -> list[Shape]:
        return [*self.ground, *self.lines, *self.front, *self.axis]

    def take(self, box: Box) -> None:
        for cell in _cells(box):
            self._taken[cell].append(box)

    def free(self, box: Box) -> bool:
        if box.left < 0 or box.right > self.window.width or box.top < 0 or box.bottom > self.height:
            return False
        return not any(box.overlaps(other) for c in _cells(box) for other in self._taken.get(c, ()))

    def write(
        self, label: Label, places: Iterable[tuple[float, float]], layer: list[Shape] | None = None
    ) -> Box | None:
        """At the first of the places that is free."""
        width = label.width
        for x, y in places:
            if self.free(box := Box(x - 2, y, x + width + 2, y + label.size)):
                self.take(box)
                (self.front if layer is None else layer).append(label.at(x, y))
                return box
        return None

    def attach(
        self, lines: Sequence[Label], x: float, anchor: Box, room: Box, sides: Sequence[int]
    ) -> Box | None:
        """Writes lines above (side -1) or below an anchor, within `room`, with a leader at x."""
        width, height = max(line.width for line in lines), sum(line.size + 1 for line in lines) - 1
        tiers = list(_tiers(x, anchor, room, height, sides))
        for lefts in ([x - width / 2], [x - 3, x - width + 3]):
            for top, leader in tiers:
                if leader.bottom - leader.top > _TIER and not self.free(leader):
                    continue
                for wanted in lefts:
                    left = min(max(wanted, 2), self.window.width - width - 2.01)
                    if self.free(box := Box(left - 2, top, left + width + 2, top + height)):
                        self._set(lines, x, box, leader)
                        return box
        return None

    def _set(self, lines: Sequence[Label], x: float, box: Box, leader: Box) -> None:
        self.take(box)
        self.take(leader)
        self.lines.append(upright(x, leader.top, leader.bottom, Ink.QUIET))
        top = box.top
        for line in lines:
            left = min(max(x - line.width / 2, box.left + 2), box.right - 2 - line.width)
            self.front.append(line.at(left, top))
            top += line.size + 1

    def missed(self, span: Span, text: str) -> None:
        seen = max(span.low, self.window.start) + min(span.high, self.window.end)
        self.unlabelled.append(Unlabelled(seen / 2, text))


def span_label(span: Span, size: float, ink: Ink) -> Label:
    text = signed(str(span.text), span.severity, span.change)
    ink = change_inks(span.change, ink, Ink.PAPER)[0]
    return Label(0, 0, text, size, ink, bool(span.severity or span.change), backed=True)


def title(mark: Mark) -> str:
    text = f"{mark.text}, {mark.track}, km {mark.km}"
    return signed(text, mark.look.severity, mark.look.change)


def _tiers(
    x: float, anchor: Box, room: Box, height: float, sides: Sequence[int]
) -> Iterator[tuple[float, Box]]:
    """Ever farther from the anchor: the top of the text, and the leader to it."""
    for tier in range(6):
        for side in sides:
            away = _NEAR + tier * _TIER
            top = anchor.top - away - height if side < 0 else anchor.bottom + away
            if room.top <= top and top + height <= room.bottom:
                ends = (top + height, anchor.top) if side < 0 else (anchor.bottom, top)
                yield top, Box(x - 0.5, ends[0], x + 0.5, ends[1])


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    for column in range(int(box.left // _CELL), int(box.right // _CELL) + 1):
        for row in range(int(box.top // _CELL), int(box.bottom // _CELL) + 1):
            yield column, row
