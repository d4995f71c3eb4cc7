"""What one group is to send, in the same form for ATC and ETCS."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

from telegrams.atc.words import ErrorCode, Xyz
from telegrams.etcs.telegram import Telegram
from telegrams.messages import Message
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup

GroupT = TypeVar("GroupT", bound=AtcGroup | EtcsGroup, covariant=True)
TelegramT = TypeVar("TelegramT", bound=Xyz | Telegram, covariant=True)

RESERVED_STATES = ("fixed", "default", "error1", "error2", "error3", "error4")


class Occasion(Enum):
    FIXED = "fixed"
    DEFAULT = "default"
    ERROR = "error"
    ROW = "row"


class Origin(NamedTuple):
    """Why a packet is in a telegram. A hand-entered one has no clause."""

    clause: str | None
    reason: Message
    field: str
    """The role or packet of the group that it comes from: "roles.0" or "packets.2"."""


@dataclass(frozen=True, slots=True)
class Emission(Generic[TelegramT]):
    """One telegram of one balise. `state` is one of RESERVED_STATES, or a row's aspect."""

    balise: str
    occasion: Occasion
    state: str
    telegram: TelegramT
    inputs: str | None = None
    origins: tuple[Origin, ...] = field(default=(), compare=False)
    """One for each packet of an ETCS telegram."""

    @staticmethod
    def on_fault(balise: str, fault: ErrorCode, telegram: "T") -> "Emission[T]":
        if fault is ErrorCode.DEFAULT:
            return Emission(balise, Occasion.DEFAULT, "default", telegram)
        return Emission(balise, Occasion.ERROR, f"error{fault:d}", telegram)


T = TypeVar("T", bound=Xyz | Telegram)

_ORDER = (Occasion.FIXED, Occasion.ROW, Occasion.ERROR, Occasion.DEFAULT)


def in_order(emissions: Iterable[Emission[T]]) -> list[Emission[T]]:
    """Fixed telegrams, the rows, the error telegrams, and the default last."""
    return sorted(emissions, key=lambda each: _ORDER.index(each.occasion))


@dataclass(frozen=True)
class Coding(Generic[GroupT, TelegramT]):
    """A group with its telegrams. For an unfinished group it holds what could be derived."""

    group: GroupT
    stem: str
    """The name of its files, without the extension."""
    channels: dict[str, int | None]
    """For each balise in order: 0 if fixed, None under an interlocking."""
    emissions: tuple[Emission[TelegramT], ...]
    coder: Coder | None = None
    t1: int | None = None
    position_id: int | None = None
    """The NID_BG of its boards in a JGN30105."""

    def of(self, balise: str, *occasions: Occasion) -> list[Emission[TelegramT]]:
        return [
            emission
            for emission in self.emissions
            if emission.balise == balise and (not occasions or emission.occasion in occasions)
        ]


AtcCoding = Coding[AtcGroup, Xyz]
EtcsCoding = Coding[EtcsGroup, Telegram]
AnyCoding = Coding[AtcGroup | EtcsGroup, Xyz | Telegram]
