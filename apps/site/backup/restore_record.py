"""Puts a restore in the installation's trail, with the revision numbers that are still certain."""

import secrets
from typing import Any, NamedTuple

from apps.facilities import audit, keyring
from apps.facilities.key_files import KeyUnusable
from apps.review import restores
from apps.review.models import Revision
from apps.site.backup.archive import BackupManifest
from apps.site.backup.tables import Table


class Numbering(NamedTuple):
    """What the installation that is replaced knew of its revisions' numbers."""

    hashes: dict[tuple[int, int], str]
    """By facility and number."""
    restores: list[Any]
    """The facts of its own restores."""


def numbering_in(old: dict[str, Table]) -> Numbering:
    """Read it from tables of any version."""
    rows = {table._meta.label: table._base_manager for table in old.values()}
    revisions, trail = rows.get("review.Revision"), rows.get("facilities.AuditEntry")
    listed = revisions.values_list("facility", "number", "digest") if revisions else ()
    told = trail.filter(section=restores.SECTION).values_list("after", flat=True) if trail else ()
    return Numbering({(pk, number): digest for pk, number, digest in listed}, list(told))


def record_restore(backup: BackupManifest, before: Numbering) -> None:
    """Call it in the restore's transaction, once the rows are migrated."""
    limits: dict[int, int] = {}
    for pk, number, digest in Revision.objects.values_list("facility", "number", "digest"):
        if before.hashes.get((pk, number), digest) != digest or any(
            number > restores.certain_up_to(facts, pk) for facts in before.restores
        ):
            limits[pk] = min(number - 1, limits.get(pk, number))
    event = restores.restore_event(backup.made, limits, made=backup.made, version=backup.version)
    try:
        key = keyring.folder_keys().seal
    except KeyUnusable:
        # It must be on record all the same. It will be among what `keys accept` lists.
        key = secrets.token_hex(32)
    audit.record_installation(None, [event], by="balisverk restore", seal_key=key)
