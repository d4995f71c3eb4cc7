"""The part that each group plays in TDOK 2013:0630: by its roles, or by its packets."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import SentPacket, broadcast, sending
from telegrams.derive.etcs.roles import ROLES, TWO_WAY
from telegrams.etcs.contents import immediate, levels
from telegrams.findings import Remark, Severity
from telegrams.messages import Message
from telegrams.plan.etcs import Etcs, EtcsGroup, Role, RoleName
from telegrams.plan.values import Direction, opposite


@dataclass(frozen=True, eq=False, slots=True)
class GroupPart:
    """`role` is None where the part is only read from packets. A part that is the same in both
    directions has rising km as `inbound`."""

    group: EtcsGroup
    name: RoleName
    inbound: Direction
    field: str
    role: Role | None

    @property
    def outbound(self) -> Direction:
        return opposite(self.inbound)

    @property
    def border(self) -> str | None:
        """The group that its packets point at, as its role names it."""
        return self.role.border if self.role and "border" in ROLES[self.name].needs else None

    def fault(self, message: Message) -> Remark:
        """What a part lacks is an error, unless the part itself is only our reading."""
        severity = Severity.ERROR if self.role else Severity.WARNING
        return Remark(severity, self.group, self.field, message)

    def warning(self, message: Message) -> Remark:
        return Remark(Severity.WARNING, self.group, self.field, message)


class Cast:
    def __init__(self, design: Design) -> None:
        self._by_group: dict[str, list[GroupPart]] = defaultdict(list)
        self.by_name: dict[RoleName, list[GroupPart]] = defaultdict(list)
        for group in design.plan.etcs_groups:
            for index, role in enumerate(group.roles):
                if inbound := "rising" if role.role in TWO_WAY else role.inbound:
                    self._add(GroupPart(group, role.role, inbound, f"roles.{index}", role))
        for sent in sending(design, 41, 42, 90, 131):
            if sent.by_hand and not sent.infill and (read := _read(design, sent)):
                name, inbound = read
                inbound = "rising" if name in TWO_WAY else inbound
                if not self.plays(sent.group, inbound, name):
                    self._add(GroupPart(sent.group, name, inbound, sent.field, None))

    def plays(self, group: EtcsGroup, inbound: Direction, *names: RoleName) -> list[GroupPart]:
        return [
            part
            for part in self._by_group.get(group.label, ())
            if part.name in names and (part.name in TWO_WAY or part.inbound == inbound)
        ]

    def _add(self, part: GroupPart) -> None:
        self._by_group[part.group.label].append(part)
        self.by_name[part.name].append(part)


@per_design
def cast(design: Design) -> Cast:
    return Cast(design)


def playing(design: Design, *names: RoleName) -> Iterator[tuple[GroupPart, Etcs]]:
    """The parts of the groups that have telegrams."""
    if etcs := design.plan.etcs:
        for name in names:
            for part in _heard(design).get(name, ()):
                yield part, etcs


@per_design
def _heard(design: Design) -> dict[RoleName, list[GroupPart]]:
    derived = broadcast(design).derived
    named = cast(design).by_name.items()
    return {name: [part for part in parts if derived(part.group)] for name, parts in named}


def settings_and(design: Design, *numbers: int) -> Iterator[tuple[Etcs, SentPacket]]:
    """As `sending`, with the plan's ETCS settings."""
    if etcs := design.plan.etcs:
        yield from ((etcs, sent) for sent in sending(design, *numbers))


def transition(design: Design, etcs: Etcs, sent: SentPacket) -> tuple[RoleName, Direction]:
    """The part that a packet 41 gives its group, and the direction that is then inbound."""
    listed, here, back = levels(sent.packet), sent.direction, opposite(sent.direction)
    entering = listed[0] == etcs.level
    if not immediate(sent.packet):
        return ("LTA_e2/3", here) if entering else ("LTA_stm/e1", back)
    for other in broadcast(design).from_group(sent.group, back, 41):
        if immediate(other.packet) and levels(other.packet) == listed:
            return "LTD", here
    if entering:
        return "LTO_e2/3", here
    to_psa = listed[0] == "L0" and etcs.other_system != listed
    return "PSA_LTO" if to_psa else "LTO_stm/e1", back


def sessions(design: Design, group: EtcsGroup, direction: Direction) -> set[int]:
    """The values of Q_RBC that the group sends: 1 opens, 0 closes."""
    return {
        sent.packet.value("Q_RBC") for sent in broadcast(design).from_group(group, direction, 42)
    }


def _read(design: Design, sent: SentPacket) -> tuple[RoleName, Direction] | None:
    etcs, group, here = design.plan.etcs, sent.group, sent.direction
    if sent.number == 41:
        return transition(design, etcs, sent) if etcs else None
    if sent.number == 90:
        return "cTAF" if sent.switched else "aTAF", here
    if sent.number == 131:
        return "BBG", here
    if sessions(design, group, opposite(here)) != {0}:
        return None
    if not sent.packet.value("Q_RBC"):
        return "RT", here
    air = broadcast(design)
    if air.from_group(group, here, 45):
        return "RE", here
    if air.from_group(group, here, 41):
        return None  # An LTA_e2/3 may close the session outbound too.
    return "RE" if air.from_group(group, opposite(here), 46) else "PSA_RE", here
