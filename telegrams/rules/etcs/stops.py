"""The groups that stop trains under TDOK 2013:0630: in shunting, at boards and at a PSA."""

from collections.abc import Iterator

from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design
from telegrams.derive.etcs.boards import groups_at_board, is_board
from telegrams.derive.etcs.broadcast import FAULTS, SentPacket, broadcast, sending
from telegrams.derive.etcs.orders import BOTH
from telegrams.derive.etcs.sides import sides_at
from telegrams.derive.signals.extent import extent_of
from telegrams.etcs.contents import authority_length
from telegrams.findings import Remark, info, warning
from telegrams.messages import msg
from telegrams.network.typed_routes import drivable
from telegrams.plan.signals import SignalPoint
from telegrams.rules.etcs.group_parts import GroupPart, cast, playing, settings_and
from telegrams.rules.etcs.hops import ahead_of
from telegrams.rules.etcs.required_packets import on_short_track
from telegrams.rules.registry import rule

_UNLIMITED = 1023
_AT_A_LIMIT = 500_000


@rule("0630/7.11:switchable", msg("Packet 132 is switchable, except at a system border"))
def shunting_switched(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 132):
        if sent.packet.value("Q_ASPECT"):
            if sent.switched and sent.passage.occasion in FAULTS:
                yield sent.error(msg("It lets shunting pass although the coder has failed."))
            elif not sent.switched:
                yield sent.warning(msg("It always lets shunting pass, and so stops nothing."))
        elif not sent.switched and not _at_system_border(design, sent):
            yield sent.error(
                msg("It must come from a switchable balise, so that shunting can be let past.")
            )


@rule("0630/7.11:direction", msg("A shunting limit stops the movements that leave its area"))
def shunting_outwards(design: Design) -> Iterator[Remark]:
    """The limits of a shunting area near the group show which way is out."""
    network, parts = design.network, [part for part, _ in playing(design, "SH_limit")]
    extents = (extent_of(area, design.layout) for area in design.plan.shunting_areas if parts)
    limits = network.index(limit.point for extent in extents for limit in extent.limits)
    for part in parts:
        near = limits.near(network.heading(part.group, part.outbound), _AT_A_LIMIT, _AT_A_LIMIT)
        if near and all(each.item.direction != each.direction for each in near):
            yield part.warning(
                msg(
                    "It stops shunting that runs into the area, and not what leaves it at {limit}. "
                    "Inbound is the direction into the station.",
                    limit=min(near, key=lambda each: abs(each.distance)).item.label,
                )
            )


@rule("0630/7.12", msg("Packet 132 comes with packet 135"))
def shunting_ended(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 132):
        if not etcs.baseline_2 and not sent.packet.value("Q_ASPECT") and not sent.passage.of(135):
            yield sent.error(
                msg("It needs packet {number} in the same message and direction.", number=135)
            )


@rule("0630/7.13:version", msg("A version that leaves packet 137 out says so"))
def unguarded_in_version_1(design: Design) -> Iterator[Remark]:
    """Baseline 2 is exempt. Version 1.1 came with Baseline 3, so there it is in doubt."""
    plan, air = design.plan, broadcast(design)
    if plan.etcs is None or plan.etcs.stops_at_boards:
        return
    unguarded = [
        board.label
        for board in _placed_boards(design)
        if not any(
            not sent.packet.value("Q_SRSTOP")
            for _, group, direction in groups_at_board(design.layout, board)
            for sent in air.from_group(group, direction, 137)
        )
    ]
    if unguarded:
        message = msg(
            "In version {version} no packet 137 is derived, so nothing stops a train in staff "
            "responsible at {count} of the boards, such as {boards}. Only Baseline 2 is exempt. "
            "The ETCS settings can turn it on.",
            version=plan.etcs.version,
            count=len(unguarded),
            boards=tuple(unguarded[:3]),
        )
        report = info if plan.etcs.version == "1.0" else warning
        yield report(plan, "etcs.stop_in_sr", message)


@rule("0630/7.13:board", msg("Packet 137 stops trains only at a board"))
def stops_at_boards(design: Design) -> Iterator[Remark]:
    guards = {
        (group.label, direction)
        for board in _boards(design)
        for _, group, direction in groups_at_board(design.layout, board)
    }
    for etcs, sent in settings_and(design, 137):
        stops = not sent.packet.value("Q_SRSTOP")
        if stops and etcs.stops_at_boards and (sent.group.label, sent.direction) not in guards:
            yield sent.warning(msg("The plan has no board here for trains in its direction."))


@rule("0624/11:area", msg("Only a signal point of E2/E3 has the protection of one"))
def protected_as_boards(design: Design) -> Iterator[Remark]:
    for point in design.plan.signal_points if design.plan.etcs else ():
        approach = point.protection.approach if point.protection else None
        if approach not in ("FS 40", "FS 15") or is_board(design.layout, point):
            continue
        if sides_at(design.network, point) == {"outside"}:
            message = msg(
                "The signal point lies outside E2/E3, but its protection is that of “{approach}”.",
                approach=approach,
            )
            yield warning(point, "protection", message)


@rule("0630/8.1.2.2:authority", msg("PSA_LTO on a short track gives stop or a timed authority"))
def psa_authority(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "PSA_LTO"):
        if not on_short_track(design, part):
            continue
        passages = broadcast(design).passing(part.group, part.inbound)
        if not all(passage.of(12) for passage in passages):
            yield part.fault(msg("The group must send packet 12 inbound in every state."))
        for sent in broadcast(design).from_group(part.group, part.inbound, 12):
            if sent.packet.value("V_MAIN"):
                yield from _proceeds(design, part, sent)


def _proceeds(design: Design, part: GroupPart, sent: SentPacket) -> Iterator[Remark]:
    packet = sent.packet
    if not sent.switched or sent.passage.occasion is not Occasion.ROW:
        yield sent.error(msg("It lets a train out of the PSA whether a route is locked or not."))
    timers = packet.values("T_ENDTIMER") + packet.values("T_SECTIONTIMER")
    if packet.value("N_ITER") or min(timers, default=_UNLIMITED) == _UNLIMITED:
        yield sent.error(msg("The authority must have one section, with a time limit."))
    for number in (21, 27, 5) if _has_links(design, part, sent) else (21, 27):
        if not sent.passage.of(number):
            yield sent.error(
                msg("It needs packet {number} in the same message and direction.", number=number)
            )


def _has_links(design: Design, part: GroupPart, authority: SentPacket) -> bool:
    """Whether a linked group lies within the authority, on the role's route if it has one."""
    route = design.layout.routes.get(part.role.route or "") if part.role else None
    ahead = ahead_of(design, part.group, part.inbound, authority_length(authority.packet))
    linked = {stop.item.label for stop in ahead if stop.item.linked}
    course = drivable(design.network, route)
    if course:
        linked &= {passing.item.label for passing in design.network.etcs_groups.on(course)}
    return bool(linked)


def _at_system_border(design: Design, sent: SentPacket) -> bool:
    """No shunting may cross it either way (7.11, and Malmbanan 5.2)."""
    return any(cast(design).plays(sent.group, way, "LTO_e2/3", "LTO_stm/e1") for way in BOTH)


def _boards(design: Design) -> Iterator[SignalPoint]:
    """None in Baseline 2, where 7.13 does not hold, unless the plan asks for it."""
    if design.plan.etcs and design.plan.etcs.stops_at_boards:
        yield from _placed_boards(design)


def _placed_boards(design: Design) -> Iterator[SignalPoint]:
    for point in design.plan.signal_points:
        if is_board(design.layout, point) and design.network.heading(point) is not None:
            yield point
