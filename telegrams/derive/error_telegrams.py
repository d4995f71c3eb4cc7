"""The error and default telegrams that K161158 and K161160 prescribe."""

from enum import Enum, auto

from telegrams.atc.words import BaliseName, ErrorCoding, Xyz
from telegrams.plan.atc import AtcGroup


class Duty(Enum):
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
    Duty.DISTANCE: ErrorCoding(9, "K", 0),
    Duty.DISTANCE_WITH_GRADIENT: ErrorCoding(9, 0, 0),
    Duty.GRADIENT: ErrorCoding(14, 0, "K"),
    Duty.PREFIX: ErrorCoding(8, 15, "K"),
    Duty.LANDSLIDE_STOP: ErrorCoding(5, 5, 0),
    Duty.LANDSLIDE_DISTANT: ErrorCoding(5, 14, 0),
}
_BY_KIND = {
    "HS": Duty.MAIN,
    "OTV": Duty.LEVEL_CROSSING,
    "BSK": Duty.LANDSLIDE_STOP,
    "FSK": Duty.LANDSLIDE_DISTANT,
}


def duty(group: AtcGroup, name: BaliseName) -> Duty:
    if name == "A":
        return _duty_of_a(group)
    if name == "B" and all(words.x == 9 for words in group.ordinary("B")):
        return Duty.DISTANCE_WITH_GRADIENT if group.balise("C") else Duty.DISTANCE
    return {"C": Duty.GRADIENT, "P": Duty.PREFIX}.get(name, Duty.OTHER)


def _duty_of_a(group: AtcGroup) -> Duty:
    """Whatever it is called, a group that gives a main message must fail to stop."""
    signals = [words for words in group.ordinary("A") if words.x in (1, 4)]
    if any(words.y < 14 for words in signals):
        return Duty.MAIN
    if group.kind in _BY_KIND:
        return _BY_KIND[group.kind]
    if group.kind in ("FS", "RFsi", "FFsi") or any(words.z != 14 for words in signals):
        return Duty.DISTANT
    return Duty.OTHER


def signal_x(group: AtcGroup) -> int:
    """Note 5: AX = 1 in any ordinary telegram holds for the error telegrams too."""
    return 1 if any(words.x == 1 for words in group.ordinary("A")) else 4


def prescribed_error(group: AtcGroup, name: BaliseName) -> ErrorCoding | None:
    """By K161158. None where the table leaves a choice that the rows do not settle."""
    ordinary = group.ordinary(name)
    match found := duty(group, name):
        case Duty.MAIN:
            return ErrorCoding(signal_x(group), 0, "K")
        case Duty.DISTANT:
            return ErrorCoding(signal_x(group), 14, 0)
        case Duty.LEVEL_CROSSING:
            return _slowest_crossing(ordinary)
        case Duty.OTHER:
            categories = {words.x for words in ordinary}
            return ErrorCoding(categories.pop(), 15, "K") if len(categories) == 1 else None
    return _CONSTANT[found]


def _slowest_crossing(ordinary: list[Xyz]) -> ErrorCoding | None:
    allowed = [w for w in ordinary if w.x in (2, 6) and 12 <= w.y <= 14 and w.z <= 6]
    if len({(words.x, words.y) for words in allowed}) != 1:
        return None
    slowest = min(allowed)
    return ErrorCoding(slowest.x, slowest.y, slowest.z)


def prescribed_ocs950_default(group: AtcGroup, name: BaliseName) -> Xyz | None:
    """By K161160, which has tables for main and distant signals only."""
    signal, own = duty(group, "A"), duty(group, name)
    if signal not in (Duty.MAIN, Duty.DISTANT) or own is Duty.OTHER:
        return None
    if name == "P":
        return Xyz(8, 0, 0)
    if name == "A":
        return Xyz(signal_x(group), 0 if signal is Duty.MAIN else 14, 0)
    if signal is Duty.MAIN:
        return Xyz(9 if name == "B" else 14, 0, 0)
    return _shortest_distance(group, name)


def _shortest_distance(group: AtcGroup, name: BaliseName) -> Xyz | None:
    """Distance codes rise with BY, and then with BZ or CY; a lower CZ is a steeper fall."""
    states = [group.sent(row) for row in group.rows]
    with_c = group.balise("C") is not None
    if not states or any("B" not in state or (with_c and "C" not in state) for state in states):
        return None
    codes = [(state["B"].y, state["C"].y if with_c else state["B"].z) for state in states]
    if not all(coarse <= 13 and 1 <= fine <= 14 for coarse, fine in codes):
        return None
    coarse, fine = min(codes)
    if name == "C":
        return Xyz(14, fine, min(state["C"].z for state in states))
    return Xyz(9, coarse, 0 if with_c else fine)
