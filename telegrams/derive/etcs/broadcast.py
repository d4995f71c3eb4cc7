"""What a train reads from each group: for each direction, in each state of the group."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.derive.coding import Emission, EtcsCoding, Occasion
from telegrams.derive.design import Design, per_design
from telegrams.derive.etcs.orders import BOTH
from telegrams.etcs.telegram import Packet, Telegram
from telegrams.findings import Remark, Severity
from telegrams.messages import Message, Parameter, msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction, opposite

FAULTS = (Occasion.DEFAULT, Occasion.ERROR)


@dataclass(eq=False, slots=True)
class GroupPassage:
    """A group's message as a train running one way takes it. A duplicated pair counts once."""

    group: EtcsGroup
    direction: Direction
    occasion: Occasion
    packets: list["SentPacket"]

    def of(self, *numbers: int) -> list["SentPacket"]:
        return [sent for sent in self.packets if sent.number in numbers]


@dataclass(eq=False, slots=True)
class SentPacket:
    """One packet of a passage."""

    passage: GroupPassage
    packet: Packet
    number: int
    field: str
    by_hand: bool
    balise: str
    switched: bool
    infill: Packet | None
    """The packet 136 that it follows, and whose group its distances count from."""

    @property
    def group(self) -> EtcsGroup:
        return self.passage.group

    @property
    def direction(self) -> Direction:
        return self.passage.direction

    def remark(self, severity: Severity, message: Message) -> Remark:
        placed = msg("Packet {number}: {fault}", number=self.number, fault=message)
        return Remark(severity, self.group, self.field, placed)

    def error(self, message: Message) -> Remark:
        return self.remark(Severity.ERROR, message)

    def warning(self, message: Message) -> Remark:
        return self.remark(Severity.WARNING, message)


class Broadcast:
    """A group that could not be derived has no passages, so no rule repeats its fault."""

    def __init__(self, design: Design) -> None:
        self._passages: dict[tuple[str, Direction], list[GroupPassage]] = defaultdict(list)
        self._sent: dict[tuple[str, Direction], list[SentPacket]] = defaultdict(list)
        self._numbers: dict[int, list[SentPacket]] = defaultdict(list)
        self.passages = [
            _passage(coding.group, direction, state)
            for coding in design.etcs
            for state in states(coding)
            for direction in BOTH
        ]
        for passage in self.passages:
            key = passage.group.label, passage.direction
            self._passages[key].append(passage)
            self._sent[key] += passage.packets
            for sent in passage.packets:
                self._numbers[sent.number].append(sent)

    def passing(self, group: EtcsGroup, direction: Direction) -> list[GroupPassage]:
        return self._passages.get((group.label, direction), [])

    def derived(self, group: EtcsGroup) -> bool:
        return bool(self.passing(group, "rising"))

    def from_group(self, group: EtcsGroup, direction: Direction, *numbers: int) -> list[SentPacket]:
        """In any of its states."""
        every = self._sent.get((group.label, direction), ())
        return [sent for sent in every if sent.number in numbers]

    def numbered(self, number: int) -> list[SentPacket]:
        return self._numbers.get(number, [])


@per_design
def broadcast(design: Design) -> Broadcast:
    return Broadcast(design)


def sending(design: Design, *numbers: int) -> Iterator[SentPacket]:
    """Every packet of these numbers, once for each direction and state it is sent in."""
    for number in numbers:
        yield from broadcast(design).numbered(number)


def states(coding: EtcsCoding) -> list[list[Emission[Telegram]]]:
    """The telegrams that a train can meet together, in the order of the balises."""
    fixed = [each for each in coding.emissions if each.occasion is Occasion.FIXED]
    switched: dict[str, list[Emission[Telegram]]] = defaultdict(list)
    for emission in coding.emissions:
        if emission.occasion is not Occasion.FIXED:
            switched[emission.state].append(emission)
    together = [fixed + each for each in switched.values()] or [fixed]
    return [sorted(each, key=lambda one: one.telegram.header.n_pig) for each in together if each]


def field_of(emission: Emission[Telegram], index: int) -> str:
    """The field of the group that a telegram's packet comes from."""
    return emission.origins[index].field if index < len(emission.origins) else "packets"


def towards(direction: Direction) -> Message:
    return msg("towards rising km") if direction == "rising" else msg("towards falling km")


def differs(name: str, sent: Parameter, planned: Parameter) -> Message:
    return msg(
        "{name} is {sent}, but the plan gives {planned}.", name=name, sent=sent, planned=planned
    )


def _passage(
    group: EtcsGroup, direction: Direction, state: list[Emission[Telegram]]
) -> GroupPassage:
    occasions = (each.occasion for each in state if each.occasion is not Occasion.FIXED)
    passage = GroupPassage(group, direction, next(occasions, Occasion.FIXED), [])
    other_way = int(opposite(direction) == group.direction)
    for emission in state:
        if emission.telegram.header.m_dup == 2:
            continue
        infill = None
        switched = emission.occasion is not Occasion.FIXED
        for index, packet in enumerate(emission.telegram.packets):
            if packet.q_dir == other_way:
                continue
            number, field = packet.number, field_of(emission, index)
            by_hand = field.startswith("packets")
            passage.packets.append(
                SentPacket(
                    passage, packet, number, field, by_hand, emission.balise, switched, infill
                )
            )
            if number == 136:
                infill = packet
    return passage
