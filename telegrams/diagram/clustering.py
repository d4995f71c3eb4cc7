"""Keeps the symbols of one row apart: stacks those at one place, and counts those too close."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.marks import Mark, worst
from telegrams.diagram.symbols import BADGE, crowd_width, reach_of
from telegrams.diagram.window import Window
from telegrams.findings import Severity

ONE_PLACE = 10_000
"""Millimetres within which symbols are stacked, since no sensible scale would part them."""


@dataclass(slots=True)
class Bunch:
    """The marks from `first` up to `last` of a row. A crowd is drawn as their number."""

    first: int
    last: int
    left: float
    right: float
    severity: Severity | None
    change: ChangeSign | None
    crowd: bool = False


def bunches(marks: Sequence[Mark], window: Window, stack: int, roomy: bool) -> list[Bunch]:
    """From left to right, none touching the next. At most `stack` marks at one place stand above
    each other, and in a `roomy` lane so do any two that touch."""
    done: list[Bunch] = []
    for bunch in _places(marks, window):
        if bunch.last - bunch.first > stack:
            _count(bunch, marks, window)
        while done and done[-1].right + 2 > bunch.left:
            earlier = done.pop()
            bunch.first = earlier.first
            _absorb(bunch, earlier.severity, earlier.change)
            if roomy and bunch.last - bunch.first == 2:
                bunch.left = min(bunch.left, earlier.left)
                bunch.right = max(bunch.right, earlier.right)
            else:
                _count(bunch, marks, window)
        done.append(bunch)
    return done


def _places(marks: Sequence[Mark], window: Window) -> Iterator[Bunch]:
    bunch = None
    for index, mark in enumerate(marks):
        x, (left, right), look = window.x(mark.position), reach_of(mark.look), mark.look
        if (
            bunch
            and mark.position - marks[bunch.first].position <= ONE_PLACE
            and x + left < bunch.right + 2
        ):
            bunch.last = index + 1
            bunch.left, bunch.right = min(bunch.left, x + left), max(bunch.right, x + right)
            _absorb(bunch, look.severity, look.change)
            continue
        if bunch:
            yield bunch
        bunch = Bunch(index, index + 1, x + left, x + right, look.severity, look.change)
    if bunch:
        yield bunch


def _absorb(bunch: Bunch, severity: Severity | None, change: ChangeSign | None) -> None:
    if severity and severity is not bunch.severity:
        bunch.severity = worst((bunch.severity, severity))
    if change and change is not bunch.change:
        bunch.change = ChangeSign.CHANGED if bunch.change else change


def _count(bunch: Bunch, marks: Sequence[Mark], window: Window) -> None:
    middle = window.x((marks[bunch.first].position + marks[bunch.last - 1].position) / 2)
    width = crowd_width(bunch.last - bunch.first)
    bunch.crowd, bunch.left = True, middle - width / 2
    bunch.right = bunch.left + width + BADGE * (bool(bunch.severity) + bool(bunch.change))
