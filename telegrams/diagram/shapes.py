"""What a drawing is made of. Lengths are pixels from the top left."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from telegrams.printouts.lettering import BOLD, REGULAR, lettered, width

Point: TypeAlias = tuple[float, float]

SIZE = 11.0
SMALL = 10.0


class Ink(StrEnum):
    BLACK = "#1b242c"
    QUIET = "#566370"
    RULE = "#aab4be"
    GRID = "#e9edf0"
    PAPER = "#ffffff"
    WASH = "#f4f6f8"
    BLUE = "#0b5aa5"
    BLUE_WASH = "#dceaf7"
    BLUE_LIGHT = "#8fc3f2"
    ORANGE = "#e07b00"
    RED = "#a8211a"
    RED_WASH = "#f8c9c4"
    GREEN = "#186a34"
    GREEN_WASH = "#b9e6c5"
    AMBER = "#7a5200"
    AMBER_WASH = "#fff5d9"
    YELLOW = "#f5c400"
    VIOLET = "#63399b"
    VIOLET_WASH = "#ece4f7"


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )

    def grown(self, x: float, y: float) -> "Box":
        return Box(self.left - x, self.top - y, self.right + x, self.bottom + y)


@dataclass(frozen=True, slots=True)
class Path:
    """Straight lines through the points. With a fill, it is closed."""

    points: tuple[Point, ...]
    stroke: Ink | None = Ink.BLACK
    fill: Ink | None = None
    weight: float = 1.0
    dashed: bool = False

    def moved(self, dx: float, dy: float) -> "Path":
        return replace(self, points=tuple((x + dx, y + dy) for x, y in self.points))


@dataclass(frozen=True, slots=True)
class Disc:
    x: float
    y: float
    radius: float
    stroke: Ink
    fill: Ink

    def moved(self, dx: float, dy: float) -> "Disc":
        return replace(self, x=self.x + dx, y=self.y + dy)


@dataclass(frozen=True, slots=True)
class Label:
    """One line of text, by its top left corner. It hides the lines behind it if it is `backed`."""

    x: float
    y: float
    text: str
    size: float = SIZE
    ink: Ink = Ink.BLACK
    bold: bool = False
    backed: bool = False

    @property
    def font(self) -> str:
        return BOLD if self.bold else REGULAR

    @property
    def width(self) -> float:
        return width(lettered(self.text)[0], self.font, self.size)

    @property
    def baseline(self) -> float:
        return self.y + 0.84 * self.size

    @property
    def box(self) -> Box:
        return Box(self.x, self.y, self.x + self.width, self.y + self.size)

    def at(self, x: float, y: float) -> "Label":
        return Label(x, y, self.text, self.size, self.ink, self.bold, self.backed)

    def moved(self, dx: float, dy: float) -> "Label":
        return self.at(self.x + dx, self.y + dy)

    def centred(self, x: float, y: float) -> "Label":
        return self.at(x - self.width / 2, y - self.size / 2)


Shape: TypeAlias = Path | Disc | Label


def rectangle(box: Box, stroke: Ink | None, fill: Ink, dashed: bool = False) -> Path:
    left, top, right, bottom = box
    corners = ((left, top), (right, top), (right, bottom), (left, bottom))
    return Path(corners, stroke, fill, dashed=dashed)


def upright(x: float, top: float, bottom: float, ink: Ink, dashed: bool = False) -> Path:
    return Path(((x, top), (x, bottom)), ink, dashed=dashed)


def level(left: float, right: float, y: float, ink: Ink, weight: float = 1.0) -> Path:
    return Path(((left, y), (right, y)), ink, weight=weight)
