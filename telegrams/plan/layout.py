"""Looks things up in a plan by name, and gives addresses their place on a line.

A position is millimetres along the kilometres of the track's line, as a drawing needs it. Distances
along the track are the network's. A plan may be unfinished, so a look-up gives None for a name or
an address that does not exist; the rules report those.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar

from telegrams.etcs.contents import Identity
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup, Rbc
from telegrams.plan.km import Chainage, Km
from telegrams.plan.model import Plan
from telegrams.plan.track import Located
from telegrams.plan.values import Item

ItemT = TypeVar("ItemT", bound=Item)


class Layout:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.lines = _by_label(plan.lines)
        self.tracks = _by_label(plan.tracks)
        self.coders = _by_label(plan.coders)
        self.rbcs = _by_label(plan.rbcs)
        self.routes = _by_label(plan.routes)
        self.atc_groups = _by_label(plan.atc_groups)
        self.etcs_groups = _by_label(plan.etcs_groups)
        self.signal_points = _by_label(plan.signal_points)
        by_line = {name: Chainage(line.irregular_km) for name, line in self.lines.items()}
        self._chainages = {name: by_line.get(track.line) for name, track in self.tracks.items()}

    def coder_of(self, group: AtcGroup | EtcsGroup) -> Coder | None:
        return self.coders.get(group.coder or "")

    def nid_c(self, item: EtcsGroup | Rbc) -> int:
        """Its own, or else the plan's. It is 0 in a plan without ETCS settings."""
        return self.plan.etcs.nid_c_of(item) if self.plan.etcs else item.nid_c or 0

    def identity(self, group: EtcsGroup) -> Identity:
        return Identity(self.nid_c(group), group.nid_bg)

    @cached_property
    def countries(self) -> tuple[int, ...]:
        """The NID_C of the settings, and then the others that groups have, in rising order."""
        first = [self.plan.etcs.nid_c] if self.plan.etcs else []
        own = {group.nid_c for group in self.plan.etcs_groups if group.nid_c is not None}
        return (*first, *sorted(own.difference(first)))

    @cached_property
    def groups_by_identity(self) -> dict[Identity, EtcsGroup]:
        """Unlinked groups may share an identity; a linked one goes first."""
        groups = sorted(self.plan.etcs_groups, key=lambda group: group.linked)
        return {self.identity(group): group for group in groups}

    @cached_property
    def rbcs_by_identity(self) -> dict[tuple[int, int], Rbc]:
        """By NID_C and NID_RBC."""
        return {(self.nid_c(rbc), rbc.nid_rbc): rbc for rbc in reversed(self.plan.rbcs)}

    def chainage(self, track: str) -> Chainage | None:
        return self._chainages.get(track)

    def position_at(self, track: str, address: Km) -> int | None:
        chainage = self._chainages.get(track)
        return chainage.find(address) if chainage else None

    def position(self, item: Located) -> int | None:
        return self.position_at(item.track, item.km)


def _by_label(items: Iterable[ItemT]) -> dict[str, ItemT]:
    found: dict[str, ItemT] = {}
    for item in items:
        found.setdefault(item.label, item)
    return found
