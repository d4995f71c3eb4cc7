"""Writes the audit trail. Call it inside the transaction that makes the change."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.facilities import seals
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


def person(user: User) -> str:
    """The account's name is unique, as a person's own is not."""
    return f"{name} ({user.username})" if (name := user.get_full_name()) else user.username


def record(user: User, facility: Facility, events: Iterable[Event]) -> None:
    entries = [
        AuditEntry(
            facility=facility,
            version=facility.version,
            user=user,
            person=person(user),
            **vars(each),
        )
        for each in events
    ]
    if not entries:
        return
    with transaction.atomic(savepoint=False):
        facility.lock(refresh=False)
        last = facility.audit_trail.order_by("number").values_list("number", "seal").last()
        seals.chain(entries, *last or (0, ""))
        AuditEntry.objects.bulk_create(entries, BATCH)
        transaction.on_commit(lambda: seals.witness(entries[-1]), robust=True)
