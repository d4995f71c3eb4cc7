"""The life of one process that `embedded.py` starts. It is imported before Django is set up."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress
from typing import Any

import django

log = logging.getLogger(__name__)


def serve_jobs(pipe: Any) -> None:
    """Run each job whose number comes through the pipe, and answer when it has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()
    django.setup()
    from django.db import close_old_connections

    from apps.jobs.running import run
    from apps.waiting import JOBS, limit_waits

    limit_waits(JOBS)
    with suppress(EOFError, OSError):
        while True:
            job_id = pipe.recv()
            try:
                close_old_connections()
                run(job_id, own_process=True)
            except Exception:
                log.exception("Job %s could not be run", job_id)
                time.sleep(2)  # It is handed out again as soon as this process answers.
            pipe.send(job_id)


def _end_with_server() -> None:
    """A job that is under way is taken up again at the next start."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
