"""The Celery task, and the jobs that check a draft and generate its files."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from celery import shared_task
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.rows import BATCH, batches
from apps.jobs import running
from apps.jobs.broker import post
from apps.jobs.generating import build_reusing, call_early, parts_of_build
from apps.jobs.kinds import Store, job_kind
from apps.jobs.models import DraftFile, Job, JobFinding
from telegrams.build import Progress
from telegrams.derive.design import derive
from telegrams.findings import Finding, Severity
from telegrams.rules.engine import check

KEPT = 5
"""Draft results can be made again, so only the latest of each kind are kept."""


@shared_task(bind=True)
def run_job(task: Any, job_id: int) -> None:
    """Afterwards the facility's next job goes to the back of the queue."""
    in_worker = not (task.request.is_eager or task.request.called_directly)
    running.run(job_id, own_process=in_worker)
    if in_worker and (following := Job.ready().filter(facility__jobs=job_id).first()):
        post(task, following.pk)


@job_kind("check", _("Check"), Role.DESIGNER, Role.REVIEWER)
def check_draft(job: Job, progress: Progress) -> Store:
    findings = check(derive(load_plan(job.facility), elsewhere(job.facility)), progress)

    def store() -> None:
        store_findings(job, findings)
        _forget_old(job)

    return store


@job_kind("build", _("Generate code files"), Role.DESIGNER, parts=parts_of_build)
def build_draft(job: Job, progress: Progress) -> Store:
    call_early(job)
    result = build_reusing(job, load_plan(job.facility), progress)

    def store() -> None:
        store_findings(job, result.findings)
        for batch in batches(result.files):
            DraftFile.objects.bulk_create(DraftFile(job=job, **vars(file)) for file in batch)
        _forget_old(job)

    return store


def store_findings(job: Job, findings: Sequence[Finding]) -> None:
    """`job.facility` must still have the version that `load_plan` gave it."""
    counts = Counter(finding.severity for finding in findings)
    Job.objects.filter(pk=job.pk).update(
        draft_version=job.facility.version,
        errors=counts[Severity.ERROR],
        warnings=counts[Severity.WARNING],
        reused=job.reused,
    )
    JobFinding.objects.bulk_create((JobFinding.of(job, each) for each in findings), BATCH)


def _forget_old(job: Job) -> None:
    done = Job.objects.filter(facility=job.facility, kind=job.kind, state=Job.State.DONE)
    old = done.order_by("-finished").values_list("pk", flat=True)[KEPT:]
    Job.objects.filter(pk__in=list(old)).delete()
