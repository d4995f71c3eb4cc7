"""Serves the pages. Waitress speaks HTTP in each process, so every platform answers alike."""

import gc
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import get_resolver
from waitress.server import create_server

from apps.jobs.queue import watch
from apps.notices.sending import watch_inboxes
from apps.site.request_turns import InTurns
from apps.site.tidying import keep_tidy
from apps.waiting import REQUESTS, limit_waits
from telegrams.plan.file import LARGEST_FILE

THREADS = 8
MOST_PROCESSES_ON_POSTGRES = 6
"""Each thread keeps a connection, and PostgreSQL allows 100 unless it is told otherwise."""
GARBAGE_THRESHOLDS = (50_000, 10, 10)
"""With Python's own, a large check spends a third of its time on searching what is still in use."""


def listen(host: str, port: int) -> list[socket.socket]:
    """A socket for each address of the host, all on one port. Raises OSError."""
    found = socket.getaddrinfo(
        None if host == "*" else host.strip("[]"), port, 0, socket.SOCK_STREAM, 0, socket.AI_PASSIVE
    )
    sockets = []
    for family, address in dict.fromkeys((each[0], each[4][0]) for each in found):
        sockets.append(socket.create_server((address, port), family=family, backlog=1024))
        port = sockets[0].getsockname()[1]
    return sockets


def process_count() -> int:
    """One for each core that this process may use, unless the settings say otherwise."""
    if settings.SERVER_PROCESSES:
        return int(settings.SERVER_PROCESSES)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    most = MOST_PROCESSES_ON_POSTGRES if connection.vendor == "postgresql" else sys.maxsize
    return min(cores or 1, most)


def serve(sockets: list[socket.socket], announce: Callable[[], None]) -> NoReturn:
    """Serve until SIGTERM or Ctrl-C. `announce` is called once either stops it cleanly."""
    application: Callable[..., Any] = get_wsgi_application()
    if connection.vendor == "sqlite":
        application = InTurns(application)
    limit_waits(REQUESTS)
    gc.set_threshold(*GARBAGE_THRESHOLDS)

    def serve_here(own: list[socket.socket], watches_jobs: bool) -> NoReturn:
        _serve_in_this_process(application, own, watches_jobs)

    # macOS forks too, but its system libraries are not safe to use afterwards.
    if (count := process_count()) > 1 and hasattr(os, "fork") and sys.platform != "darwin":
        from apps.site.forking import serve_in_processes

        get_resolver().check()  # Import every view now, for the processes to share.
        connection.close()
        serve_in_processes(count, sockets, serve_here, announce)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        announce()
        serve_here(sockets, True)
    _leave()


def _serve_in_this_process(application: Any, sockets: list[socket.socket], jobs: bool) -> NoReturn:
    with suppress(KeyboardInterrupt):
        server = create_server(
            application,
            sockets=sockets,
            threads=THREADS,
            url_scheme="https" if settings.PUBLIC_HOSTS else "http",
            clear_untrusted_proxy_headers=False,  # See proxies.py.
            max_request_body_size=LARGEST_FILE + 2**20,
        )
        if jobs:
            watch()
            watch_inboxes()
            keep_tidy()
        server.run()
    _leave()


def _leave() -> NoReturn:
    """Do not wait for a running job: it is taken up again at the next start."""
    sys.stdout.flush()
    os._exit(0)
