"""Which servers and workers use this installation. Each holds a lock for as long as it lives."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.db import connection
from filelock import BaseFileLock, FileLock, Timeout

from apps.site.installation import UNFINISHED_RESTORE
from telegrams.messages import Refusal, msg

_held: list[BaseFileLock] = []


@contextmanager
def starting() -> Iterator[None]:
    """One at a time, and never during a restore. The process counts as running until it ends."""
    with _turn():
        require_whole()
        _running()
        _held.append(FileLock(_folder() / f"{uuid.uuid4().hex}.lock"))
        _held[-1].acquire()
        yield


@contextmanager
def alone() -> Iterator[None]:
    """Refuses if anything runs, and lets nothing start."""
    with _turn():
        if _running() or _other_sessions():
            raise Refusal(
                msg(
                    "A server, a worker or another program is using this installation. Stop it, "
                    "or restore into another data folder and database."
                )
            )
        yield


def require_whole() -> None:
    if (settings.DATA / UNFINISHED_RESTORE).exists():
        raise Refusal(msg("A restore was interrupted. Run it again, with --replace."))


def _turn() -> BaseFileLock:
    return FileLock(settings.DATA / "migrate.lock")


def _folder() -> Path:
    folder: Path = settings.DATA / "running"
    folder.mkdir(exist_ok=True)
    return folder


def _running() -> int:
    """Also clears away the locks of those that have ended."""
    count = 0
    for path in list(_folder().glob("*.lock")):
        try:
            FileLock(path).acquire(blocking=False).lock.release()
        except Timeout:
            count += 1
        else:
            path.unlink(missing_ok=True)
    return count


def _other_sessions() -> bool:
    """A server that has another data folder shows only in the database."""
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database()"
            " AND usesysid IS NOT NULL AND pid <> pg_backend_pid()"
        )
        return cursor.fetchone() is not None
