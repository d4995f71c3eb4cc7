"""Speed against distance: where each part of a run's chart goes, in pixels."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from math import ceil

from telegrams.findings import Severity
from telegrams.messages import Message, msg
from telegrams.simulation.journey import NOT_JUDGED
from telegrams.simulation.overspeed import Overspeed, overspeeds
from telegrams.simulation.run import Event, Mark, Run

ZOOMS = (1, 2, 4, 8, 16)

CURVES = {
    "": msg("Braking curve"),
    "I": msg("ETCS indication (I)"),
    "P": msg("ETCS permitted (P)"),
    "EBI": msg("ETCS emergency brake (EBI)"),
}
"""The kinds of curve. A train without the data of the ETCS curves has only the first."""

Points = tuple[tuple[float, float], ...]

_FITTED, _LEFT, _RIGHT = 990, 12, 84
_LABEL, _FLAG, _LETTER = 17, 16, 7
"""The room that a group's name, an event's flag and a letter in the level band take."""
_SIGNS = {"error": "✕", "stop": "■", "warning": "!", "unjudged": "?"}
"""The gravest first."""


@dataclass(frozen=True)
class ChartGroup:
    """`label_x` is as near `x` as its neighbours allow. `event` is None if it was not logged."""

    mark: Mark
    x: float
    label_x: float
    event: int | None


@dataclass(frozen=True)
class ChartEvent:
    """An event, numbered from 1. `kind` is a key of the signs, or empty for a plain event."""

    number: int
    event: Event
    kind: str
    x: float
    y: float

    @property
    def sign(self) -> str:
        return _SIGNS.get(self.kind, "")


@dataclass(frozen=True)
class Band:
    x: float
    width: float
    text: str

    @property
    def fitting(self) -> str:
        return self.text if len(self.text) * _LETTER < self.width - 4 else ""


@dataclass(frozen=True)
class DrawnCurve:
    group: str
    kind: str
    points: Points

    @property
    def title(self) -> Message:
        return CURVES[self.kind]


class Chart:
    """It widens until every group's name has room, unless it is `fitted` to a sheet of paper."""

    top, floor, height = 24, 184, 316

    def __init__(self, run: Run, zoom: int = 1, *, fitted: bool = False) -> None:
        self.run, trace = run, run.trace
        self.span = _FITTED if fitted else zoom * max(_FITTED, _LABEL * len(trace.groups))
        self.left, self.right, self.width = _LEFT, _LEFT + self.span, _LEFT + self.span + _RIGHT
        speeds = [max(point[1:]) for point in trace.points] + [s[2] for s in trace.line_speeds]
        speeds += [speed for curve in trace.curves for _, speed in curve.points]
        highest = max([20, *speeds])
        self._step = _round_step(highest / 6)
        self._ceiling = self._step * ceil(1.05 * highest / self._step)
        self.overspeeds = overspeeds(trace)
        self.curve_kinds = {
            kind: title for kind, title in CURVES.items() if kind in {c.kind for c in self.curves()}
        }
        unjudged = {each.message for each in run.findings if each.rule == NOT_JUDGED}
        self.entries = [
            ChartEvent(n, e, _kind(e, e.message in unjudged), self.x(e.distance), self.y(e.speed))
            for n, e in enumerate(run.events, 1)
        ]

    def x(self, distance: float) -> float:
        return round(_LEFT + self.span * distance / self.run.length, 1)

    def y(self, speed: float) -> float:
        return round(self.floor - (self.floor - self.top) * speed / self._ceiling, 1)

    def speed(self) -> Points:
        return self._points((at, speed) for at, speed, _ in self.run.trace.points)

    def supervised(self) -> Points:
        return self._points((at, speed) for at, _, speed in self.run.trace.points)

    def permitted(self) -> list[Points]:
        """An area for each speed that the track and the points permit."""
        pieces = self.run.trace.line_speeds
        return [self._points([(a, 0), (a, v), (b, v), (b, 0)]) for a, b, v in pieces]

    def above(self) -> list[tuple[Overspeed, Points]]:
        """Each area between the permitted speed and a supervised one above it."""
        return [
            (e, self._points([(e.start, e.permitted), *e.supervised, (e.end, e.permitted)]))
            for e in self.overspeeds
        ]

    def curves(self) -> list[DrawnCurve]:
        return [
            DrawnCurve(curve.group, curve.limit or "", self._points(curve.points))
            for curve in self.run.trace.curves
        ]

    def speed_ticks(self) -> list[tuple[float, int]]:
        return [(self.y(speed), speed) for speed in range(0, self._ceiling + 1, self._step)]

    def distance_ticks(self) -> list[tuple[float, int]]:
        step = _round_step(self.run.length * 80 / self.span)
        return [(self.x(at), at) for at in range(0, int(self.run.length) + 1, step)]

    def bands(self) -> Iterator[Band]:
        """Level and mode. That of a trip runs on from where the train stands."""
        states, stood = self.run.trace.states, self.run.events[-1].distance
        for index, (start, level, mode) in enumerate(states):
            x = self.x(start)
            if index + 1 < len(states):
                width = self.x(states[index + 1][0]) - x
            else:
                width = max(self.x(stood) - x, 8 * _LETTER)
            yield Band(x, round(width, 1), f"{level} {mode}")

    def groups(self) -> list[ChartGroup]:
        logged: dict[str | None, list[ChartEvent]] = {}
        for entry in self.entries:
            logged.setdefault(entry.event.group, []).append(entry)
        marks = self.run.trace.groups
        places = [self.x(mark.distance) for mark in marks]
        return [
            ChartGroup(mark, x, label_x, _nearest(logged.get(mark.group, []), x))
            for mark, x, label_x in zip(marks, places, self._spread(places), strict=True)
        ]

    def flags(self) -> list[ChartEvent]:
        """The events with a sign. Of those that would overlap, the gravest."""
        order, shown = list(_SIGNS), list[ChartEvent]()
        for entry in (each for each in self.entries if each.kind):
            if not shown or entry.x - shown[-1].x >= _FLAG:
                shown.append(entry)
            elif order.index(entry.kind) < order.index(shown[-1].kind):
                shown[-1] = entry
        return shown

    def _points(self, points: Iterable[tuple[float, float]]) -> Points:
        return tuple((self.x(at), self.y(speed)) for at, speed in points)

    def _spread(self, places: Sequence[float]) -> list[float]:
        """Crowded places become an even row, centred on where they belong."""
        gap = min(_LABEL, self.span / max(len(places), 1))
        rows: list[tuple[float, int]] = []
        for index, place in enumerate(places):
            total, size = place - index * gap, 1
            while rows and rows[-1][0] / rows[-1][1] > total / size:
                before, many = rows.pop()
                total, size = total + before, size + many
            rows.append((total, size))
        last = self.right - gap * (len(places) - 1)
        starts = (max(self.left, min(t / n, last)) for t, n in rows for _ in range(n))
        return [round(start + index * gap, 1) for index, start in enumerate(starts)]


def _kind(event: Event, unjudged: bool) -> str:
    if event.severity is Severity.ERROR:
        return "error"
    if event.kind in ("tripped", "braked"):
        return "stop"
    if event.severity and unjudged:
        return "unjudged"
    return "warning" if event.severity is Severity.WARNING else ""


def _nearest(entries: list[ChartEvent], x: float) -> int | None:
    return min(entries, key=lambda each: abs(each.x - x)).number if entries else None


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20 and so on that is large enough."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step >= least))
