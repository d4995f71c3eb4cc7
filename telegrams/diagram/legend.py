"""What the symbols mean, drawn by the code that draws them in the plan."""

from collections.abc import Collection, Iterable, Iterator

from telegrams.diagram import symbols
from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.lit_routes import DISTANCE_PEN, ROUTE_PEN, STRETCH_PEN, barrier_frame
from telegrams.diagram.marks import Look, Symbol
from telegrams.diagram.shapes import Box, Ink, Path, Shape, level, rectangle
from telegrams.findings import Severity
from telegrams.messages import Message, msg

KEY_WIDTH, KEY_HEIGHT = 34, 16

_Y = KEY_HEIGHT / 2
_LOOKS = (
    (Look(Symbol.ATC), msg("ATC group, point at its km")),
    (Look(Symbol.ATC_10), msg("Supervision down to 10 km/h")),
    (Look(Symbol.TWO_WAY), msg("Two-way group")),
    (Look(Symbol.ATC, letters="PC"), msg("Balises beyond A and B")),
    (Look(Symbol.EUROBALISE), msg("Eurobalise group, towards rising N_PIG")),
    (Look(Symbol.SIGNAL), msg("Signal")),
    (Look(Symbol.BOARD), msg("Signal point board")),
)
_LAYOUT = (
    (Symbol.DWARF, msg("Dwarf signal")),
    (Symbol.STOP_LAMP, msg("Stop lamp")),
    (Symbol.DISTANT, msg("Distant signal, or repeater (R)")),
    (Symbol.POINTS, msg("Points, tip at the toe")),
    (Symbol.DIAMOND, msg("Diamond crossing")),
    (Symbol.SINGLE_SLIP, msg("Single slip")),
    (Symbol.DOUBLE_SLIP, msg("Double slip")),
    (Symbol.JOIN, msg("Join")),
    (Symbol.BUFFER_STOP, msg("Buffer stop")),
    (Symbol.DERAILER, msg("Derailer")),
    (Symbol.JOINT, msg("Insulated joint")),
    (Symbol.LEVEL_CROSSING, msg("Level crossing")),
)
_SEVERITIES = {
    Severity.ERROR: msg("Error"),
    Severity.WARNING: msg("Warning"),
    Severity.INFO: msg("Note"),
}


def legend(
    changes: bool, used: Collection[Symbol] = tuple(Symbol)
) -> Iterator[tuple[Iterable[Shape], Message]]:
    """Each key lies against the right edge of a box of KEY_WIDTH by KEY_HEIGHT.

    Of the layout's symbols, it has those that are `used`.
    """
    edge = KEY_WIDTH - 1
    for look, text in _LOOKS:
        yield symbols.symbol(look, edge - symbols.reach_of(look)[1], _Y), text
    for symbol, text in _LAYOUT:
        if symbol in used:
            yield _in_its_place(Look(symbol), edge), text
    yield symbols.crowd(3, edge - symbols.crowd_width(3), _Y), msg("Several close together")
    border = Path(((edge - 3, 0), (edge - 3, KEY_HEIGHT)), Ink.VIOLET, weight=1.4, dashed=True)
    yield [border], msg("Border")
    area = Box(edge - 20, 2, edge, KEY_HEIGHT - 2)
    yield [rectangle(area, Ink.RULE, Ink.BLUE_WASH)], msg("RBC area")
    yield [rectangle(area, Ink.VIOLET, Ink.VIOLET_WASH, dashed=True)], msg("Cover or restriction")
    yield [rectangle(area, Ink.QUIET, Ink.GRID)], msg("Big metal mass")
    yield [symbols.break_sign(edge - 4, _Y, Ink.AMBER)], msg("Konnektion")
    for severity, text in _SEVERITIES.items():
        yield symbols.badges(severity, None, edge, _Y, -1), text
    for change in ChangeSign if changes else ():
        yield symbols.badges(None, change, edge, _Y, -1), change.label


def route_legend() -> Iterator[tuple[Iterable[Shape], Message]]:
    pens = {
        ROUTE_PEN: msg("Route"),
        STRETCH_PEN: msg("Protection stretch"),
        DISTANCE_PEN: msg("Protection distance"),
    }
    for (ink, weight, dashed), text in pens.items():
        yield [Path(((8, _Y), (KEY_WIDTH - 1, _Y)), ink, None, weight, dashed)], text
    yield [barrier_frame(Box(18, 6, KEY_WIDTH - 7, KEY_HEIGHT - 6))], msg("Front protection")


def _in_its_place(look: Look, edge: float) -> Iterator[Shape]:
    x = edge - (12 if look.built_in else symbols.reach_of(look)[1])
    if look.built_in:
        yield level(x - 12, x if look.symbol is Symbol.BUFFER_STOP else edge, _Y, Ink.BLACK, 1.6)
    yield from symbols.symbol(look, x, _Y)
