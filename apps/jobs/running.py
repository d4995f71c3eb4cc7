"""Runs one job. Safe to call twice, and to be killed at any point."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from apps.jobs.kinds import kinds
from apps.jobs.models import Job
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
    try:
        with _heartbeat(job) as progress:
            store = kinds()[job.kind].work(job, progress)
        with transaction.atomic():
            if _ours(job).update(state=Job.State.DONE, progress=100, finished=timezone.now()):
                store()
    except Refusal as refusal:
        fail(_ours(job), refusal.message)
    except Exception as error:
        log.exception("Job %s failed", job)
        cause = msg("The job stopped on a fault ({kind}); see the log.", kind=type(error).__name__)
        fail(_ours(job), cause)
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
            with suppress(Error):
                _ours(job).update(heartbeat=timezone.now(), progress=job.progress)
        connection.close()

    def progress(share: float) -> None:
        job.progress = min(99, int(100 * share))

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield progress
    finally:
        stop.set()
