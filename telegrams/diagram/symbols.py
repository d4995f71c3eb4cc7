"""The symbols, after the descriptions in TRVINFRA-00301, 15.3.3."""

from collections.abc import Iterator
from functools import lru_cache

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.marks import Look, Symbol
from telegrams.diagram.shapes import SMALL, Box, Disc, Ink, Label, Path, Shape, rectangle
from telegrams.diagram.track_symbols import outline as built_outline
from telegrams.diagram.track_symbols import track_symbol
from telegrams.findings import Severity

HALF = 6.5
"""Half the height of any symbol."""
BADGE = 13.0
SIGNS = {Severity.ERROR: "×", Severity.WARNING: "!", Severity.INFO: "i"}

# For a train that runs to the right, with the object's kilometre at x = 0.
_ARROW = ((0, 0), (-13, -6), (-13, 6))
_OUTLINES = {
    Symbol.ATC: _ARROW,
    Symbol.ATC_10: _ARROW,
    Symbol.TWO_WAY: ((-10, 0), (0, -6), (10, 0), (0, 6)),
    Symbol.EUROBALISE: ((-6, -4.5), (2, -4.5), (7, 0), (2, 4.5), (-6, 4.5)),
}
_MAST = ((0, 0), (17, 0))


def change_inks(change: ChangeSign | None, plain: Ink, wash: Ink) -> tuple[Ink, Ink]:
    """For lines and for areas. What is changed in place is green only in outline."""
    if change is None:
        return plain, wash
    if change in (ChangeSign.CHANGED, ChangeSign.TELEGRAMS):
        return Ink.GREEN, Ink.PAPER
    return (Ink.RED, Ink.RED_WASH) if change.gone else (Ink.GREEN, Ink.GREEN_WASH)


def signed(text: str, severity: Severity | None, change: ChangeSign | None) -> str:
    """Text after the signs of its change and its worst finding."""
    signs = [change.value] if change else []
    return " ".join([*signs, *([f"({SIGNS[severity]})"] if severity else []), text])


@lru_cache(maxsize=1024)
def reach_of(look: Look) -> tuple[float, float]:
    """How far the symbol goes to the left and to the right, with its letters and signs."""
    if look.built_in:
        xs = [x for x, _ in built_outline(look.symbol)]
        back = min(xs)
    else:
        xs = [x for x, _ in _OUTLINES.get(look.symbol, _MAST)]
        back = min(xs) - _letters_width(look) - BADGE * (bool(look.severity) + bool(look.change))
    return (back, max(xs)) if look.rising else (-max(xs), -back)


def symbol(look: Look, x: float, y: float) -> Iterator[Shape]:
    """Letters and signs trail behind it, so that its point stays free.

    What is built into the track has its signs in its label.
    """
    way, outline = (1 if look.rising else -1), _OUTLINES.get(look.symbol, _MAST)
    plain = Ink.YELLOW if look.symbol is Symbol.EUROBALISE else Ink.PAPER
    ink, fill = change_inks(look.change, Ink.BLACK, plain)
    if look.built_in:
        yield from track_symbol(look, x, y, ink)
        return
    points = tuple((x + way * dx, y + dy) for dx, dy in outline)
    if not look.beside:
        yield Path(points, ink, ink if look.symbol is Symbol.ATC_10 else fill, 1.2)
    else:
        yield from _signal(look, x, y, ink, fill)
    back = min(dx for dx, _ in outline) - _letters_width(look)
    if look.letters:
        left, right = sorted((x + way * back, x + way * (back + _letters_width(look) - 0.6)))
        yield rectangle(Box(left, y - 5, right, y + 5), None, Ink.PAPER)
        yield _letters(look).centred(x + way * (back + _letters_width(look) / 2), y)
    yield from badges(look.severity, look.change, x + way * back, y, -way)


def _signal(look: Look, x: float, y: float, ink: Ink, fill: Ink) -> Iterator[Shape]:
    """Its mast lies down along the track, with the foot at its km."""
    way = 1 if look.rising else -1

    def placed(*points: tuple[float, float]) -> tuple[tuple[float, float], ...]:
        return tuple((x + way * dx, y + dy) for dx, dy in points)

    yield Path(placed((0, 0), (8, 0)), ink, weight=1.2)
    match look.symbol:
        case Symbol.BOARD:
            # Its arrow points at the track (K161937), which lies to the right of it.
            arrow = placed((12, 3.5 * way), (9, -3 * way), (15, -3 * way))
            board = Box(x + way * 12 - 5, y - 5, x + way * 12 + 5, y + 5)
            yield rectangle(board, ink, fill if look.change else Ink.BLUE)
            yield Path(arrow, None, ink if look.change else Ink.YELLOW)
        case Symbol.DWARF:
            yield Path(placed((8, -4.5), (12, -4.5), (17, 0), (17, 4.5), (8, 4.5)), ink, fill, 1.2)
        case Symbol.DISTANT:
            yield Path(placed((8, -5), (17, 0), (8, 5)), ink, fill, 1.2)
        case _:
            yield Disc(x + way * 12, y, 4.5, ink, fill)
            if look.symbol is Symbol.STOP_LAMP:
                yield Disc(x + way * 12, y, 2, ink, ink)


def badges(
    severity: Severity | None, change: ChangeSign | None, x: float, y: float, way: int = 1
) -> Iterator[Shape]:
    """Side by side, from x on. Each has a form or a sign of its own as well as a colour."""
    x += way * BADGE / 2
    if change:
        ink, wash = change_inks(change, Ink.BLACK, Ink.PAPER)
        yield rectangle(Box(x - 5.5, y - 5.5, x + 5.5, y + 5.5), ink, wash)
        yield Label(0, 0, change.value, ink=ink, bold=True).centred(x, y - 0.5)
        x += way * BADGE
    if severity is Severity.WARNING:
        yield Path(((x, y - 6.5), (x + 6.5, y + 5.5), (x - 6.5, y + 5.5)), Ink.AMBER, Ink.YELLOW)
        yield Label(0, 0, SIGNS[severity], 9, bold=True).centred(x, y + 1)
    elif severity:
        ink = Ink.RED if severity is Severity.ERROR else Ink.BLUE
        yield Disc(x, y, 5.5, ink, ink)
        yield Label(0, 0, SIGNS[severity], SMALL, Ink.PAPER, bold=True).centred(x, y)


def crowd_width(count: int) -> float:
    return 7 + 5.6 * len(str(count))


def crowd(count: int, left: float, y: float) -> Iterator[Shape]:
    """Stands for symbols that lie too close to be drawn apart."""
    right = left + crowd_width(count)
    yield rectangle(Box(left, y - 6, right, y + 6), Ink.QUIET, Ink.WASH)
    yield Label(0, 0, str(count), SMALL, Ink.QUIET, bold=True).centred((left + right) / 2, y)


def break_sign(x: float, y: float, ink: Ink) -> Path:
    """A konnektion."""
    return Path(((x + 2, y - 7), (x - 3, y - 1), (x + 3, y + 1), (x - 2, y + 7)), ink, weight=1.6)


def _letters(look: Look) -> Label:
    return Label(0, 0, look.letters, SMALL, bold=True)


def _letters_width(look: Look) -> float:
    return _letters(look).width + 4 if look.letters else 0
