"""The numbers of points, derailers, level crossings and track circuits: 15.2.3 and 15.2.4.

All are warnings: an existing plant keeps the system that it has (K161685).
A plan without joints gets none.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from telegrams.derive.design import Design
from telegrams.findings import Remark, warning
from telegrams.messages import msg
from telegrams.network.circuits import TrackSection, track_circuits
from telegrams.network.graph import Heading
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.plan.model import Plan
from telegrams.plan.serials import place_key
from telegrams.plan.signals import SignalPoint
from telegrams.plan.topology import Designated
from telegrams.rules.registry import rule

_THREE_DIGITS = re.compile(r"[0-9]{3}")
_SIGNAL = re.compile(r"(?:L|[12]?[NU])? ?([0-9]{3})")
_AT_STATION = re.compile(r"S?([1-9][0-9]{2})[0-9]")
_ON_LINE = re.compile(r"S(L|[12]?[NU])[0-9]+[a-z]")


def _number(signal: SignalPoint) -> str | None:
    """Without the track's letter that a block signal has."""
    match = _SIGNAL.fullmatch(signal.name)
    return match[1] if match else None


def _newer_places(plan: Plan) -> set[str]:
    """Those with signal numbers of three digits. The others have one of the older systems."""
    signals = plan.signal_points if plan.insulated_joints else ()
    return {place_key(signal.place) for signal in signals if _number(signal)}


def _movable(plan: Plan) -> list[Designated]:
    slips = (each for each in plan.track_crossings if each.kind != "diamond")
    return [*plan.points, *slips, *plan.derailers] if plan.insulated_joints else []


@rule("K161700", msg("Points, derailers and level crossings are numbered 101 to 999"))
def three_digits(design: Design) -> Iterator[Remark]:
    newer = _newer_places(design.plan)
    for item in (*_movable(design.plan), *design.plan.level_crossings):
        right = _THREE_DIGITS.fullmatch(item.name) and item.name > "100"
        if not right and place_key(item.place) in newer:
            yield warning(item, "name", msg("It should have a number from 101 to 999."))


def _sharing_a_number(
    items: list[Designated], others: list[Designated]
) -> Iterator[tuple[Designated, Designated]]:
    by_number = defaultdict(list)
    for other in others:
        by_number[place_key(other.place), other.name].append(other)
    for item in items:
        same = by_number[place_key(item.place), item.name]
        if found := next((each for each in same if each.section != item.section), None):
            yield item, found


@rule("K161701", msg("Points, slips and derailers share one number series"))
def one_series(design: Design) -> Iterator[Remark]:
    """K161683 reports two of one kind."""
    movable = _movable(design.plan)
    for item, _ in _sharing_a_number(movable, movable):
        message = msg(
            "Points, slips and derailers share one series, and this number is used twice."
        )
        yield warning(item, "name", message)


@rule("K161704", msg("Points do not have the number of a level crossing"))
def apart_from_level_crossings(design: Design) -> Iterator[Remark]:
    for item, other in _sharing_a_number(_movable(design.plan), [*design.plan.level_crossings]):
        message = msg("The level crossing {other} has the same number.", other=other.label)
        yield warning(item, "name", message)


def _runs_odd(network: Network, start: Heading, place: str) -> set[bool]:
    """Whether a train here runs in the odd direction, by each of the nearest signal points."""
    return {
        (int(number) % 2 == 1) == ((met.item.direction == met.direction) == ahead)
        for way, ahead in ((start, True), (start.turned(), False))
        for met in network.signal_points.first(way)
        if (number := _number(met.item)) and place_key(met.item.place) == place
    }


@rule("K161703", msg("Points that face trains in the odd direction have an odd number"))
def odd_when_facing(design: Design) -> Iterator[Remark]:
    newer = _newer_places(design.plan)
    for points in design.plan.points:
        start, place = design.network.heading(points), place_key(points.place)
        if not (start and place in newer and _THREE_DIGITS.fullmatch(points.name)):
            continue
        odd = _runs_odd(design.network, start, place)
        if len(odd) != 1:
            message = msg(
                "The nearest signal numbers do not show which direction is the odd one, so its "
                "number cannot be judged."
            )
        elif (int(points.name) % 2 == 1) in odd:
            continue
        elif True in odd:
            message = msg("Trains in the odd direction face it, so its number should be odd.")
        else:
            message = msg("Trains in the even direction face it, so its number should be even.")
        yield warning(points, "name", message)


def _signals_around(network: Network, section: TrackSection) -> Iterator[SignalPoint]:
    """Those in it, and beyond each bound the first that faces either way."""

    def along(met: Passing[SignalPoint]) -> bool:
        return met.item.direction == met.direction

    for piece in section.pieces:
        yield from (met.item for met in network.signal_points.on_stretch(piece.stretch))
    for bound in section.bounds:
        for wanted in (along, lambda met: not along(met)):
            yield from (met.item for met in network.signal_points.first(bound.heading, wanted))


@rule("K161708", msg("A track circuit has a signal's number and a running digit"))
def circuit_number(design: Design) -> Iterator[Remark]:
    newer = _newer_places(design.plan)
    circuits = [s for s in track_circuits(design.network).sections if s.detection == "circuit"]
    if unnamed := sum(not section.entry for section in circuits):
        message = msg(
            "Track circuits without a designation: {count}. Their numbers cannot be judged.",
            count=unnamed,
        )
        yield warning(design.plan, "", message)
    for section in circuits:
        entry = section.entry
        if not entry or place_key(entry.place) not in newer or _ON_LINE.fullmatch(entry.name):
            continue
        if not (match := _AT_STATION.fullmatch(entry.name)) or match[1] == "100":
            message = msg(
                "It should have four digits, 1010 to 9999, or on the line a name such as SN3a."
            )
            yield warning(entry, "name", message)
        elif all(_number(each) != match[1] for each in _signals_around(design.network, section)):
            message = msg(
                "Its first three digits should be those of the signal point before or after it, "
                "and {number} is neither.",
                number=match[1],
            )
            yield warning(entry, "name", message)
