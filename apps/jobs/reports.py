"""The printed report of a job's check."""

from django.utils import timezone

from apps.jobs.models import Job
from telegrams.messages import joined, msg
from telegrams.printouts.document import Document, TitleBlock
from telegrams.reports.check_report import check_report


def report_of(job: Job) -> Document:
    """Every page says which version was checked, and whether the draft has changed since."""
    facility = job.facility
    said = [
        msg(
            "Version {number} of the draft, checked {time}.",
            number=job.draft_version or 0,
            time=f"{timezone.localtime(job.created):%Y-%m-%d %H:%M %Z}",
        )
    ]
    said += [msg("STALE: the draft has changed since.")] if job.stale else []
    block = TitleBlock(
        facility.name,
        facility.main_number or "",
        signatures=(),
        national_rules=facility.national_rules,
        status=joined(said, " "),
    )
    return check_report([row.finding() for row in job.findings.order_by("pk")], block)
