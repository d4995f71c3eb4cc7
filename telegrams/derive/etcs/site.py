"""One plan, with the indexes that deriving needs."""

from telegrams.derive.etcs.levels import Levels
from telegrams.derive.etcs.orders import METRE, Content, Drafts
from telegrams.derive.etcs.radio import session
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.findings import Finding
from telegrams.network.network import network_of
from telegrams.plan.etcs import Etcs, EtcsGroup
from telegrams.plan.layout import Layout

_ANTENNA_TO_FRONT = 12_500


class IndexedPlan:
    def __init__(self, layout: Layout, etcs: Etcs) -> None:
        self.layout = layout
        self.plan = layout.plan
        self.etcs = etcs
        self.levels = Levels(layout.plan, etcs)
        self.network = network_of(layout)
        self.drafts = Drafts(layout.plan.etcs_groups)
        self.notes: list[Finding] = []
        """Findings that cost no group its telegrams."""
        self._sessions: dict[tuple[str | None, str, bool], Content] = {}

    @property
    def tolerance(self) -> int:
        """Metres by which a train allows a group to be out of place."""
        return (self.etcs.national_values or {}).get("Q_NVLOCACC", DEFAULTS["Q_NVLOCACC"])

    def front_beyond(self, group: EtcsGroup) -> int:
        """How far past N_PIG 0 a train must take its front to be, once it has read the group."""
        return _ANTENNA_TO_FRONT + self.tolerance * METRE + group.gap * max(group.balises - 1, 1)

    def session(self, group: EtcsGroup, rbc: str | None, clause: str, *, opens: bool) -> Content:
        """Packet 42, which all groups of an RBC share."""
        key = rbc, clause, opens
        if key not in self._sessions:
            self._sessions[key] = session(self.layout, self.etcs, group, rbc, clause, opens)
        return self._sessions[key]
