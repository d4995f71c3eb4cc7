"""The jobs that preview and accept a proposal for a large draft."""

from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Role
from apps.facilities.drafts import load_plan
from apps.jobs.kinds import Store, job_kind
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.proposals import accepting
from apps.proposals.models import StoredPreview
from apps.proposals.previews import preview
from telegrams.build import Progress
from telegrams.plan.validation import validated
from telegrams.proposal.requests import Acceptance, ProposalRequest

PREVIEW, ACCEPT = "proposal", "accept-proposal"


@job_kind(PREVIEW, _("Work out a proposal"), Role.DESIGNER)
def preview_proposal(job: Job, progress: Progress) -> Store:
    plan, request = load_plan(job.facility), validated(ProposalRequest, job.parameters["request"])
    shown = preview(job.facility, plan, job.facility.version, request, progress)

    def store() -> None:
        outdated = StoredPreview.objects.filter(version__lt=shown.version)
        outdated.filter(job__facility=job.facility).delete()
        StoredPreview.objects.create(job=job, version=shown.version, content=shown.to_json())

    return store


@job_kind(ACCEPT, _("Accept a proposal"), Role.DESIGNER)
def accept_proposal(job: Job, progress: Progress) -> Store:
    version, asked = job.parameters["version"], validated(Acceptance, job.parameters["request"])
    plan = accepting.accepted_plan(job.facility, version, asked)

    def store() -> None:
        accepting.store(job.user, job.facility, version, plan)
        if asked.generate:
            start_job(job.user, job.facility, "build")

    return store
