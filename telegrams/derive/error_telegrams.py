"""The error and default telegrams that K161158 and K161160 prescribe."""

from enum import Enum, auto
from functools import lru_cache

from telegrams.atc.reading import MessageKind, distance_of, kind_of
from telegrams.atc.tables import CROSSING_AT_MOST_80, DISTANCE_X, NO_MESSAGE, SIGNAL_X
from telegrams.atc.words import BaliseName, ErrorCoding, Xyz
from telegrams.plan.atc import AtcGroup


class ErrorTableRow(Enum):
    """The rows of the table in K161158."""

    MAIN = auto()
    DISTANT = auto()
    DISTANCE = auto()
    DISTANCE_WITH_GRADIENT = auto()
    GRADIENT = auto()
    PREFIX = auto()
    LEVEL_CROSSING = auto()
    LANDSLIDE_STOP = auto()
    LANDSLIDE_DISTANT = auto()
    OTHER = auto()


_CONSTANT = {
    ErrorTableRow.DISTANCE: ErrorCoding(9, "K", 0),
    ErrorTableRow.DISTANCE_WITH_GRADIENT: ErrorCoding(9, 0, 0),
    ErrorTableRow.GRADIENT: ErrorCoding(14, 0, "K"),
    ErrorTableRow.PREFIX: ErrorCoding(8, 15, "K"),
    ErrorTableRow.LANDSLIDE_STOP: ErrorCoding(5, 5, 0),
    ErrorTableRow.LANDSLIDE_DISTANT: ErrorCoding(5, 14, 0),
}
_MAIN = {x: ErrorCoding(x, 0, "K") for x in SIGNAL_X}
_DISTANT = {x: ErrorCoding(x, 14, 0) for x in SIGNAL_X}
_BY_WORDS = {
    MessageKind.LANDSLIDE_STOP: ErrorTableRow.LANDSLIDE_STOP,
    MessageKind.LANDSLIDE_DISTANT: ErrorTableRow.LANDSLIDE_DISTANT,
    MessageKind.CROSSING: ErrorTableRow.LEVEL_CROSSING,
}
_BY_TYPE = {
    "HS": ErrorTableRow.MAIN,
    "FS": ErrorTableRow.DISTANT,
    "RFsi": ErrorTableRow.DISTANT,
    "FFsi": ErrorTableRow.DISTANT,
    "OTV": ErrorTableRow.LEVEL_CROSSING,
    "BSK": ErrorTableRow.LANDSLIDE_STOP,
    "FSK": ErrorTableRow.LANDSLIDE_DISTANT,
}


def duty(group: AtcGroup, name: BaliseName) -> ErrorTableRow:
    if name == "A":
        return _duty_of_a(group)
    if name == "B" and all(words.x == DISTANCE_X for words in group.ordinary("B")):
        return ErrorTableRow.DISTANCE_WITH_GRADIENT if group.balise("C") else ErrorTableRow.DISTANCE
    return {"C": ErrorTableRow.GRADIENT, "P": ErrorTableRow.PREFIX}.get(name, ErrorTableRow.OTHER)


def _duty_of_a(group: AtcGroup) -> ErrorTableRow:
    """What a group sends counts before what it is called: any main message must fail to stop."""
    kind = group.kind
    return ErrorTableRow.MAIN if kind == "HS" else _duty_by_words(kind, tuple(group.ordinary("A")))


@lru_cache(maxsize=1024)
def _duty_by_words(kind: str, ordinary: tuple[Xyz, ...]) -> ErrorTableRow:
    signals = [words for words in ordinary if words.x in SIGNAL_X]
    if any(words.y < NO_MESSAGE for words in signals):
        return ErrorTableRow.MAIN
    if any(words.y == NO_MESSAGE and words.z != NO_MESSAGE for words in signals):
        return ErrorTableRow.DISTANT
    kinds = {kind_of(words) for words in ordinary}
    by_words = (found for each, found in _BY_WORDS.items() if each in kinds)
    return next(by_words, _BY_TYPE.get(kind, ErrorTableRow.OTHER))


def signal_x(group: AtcGroup) -> int:
    """Note 5: AX = 1 in any ordinary telegram holds for the error telegrams too."""
    return 1 if any(words.x == 1 for words in group.ordinary("A")) else 4


def prescribed_error(group: AtcGroup, name: BaliseName) -> ErrorCoding | None:
    """By K161158. None where the table leaves a choice that the rows do not settle."""
    match found := duty(group, name):
        case ErrorTableRow.MAIN:
            return _MAIN[signal_x(group)]
        case ErrorTableRow.DISTANT:
            return _DISTANT[signal_x(group)]
        case ErrorTableRow.LEVEL_CROSSING:
            return _slowest_crossing(group.ordinary(name))
        case ErrorTableRow.OTHER:
            ordinary = group.ordinary(name)
            categories = {signal_x(group) if w.x in SIGNAL_X else w.x for w in ordinary}
            return ErrorCoding(categories.pop(), 15, "K") if len(categories) == 1 else None
    return _CONSTANT[found]


def _slowest_crossing(ordinary: list[Xyz]) -> ErrorCoding | None:
    """The rows must name one crossing, and a speed. The table allows no AZ above 6."""
    crossings = [words for words in ordinary if kind_of(words) is MessageKind.CROSSING]
    speeds = [words for words in crossings if words.z < NO_MESSAGE]
    if not speeds or len({(words.x, words.y) for words in crossings}) != 1:
        return None
    slowest = min(speeds)
    return ErrorCoding(slowest.x, slowest.y, min(slowest.z, CROSSING_AT_MOST_80))


def prescribed_ocs950_default(group: AtcGroup, name: BaliseName) -> Xyz | None:
    """By K161160, which has tables for main and distant signals only."""
    signal, own = duty(group, "A"), duty(group, name)
    if signal not in (ErrorTableRow.MAIN, ErrorTableRow.DISTANT) or own is ErrorTableRow.OTHER:
        return None
    if name == "P":
        return Xyz(8, 0, 0)
    if name == "A":
        return Xyz(signal_x(group), 0 if signal is ErrorTableRow.MAIN else 14, 0)
    if signal is ErrorTableRow.MAIN:
        return Xyz(9 if name == "B" else 14, 0, 0)
    return _shortest_distance(group, name)


def _shortest_distance(group: AtcGroup, name: BaliseName) -> Xyz | None:
    """With the steepest fall of any row. None unless every row has a distance."""
    states = [group.sent(row) for row in group.rows]
    with_c = group.balise("C") is not None
    entries = [
        entry
        for state in states
        if ("C" in state) == with_c and (entry := distance_of(state.get("B"), state.get("C")))
    ]
    if not states or len(entries) < len(states) or (name == "C" and not with_c):
        return None
    coarse, fine = min(entries, key=lambda entry: entry.value).code
    if name == "C":
        return Xyz(14, fine, min(state["C"].z for state in states))
    return Xyz(9, coarse, 0 if with_c else fine)
