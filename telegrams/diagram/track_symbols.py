"""The symbols of what is built into the track. The shapes are Balisverk's own."""

from collections.abc import Iterator
from math import hypot

from telegrams.diagram.marks import Look, Symbol
from telegrams.diagram.shapes import Disc, Ink, Path, Point, Shape

WEDGE = (11.0, 6.5)
"""How far along the track, and how far off it, the wedge of points reaches."""

# For an object that faces right, and whose branch or other track leaves downwards.
_DIAGONAL = ((-8, -6.5), (0, 0), (8, 6.5))
_TURN, _OTHER_TURN = ((-11, 0), (0, 0), (8, 6.5)), ((11, 0), (0, 0), (-8, -6.5))
_STROKES: dict[Symbol, tuple[tuple[Point, ...], ...]] = {
    Symbol.DIAMOND: (_DIAGONAL,),
    Symbol.SINGLE_SLIP: (_DIAGONAL,),
    Symbol.DOUBLE_SLIP: (_DIAGONAL,),
    Symbol.BUFFER_STOP: (((4, -6), (0, -6), (0, 6), (4, 6)),),
    Symbol.JOINT: (((0, -6.5), (0, 6.5)),),
    Symbol.LEVEL_CROSSING: (
        ((-6, -8), (-3, -5), (-3, 5), (-6, 8)),
        ((6, -8), (3, -5), (3, 5), (6, 8)),
    ),
}
_AREAS: dict[Symbol, tuple[tuple[Point, ...], ...]] = {
    Symbol.POINTS: (((0, 0), (WEDGE[0], 0), WEDGE),),
    Symbol.SINGLE_SLIP: (_TURN,),
    Symbol.DOUBLE_SLIP: (_TURN, _OTHER_TURN),
    Symbol.DERAILER: (((-7, 0), (0, 0), (0, -6.5), (-2.5, -6.5), (-2.5, -2.5), (-7, -2.5)),),
}
_RING = 2.5
_BRANCHING = (Symbol.POINTS, Symbol.DIAMOND, Symbol.SINGLE_SLIP, Symbol.DOUBLE_SLIP)


def outline(symbol: Symbol) -> tuple[Point, ...]:
    corners = [p for each in (*_STROKES.get(symbol, ()), *_AREAS.get(symbol, ())) for p in each]
    return (*corners, (-_RING, 0), (_RING, 0))


def track_symbol(
    look: Look,
    x: float,
    y: float,
    ink: Ink,
    ahead: Point | None = None,
    behind: Point | None = None,
) -> Iterator[Shape]:
    """`ahead` and `behind` are the ways that rails leave it, and its corners then lie on those."""
    way = 1 if look.rising else -1
    corners: dict[Point, Point] = {}
    for rail, plain in ((ahead, WEDGE), (ahead, _DIAGONAL[2]), (behind, _DIAGONAL[0])):
        if rail and rail[1] * look.below * plain[1] > 0 and look.symbol in _BRANCHING:
            share = WEDGE[0] / hypot(*rail)
            corners[plain] = way * rail[0] * share, look.below * rail[1] * share

    def placed(points: tuple[Point, ...]) -> tuple[Point, ...]:
        moved = (corners.get(point, point) for point in points)
        return tuple((x + way * dx, y + look.below * dy) for dx, dy in moved)

    if look.symbol is Symbol.JOIN:
        yield Disc(x, y, _RING, ink, Ink.PAPER)
    for points in _STROKES.get(look.symbol, ()):
        yield Path(placed(points), ink, weight=1.6)
    for points in _AREAS.get(look.symbol, ()):
        yield Path(placed(points), ink, Ink.PAPER if look.local else ink)
