"""One plan, with the indexes that deriving needs."""

from functools import cached_property

from telegrams.derive.etcs.borders import RoleIndex
from telegrams.derive.etcs.levels import Levels
from telegrams.derive.etcs.orders import Content, Drafts
from telegrams.derive.etcs.radio import session
from telegrams.derive.etcs.ways import Ways
from telegrams.findings import Finding
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.layout import Layout


class Site:
    def __init__(self, layout: Layout, etcs: Etcs) -> None:
        self.layout = layout
        self.plan = layout.plan
        self.etcs = etcs
        self.levels = Levels(layout.plan, etcs)
        self.ways = Ways(layout)
        self.drafts = Drafts(layout.plan.etcs_groups)
        self.notes: list[Finding] = []
        """Findings that cost no group its telegrams."""
        self._sessions: dict[tuple[str | None, str, bool], Content] = {}

    def session(self, group: EtcsGroup, clause: str, *, opens: bool) -> Content:
        """Packet 42, which all groups of an RBC share."""
        key = group.rbc, clause, opens
        if key not in self._sessions:
            self._sessions[key] = session(self.layout, self.etcs, group, clause, opens)
        return self._sessions[key]

    @cached_property
    def roles(self) -> RoleIndex:
        return RoleIndex(self.ways)

    @cached_property
    def extents(self) -> dict[str, tuple[int, int]]:
        """For each track, the lowest and highest position at which the plan has anything."""
        plan = self.plan
        places = [(i.track, i.km) for i in (*plan.etcs_groups, *plan.atc_groups)]
        places += [(point.track, point.km) for point in plan.signal_points]
        places += [(t.name, km) for t in plan.tracks for km, _ in (*t.speeds, *t.gradients)]
        legs = [leg for route in plan.routes for leg in route.legs]
        places += [(leg.track, km) for leg in legs for km in (leg.start, leg.end)]
        extents: dict[str, tuple[int, int]] = {}
        for track, km in places:
            if (at := self.layout.position_at(track, km)) is not None:
                low, high = extents.get(track, (at, at))
                extents[track] = min(low, at), max(high, at)
        return extents
