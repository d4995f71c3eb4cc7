"""Starts and cancels jobs, and starts them again if their message or their worker is lost."""

import logging
import threading
import time
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import close_old_connections, transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.facilities.access import require
from apps.facilities.models import Facility
from apps.jobs import embedded
from apps.jobs.broker import post
from apps.jobs.kinds import kinds
from apps.jobs.models import Job
from apps.jobs.running import BEAT_SECONDS, fail
from apps.jobs.tasks import run_job
from apps.waiting import Busy
from telegrams.hashing import hash_of
from telegrams.messages import Refusal, msg

log = logging.getLogger(__name__)

SILENCE: timedelta = settings.JOB_SILENCE
ATTEMPTS = 3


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


def cancel_job(user: User, job: Job) -> None:
    """Whoever may start such a job may cancel it. Nothing of its result is stored."""
    require(user, job.facility, *kinds()[job.kind].roles)
    active = Job.objects.filter(pk=job.pk, state__in=[Job.State.QUEUED, Job.State.RUNNING])
    stopped = active.update(
        state=Job.State.FAILED,
        cancelled=True,
        failure=msg("{person} cancelled the job.", person=str(user)).to_json(),
        finished=timezone.now(),
    )
    job.refresh_from_db()
    if not job.cancelled:
        raise Refusal(msg("The job has already ended."))
    if stopped:
        log.info("Job %s was cancelled by %s", job, user.username)
        if following := Job.ready().filter(facility=job.facility).first():
            transaction.on_commit(lambda: send(following.pk))


def send(job_id: int) -> None:
    if settings.CELERY_BROKER_URL is None:
        embedded.wanted.set()
    else:
        post(run_job, job_id)


def longest_wait() -> timedelta:
    """The age of the oldest job that waits for nothing but a worker."""
    oldest = Job.ready().values_list("created", flat=True).first()
    return timezone.now() - oldest if oldest else timedelta()


def revive() -> None:
    now = timezone.now()
    silent = Job.objects.filter(heartbeat__lt=now - SILENCE)
    if (running := silent.filter(state=Job.State.RUNNING)).exists():
        with transaction.atomic():
            # A row that is locked belongs to a job that is storing its result.
            found = list(running.select_for_update(no_key=True, skip_locked=True))
            for job in found:
                log.warning("Job %s has gone silent in attempt %s", job, job.attempt)
            dead = running.filter(pk__in=[job.pk for job in found])
            fail(dead.filter(attempt__gte=ATTEMPTS), msg("The job was interrupted three times."))
            dead.update(state=Job.State.QUEUED)
    for job_id in list(silent.filter(state=Job.State.QUEUED).values_list("pk", flat=True)):
        Job.objects.filter(pk=job_id).update(heartbeat=now)
        send(job_id)


def watch() -> None:
    """Revive jobs, and without Redis run them, for as long as this process lives."""

    def loop() -> None:
        while True:
            try:
                close_old_connections()
                _let_the_living_beat()
                revive()
            except Busy:
                log.warning("Could not look for lost jobs, since the database is busy")
            except Exception:
                log.exception("Could not look for lost jobs")
            time.sleep(SILENCE.total_seconds() / 6)

    threading.Thread(target=loop, name="job watch", daemon=True).start()
    if settings.CELERY_BROKER_URL is None:
        threading.Thread(target=embedded.Dispatcher().run, name="jobs", daemon=True).start()


def _let_the_living_beat() -> None:
    """On SQLite one long transaction keeps every heartbeat out. Wait until it has ended."""
    if Job.objects.filter(state=Job.State.RUNNING, heartbeat__lt=timezone.now() - SILENCE).exists():
        with transaction.atomic():
            pass
        time.sleep(2 * BEAT_SECONDS)
