"""Writes a backup, without stopping anyone's work."""

import os
import re
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from pyrage.x25519 import Recipient

from apps.accounts import first_passwords
from apps.site.backup import tables
from apps.site.backup.archive import FILES, FORMAT, BackupManifest, Writer
from apps.site.backup.encryption import encrypting
from apps.site.installation import sync_folder
from telegrams.messages import Refusal, msg

KEPT = re.compile(r"secret-key|(seal|signing)-key(\.next)?|audit-witness|first-passwords/[a-z]+")
"""The files of the data folder that belong in a backup."""


def kept_files() -> dict[str, Path]:
    paths = sorted([*settings.DATA.glob("*"), *settings.DATA.glob("first-passwords/*")])
    named = {path.relative_to(settings.DATA).as_posix(): path for path in paths}
    return {name: path for name, path in named.items() if KEPT.fullmatch(name)}


def save(target: Path, recipients: Sequence[Recipient] = ()) -> None:
    """Only its owner can read the file, and it gets its name when it is whole."""
    first_passwords.discard_changed()
    handle, name = tempfile.mkstemp(".part", ".balisverk.", target.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            with (
                encrypting(file, recipients) as stream,
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
            ):
                _write(Writer(archive))
            file.flush()
            os.fsync(file.fileno())
        Path(name).replace(target)
        sync_folder(target.parent)
    finally:
        Path(name).unlink(missing_ok=True)


def _write(writer: Writer) -> None:
    # The witness is written after each commit, so a later snapshot holds all that it names.
    keys = _keys()
    for name, path in kept_files().items():
        with path.open("rb") as file:
            writer.add(FILES + name, iter(partial(file.read, 2**20), b""))
    with _snapshot():
        migrations, made = tables.applied_migrations(), timezone.now()
        if _keys() != keys:
            raise Refusal(msg("The keys were changed during the backup. Run it again."))
        found = tables.tables_after(migrations)
        for name, table in found.items():
            writer.add(name, tables.lines_of(table))
    writer.finish(
        BackupManifest(
            format=FORMAT,
            version=version("balisverk"),
            made=made.isoformat(timespec="seconds"),
            migrations=migrations,
            columns={name: list(tables.columns_of(table)) for name, table in found.items()},
            members=writer.members,
        )
    )


def _keys() -> dict[str, bytes]:
    return {name: path.read_bytes() for name, path in kept_files().items() if "-key" in name}


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every query in it sees the same instant, and none holds up a writer."""
    if connection.vendor == "sqlite":
        # Not `atomic`, which would take the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
