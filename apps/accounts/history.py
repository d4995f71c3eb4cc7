"""Tells the audit trail of changes to accounts, roles and tokens, in their own transaction.

The trail builds on this application, so it listens to a signal: see `apps.account_trail`.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.models import User

ACCOUNTS, PASSWORDS, ROLES = "accounts", "passwords", "roles"
API_TOKENS, HANDSET_TOKENS = "api_tokens", "handset_tokens"

Actor = User | str
"""A person, or one of the following."""
COMMAND_LINE, SERVER, PROVIDER, VISITOR = "command line", "server", "single sign-on", "visitor"

Facts = dict[str, Any]

happened = Signal()
"""Sent with `actor`, `section`, `account`, `before` and `after`. A new thing has no `before`."""

_FIELDS = (
    "first_name",
    "last_name",
    "email",
    "is_active",
    "is_superuser",
    "creates_facilities",
    "issuer",
    "subject",
)


def record(actor: Actor, section: str, account: User, before: Facts | None, after: Facts) -> None:
    """The facts must hold no secret."""
    happened.send(None, actor=actor, section=section, account=account, before=before, after=after)


def facts_of(account: User) -> Facts:
    """What the trail follows of an account. The second factor is its number, or 0."""
    device = TOTPDevice.objects.filter(user=account, confirmed=True).last()
    fields = {name: getattr(account, name) for name in _FIELDS}
    return fields | {"second_factor": device.pk if device else 0}


def created(actor: Actor, account: User) -> None:
    record(actor, ACCOUNTS, account, None, facts_of(account))


@contextmanager
def changing(actor: Actor, account: User, how: str = "changed") -> Iterator[User]:
    """Gives the account as it is now, locked; then saves it and records what differs.

    `how` says by which way a new password came.
    """
    with transaction.atomic():
        locked = User.objects.select_for_update(no_key=True).get(pk=account.pk)
        before, password = facts_of(locked), locked.password
        yield locked
        locked.save()
        if after := {key: new for key, new in facts_of(locked).items() if new != before[key]}:
            record(actor, ACCOUNTS, locked, {key: before[key] for key in after}, after)
        if locked.password != password:
            event = how if locked.has_usable_password() else "removed"
            record(actor, PASSWORDS, locked, {}, {"password": event})
    account.refresh_from_db()


def set_password(actor: Actor, account: User, password: str, how: str) -> None:
    with changing(actor, account, how) as locked:
        locked.set_password(password)


def roles_set(
    actor: Actor, account: User, facility: Any, before: Iterable[str], after: Iterable[str]
) -> None:
    where = {"facility": facility.pk, "name": facility.name}
    old, new = (where | {"roles": sorted(map(str, roles))} for roles in (before, after))
    record(actor, ROLES, account, old, new)
