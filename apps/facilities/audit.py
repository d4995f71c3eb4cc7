"""Writes the audit trail. Call it inside the transaction that makes the change."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.facilities import keyring, seals, witness
from apps.facilities.models import AuditEntry, Facility
from apps.facilities.rows import BATCH
from telegrams.plan.model import SECTIONS, Settings
from telegrams.plan.values import Item

_ORIGIN = "origin"
"""The section of the entry that names those who had edited a copy's original."""
_INSTALLATION_LOCK = 0x42560001
_LONGEST_LABEL = 200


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
        _append(facility.audit_trail.all(), entries, keyring.own_keys().seal)


def record_installation(
    user: User | None, events: Iterable[Event], by: str = "", seal_key: str | None = None
) -> None:
    """Write events that belong to no facility. Without a user, `by` says who or what acted.

    Take any facility's lock before this, never after. `seal_key` is for those who change keys.
    """
    name = person(user) if user else by
    entries = [AuditEntry(version=0, user=user, person=name, **vars(each)) for each in events]
    if not entries:
        return
    for entry in entries:
        entry.label = entry.label[:_LONGEST_LABEL]
    with transaction.atomic(savepoint=False):
        key = keyring.own_keys().seal if seal_key is None else seal_key
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_INSTALLATION_LOCK])
        _append(installation_trail(), entries, key)


def installation_trail() -> QuerySet[AuditEntry]:
    """The entries that belong to no facility, the oldest first."""
    return AuditEntry.objects.filter(facility=None).order_by("number")


def _append(trail: QuerySet[AuditEntry], entries: list[AuditEntry], key: str) -> None:
    last = trail.order_by("number").values_list("number", "seal").last()
    seals.chain(entries, *last or (0, ""), key)
    AuditEntry.objects.bulk_create(entries, BATCH)
    witness.witness(entries[-1])


def edits(facility: Facility) -> QuerySet[AuditEntry]:
    """The changes to the draft."""
    return facility.audit_trail.filter(section__in=[Settings.section, *SECTIONS])


def origin(original: Facility, copy: Facility) -> Event:
    own = edits(original).values("user")
    users = User.objects.filter(Q(pk__in=own) | Q(pk__in=inherited_editors(original)))
    editors = [{"user": user.pk, "person": person(user)} for user in users.order_by("pk")]
    return Event(AuditEntry.Action.CREATED, _ORIGIN, copy.name, after={"editors": editors})


def inherited_editors(facility: Facility) -> set[int]:
    """The accounts whose edits came with the draft, if it began as a copy."""
    origins = facility.audit_trail.filter(section=_ORIGIN).values_list("after", flat=True)
    return {editor["user"] for after in origins if after for editor in after["editors"]}
