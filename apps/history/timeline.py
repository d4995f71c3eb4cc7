"""Tells which audit entries are about the same object, through its renames.

An entry holds only a label, and sealed entries cannot be given more. So the trail is read from
its beginning, which works alike for the entries of every version of the program.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Case, F, JSONField, When

from apps.facilities import audit
from apps.facilities.models import AuditEntry, Facility
from telegrams.plan.model import SECTIONS, Settings
from telegrams.plan.validation import validated
from telegrams.plan.values import Item

ROLLBACK = "rollback"
"""The section of the audit entry that says why a change took the draft back. Its `returned` lists
the removed objects that came back under an earlier name: section, label and first entry."""

_Action = AuditEntry.Action


class TimelineStep(NamedTuple):
    """One audit entry of an object. `label` is None if it removed the object."""

    number: int
    version: int
    label: str | None


@dataclass(eq=False)
class ObjectHistory:
    """The steps of one object, the oldest first. One that is removed, and then added again under
    the same name, counts as the same."""

    section: str
    steps: list[TimelineStep] = field(default_factory=list)

    @property
    def number(self) -> int:
        """Of its first entry. It names the object for good."""
        return self.steps[0].number

    @property
    def label(self) -> str | None:
        """In the draft, or None if it has been removed."""
        return self.steps[-1].label

    @property
    def labels(self) -> list[str]:
        """Every name that it has had, the latest first."""
        return list(dict.fromkeys(step.label for step in reversed(self.steps) if step.label))

    def label_at(self, version: int) -> str | None:
        return next((s.label for s in reversed(self.steps) if s.version <= version), None)


class Timeline:
    """The history of every object of a draft, or of one list, up to the facility's version."""

    def __init__(self, facility: Facility, section: str | None = None) -> None:
        self.objects: list[ObjectHistory] = []
        self.by_entry: dict[int, ObjectHistory] = {}
        present: dict[tuple[str, str], list[ObjectHistory]] = defaultdict(list)
        removed: dict[tuple[str, str], list[ObjectHistory]] = defaultdict(list)
        returned = _returned(facility)
        for kind, old, step in _steps(facility, section):
            known = present[kind, _key(kind, old)] if old else removed[kind, step.label or ""]
            if not old and (first := returned.get((step.version, kind, step.label))):
                history = self.by_entry[first]
                removed[kind, history.labels[0]].remove(history)
            elif known:
                history = known.pop(0 if old else -1)
            else:
                history = ObjectHistory(kind)
                self.objects.append(history)
            history.steps.append(step)
            self.by_entry[step.number] = history
            place = present if step.label else removed
            place[kind, _key(kind, step.label or old or "")].append(history)
        self._present = present

    def present(self, section: str, label: str) -> ObjectHistory | None:
        return next(iter(self._present.get((section, _key(section, label)), ())), None)

    def called(self, section: str, label: str) -> ObjectHistory | None:
        """The object of that name, or else the latest that has had it."""
        former = (h for h in self.objects if h.section == section and label in h.labels)
        return self.present(section, label) or max(former, key=lambda h: h.steps[-1], default=None)

    def at(self, version: int) -> dict[tuple[str, str], ObjectHistory]:
        """The objects that there were then, by section and the label that they had."""
        named = ((each, each.label_at(version)) for each in self.objects)
        return {(each.section, label): each for each, label in named if label}


def item_of(section: str, data: Any) -> Item | None:
    """The object that an entry's `before` or `after` holds."""
    kind: type[Item] = Settings if section == Settings.section else SECTIONS[section]
    return validated(kind, data) if data else None


def _key(section: str, label: str) -> str:
    return "" if section == Settings.section else label


def _returned(facility: Facility) -> dict[tuple[int, str, str | None], int]:
    reasons = facility.audit_trail.filter(section=ROLLBACK).values_list("version", "after")
    return {
        (version, section, label): first
        for version, reason in reasons
        for section, label, first in (reason or {}).get("returned", ())
    }


def _steps(
    facility: Facility, section: str | None
) -> Iterator[tuple[str, str | None, TimelineStep]]:
    """Each entry's section, the object's label before it, and the step."""
    entries = audit.edits(facility).filter(version__lte=facility.version).order_by("number")
    if section:
        entries = entries.filter(section=section)
    old, new = (
        Case(When(action=_Action.CHANGED, then=F(side)), output_field=JSONField())
        for side in ("before", "after")
    )
    rows = entries.values_list("section", "action", "number", "version", "label", old, new)
    for kind, action, number, version, label, before, after in rows.iterator():
        former = None if action == _Action.CREATED else label
        # A label is made of single values, and to read the whole object takes long.
        if before and _single_values(before) != _single_values(after):
            former = (item := item_of(kind, before)) and item.label
        yield (
            kind,
            former,
            TimelineStep(number, version, None if action == _Action.REMOVED else label),
        )


def _single_values(data: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if not isinstance(value, dict | list)}
