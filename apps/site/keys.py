"""Makes the installation's keys, but never in place of lost ones that the database depends on."""

import secrets
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, transaction

from apps.facilities import keyring, witness
from apps.facilities.key_files import NAMES, KeyUnusable, missing_keys, path_of
from apps.facilities.models import AuditEntry
from apps.review.keys import signing_key
from apps.site import key_changes
from apps.site.installation import kept_secret
from telegrams.messages import Message, msg


def make_keys() -> None:
    for name in NAMES:
        kept_secret(path_of(name), lambda: secrets.token_hex(32))


def make_first_keys(**signal: Any) -> None:
    """After each migration. With an audit entry in the database there have been keys before."""
    try:
        entries = signal["apps"].get_model("facilities", "AuditEntry").objects
    except LookupError:
        return
    if not entries.exists():
        make_keys()


def prepare_keys(replace_lost: bool = False) -> None:
    """Name the keys in the trail if it does not yet, and complete what a kill interrupted."""
    if replace_lost and (lost := missing_keys()):
        make_keys()
        with transaction.atomic():
            key_changes.state_keys(AuditEntry.Action.CHANGED, None, {"lost": list(lost)})
    if key_state() == "ok":
        key_changes.settle_key_files()
        witness.catch_up()
        with transaction.atomic():
            if keyring.own_keys().statement is None:
                key_changes.state_keys(AuditEntry.Action.CREATED, None, {})


def key_state() -> str:
    """Return `ok`, `missing`, `foreign`, or `unknown` if the database does not answer."""
    if missing_keys():
        return "missing"
    try:
        signing_key()
    except KeyUnusable:
        return "foreign"
    except (DatabaseError, InterfaceError):
        return "unknown"
    return "ok"


def key_faults() -> Iterator[Message]:
    """Needs a migrated database."""
    state = key_state()
    if state == "missing" and AuditEntry.objects.exists():
        yield msg(
            "The database has sealed rows, but the data folder {folder} lacks {names}. Nothing "
            "can be changed, signed or verified until the keys are put back.",
            folder=str(settings.DATA),
            names=missing_keys(),
        )
    elif state == "foreign":
        yield msg(
            "The keys in {folder} did not seal this database, or did not sign it. Is it the right "
            "data folder? Put the right keys back. If they are lost, see “balisverk keys accept”.",
            folder=str(settings.DATA),
        )
