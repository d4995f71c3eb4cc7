"""Tells a fault in what Balisverk stands on from a fault in Balisverk."""

import errno
import sqlite3

from django.db import InterfaceError, OperationalError

from apps.waiting import Busy

_POSTGRES_DISK_FULL = "53100"
_POSTGRES_LOCK_TIMEOUT = "55P03"
_POSTGRES_CANCELLED = "57014"


def disk_full(error: BaseException | None) -> bool:
    """The cause may lie behind a rollback or a message that failed in its turn."""
    while error is not None:
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            or getattr(error, "sqlite_errorcode", None)
            in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
            or getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def busy(error: BaseException | None) -> bool:
    """Another transaction held a lock for longer than this one would wait."""
    return isinstance(error, Busy) or _code(error) in (_POSTGRES_LOCK_TIMEOUT, sqlite3.SQLITE_BUSY)


def took_too_long(error: BaseException | None) -> bool:
    """A statement was stopped at its timeout."""
    return _code(error) in (_POSTGRES_CANCELLED, sqlite3.SQLITE_INTERRUPT)


def _code(error: BaseException | None) -> object:
    cause = error.__cause__ if isinstance(error, OperationalError) else None
    return getattr(cause, "sqlstate", None) or getattr(cause, "sqlite_errorcode", None)


def database_away(error: BaseException | None) -> bool:
    """It is down, has dropped the connection, or stayed locked for too long."""
    return isinstance(error, OperationalError | InterfaceError)
