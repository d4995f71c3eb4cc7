"""Changes the installation's keys, and says so in its audit trail.

The database's commit is the moment of change. The new keys lie beside the old ones from before it,
and replace them after it, so a kill at any point leaves keys that fit.
"""

import os
import secrets
from collections.abc import Iterable, Iterator
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from filelock import FileLock

from apps.accounts.models import User
from apps.facilities import audit, keyring, seals
from apps.facilities.key_files import NAMES, NEXT, SEAL, SIGNING, path_of, read_key
from apps.facilities.models import AuditEntry
from apps.review.keys import signing_key
from apps.site.installation import kept_secret, sync_folder
from telegrams.messages import Refusal, msg
from telegrams.release.key_history import Handover
from telegrams.release.keys import PublicKey, SigningKey

BATCH = 1000


def rotate(user: User, reason: str, compromised: bool = False) -> PublicKey:
    """Replace both keys, and return the new public one. A compromised key signs no handover."""
    if os.name == "posix" and os.geteuid() != path_of(SEAL).stat().st_uid:
        raise Refusal(msg("Run this as the owner of the keys, so that the server can read them."))
    with _changing_files():
        _settle()
        try:
            with transaction.atomic():
                keyring.exclude_writers()
                retired, old = signing_key(), keyring.own_keys()
                seal, seed = (
                    kept_secret(path_of(name + NEXT), lambda: secrets.token_hex(32))
                    for name in NAMES
                )
                key = SigningKey(seed)
                seal_again((each for each in all_entries() if seals.holds(each, old.seal)), seal)
                handovers = (*old.handovers, Handover.signed(retired, key.public))
                statement = keyring.KeyStatement(
                    key=str(key.public),
                    former=(*map(str, old.former), str(retired.public)),
                    handovers=() if compromised else handovers,
                    details={"reason": reason, "compromised": compromised},
                )
                _record(AuditEntry.Action.CHANGED, user, statement.signed_with(key), seal)
        finally:
            _settle()
    return key.public


def state_keys(
    action: AuditEntry.Action,
    user: User | None,
    details: dict[str, Any],
    former: Iterable[PublicKey] = (),
) -> keyring.KeyStatement:
    """Say in the trail that the data folder's keys are the installation's, whatever they were."""
    keyring.exclude_writers()
    keys = keyring.folder_keys()
    statement = keyring.KeyStatement(
        key=str(keys.signing.public),
        former=tuple(dict.fromkeys(map(str, (*keys.former, *former)))),
        handovers=keys.handovers,
        details=details,
    ).signed_with(keys.signing)
    _record(action, user, statement, keys.seal)
    return statement


def all_entries() -> Iterator[AuditEntry]:
    """Return the entries of every trail. They may be sealed again meanwhile."""
    last = 0
    while batch := list(AuditEntry.objects.filter(pk__gt=last).order_by("pk")[:BATCH]):
        yield from batch
        last = batch[-1].pk


def seal_again(entries: Iterable[AuditEntry], key: str) -> None:
    """Give each entry a later seal. Its first stays, since the chain and the witness name that."""
    rows = [(seals.later_seal_of(each, key), each.pk) for each in entries]
    table = connection.ops.quote_name(AuditEntry._meta.db_table)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {table} SET later_seal = %s WHERE id = %s", rows)


def settle_key_files() -> None:
    """Complete a rotation that was killed after its commit, or clear away one killed before."""
    with _changing_files():
        _settle()


def _settle() -> None:
    # In a transaction it waits for a commit whose answer was lost.
    with transaction.atomic():
        keys = keyring.own_keys()
    for name in NAMES:
        if (coming := path_of(name + NEXT)).exists():
            value = read_key(name + NEXT)
            if (name == SEAL and value == keys.seal) or (
                name == SIGNING and SigningKey(value).public == keys.signing.public
            ):
                coming.replace(path_of(name))
            else:
                coming.unlink()
            sync_folder(coming.parent)


def _changing_files() -> FileLock:
    return FileLock(settings.DATA / "keys.lock")


def _record(
    action: AuditEntry.Action, user: User | None, statement: keyring.KeyStatement, seal: str
) -> None:
    event = audit.Event(
        action, keyring.SECTION, statement.key, after=statement.model_dump(mode="json")
    )
    audit.record_installation(user, [event], by="balisverk serve", seal_key=seal)
