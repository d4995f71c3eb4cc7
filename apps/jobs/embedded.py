"""Runs the jobs of a server without Redis, in processes of their own.

A process lives on between jobs, and a new one is started only when all are at work.
"""

import logging
import multiprocessing
import os
import threading
import time
from contextlib import suppress
from typing import NoReturn

from django.db import close_old_connections

from apps.jobs.job_process import serve_jobs
from apps.jobs.models import Job

log = logging.getLogger(__name__)

MOST_PROCESSES = max(4, os.cpu_count() or 1)
POLL_SECONDS = 0.2

wanted = threading.Event()
"""Set it to have the queue looked at without delay. Other processes' jobs wait for the poll."""


class JobProcess:
    """The server's end of one process. `facility` is the one that it works for, if any."""

    def __init__(self) -> None:
        spawning = multiprocessing.get_context("spawn")
        self._pipe, theirs = spawning.Pipe()
        self._process = spawning.Process(target=serve_jobs, args=(theirs,), name="jobs")
        self._process.start()
        theirs.close()
        self.facility: int | None = None

    def give(self, job_id: int, facility: int) -> None:
        with suppress(OSError):  # It has just died, and the job is still queued.
            self._pipe.send(job_id)
        self.facility = facility

    def poll(self) -> bool:
        """Note whether it has finished its job, and return whether it lives."""
        with suppress(EOFError, OSError):
            if self._pipe.poll():
                self._pipe.recv()
                self.facility = None
        return self._process.is_alive()


class Dispatcher:
    """Hands each job that is ready to a process."""

    def __init__(self) -> None:
        self._processes: list[JobProcess] = []

    def run(self) -> NoReturn:
        while True:
            wanted.clear()
            try:
                close_old_connections()
                self._hand_out()
            except Exception:
                log.exception("Could not hand out jobs")
                time.sleep(5)
            wanted.wait(POLL_SECONDS)

    def _hand_out(self) -> None:
        self._processes = [each for each in self._processes if each.poll()]
        for job_id, facility in Job.ready().values_list("pk", "facility"):
            if any(each.facility == facility for each in self._processes):
                continue
            if (process := self._free_process()) is None:
                return
            process.give(job_id, facility)

    def _free_process(self) -> JobProcess | None:
        for each in self._processes:
            if each.facility is None:
                return each
        if len(self._processes) >= MOST_PROCESSES:
            return None
        self._processes.append(JobProcess())
        return self._processes[-1]
