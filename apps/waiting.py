"""How long a process waits for the database, and who may wait for a lock.

A thread that waits serves nobody. So once a lock has stood still for a moment, only a few threads
of a process go on waiting for it, and the others are told at once that the facility is busy.
"""

import sqlite3
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from django.db import OperationalError, connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

MOST_WAITING = 3
"""Threads that go on waiting for a lock that has stood still."""
STILL_SECONDS = 2.0
PAUSE_SECONDS = 0.02
IDLE_TRANSACTION_SECONDS = 600
"""PostgreSQL then ends the session, so that a frozen process cannot keep a lock for ever."""


class Busy(OperationalError):
    """Another transaction has held a lock for too long."""


@dataclass(frozen=True)
class Patience:
    lock_seconds: float
    statement_seconds: float


REQUESTS = Patience(lock_seconds=6, statement_seconds=60)
JOBS = Patience(lock_seconds=60, statement_seconds=600)
_COMMANDS = Patience(lock_seconds=600, statement_seconds=float("inf"))


@dataclass
class _Waiters:
    count: int
    still_since: float
    """When one of them last got the lock, or the first began to wait."""


_patience = _COMMANDS
_waiters: dict[Hashable, _Waiters] = {}
_guard = threading.Lock()
_thread = threading.local()


def limit_waits(patience: Patience) -> None:
    """Give this process its timeouts. A command such as migrate or backup sets none."""
    global _patience
    _patience = patience
    connection_created.connect(_set_timeouts)
    connection.close()


def wait_for(name: Hashable, take: Callable[[], bool]) -> None:
    """Call `take` until it gets the lock of that name, or raise Busy."""
    started = time.monotonic()
    with _among_waiters(name) as waiters:
        while not take():
            now, limit = time.monotonic(), _patience.lock_seconds
            still = now - waiters.still_since
            crowded = still > STILL_SECONDS and waiters.count > MOST_WAITING
            # A lock that passes from one to the next is worth waiting longer for.
            too_long = min(still, now - started) > limit or now - started > 5 * limit
            if crowded or too_long or getattr(_thread, "hurried", False):
                raise Busy(f"The lock of {name} is taken.")
            time.sleep(PAUSE_SECONDS)
        waiters.still_since = time.monotonic()


@contextmanager
def unless_busy() -> Iterator[None]:
    """For a write that may be left out, so that reading never waits for SQLite's one lock."""
    _thread.hurried = True
    try:
        with suppress(Busy):
            yield
    finally:
        _thread.hurried = False


@contextmanager
def _among_waiters(name: Hashable) -> Iterator[_Waiters]:
    with _guard:
        waiters = _waiters.setdefault(name, _Waiters(0, time.monotonic()))
        waiters.count += 1
    try:
        yield waiters
    finally:
        with _guard:
            waiters.count -= 1
            if not waiters.count:
                del _waiters[name]


def _set_timeouts(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """As statements, since a pooler such as PgBouncer refuses them as options of a connection."""
    if connection.vendor == "postgresql":
        connection.connection.execute(
            f"SET lock_timeout = '{_patience.lock_seconds}s';"
            f"SET statement_timeout = '{_patience.statement_seconds}s';"
            f"SET idle_in_transaction_session_timeout = '{IDLE_TRANSACTION_SECONDS}s'"
        )
    else:
        connection.connection.execute("PRAGMA busy_timeout = 20")
        if _on_sqlite not in connection.execute_wrappers:
            connection.execute_wrappers.append(_on_sqlite)


def _on_sqlite(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
    """SQLite has one lock for all writers and no statement timeout. A statement that finds the
    lock taken has done nothing, so it can be run again."""
    database, results = context["connection"].connection, []

    def attempt() -> bool:
        deadline = time.monotonic() + _patience.statement_seconds
        database.set_progress_handler(lambda: time.monotonic() > deadline, 1_000_000)
        try:
            results.append(execute(sql, params, many, context))
        except OperationalError as error:
            if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
                raise
        finally:
            database.set_progress_handler(None, 0)
        return bool(results)

    if database.in_transaction or sql.startswith("SELECT"):
        # It needs no lock, so getting through says nothing of the lock that writers wait for.
        if not attempt():
            wait_for("the database's log", attempt)
    else:
        wait_for("the database", attempt)
    return results[0]
