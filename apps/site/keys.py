"""Makes the installation's keys, but never in place of lost ones that the database depends on."""

import secrets
from collections.abc import Iterator
from typing import Any

from django.conf import settings

from apps.facilities.models import AuditEntry
from apps.facilities.seals import seal_of
from apps.site.installation import kept_secret
from telegrams.messages import Message, msg

NAMES = ("seal-key", "signing-key")


def make_keys() -> None:
    for name in NAMES:
        kept_secret(settings.DATA / name, lambda: secrets.token_hex(32))


def make_first_keys(**signal: Any) -> None:
    """After each migration. With an audit entry in the database there have been keys before."""
    try:
        entries = signal["apps"].get_model("facilities", "AuditEntry").objects
    except LookupError:
        return
    if not entries.exists():
        make_keys()


def missing_keys() -> tuple[str, ...]:
    return tuple(name for name in NAMES if not (settings.DATA / name).exists())


def key_faults() -> Iterator[Message]:
    """Needs a migrated database."""
    latest = list(AuditEntry.objects.order_by("-pk")[:10])
    if latest and (missing := missing_keys()):
        yield msg(
            "The database has sealed rows, but the data folder {folder} lacks {names}. Nothing "
            "can be changed, signed or verified until the keys are put back.",
            folder=str(settings.DATA),
            names=missing,
        )
    elif latest and not any(entry.seal == seal_of(entry) for entry in latest):
        yield msg(
            "The keys in {folder} did not seal this database. Is it the right data folder?",
            folder=str(settings.DATA),
        )
