"""Where balises lie: their spacing, and the room a train needs to act on what they send."""

from bisect import bisect_right
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.borders import run_in
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.etcs.contents import areas, distance, immediate, levels
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.versions import V1
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.network.profiles import ProfilePiece
from telegrams.network.walking import ways
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.values import Direction, opposite
from telegrams.rules.registry import rule

_STANDARD_SIZE = 2600
_WIDEST = 12_000
_MOST_IN_WINDOW = 8
_AROUND_POINTS = 300_000
"""Holds the longest group, and what a train runs in 0.8 s at 600 km/h."""
_LONGEST_ANNOUNCEMENT = 10_000_000
# Seconds by M_TRACKCOND.
_NOTICE = {3: 17, 9: 11, 5: 10, 6: 10, 7: 10, 8: 10, 10: 10}
_TRACTION_NOTICE = 17


class _Balise(NamedTuple):
    at: int
    group: EtcsGroup
    speed: Decimal | None


class _Row(NamedTuple):
    """The balises along one alignment in order, and its speeds in each direction."""

    balises: list[_Balise]
    speeds: tuple[list[ProfilePiece], ...]

    def top_speed(self, start: int, end: int) -> Decimal | None:
        """None unless the whole stretch has speeds."""
        top = Decimal(0)
        for pieces in self.speeds:
            index, reached = bisect_right(pieces, start, key=itemgetter(1)), start
            while reached < max(end, start + 1):
                if index == len(pieces) or pieces[index].start > reached:
                    return None
                top, reached = max(top, pieces[index].value), pieces[index].end
                index += 1
        return top


@rule("036/5.6.3", msg("Balises lie far enough apart for the line speed"))
def least_spacing(design: Design) -> Iterator[Remark]:
    for row in _balises(design):
        for before, balise in pairwise(row.balises):
            gap = balise.at - before.at
            least = _least_spacing(max(before.speed or 0, balise.speed or 0))
            if gap >= max(least, _STANDARD_SIZE):
                continue
            other, group = _in_plan_order(design, before, balise)
            field = "spacing" if other is group else "km"
            found = msg(
                "A balise lies {gap} m from the nearest one of {other}.",
                gap=metres(gap),
                other=other.label,
            )
            if gap < least:
                needs = msg("{found} The least is {least} m.", found=found, least=metres(least))
                yield error(group, field, needs)
            else:
                needs = msg("{found} Balises of standard size need 2.6 m.", found=found)
                yield warning(group, field, needs)


@rule("040/4.1.1.2", msg("The balises of a group lie at most 12 m apart"))
def widest_spacing(design: Design) -> Iterator[Remark]:
    for group in design.plan.etcs_groups:
        if group.balises > 1 and group.gap > _WIDEST:
            yield error(
                group,
                "spacing",
                msg("The balises lie {gap} m apart; the most is 12 m.", gap=metres(group.gap)),
            )


@rule("040/4.1.1.6", msg("A train meets at most 8 balises in 0.8 s"))
def density(design: Design) -> Iterator[Remark]:
    for row in _balises(design):
        for first, last in zip(row.balises, row.balises[_MOST_IN_WINDOW:], strict=False):
            speed = (
                row.top_speed(first.at, last.at) if last.at - first.at < _AROUND_POINTS else None
            )
            if speed and last.at - first.at <= (window := run_in(Decimal("0.8"), speed)):
                yield error(
                    _in_plan_order(design, first, last)[1],
                    "km",
                    msg(
                        "More than 8 balises lie within the {window} m that a train runs in "
                        "0.8 s at {speed} km/h.",
                        window=round(window / 1000, 1),
                        speed=speed,
                    ),
                )


@rule("036/5.2.2.3", msg("Above 300 km/h a long telegram needs a balise of standard size"))
def long_telegram(design: Design) -> Iterator[Remark]:
    for row in _balises(design):
        for _, group, speed in row.balises:
            if speed and speed > 300:
                yield warning(
                    group,
                    "km",
                    msg(
                        "At {speed} km/h the long telegram needs balises of standard size.",
                        speed=speed,
                    ),
                )


@rule("040/4.1.1.4", msg("A group that can stop a train lies far enough before the signal point"))
def room_to_react(design: Design) -> Iterator[Remark]:
    etcs, network = design.plan.etcs, design.network
    values = {**DEFAULTS, **(etcs.national_values or {})} if etcs else DEFAULTS
    reaction = 1300 + int(run_in(Decimal("0.1"), Decimal(5 * values["V_NVSTFF"])))
    for sent in sending(design, 12, 41, 137):
        if sent.infill or (extra := _extra_room(design, sent)) is None:
            continue
        balises, needed = balise_positions(sent.group, sent.direction) or [0], reaction + extra
        start = network.heading(sent.group, sent.direction)
        near = network.signal_points.near(start, -min(balises), max(balises) + needed - 1)
        for _, point, direction in near:
            if point.direction == direction:
                yield sent.warning(
                    msg(
                        "The last balise should lie at least {needed} m before {point}.",
                        needed=round(metres(needed), 2),
                        point=point.label,
                    )
                )


@rule("040/4.2.4.7", msg("A track condition is announced in time"))
def notice(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 39, 68, 206):
        for start, seconds in () if sent.infill else _notices(sent):
            speed = _line_speed(design, sent.group, sent.direction, start)
            if speed and start < run_in(seconds, speed):
                yield sent.warning(
                    msg(
                        "{start} m is less than {seconds} s at {speed} km/h. The train must have "
                        "been told earlier.",
                        start=metres(start),
                        seconds=seconds,
                        speed=speed,
                    )
                )


def balise_positions(group: EtcsGroup, direction: Direction) -> list[int]:
    """How far beyond N_PIG 0 each balise lies for a train that runs this way."""
    gap = group.gap if direction == group.direction else -group.gap
    return [gap * n_pig for n_pig in range(group.balises if group.balises <= MOST_BALISES else 1)]


def _line_speed(
    design: Design, group: EtcsGroup, direction: Direction, reach: int
) -> Decimal | None:
    """The highest from the group and so far ahead, on any way that has speeds."""
    start = design.network.heading(group, direction)
    tops = map(design.network.profiles.top_speed, ways(start, reach) if start else ())
    return max(filter(None, tops), default=None)


@per_design
def _balises(design: Design) -> list[_Row]:
    network, rows = design.network, []
    for path in network.alignments(_AROUND_POINTS) if network.etcs_groups else ():
        back = network.profiles.speeds(path.backwards(), "fastest")
        length = path.length
        turned = [
            ProfilePiece(length - end, length - start, value) for start, end, value in back[::-1]
        ]
        forth = network.profiles.speeds(path, "fastest")
        row = _Row([], (forth,) if turned == forth else (forth, turned))
        for at, group, direction in network.etcs_groups.on(path):
            if places := [at + each for each in balise_positions(group, direction)]:
                speed = row.top_speed(min(places), max(places))
                row.balises.extend([_Balise(place, group, speed) for place in places])
        row.balises.sort(key=itemgetter(0))
        rows.append(row)
    return rows


@per_design
def _plan_order(design: Design) -> dict[int, int]:
    return {id(group): number for number, group in enumerate(design.plan.etcs_groups)}


def _in_plan_order(design: Design, *balises: _Balise) -> list[EtcsGroup]:
    """Their groups. The later one gets the finding, whichever way the kilometres count."""
    return sorted((each.group for each in balises), key=lambda g: _plan_order(design)[id(g)])


def _least_spacing(speed: Decimal | int) -> int:
    return 2300 if speed <= 180 else 3000 if speed <= 300 else 5000


def _extra_room(design: Design, sent: SentPacket) -> int | None:
    """What the packet needs beyond the train's reaction; None if it needs no room at all."""
    if sent.number == 137:
        return None if sent.packet.value("Q_SRSTOP") else 0
    if sent.number == 12:
        return 0
    if not immediate(sent.packet) or announced_before(design, sent):
        return None
    etcs = design.plan.etcs
    return 12_500 if etcs and etcs.level in ("L2", "L3") else 0


def announced_before(design: Design, order: SentPacket) -> bool:
    """Whether an earlier group announces the level that this packet 41 puts first."""
    back = design.network.heading(order.group, opposite(order.direction))
    return any(
        not immediate(sent.packet) and levels(sent.packet)[0] == levels(order.packet)[0]
        for stop in design.network.etcs_groups.ahead(back, reach=_LONGEST_ANNOUNCEMENT)
        for sent in broadcast(design).from_group(stop.item, opposite(stop.direction), 41)
    )


def _notices(sent: SentPacket) -> Iterator[tuple[int, int]]:
    """The distance to each thing that the train must prepare for, and the seconds it needs."""
    if sent.number == 39:
        if sent.packet.version not in V1:
            yield distance(sent.packet, "D_TRACTION"), _TRACTION_NOTICE
        return
    for area in areas(sent.packet, "D_TRACKCOND"):
        kind = area.values["M_TRACKCOND" if sent.number == 68 else "M_TRACKCONDBC"]
        if kind in _NOTICE:
            yield area.start, _NOTICE[kind]
