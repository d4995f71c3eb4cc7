"""What depends on where a system border lies: distances, acknowledgement and the early close."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from telegrams.derive.etcs.orders import Scale, Underivable
from telegrams.derive.etcs.roles import ACK_SECONDS, ROLES
from telegrams.derive.etcs.ways import Way, Ways
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup, Role, RoleName
from telegrams.plan.km import millimetres
from telegrams.plan.values import Direction, opposite

SHORTEST_ACK, LONGEST_ACK = 8, 25
REPORT_SECONDS = 6


def run_in(seconds: Decimal | int, speed: Decimal) -> Decimal:
    """Millimetres, at a speed in km/h."""
    return seconds * speed * 10_000 / 36


def has_role(group: EtcsGroup, name: RoleName, inbound: Direction | None = None) -> bool:
    return any(role.role == name and inbound in (None, role.inbound) for role in group.roles)


class RoleIndex:
    """The groups of each role and inbound direction, in order along each track."""

    def __init__(self, ways: Ways) -> None:
        self._rows: dict[tuple[str, RoleName, Direction | None], list[tuple[int, EtcsGroup]]]
        self._rows = defaultdict(list)
        for track, row in ways.layout.etcs_along.tracks.items():
            for position, group in row:
                for role in group.roles:
                    self._rows[track, role.role, role.inbound].append((position, group))

    def around(
        self, track: str, position: int, name: RoleName, inbound: Direction
    ) -> list[tuple[int, EtcsGroup]]:
        """The last one below a position, and the first at or above it."""
        row = self._rows.get((track, name, inbound), [])
        index = bisect_left(row, position, key=lambda entry: entry[0])
        return row[max(index - 1, 0) : index + 1]

    def nearest(
        self, track: str, position: int, name: RoleName, inbound: Direction
    ) -> tuple[int, EtcsGroup] | None:
        around = self.around(track, position, name, inbound)
        return min(around, key=lambda entry: abs(entry[0] - position), default=None)


@dataclass(frozen=True)
class Approach:
    """The way from a group to the border group that its role names."""

    border: EtcsGroup
    way: Way


def approach(ways: Ways, group: EtcsGroup, role: Role) -> Approach:
    """A border group has the matching role, or else packets entered by hand."""
    assert role.inbound is not None
    clause = ROLES[role.role].clause
    border = ways.layout.etcs_groups.get(role.border or "")
    if border is None:
        message = msg("The plan has no group called “{name}”.", name=role.border or "")
        raise Underivable(clause, message, "border")
    leaving = role.role == "LTA_stm/e1"
    try:
        way = ways.between(group, opposite(role.inbound) if leaving else role.inbound, border)
    except Refusal as refusal:
        raise Underivable(clause, refusal.message, "border") from None
    wanted: RoleName = "LTO_stm/e1" if leaving else "LTO_e2/3"
    inbound = opposite(way.last.direction) if leaving else way.last.direction
    if not has_role(border, wanted, inbound) and (border.roles or not border.packets):
        message = msg(
            "{group} is no {role} for trains that come this way.", group=border.label, role=wanted
        )
        raise Underivable(clause, message, "border")
    return Approach(border, way)


def ack_length(ways: Ways, role: Role, way: Way) -> int:
    """The run in `ack_seconds` at the highest line speed within that run before the border."""
    clause = ROLES[role.role].clause
    seconds = ACK_SECONDS if role.ack_seconds is None else role.ack_seconds
    speed = Decimal(0)
    for _, end, value in reversed(_speeds(ways, way, clause)):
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


def way_to_exit(ways: Ways, index: RoleIndex, group: EtcsGroup, entry: Approach) -> Way | None:
    """From an LTA_e2/3 to the LTO_stm/e1 of its border: the two LTOs are each other's nearest."""
    last = entry.way.last
    found = index.nearest(last.track, last.end, "LTO_stm/e1", last.direction)
    if found is None:
        return None
    partner = index.nearest(last.track, found[0], "LTO_e2/3", last.direction)
    if partner is not None and partner[1] is not entry.border:
        return None
    try:
        return ways.between(group, entry.way.stretches[0].direction, found[1])
    except Refusal:
        return None


def has_time_to_close(ways: Ways, way: Way, train_length: Decimal) -> bool:
    """Whether the longest train has left E2/E3 and reported it before it has run this way."""
    speed = max(value for _, _, value in _speeds(ways, way, "0630/7.4.2"))
    return way.length >= millimetres(train_length) + run_in(REPORT_SECONDS, speed)


def _speeds(ways: Ways, way: Way, clause: str) -> list[tuple[int, int, Decimal]]:
    try:
        return way.profile(ways.layout, "speeds")
    except Refusal as refusal:
        raise Underivable(clause, refusal.message) from None
