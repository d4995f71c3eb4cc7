"""Turns what `apps.accounts.history` tells into entries, labelled with the account's name."""

from typing import Any

from apps.accounts.history import Actor, Facts
from apps.accounts.models import User
from apps.facilities import audit
from apps.facilities.models import AuditEntry


def write(
    actor: Actor, section: str, account: User, before: Facts | None, after: Facts, **_: Any
) -> None:
    action = AuditEntry.Action.CREATED if before is None else AuditEntry.Action.CHANGED
    events = [audit.Event(action, section, account.username, before, after)]
    if isinstance(actor, str):
        audit.record_installation(None, events, by=actor)
    else:
        audit.record_installation(actor, events)
