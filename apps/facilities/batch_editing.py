"""Adds, changes and removes many objects of one list as one change to the draft."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeAlias

from apps.accounts.models import User
from apps.facilities import audit, editing, serials
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.messages import Refusal, joined, msg
from telegrams.plan.values import Item


@dataclass(frozen=True, eq=False)
class RowEdit:
    """An object as it was at `version` of its row, and as it is to be. A new object has neither
    `pk` nor `before`, and one to remove has no `after`."""

    before: Item | None
    after: Item | None
    pk: int | None = None
    version: int = 0


class RowsRefused(Refusal):
    """Why nothing was stored, by the edits that caused it."""

    def __init__(self, causes: dict[RowEdit, Refusal]) -> None:
        super().__init__(joined((cause.message for cause in causes.values()), " "))
        self.causes = causes


Follow: TypeAlias = Callable[[User, Facility, Sequence[RowEdit]], None]
"""Changes objects of other lists along with the edits, before those are stored."""


def store_edits(
    user: User,
    facility: Facility,
    section: str,
    edits: Sequence[RowEdit],
    follow: Follow | None = None,
) -> None:
    """All or nothing, under one version of the draft. Renames are followed everywhere."""
    table = tables()[section]
    rows: Any = table.objects.filter(facility=facility)
    with editing.changing(user, facility):
        stored = {pk: rest for pk, *rest in rows.values_list("pk", "version", "label")}
        _refuse(
            {
                edit: editing.Stale(edit.before if edit.pk in stored else None, 0)
                for edit in edits
                if edit.pk and stored.get(edit.pk, [None])[0] != edit.version
            }
        )
        labels = _labels_after(Counter(label for _, label in stored.values()), edits)
        if follow:
            follow(user, facility, edits)
        _write(user, facility, section, edits)
        vanished = [(e, e.before) for e in edits if e.before and not labels[e.before.label]]
        renames = {before.label: e.after.label for e, before in vanished if e.after}
        editing.follow_renames(user, facility, section, renames)
        removed = {before.label: e for e, before in vanished if not e.after}
        in_use = editing.users_by_label(facility, section, removed)
        _refuse({removed[name]: editing.in_use(name, users) for name, users in in_use.items()})


def _refuse(causes: dict[RowEdit, Refusal]) -> None:
    if causes:
        raise RowsRefused(causes)


def _labels_after(before: Counter[str], edits: Sequence[RowEdit]) -> Counter[str]:
    """No object may take over the name of one that stays. Rows pasted in another order would
    otherwise exchange all that the list does not show, such as their code tables."""
    after = before - Counter(edit.before.label for edit in edits if edit.before)
    after += Counter(edit.after.label for edit in edits if edit.after)
    removed = Counter(edit.before.label for edit in edits if edit.before and not edit.after)
    causes = {}
    for edit in edits:
        if not edit.after or (edit.before and edit.before.label == edit.after.label):
            continue
        name = edit.after.label
        if after[name] > 1:
            causes[edit] = Refusal(msg("Another object is also called {name}.", name=name))
        elif before[name] > (0 if edit.before else removed[name]):
            causes[edit] = Refusal(
                msg(
                    "{name} is the saved name of another row. Check the order of the rows, or "
                    "save that row's change first.",
                    name=name,
                )
            )
    _refuse(causes)
    return after


def _write(user: User, facility: Facility, section: str, edits: Sequence[RowEdit]) -> None:
    table = tables()[section]
    pairs: list[tuple[Any, Any]] = [(edit.before, edit.after) for edit in edits]
    if section == "atc_groups":
        pairs = serials.with_serial_each(facility, pairs)
    positions = dict(table.objects.filter(facility=facility).values_list("pk", "position"))
    free = count(max(positions.values(), default=-1) + 1)
    table.drop([edit.pk for edit in edits if edit.pk and not edit.after])
    entries = [
        (edit.pk, positions[edit.pk] if edit.pk else next(free), after)
        for edit, (_, after) in zip(edits, pairs, strict=True)
        if after
    ]
    table.store(facility.pk, facility.version, entries)
    audit.record(user, facility, [audit.edit(*pair) for pair in pairs])
