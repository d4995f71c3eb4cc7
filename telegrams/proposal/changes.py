"""A proposal: changes to a plan, each with its reasons, to accept whole or in part."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from telegrams.findings import Finding
from telegrams.hashing import hash_of
from telegrams.messages import Message
from telegrams.plan.compare import Difference, differences
from telegrams.plan.etcs import Rbc
from telegrams.plan.model import Settings
from telegrams.plan.proposed import System
from telegrams.proposal.wishes import Proposable

Changed: TypeAlias = Proposable | Rbc | Settings
"""An RBC or a setting is only given where there is none, and keeps no mark."""


@dataclass(frozen=True)
class ProposedValue(Difference):
    """A value that is to change, and why."""

    reason: Message


@dataclass(frozen=True)
class ProposedChange:
    """An object that is added (no `before`), removed (no `after`) or altered.

    An `offered` change would replace what was typed, and is made only when it is chosen. `index`
    is the object's place in its list. `needs` are the ids of the changes that must go with it.
    """

    before: Changed | None
    after: Changed | None
    why: Message
    reasons: Mapping[str, Message] = field(default_factory=dict)
    offered: bool = False
    index: int | None = None
    needs: tuple[str, ...] = ()

    @property
    def item(self) -> Changed:
        item = self.after or self.before
        assert item
        return item

    @property
    def section(self) -> str:
        return self.item.section

    @property
    def label(self) -> str:
        return self.item.label

    @property
    def action(self) -> Literal["add", "change", "remove"]:
        return "remove" if not self.after else "change" if self.before else "add"

    @cached_property
    def id(self) -> str:
        """The same for as long as the same is proposed."""
        sides = [item and item.data() for item in (self.before, self.after)]
        return hash_of([self.section, self.index, *sides])[:12]

    @property
    def values(self) -> list[ProposedValue]:
        before, after = (item and item.data() for item in (self.before, self.after))
        return [
            ProposedValue(
                each.field, each.before, each.after, self._reason(each.field), names=each.names
            )
            for each in differences(before, after)
        ]

    def data(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "action": self.action,
            "section": self.section,
            "object": self.label,
            "why": str(self.why),
            "offered": self.offered,
            "needs": list(self.needs),
            "values": [
                {"field": v.field, "before": v.before, "after": v.after, "reason": str(v.reason)}
                for v in self.values
            ],
        }

    def _reason(self, path: str) -> Message:
        while path and path not in self.reasons:
            path = path.rpartition(".")[0]
        return self.reasons.get(path, self.why)


@dataclass(frozen=True)
class Proposal:
    """`notes` say what was lowered, assumed or left for the designer."""

    system: System
    changes: tuple[ProposedChange, ...]
    notes: tuple[Finding, ...] = ()

    @property
    def ordinary(self) -> list[ProposedChange]:
        """The changes that touch nothing typed."""
        return [change for change in self.changes if not change.offered]

    @property
    def offered(self) -> list[ProposedChange]:
        return [change for change in self.changes if change.offered]

    def with_needs(self, ids: Iterable[str]) -> list[ProposedChange]:
        """These changes and all that they need, in the proposal's order."""
        by_id = {change.id: change for change in self.changes}
        chosen, waiting = set(), list(ids)
        while waiting:
            if (each := waiting.pop()) not in chosen:
                chosen.add(each)
                waiting += by_id[each].needs
        return [change for change in self.changes if change.id in chosen]
