"""Tells a fault in what Balisverk stands on from a fault in Balisverk."""

import errno
import sqlite3

from django.db import InterfaceError, OperationalError

_POSTGRES_DISK_FULL = "53100"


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


def database_away(error: BaseException | None) -> bool:
    """It is down, has dropped the connection, or stayed locked for too long."""
    return isinstance(error, OperationalError | InterfaceError)
