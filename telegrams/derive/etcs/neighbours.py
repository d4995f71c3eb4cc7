"""Packets that a group gets for where it lies: at a board, or on the way to a border."""

from collections.abc import Iterator

from telegrams.derive.etcs import borders
from telegrams.derive.etcs.boards import groups_at_board, is_board, stop_in_staff_responsible
from telegrams.derive.etcs.levels import announced
from telegrams.derive.etcs.merging import q_dir
from telegrams.derive.etcs.national_values import national_values
from telegrams.derive.etcs.orders import Underivable
from telegrams.derive.etcs.roles import switches_level
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.etcs.text import parse_packet
from telegrams.findings import warning
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.values import Direction, opposite


def stop_at_boards(site: IndexedPlan) -> None:
    """7.13. In a plan without national rules, a group without roles is left as it is written."""
    if not site.etcs.stops_at_boards:
        return
    for point in site.plan.signal_points:
        at_board = groups_at_board(site.layout, point) if is_board(site.layout, point) else ()
        for _, group, direction in at_board:
            wanted = site.plan.national_rules or group.roles
            if wanted and not _by_hand(site, group, 137, direction):
                site.drafts[group].add(direction, [stop_in_staff_responsible(point)], "km")


def values_before_borders(site: IndexedPlan) -> None:
    """Note 4 of 7.2: where no aTAF names a border, the group before it sends packet 3."""
    served = {role.border for _, _, role, _ in _roles(site, "aTAF")}
    for border, index, _, inbound in _roles(site, "LTO_e2/3"):
        if border.label in served:
            continue
        earlier = site.network.etcs_groups.first(site.network.heading(border, opposite(inbound)))
        if not earlier:
            message = msg("No group lies before the border to send the national values.")
            site.notes.append(warning(border, f"roles.{index}", message).under("0630/7.2"))
        for _, group, outwards in earlier:
            if not _by_hand(site, group, 3, opposite(outwards)):
                draft = site.drafts[group]
                with draft.trying("km"):
                    draft.add(opposite(outwards), national_values(site.layout, site.etcs), "km")


def repeat_announcements(site: IndexedPlan) -> None:
    """7.3.2: a Pos group after an LTA_stm/e1 repeats the first one's announcement.

    After a switchable one, only a group does from which no train can turn off before the border.
    """
    clause = "0630/7.3.2"
    announcing = []
    for group, _, role, _ in _roles(site, "LTA_stm/e1"):
        try:
            announcing.append((role, borders.approach(site.network, group, role)))
        except Underivable:
            continue  # reported with the role itself
    done = set()
    for role, leaving in sorted(announcing, key=lambda each: -each[1].way.length):
        way, border = leaving.way, leaving.border
        for passing in (each for one in leaving.ways for each in site.network.etcs_groups.on(one)):
            group, left = passing.item, way.length - passing.distance
            if (
                not 0 < left < way.length
                or not borders.has_role(group, "Pos")
                or borders.has_role(group, "LTA_stm/e1", opposite(passing.direction))
                or (id(group), passing.direction, id(border)) in done
                or (switches_level(role) and borders.may_turn_off(site.network, passing, border))
            ):
                continue
            done.add((id(group), passing.direction, id(border)))
            draft = site.drafts[group]
            field = f"roles.{[each.role for each in group.roles].index('Pos')}"
            try:
                ack = borders.ack_length(site.network, role, way)
                content = announced(clause, site.levels.other(clause), border.label, left, ack)
            except Underivable as fault:
                draft.refuse(clause, field, fault.message)
            else:
                draft.add(passing.direction, [content], field)


def _roles(site: IndexedPlan, name: RoleName) -> Iterator[tuple[EtcsGroup, int, Role, Direction]]:
    for group in site.plan.etcs_groups:
        for index, role in enumerate(group.roles):
            if role.role == name and role.inbound:
                yield group, index, role, role.inbound


def _by_hand(site: IndexedPlan, group: EtcsGroup, number: int, direction: Direction) -> bool:
    """Whether the designer has entered this packet, which then stands in for the derived one."""
    try:
        packets = [parse_packet(text, site.etcs.version) for text in group.packets]
    except Refusal:
        return False
    wanted = (q_dir(group, {direction}), 2)
    return any(packet.number == number and packet.q_dir in wanted for packet in packets)
