"""Packets 3, 67 and 79 under TDOK 2013:0630 say what the plan says about the line."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, differs, sending
from telegrams.derive.etcs.kilometres import INTERVAL, TOLERANCE
from telegrams.derive.etcs.metal_masses import masses_on
from telegrams.derive.etcs.national_values import default_national_values
from telegrams.etcs.contents import NO_DISTANCE, areas, step
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.versions import V1
from telegrams.findings import Remark, Severity, warning
from telegrams.messages import msg
from telegrams.network.graph import Heading
from telegrams.network.kilometres import as_number, counts
from telegrams.network.network import Network
from telegrams.network.walking import straight_on, ways
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.km import KILOMETRE, Km, metres
from telegrams.plan.values import Direction, sign
from telegrams.rules.etcs.borders import around
from telegrams.rules.etcs.group_parts import GroupPart, playing, settings_and
from telegrams.rules.etcs.hops import ahead_of
from telegrams.rules.etcs.links import Mention, mentions
from telegrams.rules.etcs.placing import balise_positions
from telegrams.rules.registry import rule

_UNLIMITED_DISTANCES = ("D_NVROLL", "D_NVSTFF")
_SLOW_MODES = ("V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVREL", "V_NVSUPOVTRP")
_LONGEST_GROUP = 7 * 12_000


class _Reference(NamedTuple):
    """A point of packet 79: how far beyond the sender it lies, where, and the km it is given."""

    sent: SentPacket
    distance: int
    place: Heading
    shown: int

    def shown_at(self, distance: int) -> int:
        """What the display shows so far beyond it."""
        return self.shown + sign(self.place.direction) * distance

    def error_at(self, network: Network, distance: int) -> int:
        start = self.place if distance >= 0 else self.place.turned()
        address = network.address(straight_on(start, abs(distance)).end)
        return abs(self.shown_at(distance) - as_number(address))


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


@rule("0630/7.2:speeds", msg("The national values keep unsupervised trains slow"))
def national_speeds(design: Design) -> Iterator[Remark]:
    """40 km/h is the most that TDOK 2013:0624 reckons with past an end point."""
    plan = design.plan
    for name, raw in ((plan.etcs and plan.etcs.national_values) or {}).items():
        if name in _SLOW_MODES and 8 < raw <= 120:
            message = msg(
                "{name} counts in steps of 5 km/h, so {raw} means {speed} km/h. The protection "
                "beyond an end point is sized for 40 km/h at most.",
                name=name,
                raw=raw,
                speed=raw * 5,
            )
            yield warning(plan, f"etcs.national_values.{name}", message)


@rule("0630/7.2:workshop", msg("A workshop's group faces the trains that come from it"))
def workshop_faces_in(design: Design) -> Iterator[Remark]:
    def leads_in(part: GroupPart, inbound: Direction) -> bool:
        turned = replace(part, inbound=inbound)
        return bool(around(design, turned, inbound, "PSA_LTO", "LTO_e2/3"))

    for part, _ in playing(design, "Workshop"):
        if leads_in(part, part.outbound) and not leads_in(part, part.inbound):
            yield part.warning(
                msg("It gives the national values to trains that leave E2/E3, not those that come.")
            )


@rule("0630/7.7:mass", msg("Packet 67 announces only marked metal masses"))
def marked_masses(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 67):
        origin = design.network.heading(sent.group, sent.direction)
        if origin is None or sent.infill:
            continue
        slack = step(sent.packet)
        for start, end, _ in areas(sent.packet, "D_TRACKCOND", "L_TRACKCOND"):
            marked = (
                m for way in ways(origin, end + slack) for m in masses_on(design.network, way)
            )
            if not any(m.start <= start + slack and m.end >= end - slack for m in marked):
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
        for at, group, direction in ahead_of(design, sent.group, sent.direction, reach):
            balises = [at + each for each in balise_positions(group, direction)]
            if any(area.start <= each <= area.end for area in hidden for each in balises):
                yield sent.remark(
                    Severity.ERROR
                    if _in_line(design, sent, group, direction)
                    else Severity.WARNING,
                    msg(
                        "{group} lies where a train is told to read no balises.", group=group.label
                    ),
                )


@rule("0630/7.8:direction", msg("Packet 79 counts kilometres the way the line does"))
def counting_direction(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 79):
        if mention.target and _gives_position(mention):
            place, reached = _place(design, mention), mention.reached
            if place:  # a reference at a join counts the kilometres beyond it
                place = straight_on(place, step(mention.sent.packet)).end
            turns = place and reached and place.direction != reached[1]
            given = mention.values["Q_MPOSITION"]
            rising = int((mention.target.direction == "rising") != bool(turns))
            if given != rising:
                yield mention.sent.error(differs("Q_MPOSITION", given, rising))


@rule("0630/7.8:position", msg("Packet 79 gives each reference its true kilometre"))
def true_kilometre(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 79):
        if mention.reached and _gives_position(mention) and not _place(design, mention):
            yield mention.sent.warning(
                msg("A reference lies beyond the end of the track, so it cannot be judged.")
            )
    for reference in _references(design):
        if not _is_true(design.network, reference):
            yield reference.sent.error(
                msg(
                    "The reference at {address} is given M_POSITION {shown}.",
                    address=str(design.network.address(reference.place)),
                    shown=metres(reference.shown),
                )
            )


@rule("0630/7.8:interval", msg("Packet 79 has a reference about every 5 km and at konnektioner"))
def often_enough(design: Design) -> Iterator[Remark]:
    for _, row in groupby(_references(design), key=lambda each: each.sent):
        for one, following in pairwise(sorted(row, key=lambda each: each.distance)):
            gap = following.distance - one.distance
            if gap > INTERVAL + KILOMETRE:
                yield one.sent.warning(
                    msg("Two references lie {gap} m apart; about 5 km is meant.", gap=metres(gap))
                )
            if _is_true(design.network, one) and (post := _first_drift(design.network, one, gap)):
                yield one.sent.warning(
                    msg(
                        "The konnektion at {address} brings the error to 25 m or more, and needs "
                        "a reference.",
                        address=str(post),
                    )
                )


def _left_out(sent: SentPacket, etcs: Etcs) -> tuple[str, ...]:
    """The plan's values that a train would replace with the defaults."""
    given = {name for each in sent.passage.of(3, 203) for name, _ in each.packet.fields}
    defaults = default_national_values(etcs.version)
    planned = (etcs.national_values or {}).items()
    return tuple(
        name for name, raw in planned if name not in given and raw != defaults.get(name, raw)
    )


def _in_line(design: Design, sent: SentPacket, group: EtcsGroup, direction: Direction) -> bool:
    """Whether a group lies on the sender's own through track, where every train may pass it."""
    start = design.network.heading(sent.group, sent.direction)
    place = design.network.heading(group, direction)
    return bool(start and place and design.network.offset(start, place))


def _gives_position(mention: Mention) -> bool:
    stop = 1_048_575 if mention.sent.packet.version in V1 else 16_777_215
    return mention.values["M_POSITION"] != stop


def _place(design: Design, mention: Mention) -> Heading | None:
    """Of a reference: straight on from its group. None if the layout does not reach there."""
    start = design.network.heading(*mention.reached) if mention.reached else None
    offset = mention.values["D_POSOFF"] * step(mention.sent.packet)
    way = straight_on(start, offset) if start else None
    return way.end if way and way.length == offset else None


def _references(design: Design) -> Iterator[_Reference]:
    for mention in mentions(design, 79):
        if _gives_position(mention) and (place := _place(design, mention)):
            sent, values = mention.sent, mention.values
            base = mention.hop.length if mention.hop else 0
            distance = base + values["D_POSOFF"] * step(sent.packet)
            yield _Reference(sent, distance, place, values["M_POSITION"] * 1000)


def _is_true(network: Network, reference: _Reference) -> bool:
    """Rounding may put a reference on either side of a konnektion."""
    slack = step(reference.sent.packet)
    return min(reference.error_at(network, each) for each in (-slack, 0, slack)) < TOLERANCE


def _first_drift(network: Network, reference: _Reference, length: int) -> Km | None:
    """The first place within `length` beyond which the shown km is 25 m wrong or more."""
    slack = max(step(reference.sent.packet), 1000)
    # M_POSITION is whole metres, which may add half a metre.
    allowed = TOLERANCE + min(reference.error_at(network, 1), 500)
    for count in counts(network, straight_on(reference.place, length)):
        drift = abs(reference.shown_at(count.distance) - count.number)
        if slack < count.distance < length - slack and drift >= allowed:
            return count.address
    return None
