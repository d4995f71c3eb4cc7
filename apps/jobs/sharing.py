"""Lets idle workers take parts of a large job.

A part only leaves products behind (`artifact_cache.py`). The job's own worker goes through all
parts from the first, and makes whatever it does not find; the others take them from the last. So
nobody waits for a part, and one that is lost, repeated or killed costs only time.
"""

import logging

from celery import shared_task
from django.conf import settings
from django.db import transaction
from django.db.models import F

from apps.jobs.broker import post
from apps.jobs.kinds import kinds
from apps.jobs.models import Job

log = logging.getLogger(__name__)

FEWEST_PARTS = 3
MOST_ASSISTANTS = 7


def call_assistants(job: Job, parts: int) -> None:
    """Once for each attempt. Without a broker there are only threads, which would gain nothing."""
    if parts < FEWEST_PARTS or settings.CELERY_BROKER_URL is None:
        return
    if Job.objects.filter(pk=job.pk, attempt=job.attempt, parts=0).update(parts=parts):
        for _ in range(min(parts - 1, MOST_ASSISTANTS)):
            if not post(assist_job, job.pk):
                return


@shared_task
def assist_job(job_id: int) -> None:
    """A fault here is only logged: if it is real, the job's own worker meets it too."""
    running = Job.objects.filter(pk=job_id, state=Job.State.RUNNING, parts_taken__lt=F("parts"))
    job = running.select_related("facility").first()
    if job is None or (divide := kinds()[job.kind].parts) is None:
        return
    # The jobs of other facilities come before any help.
    others = Job.objects.filter(state=Job.State.QUEUED).exclude(facility=job.facility)
    try:
        parts = [] if others.exists() else divide(job)
        while parts and not others.exists() and (taken := _take(job)) and taken <= len(parts):
            parts[-taken]()
    except Exception as error:
        log.warning("Left the rest of job %s to its own worker: %r", job, error)


@transaction.atomic
def _take(job: Job) -> int:
    """The number of a part, counted from the end, or 0 once the job no longer runs."""
    running = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING)
    if not running.update(parts_taken=F("parts_taken") + 1):
        return 0
    return running.values_list("parts_taken", flat=True).get()
