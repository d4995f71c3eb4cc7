"""Draws where a track ends, and the lines that connect it to other tracks."""

from collections.abc import Callable

from telegrams.diagram.picture import Picture, Unlabelled
from telegrams.diagram.shapes import SMALL, Ink, Label, Path, Point
from telegrams.diagram.strips import Join, Lane, Span
from telegrams.diagram.symbols import change_inks, signed
from telegrams.diagram.track_symbols import WEDGE
from telegrams.diagram.window import Window
from telegrams.messages import msg

_OVERHANG = 9.0
"""Pixels that a track goes on beyond the last thing on it."""
_LONGEST_RUN = 60.0


def rail_ends(lane: Lane, span: Span, window: Window) -> tuple[float, float]:
    """A branch leaves room for the line from its toe."""

    def inwards(end: tuple[int, bool]) -> float:
        if end in lane.ends:
            return _run(lane.ends[end], window)
        return _OVERHANG if end in lane.bends else -_OVERHANG

    left = window.x(span.low) + inwards((span.low, True))
    right = window.x(span.high) - inwards((span.high, False))
    left, right = sorted(min(max(x, -20), window.width + 20) for x in (left, right))
    return left, right


def draw_joins(picture: Picture, joins: list[Join], y_of: Callable[[int], float]) -> None:
    """What is removed lies beneath, and what is added on top."""
    for join in sorted(joins, key=lambda j: 0 if not j.change else -1 if j.change.gone else 1):
        x, y = picture.window.x(join.position), y_of(join.lane)
        ink = change_inks(join.change, Ink.BLACK, Ink.PAPER)[0]
        if isinstance(join.to, str):
            _named(picture, join, (x, y), ink)
        elif join.kind == "crossing":
            tie = ((x, y), (picture.window.x(join.arrival), y_of(join.to)))
            picture.lines.append(Path(tie, ink if join.change else Ink.QUIET, dashed=True))
        elif join.kind == "points":
            picture.lines.append(Path(_turnout(join, picture.window, y_of), ink, weight=1.6))
        else:
            line = ((x - _OVERHANG, y), (x + _OVERHANG, y_of(join.to)))
            picture.lines.append(Path(line, ink, weight=1.2))


def _run(room: int, window: Window) -> float:
    return min(room / window.scale, _LONGEST_RUN)


def _turnout(join: Join, window: Window, y_of: Callable[[int], float]) -> tuple[Point, ...]:
    """Along the wedge, over to the branch's lane, and on to where its rail begins."""
    x, y, way = window.x(join.position), y_of(join.lane), 1 if join.rising else -1
    run, there = _run(join.room, window), y_of(int(join.to))
    tip = (x + way * min(run, WEDGE[0]), y + join.below * WEDGE[1])
    return (x, y), tip, (x + way * run, there), (window.x(join.arrival) + way * run, there)


def _named(picture: Picture, join: Join, start: Point, ink: Ink) -> None:
    (x, y), way, down = start, 1 if join.rising else -1, join.below or 1
    end = x + way * 2 * _OVERHANG
    picture.lines.append(Path((start, (end, y + down * 13)), ink, weight=1.2, dashed=True))
    text = signed(str(msg("to {track}", track=join.to)), None, join.change)
    label = Label(0, 0, text, SMALL, ink if join.change else Ink.QUIET, backed=True)
    lefts = (end + 3, end - label.width - 3)[::way]
    tops = (y + down * 14 - 5, y + down * 26 - 5)
    if not picture.write(label, [(left, top) for top in tops for left in lefts]):
        picture.unlabelled.append(Unlabelled(join.position, text))
