"""The groups that stop trains under TDOK 2013:0630: in shunting, at boards and at a PSA."""

from collections.abc import Iterator

from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design
from telegrams.derive.etcs.boards import groups_at_board, is_board
from telegrams.derive.etcs.broadcast import FAULTS, Sent, broadcast, sending
from telegrams.etcs.contents import authority_length
from telegrams.findings import Remark, error
from telegrams.messages import msg
from telegrams.network.typed_routes import drivable
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import opposite
from telegrams.rules.etcs.duties import on_short_track
from telegrams.rules.etcs.hops import ahead_of
from telegrams.rules.etcs.parts import Part, cast, playing, settings_and
from telegrams.rules.registry import rule

_UNLIMITED = 1023


@rule("0630/7.11:switchable", msg("Packet 132 is switchable, except out of E2/E3 at a border"))
def shunting_switched(design: Design) -> Iterator[Remark]:
    for sent in sending(design, 132):
        if sent.packet.value("Q_ASPECT"):
            if sent.switched and sent.passage.occasion in FAULTS:
                yield sent.error(msg("It lets shunting pass although the coder has failed."))
        elif not sent.switched and not _leaves_system(design, sent):
            yield sent.error(
                msg("It must come from a switchable balise, so that shunting can be let past.")
            )


@rule("0630/7.11:group", msg("A shunting limit stops shunting outbound"))
def shunting_stopped(design: Design) -> Iterator[Remark]:
    for part, _ in playing(design, "SH_limit", "LTO_e2/3"):
        if part.name == "LTO_e2/3" and not (part.role and part.role.stop_shunting):
            continue
        for passage in broadcast(design).passing(part.group, part.outbound):
            stops = any(not sent.packet.value("Q_ASPECT") for sent in passage.of(132))
            if not stops and (passage.occasion is not Occasion.ROW or part.name == "LTO_e2/3"):
                yield part.fault(msg("The group must stop shunting outbound with packet 132."))


@rule("0630/7.12", msg("Packet 132 comes with packet 135"))
def shunting_ended(design: Design) -> Iterator[Remark]:
    for etcs, sent in settings_and(design, 132):
        if not etcs.baseline_2 and not sent.packet.value("Q_ASPECT") and not sent.passage.of(135):
            yield sent.error(
                msg("It needs packet {number} in the same message and direction.", number=135)
            )


@rule("0630/7.13", msg("A group at every board stops trains in staff responsible"))
def boards_guarded(design: Design) -> Iterator[Remark]:
    for board in _boards(design):
        groups = groups_at_board(design.layout, board)
        if not groups:
            yield error(
                board,
                "km",
                msg("No Eurobalise group has its N_PIG 0 at the board, or 4 to 7 m before it."),
            )
        for _, group, direction in groups:
            for passage in broadcast(design).passing(group, direction):
                orders = passage.of(137)
                if not orders or any(sent.packet.value("Q_SRSTOP") for sent in orders):
                    yield error(
                        group,
                        orders[-1].field if orders else "km",
                        msg(
                            "The group lies at {board}, so it must send packet 137 with “stop” "
                            "in the board's direction.",
                            board=board.label,
                        ),
                    )


@rule("0630/7.13:board", msg("Packet 137 stops trains only at a board"))
def stops_at_boards(design: Design) -> Iterator[Remark]:
    guards = {
        (group.label, direction)
        for board in _boards(design)
        for _, group, direction in groups_at_board(design.layout, board)
    }
    for etcs, sent in settings_and(design, 137):
        stops = not sent.packet.value("Q_SRSTOP")
        if stops and not etcs.baseline_2 and (sent.group.label, sent.direction) not in guards:
            yield sent.warning(msg("The plan has no board here for trains in its direction."))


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


def _proceeds(design: Design, part: Part, sent: Sent) -> Iterator[Remark]:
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


def _has_links(design: Design, part: Part, authority: Sent) -> bool:
    """Whether a linked group lies within the authority, on the role's route if it has one."""
    route = design.layout.routes.get(part.role.route or "") if part.role else None
    ahead = ahead_of(design, part.group, part.inbound, authority_length(authority.packet))
    linked = {stop.item.label for stop in ahead if stop.item.linked}
    course = drivable(design.network, route)
    if course:
        linked &= {passing.item.label for passing in design.network.etcs_groups.on(course)}
    return bool(linked)


def _leaves_system(design: Design, sent: Sent) -> bool:
    return bool(cast(design).plays(sent.group, opposite(sent.direction), "LTO_e2/3", "LTO_stm/e1"))


def _boards(design: Design) -> Iterator[SignalPoint]:
    """None in Baseline 2, where 7.13 does not hold."""
    etcs, layout = design.plan.etcs, design.layout
    for point in design.plan.signal_points if etcs and not etcs.baseline_2 else ():
        if is_board(layout, point) and design.network.heading(point) is not None:
            yield point
