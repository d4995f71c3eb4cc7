"""Starts jobs, and starts them again if their message or their worker is lost."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import close_old_connections, connection, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from apps.accounts.models import User
from apps.facilities.access import require
from apps.facilities.models import Facility
from apps.jobs.kinds import kinds
from apps.jobs.models import Job
from apps.jobs.running import fail
from apps.jobs.tasks import run_job
from telegrams.hashing import hash_of
from telegrams.messages import msg

log = logging.getLogger(__name__)

SILENCE: timedelta = settings.JOB_SILENCE
ATTEMPTS = 3

_embedded = ThreadPoolExecutor(2, "job")


def start_job(user: User, facility: Facility, kind: str, **parameters: Any) -> Job:
    """A job that is still waiting serves a second request for the same thing too."""
    require(user, facility, *kinds()[kind].roles)
    job, created = Job.objects.get_or_create(
        facility=facility,
        kind=kind,
        digest=hash_of(parameters),
        state=Job.State.QUEUED,
        attempt=0,
        defaults={"user": user, "parameters": parameters},
    )
    if created:
        transaction.on_commit(lambda: send(job.pk))
    return job


def send(job_id: int) -> None:
    if settings.CELERY_BROKER_URL is None:
        _embedded.submit(_run_here, job_id)
        return
    try:
        run_job.apply_async((job_id,), retry=False)
    except OperationalError as error:
        log.warning("Job %s waits, since the broker cannot be reached: %s", job_id, error)


def revive() -> None:
    now = timezone.now()
    silent = Job.objects.filter(heartbeat__lt=now - SILENCE)
    dead = silent.filter(state=Job.State.RUNNING)
    for job in dead:
        log.warning("Job %s has gone silent in attempt %s", job, job.attempt)
    fail(dead.filter(attempt__gte=ATTEMPTS), msg("The job was interrupted three times."))
    dead.update(state=Job.State.QUEUED)
    for job_id in list(silent.filter(state=Job.State.QUEUED).values_list("pk", flat=True)):
        Job.objects.filter(pk=job_id).update(heartbeat=now)
        send(job_id)


def watch() -> None:
    """Revive jobs for as long as this process lives."""

    def loop() -> None:
        while True:
            try:
                close_old_connections()
                revive()
            except Exception:
                log.exception("Could not look for lost jobs")
            time.sleep(SILENCE.total_seconds() / 6)

    threading.Thread(target=loop, name="job watch", daemon=True).start()


def _run_here(job_id: int) -> None:
    try:
        run_job.apply((job_id,))
    finally:
        connection.close()
