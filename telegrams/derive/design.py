"""A plan together with all that follows from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TypeVar

from telegrams.derive.atc import derive_atc
from telegrams.derive.coding import AnyCoding, AtcCoding, EtcsCoding
from telegrams.derive.etcs.groups import derive_etcs
from telegrams.findings import Finding
from telegrams.network.network import Network, network_of
from telegrams.plan.etcs import Cover
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.serials import numbered

T = TypeVar("T")


@dataclass(frozen=True)
class Elsewhere:
    """What other facilities have taken, of the identities that must be unique across all."""

    groups: frozenset[tuple[int, int]] = frozenset()
    """NID_C and NID_BG."""
    serials: frozenset[tuple[str, int]] = frozenset()
    """The key of a place, and a running number."""
    covers: tuple[Cover, ...] = ()


NOWHERE = Elsewhere()


@dataclass(frozen=True)
class Design:
    plan: Plan
    layout: Layout
    atc: tuple[AtcCoding, ...]
    etcs: tuple[EtcsCoding, ...]
    findings: tuple[Finding, ...]
    """What stood in the way of deriving."""
    elsewhere: Elsewhere

    @property
    def network(self) -> Network:
        return network_of(self.layout)

    @property
    def codings(self) -> tuple[AnyCoding, ...]:
        return (*self.atc, *self.etcs)


def per_design(make: Callable[[Design], T]) -> Callable[[Design], T]:
    """Keeps an index with its design, as `cached_property` would, for all rules to share."""
    key = f"{make.__module__}.{make.__qualname__}"

    @wraps(make)
    def kept(design: Design) -> T:
        store = vars(design)
        if key not in store:
            store[key] = make(design)
        index: T = store[key]
        return index

    return kept


def derive(plan: Plan, elsewhere: Elsewhere = NOWHERE) -> Design:
    """Works on any plan, however unfinished."""
    layout = Layout(numbered(plan))
    etcs, findings = derive_etcs(layout)
    return Design(layout.plan, layout, derive_atc(layout), etcs, tuple(findings), elsewhere)
