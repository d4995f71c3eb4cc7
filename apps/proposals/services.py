"""Previews and acceptances: at once for a small draft, and as a job for a large one."""

from apps.accounts.models import Role, User
from apps.facilities import editing
from apps.facilities.access import require
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.late_findings import is_large
from apps.facilities.models import Facility
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.proposals import accepting
from apps.proposals.models import StoredPreview
from apps.proposals.previews import Preview, preview
from apps.proposals.tasks import ACCEPT, PREVIEW
from telegrams.hashing import hash_of
from telegrams.proposal.requests import Acceptance, ProposalRequest


def current_preview(facility: Facility, request: ProposalRequest) -> Preview | Job | None:
    """For a large draft the job that works on it or has failed, or None if none was started."""
    if not is_large(facility):
        draft = kept_draft(facility)
        return preview(facility, draft.plan, draft.version, request)
    digest = hash_of({"request": request.data(), "version": facility.version})
    job = facility.jobs.filter(kind=PREVIEW, digest=digest).order_by("pk").last()
    return job if job is None or job.state != Job.State.DONE else stored_preview(job)


def stored_preview(job: Job) -> Preview | None:
    stored = StoredPreview.objects.filter(job=job).first()
    return Preview.from_json(stored.content) if stored else None


def start_preview(user: User, facility: Facility, request: ProposalRequest) -> Job:
    return start_job(user, facility, PREVIEW, request=request.data(), version=facility.version)


def accept(user: User, facility: Facility, version: int, asked: Acceptance) -> Job | None:
    """Returns the job that accepts it, or that generates the files. `version` is the draft's when
    the user looked."""
    require(user, facility, Role.DESIGNER)
    if version != facility.version:
        raise editing.Stale(facility.settings(), facility.version)
    if is_large(facility):
        return start_job(user, facility, ACCEPT, request=asked.data(), version=version)
    accepting.store(user, facility, version, accepting.accepted_plan(facility, version, asked))
    return start_job(user, facility, "build") if asked.generate else None
