"""The borders and the RBC areas that a design's roles and packets tell of."""

from collections.abc import Iterator
from itertools import pairwise

from telegrams.derive.design import Design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast
from telegrams.derive.etcs.orders import BOTH
from telegrams.etcs.contents import immediate, levels
from telegrams.messages import Message, msg, verbatim
from telegrams.network.walking import straight_on
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction, opposite

_LEVEL_BORDERS = ("LTO_e2/3", "LTO_stm/e1", "PSA_LTO")


def border_at(design: Design, group: EtcsGroup, turned: bool) -> Message | None:
    """What a train changes to at this group, with a pointer for the way that it runs.

    `turned` if the km rise to the left.
    """
    roles = {role.role for role in group.roles}
    ordered: dict[Direction, str] = {}
    for direction in BOTH:
        for sent in broadcast(design).from_group(group, direction, 41, 131):
            if sent.number == 131:
                if not sent.packet.value("D_RBCTR"):
                    ordered[direction] = rbc_name(design, sent)
            elif immediate(sent.packet) and (sent.by_hand or roles.intersection(_LEVEL_BORDERS)):
                ordered[direction] = levels(sent.packet)[0]
    if ordered:
        right: Direction = "falling" if turned else "rising"
        sides = [f"< {ordered[opposite(right)]}"] if opposite(right) in ordered else []
        sides += [f"{ordered[right]} >"] if right in ordered else []
        return verbatim(" | ".join(sides))
    return msg("Border") if roles.intersection((*_LEVEL_BORDERS, "BBG")) else None


def rbc_name(design: Design, sent: SentPacket) -> str:
    """The RBC that packet 42 or 131 names."""
    nid_rbc = sent.packet.value("NID_RBC")
    rbc = design.layout.rbcs_by_identity.get((sent.packet.value("NID_C"), nid_rbc))
    return rbc.name if rbc else f"NID_RBC {nid_rbc}"


def rbc_stretches(design: Design) -> Iterator[tuple[str, int, int, str]]:
    """Track, ends and RBC, wherever two groups in a row give the track between them to one RBC."""
    network = design.network
    for whole in network.through_tracks:
        met = network.etcs_groups.on(whole)
        telling = [(each, sides) for each in met if (sides := _sides(design, each.item))]
        for (one, before), (other, after) in pairwise(telling):
            name = before.get(one.direction)
            start = network.heading(one.item, one.direction)
            if start and name and name == after.get(opposite(other.direction)):
                for run in straight_on(start, other.distance - one.distance).track_runs():
                    low, high = sorted(map(network.rulers[run.track].to_line, (run.start, run.end)))
                    yield run.track, low, high, name


def _sides(design: Design, group: EtcsGroup) -> dict[Direction, str | None]:
    """The RBC on each side of a group. Empty if the group does not tell."""
    own = group.rbc or next((rbc.name for rbc in design.plan.rbcs), None)
    roles = {role.role: role for role in group.roles}
    if handover := roles.get("BBG"):
        return {"rising": handover.rbc_rising, "falling": handover.rbc_falling}
    if (border := roles.get("LTO_e2/3") or roles.get("PSA_LTO")) and border.inbound:
        return {border.inbound: own}
    if "Pos" in roles or "LTA_stm/e1" in roles:
        return {"rising": own, "falling": own}
    if roles:
        return {}
    sides: dict[Direction, str | None] = {}
    for direction in BOTH:
        for sent in broadcast(design).from_group(group, direction, 42, 131):
            if sent.number == 131 or sent.packet.value("Q_RBC"):
                sides[direction] = rbc_name(design, sent)
    return sides
