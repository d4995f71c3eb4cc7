"""Restores a backup: all of it, or nothing.

The database changes in one transaction, migrations included. The data folder's files cannot be part
of that, so they wait in a folder of their own, and nothing starts until they too are in place.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DatabaseError, DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from apps.accounts import first_passwords
from apps.facilities.key_files import keys_from
from apps.site import processes
from apps.site.backup import restore_record, tables
from apps.site.backup.archive import FILES, Reader
from apps.site.backup.saving import KEPT, kept_files, save
from apps.site.installation import UNFINISHED_RESTORE, sync_folder
from telegrams.hashing import sha256
from telegrams.messages import Refusal, msg


def restore(backup: Reader, replace: bool) -> Path | None:
    """Gives the backup that was made of what it replaced, if there was anything."""
    nodes = tables.nodes_of(backup.manifest.migrations)
    for name in backup.files:
        if not KEPT.fullmatch(name):
            raise Refusal(msg("{name} does not belong in a backup.", name=ascii(name)))
    with processes.alone():
        old = tables.tables_after(tables.applied_migrations())
        kept = _keep_present(replace) if _occupied(backup, old) else None
        before = restore_record.numbering_in(old)
        with _staged(backup) as staged:
            with _one_transaction():
                _drop([*old.values(), MigrationRecorder.Migration])
                _migrate(nodes)
                _load(backup)
                _migrate(None)
                restore_record.record_restore(backup.manifest, before)
            _install(staged, list({*backup.files, "audit-witness"}))
        first_passwords.discard_changed()
    return kept


def _occupied(backup: Reader, old: dict[str, tables.Table]) -> bool:
    """Whether anything could be lost. The secret key only signs sessions, and is always there."""
    accounts = [each for each in old.values() if each._meta.label == settings.AUTH_USER_MODEL]
    coming = {name: member.sha256 for name, member in backup.files.items()}
    return any(each._base_manager.exists() for each in accounts) or any(
        name != "secret-key" and sha256(path.read_bytes()) != coming.get(name)
        for name, path in kept_files().items()
    )


def _keep_present(replace: bool) -> Path:
    if not replace:
        raise Refusal(
            msg(
                "The database or the data folder holds an installation already. Restore into "
                "empty ones, or give --replace."
            )
        )
    target: Path = settings.DATA / f"replaced-{timezone.now():%Y%m%dT%H%M%S.%fZ}.zip"
    save(target)
    return target


@contextmanager
def _staged(backup: Reader) -> Iterator[Path]:
    staged, witness = settings.DATA / "restoring", settings.AUDIT_WITNESS
    shutil.rmtree(staged, ignore_errors=True)
    try:
        (staged / "first-passwords").mkdir(0o700, parents=True)
        for name in backup.files:
            (staged / name).touch(0o600)
            with backup.open(FILES + name) as source, (staged / name).open("wb") as target:
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
        # A later version's migration may have to seal or sign what it converts.
        settings.AUDIT_WITNESS = staged / "audit-witness"
        settings.AUDIT_WITNESS.touch(0o600)
        with keys_from(staged):
            yield staged
    finally:
        settings.AUDIT_WITNESS = witness
        shutil.rmtree(staged, ignore_errors=True)


def _install(staged: Path, names: list[str]) -> None:
    (settings.DATA / "first-passwords").mkdir(0o700, exist_ok=True)
    for name, path in kept_files().items():
        if name not in names:
            path.unlink()
    for name in names:
        (staged / name).replace(settings.DATA / name)
    sync_folder(settings.DATA)
    (settings.DATA / UNFINISHED_RESTORE).unlink()
    sync_folder(settings.DATA)


@contextmanager
def _one_transaction() -> Iterator[None]:
    """Leaves the mark of an unfinished restore, unless it is certain that nothing was committed."""
    mark = settings.DATA / UNFINISHED_RESTORE
    marked = mark.exists()
    try:
        # SQLite alters tables in a transaction only if foreign keys were switched off before it.
        with connection.constraint_checks_disabled(), transaction.atomic():
            yield
            mark.touch()
            sync_folder(settings.DATA)
    except DatabaseError:
        if connection.vendor == "sqlite" and not marked:
            mark.unlink(missing_ok=True)
        raise


def _drop(old: list[tables.Table]) -> None:
    with connection.schema_editor() as editor:
        present = connection.introspection.table_names()
        for name in (each._meta.db_table for each in old):
            if name in present:
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})


def _migrate(nodes: list[tables.Migration] | None) -> None:
    """Up to these, or else to the latest."""

    def settle(step: str, *_: object) -> None:
        # PostgreSQL will not alter a table whose rows still wait for their checks.
        if step == "apply_success" and connection.vendor != "sqlite":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    graph = executor.loader.graph
    wanted = {each for node in nodes or graph.leaf_nodes() for each in graph.forwards_plan(node)}
    due = executor.migration_plan(graph.leaf_nodes())
    if plan := [step for step in due if (step[0].app_label, step[0].name) in wanted]:
        executor.migrate(None, plan)


def _load(backup: Reader) -> None:
    found, columns = tables.tables_after(backup.manifest.migrations), backup.manifest.columns
    names = [table._meta.db_table for table in found.values()]
    # A migration may have put rows there, which the backup has too.
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
    for name in sorted(found.keys() | columns.keys()):
        if name not in found or name not in columns:
            raise Refusal(
                msg("The table {name} does not fit this version's migrations.", name=ascii(name))
            )
        with _storable(name), backup.open(name) as lines:
            tables.load(found[name], columns[name], lines)
    with _storable(backup.manifest.format):
        connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(found.values())):
            cursor.execute(statement)


@contextmanager
def _storable(name: str) -> Iterator[None]:
    """SQLite holds values that PostgreSQL will not, such as text that is too long."""
    try:
        yield
    except Refusal:
        raise
    except (DataError, IntegrityError, ValidationError, ValueError, TypeError) as error:
        cause = str(error).partition("\n")[0]
        raise Refusal(
            msg("{name} has a row that this database refuses: {cause}", name=name, cause=cause)
        ) from None
