"""What depends on where a system border lies: distances, acknowledgement and the early close."""

from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import get_args

from telegrams.derive.etcs.orders import Scale, Underivable
from telegrams.derive.etcs.roles import ACK_SECONDS, ROLES
from telegrams.messages import Refusal, msg
from telegrams.network.graph import Heading
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.network.path import Path
from telegrams.network.profiles import ProfilePiece
from telegrams.network.walking import ENDLESS
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.km import metres, millimetres
from telegrams.plan.values import Direction, opposite

SHORTEST_ACK, LONGEST_ACK = 8, 25
REPORT_SECONDS = 6


def run_in(seconds: Decimal | int, speed: Decimal) -> Decimal:
    """Millimetres, at a speed in km/h."""
    return seconds * speed * 10_000 / 36


def has_role(group: EtcsGroup, name: RoleName, inbound: Direction | None = None) -> bool:
    return any(role.role == name and inbound in (None, role.inbound) for role in group.roles)


def with_role(network: Network, name: RoleName) -> ObjectIndex[EtcsGroup]:
    """The groups that have a role other than Pos."""
    return _by_role(network)[name]


@per_network
def _by_role(network: Network) -> dict[RoleName, ObjectIndex[EtcsGroup]]:
    groups: dict[RoleName, list[EtcsGroup]] = {name: [] for name in get_args(RoleName)}
    for group in network.plan.etcs_groups:
        for name in {role.role for role in group.roles} - {"Pos"}:
            groups[name].append(group)
    return {name: network.index(found) for name, found in groups.items() if name != "Pos"}


@dataclass(frozen=True)
class BorderApproach:
    """The ways from a group to the border group that its role names. All are equally long."""

    border: EtcsGroup
    ways: list[Path]

    @property
    def way(self) -> Path:
        """The fastest."""
        return self.ways[0]


def ways_to_border(
    network: Network, group: EtcsGroup, direction: Direction, border: EtcsGroup
) -> list[Path]:
    """From N_PIG 0 to N_PIG 0, the fastest first. Refused unless they give one distance.

    A way on which an LTD cancels the announcement counts only if there is no other.
    """
    for each in (group, border):
        if network.heading(each) is None:
            raise Refusal(msg("{group} has no place on a track.", group=each.label))
    found = network.ways_between(group, direction, border)
    if not found:
        if group.track == border.track or network.ways_between(group, opposite(direction), border):
            raise Refusal(msg("{group} does not lie ahead in that direction.", group=border.label))
        message = msg(
            "{group} lies on another track, and no route leads there in that direction.",
            group=border.label,
        )
        raise Refusal(message)
    if len(found) == 1:
        return found
    found = [way for way in found if way.end.direction == found[0].end.direction]
    found = [way for way in found if not any(with_role(network, "LTD").on(way))] or found
    if found[0].length != found[-1].length:
        message = msg(
            "Ways of different lengths lead to {group}: {shortest} m and {longest} m. One "
            "announcement cannot hold for both.",
            group=border.label,
            shortest=metres(found[0].length),
            longest=metres(found[-1].length),
        )
        raise Refusal(message)
    return sorted(found, key=lambda way: -(network.profiles.top_speed(way) or 0))


def approach(network: Network, group: EtcsGroup, role: Role) -> BorderApproach:
    """A border group has the matching role, or else packets entered by hand."""
    assert role.inbound is not None
    clause = ROLES[role.role].clause
    border = network.layout.etcs_groups.get(role.border or "")
    if border is None:
        message = msg("The plan has no group called “{name}”.", name=role.border or "")
        raise Underivable(clause, message, "border")
    leaving = role.role == "LTA_stm/e1"
    try:
        direction = opposite(role.inbound) if leaving else role.inbound
        found = ways_to_border(network, group, direction, border)
    except Refusal as refusal:
        raise Underivable(clause, refusal.message, "border") from None
    wanted: RoleName = "LTO_stm/e1" if leaving else "LTO_e2/3"
    arrival = found[0].end.direction
    inbound = opposite(arrival) if leaving else arrival
    if not has_role(border, wanted, inbound) and (border.roles or not border.packets):
        message = msg(
            "{group} is no {role} for trains that come this way.", group=border.label, role=wanted
        )
        raise Underivable(clause, message, "border")
    return BorderApproach(border, found)


def may_turn_off(network: Network, passing: Passing[EtcsGroup], border: EtcsGroup) -> bool:
    """Whether a train that passes a group meets facing points before the border."""
    found = network.ways_between(passing.item, passing.direction, border)
    sources = (passage.source for way in found for _, passage in way.passages())
    return any(len(port.edge.exits[port.direction]) > 1 for port in sources)


def ack_length(network: Network, role: Role, way: Path) -> int:
    """The run in `ack_seconds` at the highest line speed within that run before the border."""
    clause = ROLES[role.role].clause
    seconds = ACK_SECONDS if role.ack_seconds is None else role.ack_seconds
    speed = Decimal(0)
    for _, end, value in reversed(_speeds(network, way, clause)):
        if speed and way.length - end >= run_in(seconds, speed):
            break
        speed = max(speed, value)
    length = ceil(run_in(seconds, speed))
    scale = Scale.fitting(way.length, length)
    if seconds <= SHORTEST_ACK or scale.up(length) * scale.unit >= run_in(LONGEST_ACK, speed):
        message = msg(
            "The time to acknowledge must be more than 8 s and, with its length rounded up, less "
            "than 25 s. It is {seconds} s at {speed} km/h.",
            seconds=seconds,
            speed=speed,
        )
        raise Underivable(clause, message, "ack_seconds")
    return length


def way_to_exit(network: Network, group: EtcsGroup, entry: BorderApproach) -> Path | None:
    """From an LTA_e2/3 to the LTO_stm/e1 of its border: the two LTOs are each other's nearest."""
    found = _nearest(network, entry.way.end, "LTO_stm/e1")
    if found is None:
        return None
    partner = _nearest(network, network.heading(found.item, found.direction), "LTO_e2/3")
    if partner is not None and partner.item is not entry.border:
        return None
    try:
        return ways_to_border(network, group, entry.way.start.direction, found.item)[0]
    except Refusal:
        return None


def _nearest(
    network: Network, inbound: Heading | None, name: RoleName
) -> Passing[EtcsGroup] | None:
    """The group with this role for a train that runs straight through the place, on either side."""
    if inbound is None:
        return None
    index = with_role(network, name)
    ahead = index.first(
        inbound, lambda each: has_role(each.item, name, each.direction), ENDLESS, False
    )
    behind = index.first(
        inbound.turned(),
        lambda each: has_role(each.item, name, opposite(each.direction)),
        ENDLESS,
        False,
    )
    found = [
        *(each for each in index.near(inbound, 0, 0) if has_role(each.item, name, each.direction)),
        *(each._replace(direction=opposite(each.direction)) for each in behind),
        *ahead,
    ]
    return min(found, key=lambda each: each.distance, default=None)


def has_time_to_close(network: Network, way: Path, train_length: Decimal) -> bool:
    """Whether the longest train has left E2/E3 and reported it before it has run this way."""
    speed = max(value for _, _, value in _speeds(network, way, "0630/7.4.2"))
    return way.length >= millimetres(train_length) + run_in(REPORT_SECONDS, speed)


def _speeds(network: Network, way: Path, clause: str) -> list[ProfilePiece]:
    try:
        return network.profiles.all_speeds(way, "fastest")
    except Refusal as refusal:
        raise Underivable(clause, refusal.message) from None
