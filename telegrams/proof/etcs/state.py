"""What an ETCS train remembers.

Places are readings of its odometer in millimetres, so plain track changes nothing. Times are
seconds.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields
from itertools import chain
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from telegrams.etcs.contents import Identity, step
from telegrams.etcs.telegram import Packet
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Direction

RADIO_LEVELS = ("L2", "L3")
METRE = 1000
ENDLESS = 10**15
_DISPLAY_STEP = 5 * METRE

RbcId: TypeAlias = tuple[int, int]
"""NID_C and NID_RBC."""


@dataclass(eq=False, slots=True)
class Heard:
    """A group's message as one train takes it. `packets` are in the order that they take effect."""

    group: EtcsGroup
    direction: Direction
    identity: Identity
    packets: list[Packet]
    marker: tuple[int, int] | None = None
    """The NID_C and the code of the cover that hides it."""
    leaves_psa: bool = False
    """It is a PSA_LTO, passed on the way in from the PSA."""

    def of(self, number: int) -> list[Packet]:
        return [each for each in self.packets if each.number == number]

    def has_role(self, name: str) -> bool:
        return any(role.role == name for role in self.group.roles)


class Announcement(NamedTuple):
    heard: Heard
    packet: Packet
    level: str
    border: int
    ask: int
    """Where the driver is to be asked."""
    cut_short: bool
    """The train heard of it only beyond that place."""
    asked: bool = False
    seconds: float | None = 0
    """At line speed since the driver was asked. None where the track has no line speed."""
    ignored: Heard | None = None
    """The last group since then that a cover or a metal mass has hidden."""

    @property
    def rounding(self) -> int:
        """The real border lies nearer than this to the announced one."""
        return max(step(self.packet), METRE)


class Call(NamedTuple):
    heard: Heard
    began: float
    due: float | None
    """None while the train has no radio network."""


class Handover(NamedTuple):
    at: int
    heard: Heard
    rbc: RbcId


class Exit(NamedTuple):
    """Where the train left level 2 or 3."""

    at: int
    to_psa: bool


class NewValues(NamedTuple):
    at: int
    heard: Heard
    packets: tuple[Packet, ...]


class Reference(NamedTuple):
    """A point of packet 79. `at` counts from its group until the train has passed that."""

    at: int
    heard: Heard
    group: Identity | None
    shown: int
    counts: int


class Blind(NamedTuple):
    """An area of packet 67, in which no balise is read."""

    at: int
    length: int
    slack: int


class SpeedLimit(NamedTuple):
    """Km/h from a place. `beyond` is the length from a stop to its danger point."""

    at: int
    length: int
    speed: int
    packet: int
    heard: Heard
    nid_tsr: int | None = None
    beyond: int = 0

    @property
    def end(self) -> int:
        return self.at + self.length


class Gradient(NamedTuple):
    at: int
    per_mille: int


@dataclass(slots=True)
class OnBoard:
    """A step changes it in place, so the proof steps a copy."""

    level: str | None = None
    """None until something shows where a train of the proof has begun."""
    mode: str = "FS"
    """FS, SR or SH: what the train runs in where its level allows."""
    confirmed: bool = False
    """The trackside has shown that this level is that of the track."""
    late: bool = False
    """It has missed the orders of groups that lie behind it."""
    standing: bool = False
    """It began at a buffer stop, so it may be slow at its first group."""
    last: str | None = None
    """The group that it read last."""
    announced: Announcement | None = None
    awaits_rbc: bool = False
    """It comes from a PSA, and the RBC takes it in as soon as it has a session."""

    now: float = 0
    radio: bool = True
    network: str | None = None
    registered_at: float | None = 0
    passed_re: bool = False
    call: Call | None = None
    untimed: bool = False
    """It called on track that has no line speed."""
    session: bool = False
    rbc: RbcId | None = None
    strayed: bool = False
    """A fault has left it with this RBC, so the group that takes it back is not blamed."""
    handover: Handover | None = None
    left: Exit | None = None

    values: tuple[Packet, ...] = ()
    """Packet 3, and its packet 203."""
    new_values: NewValues | None = None
    covers: frozenset[tuple[int, int]] = frozenset()
    lifted: frozenset[tuple[int, int]] = frozenset()
    """Covers that are out of use in this run, so that their orders are not sent."""
    owed_km: bool = False
    """It has crossed a system border inwards, and has passed no board or packet 79 since."""
    display: Reference | None = None
    references: tuple[Reference, ...] = ()
    blind: tuple[Blind, ...] = ()
    limits: tuple[SpeedLimit, ...] = ()
    gradients: tuple[Gradient, ...] = ()

    def copy(self) -> "OnBoard":
        return OnBoard(*_all(self))

    def past_unknown(self, group: str) -> "OnBoard":
        """After a group without telegrams. It keeps only what earlier groups told of the track."""
        return OnBoard(
            late=True,
            last=group,
            covers=self.covers,
            lifted=self.lifted,
            references=tuple(each for each in self.references if each.group),
            blind=self.blind,
            limits=self.limits,
        )

    @property
    def shown_mode(self) -> str:
        if self.mode == "SH" or self.level not in ("NTC", "L0"):
            return self.mode
        return "SN" if self.level == "NTC" else "UN"

    @property
    def by_radio(self) -> bool:
        return self.level in RADIO_LEVELS and self.mode == "FS"

    @property
    def waits(self) -> bool:
        """Whether anything can happen to it on plain track."""
        return any(_waiting(self))

    def due(self) -> Iterator[int]:
        """The places at which something is to happen."""
        if self.announced:
            yield from (self.announced.ask, self.announced.border + self.announced.rounding)
        yield from (each.at for each in (self.handover, self.new_values) if each)
        yield from (each.at for each in self.references if each.group is None)

    def shift(self, by: int) -> None:
        """Add to every reading, as when the odometer is set to a new track's millimetres."""
        if old := self.announced:
            self.announced = old._replace(border=old.border + by, ask=old.ask + by)
        for name in _SINGLE:
            if one := getattr(self, name):
                setattr(self, name, one._replace(at=one.at + by))
        for name in ("blind", "limits", "gradients"):
            setattr(self, name, tuple(e._replace(at=e.at + by) for e in getattr(self, name)))
        self.references = tuple(
            each if each.group else each._replace(at=each.at + by) for each in self.references
        )

    def kin(self) -> Hashable:
        """All but its `figures`."""
        announced, call = self.announced, self.call
        return (
            _plain(self),
            announced and (*announced[:3], announced.cut_short, announced.asked),
            announced and announced.ignored,
            announced and announced.seconds is None,
            call and (call.heard, call.due is None),
            *[each and each[1:] for each in _single(self)],
            *[own and tuple([each[1:] for each in own]) for own in _several(self)],
        )

    def figures(self) -> list[float]:
        """The places and times that it holds, which tracks of other lengths make differ."""
        placed = (self.handover, self.left, self.new_values, *chain(*_several(self)))
        found: list[float] = [each.at for each in placed if each]
        if self.display:
            # Its error adds up along the whole line, so every loop would give a new extreme.
            found.append(self.display.at // _DISPLAY_STEP)
        if self.announced:
            found += (self.announced.border, self.announced.ask, self.announced.seconds or 0)
        if self.call:
            found.append(self.now - self.call.began)
        return found


_SINGLE = ("handover", "left", "new_values", "display")
_SEVERAL = ("references", "blind", "limits", "gradients")
"""What these hold has its place first, as `at`."""
_FIGURED = (*_SINGLE, *_SEVERAL, "announced", "call", "now")

_single, _several = attrgetter(*_SINGLE), attrgetter(*_SEVERAL)
_plain = attrgetter(*(each.name for each in fields(OnBoard) if each.name not in _FIGURED))
_all = attrgetter(*(each.name for each in fields(OnBoard)))
_waiting = attrgetter(
    "announced", "call", "handover", "left", "new_values", "references", "blind", "limits"
)
