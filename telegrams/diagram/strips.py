"""A connected share of the line plan, at no particular scale. Positions are the drawing's:
millimetres of the line, unless the scale is schematic."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.marks import Mark
from telegrams.diagram.scales import Placement
from telegrams.findings import Severity
from telegrams.messages import Message
from telegrams.network.graph import NodeKind
from telegrams.plan.km import Chainage, Km

T = TypeVar("T")

PLAIN_PITCH, SIGNAL_PITCH = 44, 96


class Seat(NamedTuple):
    strip: int
    lane: int


@dataclass(frozen=True, slots=True)
class Span:
    """Something that has a length along the line. `tone` tells neighbours in a band apart."""

    low: int
    high: int
    text: Message
    tone: int = 0
    change: ChangeSign | None = None
    severity: Severity | None = None
    track: str = ""
    """Of a rail."""


@dataclass(frozen=True, slots=True)
class LaneJoin:
    """A way leaves `lane` at `position` for the lane `to`, or for the track that is named."""

    position: int
    rising: bool
    lane: int
    to: int | str
    kind: NodeKind = "join"
    below: int = 0
    """Of points: 1 if the branch leaves downwards, -1 if upwards."""
    room: int = 0
    """The length of the branch that the line to it may take."""
    beyond: int = 0
    """From `position` to where it meets the rail of the other lane."""
    change: ChangeSign | None = None
    slant: Span | None = None
    """The track that is drawn as this line, from toe to toe."""

    @property
    def arrival(self) -> int:
        return self.position + self.beyond

    @property
    def ends(self) -> tuple[int, int]:
        places = (self.position, self.arrival)
        return min(places) - self.room, max(places) + self.room


class SpanIndex(Generic[T]):
    """Things in order of their lower ends, so that a window finds its own quickly."""

    def __init__(self) -> None:
        self.items: list[T] = []
        self._lows: list[int] = []
        self._highs: list[int] = []

    def append(self, low: int, high: int, item: T) -> None:
        self.items.append(item)
        self._lows.append(low)
        self._highs.append(max(high, self._highs[-1]) if self._highs else high)

    def count(self, low: float, high: float) -> int:
        return bisect_right(self._lows, high) - bisect_left(self._highs, low)

    def between(self, low: float, high: float) -> list[T]:
        return self.items[bisect_left(self._highs, low) : bisect_right(self._lows, high)]


@dataclass
class Lane:
    tracks: SpanIndex[Span] = field(default_factory=SpanIndex)
    zones: SpanIndex[Span] = field(default_factory=SpanIndex)
    """Covers and speed restrictions, with tone 0, and metal masses."""
    marks: SpanIndex[Mark] = field(default_factory=SpanIndex)
    borders: SpanIndex[Span] = field(default_factory=SpanIndex)
    bends: set[tuple[int, bool]] = field(default_factory=set)
    """Where a join comes in from lower km (True) or leaves towards higher km."""
    ends: dict[tuple[int, bool], int] = field(default_factory=dict)
    """As `bends`, where a rail stops short at a buffer stop, a join or points: by how much."""


@dataclass
class Band:
    kind: Literal["rbc", "speeds", "gradients"]
    pieces: SpanIndex[Span] = field(default_factory=SpanIndex)


class Axis(NamedTuple):
    """The line whose km the axis shows between two positions."""

    line: str
    chainage: Chainage
    placement: Placement
    low: int
    high: int

    def address(self, position: float) -> Km:
        """To the metre."""
        return self.chainage.address(max(0, self.placement.back(position)) // 1000 * 1000)


@dataclass
class Strip:
    """A line, with the lines that connect to it. Too many lanes are cut into several strips."""

    name: str
    line: str
    axes: list[Axis]
    low: int
    high: int
    lanes: list[Lane]
    joins: SpanIndex[LaneJoin] = field(default_factory=SpanIndex)
    bands: list[Band] = field(default_factory=list)
    breaks: SpanIndex[Span] = field(default_factory=SpanIndex)
    """The konnektioner."""
    marks: SpanIndex[Mark] = field(default_factory=SpanIndex)
    pitch: int = PLAIN_PITCH
    """The least height of a lane, in pixels."""
    changes: int = 0
    """How many of its marks differ from the plan that is compared with."""
    schematic: bool = False

    def axis_at(self, position: float) -> Axis:
        return next((each for each in self.axes if position <= each.high), self.axes[-1])
