"""Packets 3, 67 and 79 under TDOK 2013:0630 say what the plan says about the line."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.kilometres import INTERVAL, TOLERANCE
from telegrams.derive.etcs.national_values import DEFAULTS, default_national_values
from telegrams.etcs.versions import V1
from telegrams.findings import Remark, Severity
from telegrams.messages import msg
from telegrams.plan.etcs import Etcs
from telegrams.plan.km import KILOMETRE, Chainage, Km, metres
from telegrams.plan.values import sign
from telegrams.rules.etcs.broadcast import Sent, differs, sending
from telegrams.rules.etcs.contents import NO_DISTANCE, areas, step
from telegrams.rules.etcs.links import Mention, mentions
from telegrams.rules.etcs.parts import settings_and
from telegrams.rules.etcs.placing import balise_positions
from telegrams.rules.etcs.succession import succession
from telegrams.rules.registry import rule

_UNLIMITED_DISTANCES = ("D_NVROLL", "D_NVSTFF")
_LONGEST_GROUP = 7 * 12_000


class _Reference(NamedTuple):
    """A point of packet 79: where it lies, which way the train runs, and the km it is given."""

    sent: Sent
    track: str
    chainage: Chainage
    at: int
    way: int
    shown: int

    def error_at(self, position: int) -> int:
        address = self.chainage.address(max(position, 0))
        return abs(self.shown + position - self.at - address.km * KILOMETRE - address.mm)


@rule("0630/7.2:values", msg("Packets 3 and 203 hold the plan's national values"))
def national_values(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 3, 203):
        if etcs.national_values is None:
            yield sent.warning(msg("The plan has no national values to compare with."))
            continue
        for name, planned in {**DEFAULTS, **etcs.national_values}.items():
            for raw in sent.packet.values(name):
                unlimited = name in _UNLIMITED_DISTANCES and raw == NO_DISTANCE
                scaled = name.startswith("D_NV") and not unlimited
                value = metres(raw * step(sent.packet)) if scaled else raw
                if name in DEFAULTS and value != planned:
                    # The plan has one value for each factor, where a packet may have steps.
                    stepped = name in ("M_NVKVINT", "M_NVKRINT")
                    severity = Severity.WARNING if stepped else Severity.ERROR
                    yield sent.remark(severity, differs(name, value, planned))
        if sent.number == 3 and (lost := _left_out(sent, etcs)):
            yield sent.error(msg("The message leaves out the plan's {names}.", names=lost))


@rule("0630/7.7:mass", msg("Packet 67 announces only marked metal masses"))
def marked_masses(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 67):
        origin = design.layout.position(sent.group)
        if origin is None or sent.infill:
            continue
        masses, slack = _masses(design)[sent.group.track], step(sent.packet)
        for start, end, _ in areas(sent.packet, "D_TRACKCOND", "L_TRACKCOND"):
            low, high = sorted(origin + sign(sent.direction) * each for each in (start, end))
            index = bisect_right(masses, low + slack, key=lambda mass: mass[0])
            if not index or masses[index - 1][1] < high - slack:
                yield sent.warning(
                    msg(
                        "From {start} m to {end} m ahead, this track has no marked metal mass.",
                        start=metres(start),
                        end=metres(end),
                    )
                )


@rule("0630/7.7:groups", msg("No group lies where packet 67 has trains read no balises"))
def nothing_hidden(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 67):
        hidden = [] if sent.infill else areas(sent.packet, "D_TRACKCOND", "L_TRACKCOND")
        reach = max((area.end for area in hidden), default=0) + _LONGEST_GROUP
        for at, group, direction in succession(design).within(sent.group, sent.direction, reach):
            balises = [at + each for each in balise_positions(group, direction)]
            if any(area.start <= each <= area.end for area in hidden for each in balises):
                yield sent.remark(
                    Severity.ERROR if group.track == sent.group.track else Severity.WARNING,
                    msg(
                        "{group} lies where a train is told to read no balises.", group=group.label
                    ),
                )


@rule("0630/7.8:direction", msg("Packet 79 counts kilometres the way the line does"))
def counting_direction(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 79):
        if mention.target and _gives_position(mention):
            given, rising = mention.values["Q_MPOSITION"], int(mention.target.direction == "rising")
            if given != rising:
                yield mention.sent.error(differs("Q_MPOSITION", given, rising))


@rule("0630/7.8:position", msg("Packet 79 gives each reference its true kilometre"))
def true_kilometre(design: Design) -> Iterator[Remark]:
    for reference in _references(design):
        if not _is_true(reference):
            yield reference.sent.error(
                msg(
                    "The reference at {address} is given M_POSITION {shown}.",
                    address=str(reference.chainage.address(max(reference.at, 0))),
                    shown=metres(reference.shown),
                )
            )


@rule("0630/7.8:interval", msg("Packet 79 has a reference about every 5 km and at konnektioner"))
def often_enough(design: Design) -> Iterator[Remark]:
    for _, row in groupby(_references(design), key=lambda each: (each.sent, each.track)):
        for one, following in pairwise(sorted(row, key=lambda each: each.at * each.way)):
            gap = abs(following.at - one.at)
            if gap > INTERVAL + KILOMETRE:
                yield one.sent.warning(
                    msg("Two references lie {gap} m apart; about 5 km is meant.", gap=metres(gap))
                )
            if _is_true(one) and (post := _first_drift(one, following.at)):
                yield one.sent.warning(
                    msg(
                        "The konnektion at {address} brings the error to 25 m or more, and needs "
                        "a reference.",
                        address=str(post),
                    )
                )


def _left_out(sent: Sent, etcs: Etcs) -> tuple[str, ...]:
    """The plan's values that a train would replace with the defaults."""
    given = {name for each in sent.passage.of(3, 203) for name, _ in each.packet.fields}
    defaults = default_national_values(etcs.version)
    planned = (etcs.national_values or {}).items()
    return tuple(
        name for name, raw in planned if name not in given and raw != defaults.get(name, raw)
    )


@per_design
def _masses(design: Design) -> dict[str, list[tuple[int, int]]]:
    """By track, in order; masses that touch count as one."""
    found: dict[str, list[tuple[int, int]]] = defaultdict(list)
    placed = []
    for mass in design.plan.metal_masses:
        start, end = (design.layout.position_at(mass.track, km) for km in (mass.start, mass.end))
        if start is not None and end is not None:
            placed.append((min(start, end), max(start, end), mass.track))
    for low, high, track in sorted(placed):
        row = found[track]
        first, last = row.pop() if row and low <= row[-1][1] else (low, high)
        row.append((first, max(last, high)))
    return found


def _gives_position(mention: Mention) -> bool:
    stop = 1_048_575 if mention.sent.packet.version in V1 else 16_777_215
    return mention.values["M_POSITION"] != stop


def _references(design: Design) -> Iterator[_Reference]:
    for mention in mentions(design, 79):
        if not mention.reached or not _gives_position(mention):
            continue
        sent, values, (group, direction) = mention.sent, mention.values, mention.reached
        chainage, base = design.layout.chainage(group.track), design.layout.position(group)
        if chainage and base is not None:
            at = base + sign(direction) * values["D_POSOFF"] * step(sent.packet)
            shown = values["M_POSITION"] * 1000
            yield _Reference(sent, group.track, chainage, at, sign(direction), shown)


def _is_true(reference: _Reference) -> bool:
    """Rounding may put a reference on either side of a konnektion."""
    slack = step(reference.sent.packet)
    return min(reference.error_at(reference.at + each) for each in (-slack, 0, slack)) < TOLERANCE


def _first_drift(reference: _Reference, until: int) -> Km | None:
    """The first kilometre post before `until` beyond which the shown km is 25 m wrong or more."""
    chainage, slack = reference.chainage, max(step(reference.sent.packet), 1000)
    low, high = sorted((max(reference.at, 0), max(until, 0)))
    for km in range(chainage.address(low).km + 1, chainage.address(high).km + 1)[:: reference.way]:
        post = chainage.position(Km(km, 0))
        drift = reference.error_at(post + reference.way)
        # M_POSITION is whole metres, which may add half a metre.
        if low + slack < post < high - slack and drift >= TOLERANCE + _rounding(reference):
            return Km(km, 0)
    return None


def _rounding(reference: _Reference) -> int:
    return min(reference.error_at(reference.at + reference.way), 500)
