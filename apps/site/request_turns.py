"""Lets the threads of one process take turns at quick requests.

SQLite hands the interpreter to another thread at every row that it reads, so threads that work at
the same time spend much of it switching. One after the other, they all finish sooner.
"""

import threading
import time
from collections.abc import Callable
from typing import Any

TURN_SECONDS = 0.1
"""A request that takes longer goes on beside the next, so it holds up nobody."""


class InTurns:
    """A WSGI application that calls another."""

    def __init__(self, application: Callable[..., Any]) -> None:
        self._application = application
        self._line = threading.Lock()
        self._ended = threading.Event()
        self._ended.set()
        self._until = 0.0

    def __call__(self, *request: Any) -> Any:
        with self._line:
            self._ended.wait(self._until - time.monotonic())
            self._ended = own = threading.Event()
            self._until = time.monotonic() + TURN_SECONDS
        try:
            return self._application(*request)
        finally:
            own.set()
