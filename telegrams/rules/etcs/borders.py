"""A system border has all its groups, in order (TDOK 2013:0630, figures 1 and 2)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import FAULTS, broadcast, sending
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.sides import INSIDE, OUTSIDE
from telegrams.derive.signals.extent import extent_of
from telegrams.etcs.contents import immediate
from telegrams.etcs.versions import V1
from telegrams.findings import Remark, error, warning
from telegrams.messages import Message, msg
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.plan.etcs import EtcsGroup, RoleName
from telegrams.plan.values import Direction, opposite
from telegrams.rules.etcs.group_parts import GroupPart, cast, playing
from telegrams.rules.etcs.links import mentions
from telegrams.rules.registry import rule

_APPROACH: tuple[RoleName, ...] = ("RE", "LTA_e2/3", "aTAF", "cTAF")
_OUTSIDE: tuple[RoleName, ...] = (*OUTSIDE, "LTO_e2/3")
_INSIDE: tuple[RoleName, ...] = ("LTO_stm/e1", *INSIDE)
_SYSTEM_BORDERS: tuple[RoleName, ...] = ("LTO_e2/3", "LTO_stm/e1", "PSA_LTO")


class Near(NamedTuple):
    distance: int
    part: GroupPart
    inbound: Direction
    """On the part's own track."""


def around(
    design: Design,
    part: GroupPart,
    side: Direction,
    *names: RoleName,
    border: GroupPart | None = None,
) -> list[Near]:
    """The groups of the part's own border towards one side, on every way.

    Those in the part's own group come first. The next border on a way ends it: one that faces the
    other way, or the same kind as `border`, which is the part itself unless given.
    """
    parts, kind = cast(design), (border or part).name

    def inbound(stop: Passing[EtcsGroup]) -> Direction:
        return stop.direction if side == part.inbound else opposite(stop.direction)

    def is_next(stop: Passing[EtcsGroup]) -> bool:
        facing = parts.plays(stop.item, opposite(inbound(stop)), *_SYSTEM_BORDERS)
        return bool(facing or parts.plays(stop.item, inbound(stop), kind))

    index = _playing(design, frozenset((*names, *_SYSTEM_BORDERS)))
    found = [Near(0, each, part.inbound) for each in parts.plays(part.group, part.inbound, *names)]
    for stop in index.ahead(design.network.heading(part.group, side), is_next):
        played = () if is_next(stop) else parts.plays(stop.item, inbound(stop), *names)
        found += [Near(stop.distance, each, inbound(stop)) for each in played]
    return found


def _playing(design: Design, names: frozenset[RoleName]) -> ObjectIndex[EtcsGroup]:
    indexes = _indexes(design)
    if names not in indexes:
        parts = (part for name in sorted(names) for part in cast(design).by_name.get(name, ()))
        indexes[names] = design.network.index({id(p.group): p.group for p in parts}.values())
    return indexes[names]


@per_design
def _indexes(design: Design) -> dict[frozenset[RoleName], ObjectIndex[EtcsGroup]]:
    return {}


@rule("0630/7.3.3:border", msg("A border that can be left can be entered"))
def exit_has_entry(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "LTO_stm/e1"):
        yield from _expected(design, part, part.outbound, "LTO_e2/3")


@rule("0630/7.3.4:border", msg("A border that can be entered can be left"))
def entry_has_exit(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "LTO_e2/3"):
        yield from _expected(design, part, part.inbound, "LTO_stm/e1")


@rule("0630/7.3.3:none", msg("A plan that is set up for a system border has one"))
def border_at_all(design: Design) -> Iterator[Remark]:
    """Only an RE sends the radio network. A facility deep inside E2/E3 needs neither."""
    plan, parts = design.plan, cast(design).by_name
    bordered = any(parts.get(name) for name in (*_OUTSIDE, "LTO_stm/e1"))
    if plan.etcs and plan.etcs.radio_network and parts.get("Pos") and not bordered:
        message = msg(
            "The plan names a radio network, but has no RE and no system border. Trains are "
            "taken to come from E2/E3 and to leave for it. If another system lies beyond, "
            "they get no order to change level."
        )
        yield warning(plan, "etcs.radio_network", message)


@rule("0630/7.4.2:border", msg("An RT lies outside the border"))
def radio_ended(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "LTO_stm/e1"):
        yield from _expected(design, part, part.outbound, "RT")


@rule("0630/6:order", msg("The groups of a border lie in order"))
def in_order(design: Design) -> Iterator[Remark]:
    misplaced: dict[GroupPart, Remark] = {}
    for border, _ in playing(design, *_SYSTEM_BORDERS):
        outer, inner = (border.outbound, _INSIDE), (border.inbound, _OUTSIDE)
        for side, strangers in (outer,) if border.name == "PSA_LTO" else (outer, inner):
            for length, part, _ in around(design, border, side, *strangers):
                if length and broadcast(design).derived(part.group):
                    misplaced.setdefault(part, _misplaced(part, border))
    yield from misplaced.values()
    for border, _ in playing(design, "LTO_e2/3"):
        yield from _radio_first(design, border)


@rule("0630/7.9:border", msg("Packet 90 names the LTO_e2/3 that the train will meet"))
def track_free_target(design: Design) -> Iterator[Remark]:
    parts = cast(design)
    for mention in mentions(design, 90):
        target, hop = mention.target, mention.hop
        if target is None:
            continue
        arrivals = (hop.arrival,) if hop else BOTH
        if not any(parts.plays(target, arrival, "LTO_e2/3") for arrival in arrivals):
            yield mention.sent.error(
                msg("{group} is no LTO_e2/3 for a train from here.", group=target.label)
            )
        for _, group, direction in hop.between() if hop else ():
            if parts.plays(group, direction, "LTO_e2/3"):
                yield mention.sent.error(
                    msg("The train meets the border {group} first.", group=group.label)
                )
                break


@rule("0630/7.9:condition", msg("Packet 90 is switched, except in an aTAF"))
def track_free_switched(design: Design) -> Iterator[Remark]:
    air = broadcast(design)
    for sent in sending(design, 90):
        declared = [
            each for each in cast(design).plays(sent.group, sent.direction, "aTAF") if each.role
        ]
        if sent.switched and sent.passage.occasion in FAULTS:
            yield sent.error(msg("It says that the track is free although the coder has failed."))
        elif not sent.switched and not declared:
            yield sent.warning(
                msg("It is sent whether the track is free or not, which only an aTAF may do.")
            )
    for part, _ in playing(design, "aTAF", "cTAF"):
        sent_in = {bool(each.of(90)) for each in air.passing(part.group, part.inbound)}
        if part.name == "aTAF" and sent_in != {True}:
            yield part.fault(msg("An aTAF must always send packet 90 towards the border."))
        if part.name == "cTAF" and sent_in != {True, False}:
            yield part.fault(
                msg("A cTAF must send packet 90 when the track is free, and only then.")
            )


@rule("0630/7.9:place", msg("A fixed packet 90 reaches only trains to its border"))
def track_free_placed(design: Design) -> Iterator[Remark]:
    for mention in mentions(design, 90):
        sent, hop = mention.sent, mention.hop
        if hop is None or sent.switched:
            continue
        if any(len(each.edge.exits[each.direction]) > 1 for each in hop.path.stretches[:-1]):
            yield sent.warning(
                msg(
                    "Trains that turn off before {group} are also told that the track is free up "
                    "to it.",
                    group=hop.target.label,
                )
            )


@rule("0630/7.4.2:length", msg("No train is longer than the longest train"))
def longest_train(design: Design) -> Iterator[Remark]:
    plan = design.plan
    longest = plan.etcs.max_train_length if plan.etcs else None
    for train in plan.trains:
        if longest and train.length > longest:
            message = msg(
                "The train {train} is {length} m long, but sessions are kept only for {longest} m.",
                train=train.name,
                length=train.length,
                longest=longest,
            )
            yield warning(plan, "etcs.max_train_length", message)
            return


@rule("040/6.1.1.1.1", msg("In version 1, no level or RBC border lies in a shunting area"))
def no_border_in_shunting(design: Design) -> Iterator[Remark]:
    air, layout = broadcast(design), design.layout
    if design.plan.etcs is None or design.plan.etcs.version not in V1:
        return
    for area in design.plan.shunting_areas:
        for path in extent_of(area, layout).paths:
            for at, group, _ in design.network.etcs_groups.on(path):
                orders = (each for way in BOTH for each in air.from_group(group, way, 41, 131))
                if 0 < at < path.length and any(
                    o.number == 131 or immediate(o.packet) for o in orders
                ):
                    yield error(
                        group,
                        "km",
                        msg(
                            "Version 1 allows no level or RBC border within the shunting area "
                            "{area}.",
                            area=area.name,
                        ),
                    )


def _expected(design: Design, part: GroupPart, side: Direction, name: RoleName) -> Iterator[Remark]:
    if not around(design, part, side, name):
        yield part.warning(_lack(part, side, name))


def _lack(part: GroupPart, side: Direction, name: RoleName) -> Message:
    if side == part.inbound:
        return msg("The border lacks its {role} on its inner side.", role=name)
    return msg("The border lacks its {role} on its outer side.", role=name)


def _radio_first(design: Design, border: GroupPart) -> Iterator[Remark]:
    """On the way in, the session is opened before all else, and not closed again."""

    def outside(near: Near, *names: RoleName) -> list[Near]:
        part = replace(near.part, inbound=near.inbound)
        return around(design, part, part.outbound, *names, border=border)

    def first_radios(near: Near) -> list[GroupPart]:
        radios = (each for each in outside(near, "RE") if each.distance)
        return [each.part for each in radios if not any(e.distance for e in outside(each, "RE"))]

    for near in around(design, border, border.outbound, "RE", "RT"):
        if near.part.name == "RT":
            later = first_radios(near)
        else:
            approach = (each for each in outside(near, *_APPROACH) if each.distance)
            later = [each.part for each in approach if not outside(each, "RE")]
        for part in later:
            yield near.part.fault(
                msg(
                    "A train on its way in must pass the {role} before the {other_role} {group}.",
                    role=near.part.name,
                    other_role=part.name,
                    group=part.group.label,
                )
            )


def _misplaced(part: GroupPart, border: GroupPart) -> Remark:
    message = msg(
        "As {role}, the group lies on the wrong side of the {other_role} {group}.",
        role=part.name,
        other_role=border.name,
        group=border.group.label,
    )
    return part.fault(message) if border.role else part.warning(message)
