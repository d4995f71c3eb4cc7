"""Draws where a track ends, and the lines that connect it to other tracks."""

from collections.abc import Callable

from telegrams.diagram.picture import Picture, Unlabelled, span_label
from telegrams.diagram.shapes import SMALL, Box, Ink, Label, Path, Point
from telegrams.diagram.strips import Lane, LaneJoin, Span
from telegrams.diagram.symbols import change_inks, signed
from telegrams.diagram.track_symbols import WEDGE
from telegrams.diagram.window import Window
from telegrams.messages import msg

_OVERHANG = 9.0
"""Pixels that a track goes on beyond the last thing on it."""
_LONGEST_RUN = 80.0


def rail_ends(
    lane: Lane, low: int, high: int, window: Window, whole: bool = False
) -> tuple[float, float]:
    """A branch leaves room for the line from its toe. Unless `whole`, it is cut near the edges."""

    def inwards(end: tuple[int, bool]) -> float:
        if end in lane.ends:
            return _run(lane.ends[end], window)
        return _OVERHANG if end in lane.bends else -_OVERHANG

    left = window.x(low) + inwards((low, True))
    right = window.x(high) - inwards((high, False))
    if whole:
        return left, right
    left, right = sorted(min(max(x, -20), window.width + 20) for x in (left, right))
    return left, right


def draw_joins(picture: Picture, joins: list[LaneJoin], y_of: Callable[[int], float]) -> None:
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
            line = _turnout(join, picture.window, y_of)
            picture.lines.append(Path(cut_to(line, picture.window), ink, weight=1.6))
            if join.slant:
                _name_slant(picture, join.slant, line[0], line[-1])
        else:
            line = ((x - _OVERHANG, y), (x + _OVERHANG, y_of(join.to)))
            picture.lines.append(Path(line, ink, weight=1.2))


def turnouts(
    picture: Picture, joins: list[LaneJoin], y_of: Callable[[int], float]
) -> dict[tuple[int, float, bool], Point]:
    """Keeps labels off the lines from the toes. Gives the way that each leaves its toe, by the
    toe's position, its y, and whether it faces right."""
    ways = {}
    for join in joins:
        if join.kind == "points" and not (join.change and join.change.gone):
            (x, y), (far_x, far_y), *_ = _turnout(join, picture.window, y_of)
            ways[join.position, y, join.rising] = far_x - x, far_y - y
            if join.slant:
                ways[join.arrival, far_y, not join.rising] = x - far_x, y - far_y
            steps = int(abs(far_y - y) // 8) if abs(far_x - x) > 2 else 0
            for step in range(2, steps - 1):
                at = x + (far_x - x) * step / steps, y + (far_y - y) * step / steps
                picture.take(Box(*at, *at).grown(1, 3))
    return ways


def _run(room: int, window: Window) -> float:
    return min(room / window.scale, _LONGEST_RUN)


def _turnout(join: LaneJoin, window: Window, y_of: Callable[[int], float]) -> tuple[Point, ...]:
    """Over to the branch's lane, and on to where its rail begins. A branch that could not be laid
    on its own side leaves along the wedge."""
    x, y, way = window.x(join.position), y_of(join.lane), 1 if join.rising else -1
    run, there = _run(join.room, window), y_of(int(join.to))
    end = window.x(join.arrival) + way * run, there
    tip = (x + way * WEDGE[0], y + join.below * WEDGE[1])
    detour = [tip] if join.below and (there - y) * join.below <= 0 else []
    return (x, y), *detour, *([] if join.slant else [(x + way * run, there)]), end


def cut_to(line: tuple[Point, ...], window: Window) -> tuple[Point, ...]:
    """A straight line is kept near the drawing, however far one has zoomed in."""
    if len(line) != 2 or line[0][0] == line[1][0]:
        return line
    (x, y), (far_x, far_y) = line
    xs = (min(max(each, -20), window.width + 20) for each in (x, far_x))
    return tuple((at, y + (far_y - y) * (at - x) / (far_x - x)) for at in xs)


def _name_slant(picture: Picture, span: Span, start: Point, end: Point) -> None:
    label = span_label(span, SMALL, Ink.QUIET)
    shares = (0.5, 0.35, 0.65)
    along = [
        (start[0] + (end[0] - start[0]) * s, start[1] + (end[1] - start[1]) * s) for s in shares
    ]
    places = [
        (left, y - 5)
        for gap in (12, 24, 40)
        for x, y in along
        for left in (x + gap, x - gap - label.width)
    ]
    if not picture.write(label, places):
        picture.missed(span, label.text)


def _named(picture: Picture, join: LaneJoin, start: Point, ink: Ink) -> None:
    (x, y), way, down = start, 1 if join.rising else -1, join.below or 1
    end = x + way * 2 * _OVERHANG
    picture.lines.append(Path((start, (end, y + down * 13)), ink, weight=1.2, dashed=True))
    text = signed(str(msg("to {track}", track=join.to)), None, join.change)
    label = Label(0, 0, text, SMALL, ink if join.change else Ink.QUIET, backed=True)
    lefts = (end + 3, end - label.width - 3)[::way]
    tops = (y + down * 14 - 5, y + down * 26 - 5)
    if not picture.write(label, [(left, top) for top in tops for left in lefts]):
        picture.unlabelled.append(Unlabelled(join.position, text))
