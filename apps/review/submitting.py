"""Submitting a draft for review. The job that this starts is in `freezing.py`."""

import datetime
from collections.abc import Iterator

from django.db.models import Max, QuerySet

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.models import AuditEntry, Facility
from apps.jobs.kinds import kinds
from apps.jobs.models import Job
from apps.jobs.queue import start_job
from apps.review import drawings, texts, trail
from apps.review.models import Revision
from telegrams.messages import Message, Refusal, msg
from telegrams.release.notes import TemporaryNote, parse_note

KIND = "submit"

DRAFT_CHANGED = msg(
    "The draft has changed since you looked at it. Nothing was submitted; look at it again."
)


def submit(
    user: User,
    facility: Facility,
    version: int,
    *,
    note: str,
    description: str,
    company: str,
    day: datetime.date | None = None,
) -> Job:
    """`version` is the facility's when the user looked. The finished job has a `revision`, or
    error findings, or has failed with a cause."""
    with trail.acting(user, facility, Role.DESIGNER):
        parsed = parse_note(note)
        if day and not parsed.fits(day):
            raise Refusal(
                msg(
                    "{day} does not agree with the change note {note} (K161593, K161628).",
                    day=day.isoformat(),
                    note=str(parsed),
                )
            )
        parameters = {
            "version": version,
            "note": str(parsed),
            "description": texts.paragraph(description, msg("Description")),
            "company": texts.line(company, msg("Company")),
            "day": day.isoformat() if day else None,
            "drawings": drawings.snapshot(facility),
        }
        if version != facility.version:
            raise Refusal(DRAFT_CHANGED)
        under_way = [Job.State.QUEUED, Job.State.RUNNING]
        same = facility.jobs.filter(kind=KIND, user=user, parameters=parameters)
        repeated = same.filter(state__in=under_way) | same.filter(revision__state__in=Revision.OPEN)
        if job := repeated.first():
            return job
        require_submittable(facility, version, note)
        return start_job(user, facility, KIND, **parameters)


def edits_since(facility: Facility, base: Revision | None, version: int) -> QuerySet[AuditEntry]:
    """The changes to the draft after the base was frozen, up to this version."""
    first = base.draft_version + 1 if base else 0
    return audit.edits(facility).filter(version__range=(first, version))


def obstacles(facility: Facility, version: int) -> Iterator[Message]:
    """What stands in the way, as far as that is known without checking the plan."""
    if same := facility.revisions.filter(draft_version=version, state__in=Revision.OPEN).first():
        yield msg("This draft is already submitted, as revision {number}.", number=same.number)
    # A refused submission must not stand in the way of the next.
    ended = facility.jobs.filter(state__in=[Job.State.DONE, Job.State.FAILED]).exclude(kind=KIND)
    ended = ended.exclude(cancelled=True)
    latest = ended.values("kind").annotate(latest=Max("pk")).values("latest")
    for job in facility.jobs.filter(pk__in=latest, state=Job.State.FAILED).order_by("pk"):
        yield msg(
            "The latest job “{job}” failed. Run it again until it succeeds.",
            job=str(kinds()[job.kind].title),
        )


def require_submittable(facility: Facility, version: int, note: str) -> None:
    for obstacle in obstacles(facility, version):
        raise Refusal(obstacle)
    parsed = parse_note(note)
    for other in facility.revisions.filter(state=Revision.State.APPROVED).only("note", "facility"):
        if other.change_note.identity != parsed.identity:
            continue
        if isinstance(parsed, TemporaryNote):
            raise Refusal(
                msg("{note} is approved already; a TTL mark is unique (K161628).", note=other.note)
            )
        raise Refusal(
            msg(
                "{note} is approved already. A change to it takes the next added letter, "
                "as in Ä1424A (K161607).",
                note=other.note,
            )
        )
