"""Runs one job. Safe to call twice, and to be killed at any point."""

import faulthandler
import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from apps.jobs.kinds import kinds
from apps.jobs.models import Job
from apps.jobs.outages import database_away, disk_full
from telegrams.build import Progress
from telegrams.messages import Message, Refusal, msg

log = logging.getLogger(__name__)

BEAT_SECONDS = 0.5
GRACE_SECONDS = 3
"""For a job that is to stop to reach its next report of progress, which spares its process."""
STORING_SECONDS = 300
"""Beyond the time limit, for a job that has worked out its result in time."""


class Stopped(Exception):
    """Raised by `progress` in a job that was cancelled, ran out of time or was taken for dead."""


def run(job_id: int, own_process: bool = False) -> None:
    """With `own_process`, the process runs nothing else, and is ended if the job will not stop."""
    if job := _claim(job_id):
        with watchdog() if own_process else nullcontext():
            _run_claimed(job, own_process)


@contextmanager
def watchdog() -> Iterator[None]:
    """End the process well past the time limit, even if no Python thread gets to run."""
    faulthandler.dump_traceback_later(settings.JOB_LIMIT + STORING_SECONDS, exit=True, file=2)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


def _claim(job_id: int) -> Job | None:
    """None if it is taken, or must wait for another job of its facility."""
    ready = Job.ready().filter(pk=job_id)
    if (facility := ready.values_list("facility", flat=True).first()) is None:
        return None
    with transaction.atomic():
        # Two workers that claim jobs of one facility meet at these rows, and take turns.
        waiting = Job.objects.filter(facility=facility, state=Job.State.QUEUED).order_by("pk")
        list(waiting.select_for_update(no_key=True).values("pk"))
        claimed = ready.update(
            state=Job.State.RUNNING,
            attempt=F("attempt") + 1,
            progress=0,
            parts=0,
            parts_taken=0,
            heartbeat=timezone.now(),
        )
        return Job.objects.select_related("facility", "user").get(pk=job_id) if claimed else None


def _run_claimed(job: Job, own_process: bool) -> None:
    started = time.monotonic()
    facts = (job, job.facility_id, job.user.username, job.attempt)
    log.info("Job %s began in facility %s for %s, attempt %s", *facts)
    try:
        with _heartbeat(job, own_process) as progress:
            store = kinds()[job.kind].work(job, progress)
        with transaction.atomic():
            if _ours(job).update(state=Job.State.DONE, progress=100, finished=timezone.now()):
                store()
    except Stopped:
        log.warning("Job %s was stopped after %.1f s", job, time.monotonic() - started)
    except Refusal as refusal:
        log.warning("Job %s was refused: %a", job, str(refusal))
        fail(_ours(job), refusal.message)
    except Exception as error:
        log.exception("Job %s failed", job)
        # One that has lost the database, or cannot write that it failed, is revived later.
        if disk_full(error):
            fail(_ours(job), msg("The disk was full. Run the job again when there is room."))
        elif not database_away(error):
            kind = type(error).__name__
            fail(_ours(job), msg("The job stopped on a fault ({kind}); see the log.", kind=kind))
    else:
        log.info("Job %s took %.1f s", job, time.monotonic() - started)


def fail(jobs: QuerySet[Job], cause: Message) -> None:
    jobs.update(state=Job.State.FAILED, failure=cause.to_json(), finished=timezone.now())


def _ours(job: Job) -> QuerySet[Job]:
    """Empty once the job has been stopped, or taken for dead and given to another worker."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempt=job.attempt)


@contextmanager
def _heartbeat(job: Job, own_process: bool) -> Iterator[Progress]:
    ended, unwanted = threading.Event(), threading.Event()
    deadline = time.monotonic() + settings.JOB_LIMIT

    def beat() -> None:
        while not unwanted.is_set() and not ended.wait(BEAT_SECONDS):
            try:
                if time.monotonic() > deadline:
                    fail(_ours(job), _out_of_time())
                if not _ours(job).update(heartbeat=timezone.now(), progress=job.progress):
                    unwanted.set()
            except Error:
                connection.close()  # The next beat connects anew.
        connection.close()
        if own_process and not ended.wait(GRACE_SECONDS):
            log.warning("Job %s did not stop, so its process is ended", job)
            os._exit(1)

    def progress(share: float) -> None:
        if unwanted.is_set():
            raise Stopped
        job.progress = min(99, int(100 * share))

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield progress
    finally:
        ended.set()


def _out_of_time() -> Message:
    return msg(
        "The job was stopped at its time limit of {seconds} s. An administrator can raise it.",
        seconds=settings.JOB_LIMIT,
    )
