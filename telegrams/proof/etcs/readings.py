"""What a train can read from a group: one message for each state, and the case that gives it."""

from collections.abc import Iterator
from typing import NamedTuple

from telegrams.atc.words import ErrorCode
from telegrams.derive.coding import Occasion
from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.broadcast import FAULTS, states
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction
from telegrams.proof.answers import Conditions
from telegrams.proof.etcs.line_facts import line_of
from telegrams.proof.etcs.onboard import heard_from
from telegrams.proof.etcs.state import Heard
from telegrams.proof.model import NO_CONDITIONS


class GroupReading(NamedTuple):
    heard: Heard
    conditions: Conditions
    occasion: Occasion

    @property
    def degraded(self) -> bool:
        return self.occasion in FAULTS


class Readings:
    """States that send the same packets count once. A group without telegrams has none."""

    def __init__(self, design: Design) -> None:
        self._line = line_of(design)
        self._switched = {id(each.group): each for each in design.etcs if each.coder}
        self._known: dict[tuple[int, Direction], list[GroupReading]] = {}

    def of(self, group: EtcsGroup, direction: Direction) -> list[GroupReading]:
        key = id(group), direction
        if (found := self._known.get(key)) is None:
            found = self._known[key] = list(self._read(group, direction))
        return found

    def _read(self, group: EtcsGroup, direction: Direction) -> Iterator[GroupReading]:
        identity, seen = self._line.layout.identity(group), []
        for index, passage in enumerate(self._line.passages(group, direction)):
            packets = [sent.packet for sent in passage.packets if not sent.infill]
            if packets not in seen:
                seen.append(packets)
                fixed = passage.occasion is Occasion.FIXED
                conditions = NO_CONDITIONS if fixed else self._giving(group, index)
                heard = heard_from(group, direction, identity, packets)
                yield GroupReading(heard, conditions, passage.occasion)

    def _giving(self, group: EtcsGroup, index: int) -> Conditions:
        coding = self._switched[id(group)]
        shown = next(e for e in states(coding)[index] if e.occasion is not Occasion.FIXED)
        if shown.occasion is Occasion.ROW:
            return {"aspects": {group.label: shown.state}}
        fault = ErrorCode.DEFAULT if shown.occasion is Occasion.DEFAULT else int(shown.state[-1])
        return {"faults": {group.coder: int(fault)}}


@per_design
def readings(design: Design) -> Readings:
    return Readings(design)
