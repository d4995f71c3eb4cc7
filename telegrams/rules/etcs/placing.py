"""Where balises lie: their spacing, and the room a train needs to act on what they send."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.borders import run_in
from telegrams.derive.etcs.groups import MOST_BALISES
from telegrams.derive.etcs.national_values import DEFAULTS
from telegrams.etcs.versions import V1
from telegrams.findings import Remark, error, warning
from telegrams.messages import msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import metres
from telegrams.plan.values import Direction, opposite, sign
from telegrams.rules.etcs.broadcast import Sent, broadcast, sending
from telegrams.rules.etcs.contents import areas, distance, immediate, levels
from telegrams.rules.etcs.succession import succession
from telegrams.rules.registry import rule

_STANDARD_SIZE = 2600
_WIDEST = 12_000
_MOST_IN_WINDOW = 8
_LONGEST_ANNOUNCEMENT = 10_000_000
# Seconds by M_TRACKCOND.
_NOTICE = {3: 17, 9: 11, 5: 10, 6: 10, 7: 10, 8: 10, 10: 10}
_TRACTION_NOTICE = 17


class _Balise(NamedTuple):
    at: int
    group: EtcsGroup
    speed: Decimal | None


@rule("036/5.6.3", msg("Balises lie far enough apart for the line speed"))
def least_spacing(design: Design) -> Iterator[Remark]:
    for row in _balises(design):
        for before, balise in pairwise(row):
            gap, group = balise.at - before.at, balise.group
            least = _least_spacing(max(before.speed or 0, balise.speed or 0))
            if gap >= max(least, _STANDARD_SIZE):
                continue
            field = "spacing" if before.group is group else "km"
            found = msg(
                "A balise lies {gap} m from the nearest one of {other}.",
                gap=metres(gap),
                other=before.group.label,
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
        for first, last in zip(row, row[_MOST_IN_WINDOW:], strict=False):
            speed = design.layout.top_speed(last.group.track, first.at, last.at)
            if speed and last.at - first.at <= (window := run_in(Decimal("0.8"), speed)):
                yield error(
                    last.group,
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
        for _, group, speed in row:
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
    etcs, layout = design.plan.etcs, design.layout
    values = {**DEFAULTS, **(etcs.national_values or {})} if etcs else DEFAULTS
    reaction = 1300 + int(run_in(Decimal("0.1"), Decimal(5 * values["V_NVSTFF"])))
    for sent in sending(design, 12, 41, 137):
        group, origin = sent.group, layout.position(sent.group)
        if origin is None or sent.infill or (extra := _extra_room(design, sent)) is None:
            continue
        way = sign(sent.direction)
        balises = balise_positions(group, sent.direction)
        first, last = origin + way * min(balises), origin + way * max(balises)
        needed = reaction + extra
        for _, point in layout.signals_along.between(group.track, first, last + way * (needed - 1)):
            if point.direction == sent.direction:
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
    design: Design, group: EtcsGroup, direction: Direction, reach: int = 0
) -> Decimal | None:
    """The highest on the group's track, from the group and so far ahead."""
    at = design.layout.position(group)
    if at is None:
        return None
    return design.layout.top_speed(group.track, at, at + sign(direction) * reach)


@per_design
def _balises(design: Design) -> list[list[_Balise]]:
    """For each track, in order of position."""
    rows = []
    for groups in design.layout.etcs_along.tracks.values():
        row = []
        for at, group in groups:
            offsets = balise_positions(group, group.direction)
            speed = _line_speed(design, group, group.direction, max(offsets, default=0))
            row += [_Balise(at + sign(group.direction) * each, group, speed) for each in offsets]
        rows.append(sorted(row, key=lambda balise: balise.at))
    return rows


def _least_spacing(speed: Decimal | int) -> int:
    return 2300 if speed <= 180 else 3000 if speed <= 300 else 5000


def _extra_room(design: Design, sent: Sent) -> int | None:
    """What the packet needs beyond the train's reaction; None if it needs no room at all."""
    if sent.number == 137:
        return None if sent.packet.value("Q_SRSTOP") else 0
    if sent.number == 12:
        return 0
    if not immediate(sent.packet) or announced_before(design, sent):
        return None
    etcs = design.plan.etcs
    return 12_500 if etcs and etcs.level in ("L2", "L3") else 0


def announced_before(design: Design, order: Sent) -> bool:
    """Whether an earlier group announces the level that this packet 41 puts first."""
    back = opposite(order.direction)
    return any(
        not immediate(sent.packet) and levels(sent.packet)[0] == levels(order.packet)[0]
        for stop in succession(design).within(order.group, back, _LONGEST_ANNOUNCEMENT)
        for sent in broadcast(design).from_group(stop.group, opposite(stop.direction), 41)
    )


def _notices(sent: Sent) -> Iterator[tuple[int, int]]:
    """The distance to each thing that the train must prepare for, and the seconds it needs."""
    if sent.number == 39:
        if sent.packet.version not in V1:
            yield distance(sent.packet, "D_TRACTION"), _TRACTION_NOTICE
        return
    for area in areas(sent.packet, "D_TRACKCOND"):
        kind = area.values["M_TRACKCOND" if sent.number == 68 else "M_TRACKCONDBC"]
        if kind in _NOTICE:
            yield area.start, _NOTICE[kind]
