"""A packet before it has its Q_DIR, and the reason why one cannot be made."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from telegrams.derive.coding import Origin
from telegrams.findings import Finding, error
from telegrams.messages import Message, Refusal
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.values import Direction, Item

Pairs: TypeAlias = tuple[tuple[str, int], ...]

BOTH: tuple[Direction, Direction] = ("rising", "falling")

METRE = 1000
"""Lengths are millimetres until they go into a packet."""

_LONGEST = 32766  # 32767 is a special value of many distances


@dataclass(frozen=True, slots=True)
class Content:
    """A packet's number and its variables after L_PACKET, with the clause that asks for it."""

    number: int
    fields: Pairs
    clause: str = field(compare=False)
    reason: Message = field(compare=False)


class Order(NamedTuple):
    """A packet for trains that run one way. `field` is what in the group it comes from."""

    direction: Direction
    content: Content
    field: str

    @property
    def origin(self) -> Origin:
        return Origin(self.content.clause, self.content.reason, self.field)


class Underivable(Refusal):
    """`key` is the role's key at fault. `source` is the cause's place, if outside the group."""

    def __init__(
        self, clause: str, message: Message, key: str = "", source: tuple[Item, str] | None = None
    ) -> None:
        super().__init__(message)
        self.clause = clause
        self.key = key
        self.source = source


@dataclass
class GroupDraft:
    """What has been gathered for one group. With any fault, the group gets no telegram."""

    group: EtcsGroup
    orders: list[Order] = field(default_factory=list)
    marker: Content | None = None
    faults: list[Finding] = field(default_factory=list)

    def add(self, direction: Direction, contents: Iterable[Content], field: str) -> None:
        self.orders += [Order(direction, content, field) for content in contents]

    def refuse(self, clause: str, field: str, message: Message) -> None:
        self.faults.append(error(self.group, field, message).under(clause))

    @contextmanager
    def trying(self, field: str) -> Iterator[None]:
        """Turns what cannot be derived into a finding at `field`, and one at its source."""
        try:
            yield
        except Underivable as fault:
            self.refuse(fault.clause, f"{field}.{fault.key}".rstrip("."), fault.message)
            if fault.source:
                self.faults.append(error(*fault.source, fault.message).under(fault.clause))


class Drafts:
    """The draft of each group of a plan, even of groups that are equal or share a name."""

    def __init__(self, groups: Sequence[EtcsGroup]) -> None:
        self._drafts = {id(group): GroupDraft(group) for group in groups}

    def __getitem__(self, group: EtcsGroup) -> GroupDraft:
        return self._drafts[id(group)]

    def __iter__(self) -> Iterator[GroupDraft]:
        return iter(self._drafts.values())


@dataclass(frozen=True, slots=True)
class Scale:
    """Metres where they fit, else tens of metres. What fits neither, the codec refuses."""

    q_scale: int
    unit: int

    @classmethod
    def fitting(cls, *lengths: int) -> "Scale":
        return cls(1, METRE) if max(lengths) <= _LONGEST * METRE else cls(2, 10 * METRE)

    @property
    def field(self) -> tuple[str, int]:
        return "Q_SCALE", self.q_scale

    def holds(self, length: int) -> bool:
        return self.up(length) <= _LONGEST

    def down(self, length: int) -> int:
        return length // self.unit

    def up(self, length: int) -> int:
        return -(-length // self.unit)


def listed(elements: Sequence[Pairs]) -> Pairs:
    """A list whose first element stands before N_ITER."""
    first, *rest = elements
    return (*first, ("N_ITER", len(rest)), *(pair for element in rest for pair in element))


def naming(etcs: Etcs, group: EtcsGroup, previous: EtcsGroup) -> Pairs:
    """`previous` is the group before it in the packet's list, or else the one that sends it."""
    nid_c = etcs.nid_c_of(group)
    if nid_c == etcs.nid_c_of(previous):
        return ("Q_NEWCOUNTRY", 0), ("NID_BG", group.nid_bg)
    return ("Q_NEWCOUNTRY", 1), ("NID_C", nid_c), ("NID_BG", group.nid_bg)
