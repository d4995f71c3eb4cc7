"""Writes the audit trail. Call it inside the transaction that makes the change."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from apps.accounts.models import User
from apps.facilities.models import AuditEntry, Facility
from apps.facilities.rows import BATCH
from telegrams.plan.values import Item


@dataclass(frozen=True)
class Event:
    action: AuditEntry.Action
    section: str
    label: str
    before: Any = None
    after: Any = None


def edit(before: Item | None, after: Item | None) -> Event:
    item = after or before
    assert item is not None
    action = AuditEntry.Action
    return Event(
        action.CHANGED if before and after else action.CREATED if after else action.REMOVED,
        item.section,
        item.label,
        before and before.data(),
        after and after.data(),
    )


def record(user: User, facility: Facility, events: Iterable[Event]) -> None:
    entries = (
        AuditEntry(facility=facility, version=facility.version, user=user, **vars(event))
        for event in events
    )
    AuditEntry.objects.bulk_create(entries, BATCH)
