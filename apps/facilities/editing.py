"""Changes to single objects of a draft. Each takes the acting user and is audited."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from apps.accounts.models import Role, User
from apps.facilities import audit, serials
from apps.facilities.access import require
from apps.facilities.models import Facility
from apps.facilities.rows import Row, tables
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.model import Settings
from telegrams.plan.references import references, renamed, sections_that_name
from telegrams.plan.values import Item


class Stale(Refusal):
    """The edit began from a version that is no longer the latest. `current` is None if the
    object is gone."""

    def __init__(self, current: Item | None, version: int) -> None:
        super().__init__(
            msg("Someone has changed this since you opened it. Nothing was saved.")
            if current
            else msg("Someone has removed this since you opened it. Nothing was saved.")
        )
        self.current, self.version = current, version


@contextmanager
def changing(user: User, facility: Facility) -> Iterator[None]:
    """One change to the draft: all or nothing, and never at the same time as another."""
    try:
        with transaction.atomic():
            facility.lock()
            require(user, facility, Role.DESIGNER)
            facility.version += 1
            facility.changed = timezone.now()
            yield
            facility.save()
    except Refusal:
        facility.refresh_from_db()
        raise


def add_items(user: User, facility: Facility, items: Sequence[Item]) -> list[Row]:
    with changing(user, facility):
        return [_write(user, facility, None, None, item) for item in items]


def add_item(user: User, facility: Facility, item: Item) -> Row:
    return add_items(user, facility, [item])[0]


def change_item(
    user: User,
    facility: Facility,
    pk: int,
    version: int,
    item: Item,
    follow: Callable[[Any], None] | None = None,
) -> Row:
    """`version` is that of the row when the user opened it. A rename is followed everywhere.

    `follow` is given the object as it was, and changes other objects in the same transaction.
    """
    opened = tables()[item.section].objects.filter(facility=facility, pk=pk, version=version)
    # The object is read after its row, so ask again: someone else may just have saved the same.
    if (row := opened.first()) and row.item() == item and opened.exists():
        require(user, facility, Role.DESIGNER)
        return row
    with changing(user, facility):
        row, before = _current(facility, item.section, pk, version)
        if follow:
            follow(before)
        saved = _write(user, facility, row, before, item)
        if before.label != item.label and not _taken(facility, before):
            follow_renames(user, facility, item.section, {before.label: item.label})
        return saved


def remove_item(user: User, facility: Facility, section: str, pk: int, version: int) -> None:
    with changing(user, facility):
        row, before = _current(facility, section, pk, version)
        row.drop([row.pk])
        vanished = [] if _taken(facility, before) else [before.label]
        if users := users_by_label(facility, section, vanished):
            raise in_use(before.label, users[before.label])
        if isinstance(before, AtcGroup):
            serials.retire(facility, [before])
        audit.record(user, facility, [audit.edit(before, None)])


def change_settings(user: User, facility: Facility, version: int, settings: Settings) -> None:
    with changing(user, facility):
        before = facility.settings()
        if version != facility.settings_version:
            raise Stale(before, facility.settings_version)
        if before != settings:
            facility.set_settings(settings)
            audit.record(user, facility, [audit.edit(before, settings)])


def _current(facility: Facility, section: str, pk: int, version: int) -> tuple[Row, Item]:
    row = tables()[section].objects.filter(facility=facility, pk=pk).first()
    if row is None:
        raise Stale(None, 0)
    if row.version != version:
        raise Stale(row.item(), row.version)
    return row, row.item()


def _taken(facility: Facility, item: Item) -> bool:
    return tables()[item.section].objects.filter(facility=facility, label=item.label).exists()


def _write(user: User, facility: Facility, row: Row | None, before: Item | None, item: Item) -> Row:
    table = tables()[item.section]
    if (before is None or before.label != item.label) and _taken(facility, item):
        raise Refusal(msg("Another object is also called {name}.", name=item.label))
    if isinstance(item, AtcGroup):
        item = serials.with_serial(facility, item, before if isinstance(before, AtcGroup) else None)
    if row is None:
        last = table.objects.filter(facility=facility).aggregate(last=Max("position"))["last"]
        entry = (None, 0 if last is None else last + 1, item)
    else:
        entry = (row.pk, row.position, item)
    [saved] = table.store(facility.pk, facility.version, [entry])
    audit.record(user, facility, [audit.edit(before, item)])
    return saved


def follow_renames(user: User, facility: Facility, section: str, names: Mapping[str, str]) -> None:
    """Rewrite what names objects of the section by their old labels. No new label may be among
    the old ones. Call it inside `changing`."""
    for naming in sections_that_name(section) if names else ():
        table = tables()[naming]
        changes = []
        for pk, (position, old) in table.entries(table.objects.filter(facility=facility)).items():
            new = old
            for name in names.keys() & {each.name for each in references(old)}:
                new = renamed(new, section, name, names[name])
            if new is not old:
                changes.append((pk, position, old, new))
        entries = [(pk, position, new) for pk, position, _, new in changes]
        table.store(facility.pk, facility.version, entries)
        audit.record(user, facility, (audit.edit(old, new) for *_, old, new in changes))


def users_by_label(
    facility: Facility, section: str, labels: Collection[str]
) -> dict[str, list[Item]]:
    """For each of these objects that is in use, the objects that keep it from being removed."""
    naming = sections_that_name(section) if labels else []
    users: dict[str, dict[int, Item]] = {}
    for table in (tables()[each] for each in naming):
        for item in table.items(table.objects.filter(facility=facility)).values():
            for each in references(item):
                if each.name in labels and section in each.sections and not each.follows:
                    users.setdefault(each.name, {})[id(item)] = item
    return {label: [*items.values()] for label, items in users.items()}


def in_use(label: str, users: Sequence[Item]) -> Refusal:
    names = list(dict.fromkeys(each.label for each in users))
    return Refusal(
        msg(
            "{name} cannot be removed while it is used by: {users}.",
            name=label,
            users=(*names[:10], *["…"] * (len(names) > 10)),
        )
    )
