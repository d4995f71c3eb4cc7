"""How much of a telegram is taken before one more packet goes into it."""

from contextlib import suppress
from typing import NamedTuple

from telegrams.derive.etcs.groups import derive_etcs
from telegrams.etcs.telegram import END_BITS, HEADER_BITS, LONG_BITS
from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan

# Every version has this packet. It stands in for the hand-entered ones, to show where they go.
_PROBE = "P254 Q_DIR=2"


class TelegramSpace(NamedTuple):
    """Bits. `derived` is None if the group gives no telegram. `unread` counts the other
    hand-entered packets that cannot be read, and so are not in `others`."""

    derived: int | None
    others: int
    unread: int

    def dumped(self) -> str:
        return " ".join("-" if each is None else str(each) for each in self)

    @classmethod
    def loaded(cls, text: str) -> "TelegramSpace":
        """A page carries its room, so that a keystroke derives nothing. It is only shown."""
        with suppress(ValueError):
            derived, others, unread = text[:40].split()
            return cls(None if derived == "-" else int(derived), int(others), int(unread))
        return cls(None, 0, 0)


class Usage(NamedTuple):
    room: TelegramSpace
    packet: int
    complete: bool

    frame: int = HEADER_BITS + END_BITS
    limit: int = LONG_BITS

    @property
    def total(self) -> int:
        return self.frame + (self.room.derived or 0) + self.room.others + self.packet

    @property
    def exact(self) -> bool:
        return self.complete and self.room.derived is not None and not self.room.unread

    @property
    def over(self) -> int:
        return max(self.total - self.limit, 0)


def room_for(plan: Plan, group: EtcsGroup, index: int | None, version: str) -> TelegramSpace:
    """For the packet at `index`, or a new one, in the fullest telegram that would carry it."""
    others = [text for at, text in enumerate(group.packets) if at != index]
    sizes = []
    for text in others:
        with suppress(Refusal):
            sizes.append(parse_packet(text, version).bits)
    return TelegramSpace(_derived_bits(plan, group), sum(sizes), len(others) - len(sizes))


def _derived_bits(plan: Plan, group: EtcsGroup) -> int | None:
    probed = group.model_copy(update={"packets": (_PROBE,)})
    groups = tuple(probed if each == group else each for each in plan.etcs_groups)
    codings = derive_etcs(Layout(plan.model_copy(update={"etcs_groups": groups})))[0]
    return max(
        (
            sum(packet.bits for packet in emission.telegram.packets[:-1])
            for coding in codings
            if coding.group == probed
            for emission in coding.emissions
            if any(origin.field == "packets.0" for origin in emission.origins)
        ),
        default=None,
    )
