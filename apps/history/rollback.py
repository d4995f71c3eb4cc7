"""A draft with some objects put back as they were, worked out but not stored."""

import uuid
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from apps.facilities import editing
from apps.history.timeline import ObjectHistory, Timeline
from telegrams.messages import Message, Refusal, joined, msg
from telegrams.plan.compare import Change, compare
from telegrams.plan.model import SECTIONS, Plan, Settings
from telegrams.plan.references import Reference, references, renamed
from telegrams.plan.serials import place_key
from telegrams.plan.values import Item

MOST_CONFLICTS = 20

Renames: TypeAlias = dict[tuple[str, str], str]
"""The new label, by section and old label."""


class Conflicts(Refusal):
    """Why the draft cannot be taken back."""

    def __init__(self, causes: list[Message]) -> None:
        self.causes = causes[:MOST_CONFLICTS]
        if more := len(causes) - len(self.causes):
            self.causes.append(msg("Further conflicts: {count}.", count=more))
        super().__init__(joined(self.causes, " "))


@dataclass(frozen=True)
class Rollback:
    """From the draft at `version` to `plan`. `reason` goes into the audit trail."""

    version: int
    draft: Plan
    plan: Plan
    renames: Renames
    reason: dict[str, Any]

    @cached_property
    def changes(self) -> list[Change]:
        return compare(self.draft, self.plan, self.renames)

    @property
    def first_rbc(self) -> str | None:
        """Where that may become another: groups that name no RBC use it."""
        added = any(c.section == "rbcs" and not (c.before and c.after) for c in self.changes)
        order = [[each.label for each in plan.rbcs] for plan in (self.draft, self.plan)]
        moved = added or order[0][:1] != order[1][:1]
        return order[1][0] if moved and len(order[1]) > 1 else None


class Replacement(NamedTuple):
    """An object of the draft and what takes its place. None stands for absent."""

    history: ObjectHistory
    current: Item | None
    wanted: Item | None


def renamed_all(item: Item, renames: Mapping[tuple[str, str], str]) -> Item:
    """The item after those that it names are renamed, all at once: two may change places."""
    named = {(section, each.name) for each in references(item) for section in each.sections}
    passing = {key: uuid.uuid4().hex for key in named & renames.keys()}
    for (section, old), name in passing.items():
        item = renamed(item, section, old, name)
    for (section, old), name in passing.items():
        item = renamed(item, section, name, renames[section, old])
    return item


class Then:
    """The draft's names at an earlier version, for reading the objects of that time."""

    def __init__(self, timeline: Timeline, version: int) -> None:
        self.objects = timeline.at(version)
        self._renames = {
            key: each.label
            for key, each in self.objects.items()
            if each.label not in (None, key[1])
        }

    def in_present_names(self, item: Item | None) -> Item | None:
        return item and renamed_all(item, self._renames)  # type: ignore[arg-type]

    def removed_since(self, item: Item) -> Iterator[tuple[Reference, ObjectHistory]]:
        """What an object of that time names, and the draft no longer has."""
        for each in references(item):
            named = [h for s in each.sections if (h := self.objects.get((s, each.name)))]
            if named and not each.follows and not any(history.label for history in named):
                yield each, named[0]


def with_replacements(
    draft: Plan, timeline: Timeline, replacements: list[Replacement], since: int | None
) -> tuple[Plan, Renames]:
    """The plan, and the renames in it. Raises Conflicts.

    Objects that have changed in version `since` or later follow a rename, and keep what they name
    from being removed. With None, the replacements are known to fit the rest as they are.
    """
    renames = {
        (old.section, old.label): new.label
        for _, old, new in replacements
        if old and new and old.label != new.label and old.section in SECTIONS
    }
    removed = {(old.section, old.label) for _, old, new in replacements if old and not new}
    replaced = {id(old): new for _, old, new in replacements if old}
    users: dict[str, list[Item]] = {}
    lists: dict[str, Any] = {}
    for section in SECTIONS:
        placed = []
        for old in draft.of(section):
            history = timeline.present(section, old.label)
            if item := replaced.get(id(old), old):
                placed.append((history, item))
        for history, old_item, item in replacements:
            if item and not old_item and item.section == section:
                placed.insert(_place(history, placed), (history, item))
        lists[section] = []
        for history, item in placed:
            if since is not None and (not history or history.steps[-1].version >= since):
                for each in references(item):
                    if not each.follows and any((s, each.name) in removed for s in each.sections):
                        users.setdefault(each.name, []).append(item)
                item = renamed_all(item, renames)
            lists[section].append(item)
    settings = next((r.wanted for r in replacements if isinstance(r.wanted, Settings)), None)
    plan = draft.model_copy(update=dict(settings or {}) | {s: tuple(v) for s, v in lists.items()})
    causes = [editing.in_use(name, items).message for name, items in users.items()]
    if causes := [*causes, *(_doubles(draft, plan) if since is not None else ())]:
        raise Conflicts(causes)
    return plan, renames


def _place(history: ObjectHistory, placed: list[tuple[ObjectHistory | None, Item]]) -> int:
    """The trail holds no positions, so it goes before the first object that was added after it."""
    younger = (n for n, (each, _) in enumerate(placed) if each and each.number > history.number)
    return next(younger, len(placed))


def _doubles(draft: Plan, plan: Plan) -> Iterator[Message]:
    """Names and running numbers that two objects would come to share."""
    old, new = (Counter((i.section, i.label) for i in each.items()) for each in (draft, plan))
    for key, count in new.items():
        if count > max(1, old[key]):
            yield msg("Another object is now called {name}.", name=key[1])
    was, now = (
        Counter((place_key(g.place), g.serial or 0) for g in each.atc_groups)
        for each in (draft, plan)
    )
    for group in plan.atc_groups:
        number = place_key(group.place), group.serial or 0
        if now[number] > max(1, was[number]):
            yield msg(
                "{name} would share running number {serial} with another group.",
                name=group.label,
                serial=number[1],
            )
