"""Runs one job. Safe to call twice, and to be killed at any point."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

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


def run(job_id: int) -> None:
    with transaction.atomic():
        claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
            state=Job.State.RUNNING,
            attempt=F("attempt") + 1,
            progress=0,
            parts=0,
            parts_taken=0,
            heartbeat=timezone.now(),
        )
        if not claimed:
            return
        job = Job.objects.select_related("facility", "user").get(pk=job_id)
    started = time.monotonic()
    facts = (job, job.facility_id, job.user.username, job.attempt)
    log.info("Job %s began in facility %s for %s, attempt %s", *facts)
    try:
        with _heartbeat(job) as progress:
            store = kinds()[job.kind].work(job, progress)
        with transaction.atomic():
            if _ours(job).update(state=Job.State.DONE, progress=100, finished=timezone.now()):
                store()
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
    """Empty once the job has been taken for dead and given to another worker."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempt=job.attempt)


@contextmanager
def _heartbeat(job: Job) -> Iterator[Progress]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(BEAT_SECONDS):
            try:
                _ours(job).update(heartbeat=timezone.now(), progress=job.progress)
            except Error:
                connection.close()  # The next beat connects anew.
        connection.close()

    def progress(share: float) -> None:
        job.progress = min(99, int(100 * share))

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield progress
    finally:
        stop.set()
