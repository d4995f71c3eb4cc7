"""The kind of job that this application declares."""

from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.jobs.kinds import Store, job_kind
from apps.jobs.models import Job
from apps.simulation import drafts, revisions
from telegrams.build import Progress


@job_kind(drafts.KIND, _("Simulate"), Role.DESIGNER)
def simulate(job: Job, progress: Progress) -> Store:
    """One kind for both: a failed job stops submissions until another of its kind succeeds."""
    work = revisions.work if "revision" in job.parameters else drafts.work
    return work(job, progress)
