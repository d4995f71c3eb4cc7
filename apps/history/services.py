"""Takes a draft back: undo, revert and reset. Each is first worked out, and then carried out as
one new change, so nothing ever leaves the audit trail."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from apps.accounts.models import User
from apps.facilities import audit, editing, lifecycle, serials
from apps.facilities.drafts import load_plan
from apps.facilities.models import AuditEntry, Facility
from apps.history.rollback import Conflicts, Replacement, Rollback, Then, with_replacements
from apps.history.timeline import ROLLBACK, ObjectHistory, Timeline, item_of
from apps.review.frozen import plan_of
from apps.review.models import Release
from telegrams.exchange.field_titles import field_title
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.model import Plan, Settings
from telegrams.plan.references import references
from telegrams.plan.values import Item

_TOGETHER = ({"track", "km", "direction"}, {"coder", "balises", "rows"})
"""Keys whose values only mean something together, so that none goes back without the others."""


def last_change(facility: Facility) -> int | None:
    """The version that undo takes back. What is undone is passed over, so each goes further."""
    undos = facility.audit_trail.filter(section=ROLLBACK).values_list("version", "after")
    passed = {n for v, why in undos if why and "undone" in why for n in (v, why["undone"])}
    versions = audit.edits(facility).filter(version__gt=1).order_by("-version")
    latest = versions.values_list("version", flat=True).distinct()[: len(passed) + 1]
    return next((version for version in latest if version not in passed), None)


def undo(facility: Facility) -> Rollback:
    draft = load_plan(facility)
    if (version := last_change(facility)) is None:
        raise Refusal(msg("There is no change to undo."))
    return _reverted(facility, draft, version, None, {"undone": version})


def revert(facility: Facility, version: int, entry: int | None = None) -> Rollback:
    """All of the change that made `version`, or only its part in the object of an audit entry."""
    return _reverted(facility, load_plan(facility), version, entry, {"reverted": version})


def reset(facility: Facility, release: Release, entry: int | None = None) -> Rollback:
    """The whole draft as the release has it, or only the object of an audit entry."""
    draft, released = load_plan(facility), plan_of(release.revision)
    timeline, version = Timeline(facility), release.revision.draft_version
    then = Then(timeline, version)
    history = None if entry is None else _object(timeline, entry)
    returned = [
        [section, label, each.number]
        for (section, label), each in then.objects.items()
        if history in (None, each) and not each.label and each.labels[0] != label
    ]
    reason = {"release": release.revision.number, "returned": returned}
    if history is None:
        renames = {
            (section, each.label): label
            for (section, label), each in then.objects.items()
            if each.label and each.label != label
        }
        plan = released.model_copy(update={"last_serials": draft.last_serials})
        return _finished(Rollback(facility.version, draft, plan, renames, reason))
    label = history.label_at(version)
    old = _Objects(released).one(history.section, label, None)
    current = _Objects(draft).one(history.section, history.label, None)
    replacement = Replacement(history, current, then.in_present_names(old))
    if causes := list(_missing(then, old, replacement, set())):
        raise Conflicts(causes)
    plan, renames = with_replacements(draft, timeline, [replacement], 0)
    return _finished(Rollback(facility.version, draft, plan, renames, reason))


def carry_out(user: User, facility: Facility, version: int, rollback: Rollback) -> None:
    """`version` is the facility's when the user looked. An ATC group that comes back has its old
    running number, which no other group can have been given."""
    with editing.changing(user, facility):
        if not version == rollback.version == facility.version - 1:
            raise editing.Stale(facility.settings(), facility.version - 1)
        draft, plan = rollback.draft, rollback.plan
        event = audit.Event(AuditEntry.Action.RESTORED, ROLLBACK, plan.name, after=rollback.reason)
        audit.record(user, facility, [event])
        if draft.settings != plan.settings:
            facility.set_settings(plan.settings)
            audit.record(user, facility, [audit.edit(draft.settings, plan.settings)])
        lifecycle.store_plan(user, facility, plan, rollback.renames)
        serials.retire(facility, serials.gone(draft, plan))


def _reverted(
    facility: Facility, draft: Plan, version: int, entry: int | None, reason: dict[str, Any]
) -> Rollback:
    timeline, objects = Timeline(facility), _Objects(draft)
    steps = _steps(facility, timeline, version, entry)
    # With nothing after it that still stands, it goes back exactly, whatever was unfinished then.
    exact = entry is None and version == last_change(facility)
    earlier, later = Then(timeline, version - 1), Then(timeline, version)
    returning = {history for history, (before, after) in steps.items() if before and not after}
    replacements, causes = [], []
    for history, (before, after) in steps.items():
        if isinstance(after, Settings) and not before:
            raise Refusal(msg("This change made the facility, and cannot be taken back."))
        old, new = before, after
        if not exact:
            old, new = earlier.in_present_names(before), later.in_present_names(after)
        current = objects.one(history.section, history.label, new) if after else None
        if not after and history.label and history.steps[-1].version > version:
            current = objects.one(history.section, history.label, old)
        try:
            replacement = Replacement(history, current, _merged(old, new, current))
        except Refusal as refusal:
            causes.append(_conflict(history, version, refusal.message))
            continue
        causes += () if exact else _missing(earlier, before, replacement, returning)
        replacements.append(replacement)
    if causes:
        raise Conflicts(causes)
    plan, renames = with_replacements(draft, timeline, replacements, None if exact else version)
    rollback = Rollback(facility.version, draft, plan, renames, reason)
    # An undo that changes nothing must still pass, or no earlier change could be reached.
    return rollback if "undone" in reason else _finished(rollback)


def _steps(
    facility: Facility, timeline: Timeline, version: int, entry: int | None
) -> dict[ObjectHistory, tuple[Item | None, Item | None]]:
    """Each object before and after the change, which may have written it more than once."""
    only = None if entry is None else _object(timeline, entry)
    steps: dict[ObjectHistory, tuple[Item | None, Item | None]] = {}
    for each in audit.edits(facility).filter(version=version).order_by("number").iterator():
        history = timeline.by_entry.get(each.number)
        if history and only in (None, history):
            before = steps[history][0] if history in steps else item_of(each.section, each.before)
            steps[history] = before, item_of(each.section, each.after)
    if not steps:
        raise Refusal(msg("Change {version} has nothing to take back.", version=version))
    return steps


def _merged(before: Item | None, after: Item | None, current: Item | None) -> Item | None:
    """`current` without what differs between the other two. Later changes of other keys stay."""
    if current in (before, after):
        return before
    if current is None:
        raise Refusal(msg("it has been removed"))
    if after is None:
        raise Refusal(msg("it has been added again"))
    new, now = after.data(), current.data()
    old = before.data() if before else {}
    keys = _differing(old, new) if before else new.keys() | now.keys()
    keys |= {key for group in _TOGETHER if group & keys for key in group}
    overtaken = keys & _differing(new, now)
    if fields := sorted((overtaken & _differing(old, now) if before else overtaken) - {"proposed"}):
        raise Refusal(msg("changed again: {fields}", fields=tuple(map(field_title, fields))))
    if before is None:
        return None
    merged = now | {key: old.get(key) for key in keys - overtaken}
    return item_of(current.section, {k: v for k, v in merged.items() if v is not None})


def _differing(one: dict[str, Any], other: dict[str, Any]) -> set[str]:
    return {key for key in one | other if one.get(key) != other.get(key)}


def _conflict(history: ObjectHistory, version: int, cause: Message) -> Message:
    later = dict.fromkeys(str(step.version) for step in history.steps if step.version > version)
    return msg(
        "{name} ({cause}). Later changes of it: {versions}.",
        name=history.labels[0],
        cause=cause,
        versions=tuple(later),
    )


def _missing(
    then: Then, old: Item | None, replacement: Replacement, returning: set[ObjectHistory]
) -> Iterator[Message]:
    """The objects that a replacement would come to name, though they have been removed."""
    _, current, wanted = replacement
    if not old or not wanted:
        return
    new, kept = (
        {(each.path, each.name) for each in references(item)} if item else set()
        for item in (wanted, current)
    )
    for each, history in then.removed_since(old):
        if history not in returning and (each.path, each.name) in new - kept:
            yield msg(
                "{name} would use {other}, which has been removed. Bring that back first.",
                name=wanted.label,
                other=each.name,
            )


def _object(timeline: Timeline, entry: int) -> ObjectHistory:
    if entry not in timeline.by_entry:
        raise Refusal(msg("Audit entry {number} is about no object of the draft.", number=entry))
    return timeline.by_entry[entry]


def _finished(rollback: Rollback) -> Rollback:
    if rollback.plan == rollback.draft:
        raise Refusal(msg("The draft already says that, so there is nothing to take back."))
    return rollback


class _Objects:
    """The objects of a plan by label. Each is given out once, since two may share a label."""

    def __init__(self, plan: Plan) -> None:
        self._settings = plan.settings
        self._named: dict[tuple[str, str | None], list[Item]] = defaultdict(list)
        for item in plan.items():
            self._named[item.section, item.label].append(item)
        self._shared = {key for key, items in self._named.items() if len(items) > 1}

    def one(self, section: str, label: str | None, expected: Item | None) -> Item | None:
        if section == Settings.section:
            return self._settings
        found = self._named[section, label]
        equal = [n for n, item in enumerate(found) if item == expected]
        if found and not equal and (section, label) in self._shared:
            raise Refusal(
                msg("Several objects are called {name}. Rename one first.", name=label or "")
            )
        return found.pop(equal[-1] if equal else 0) if found else None
