"""The inbox, the list of revisions, and submitting a draft."""

from functools import partial
from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.editor.views.base import posted, posted_version
from apps.facilities.models import Facility
from apps.jobs.models import Job
from apps.review import submitting
from apps.review.eligibility import chores_of, last_approved, waiting_for
from apps.review.models import Revision
from apps.review.views.forms import SubmitForm
from apps.review.views.frame import attempt
from telegrams.findings import Severity
from telegrams.reports.repeats import gathered

LATEST_EDITS = 10


@require_safe
def inbox(request: Request) -> HttpResponse:
    page, chores = page_of(request, waiting_for(request.user)), chores_of(request.user)
    rows = [(each, chores.get(each.pk)) for each in page]
    return render(request, "review/inbox.html", {"page": page, "rows": rows})


@require_safe
@facility_view()
def revisions(request: Request, facility: Facility) -> HttpResponse:
    found = facility.revisions.select_related("release").defer("questions").order_by("-number")
    if text := search_text(request):
        found = found.filter(Q(note__icontains=text) | Q(description__icontains=text))
    return render(request, "review/revisions.html", {"page": page_of(request, found)})


@facility_view(Role.DESIGNER)
def submit(request: Request, facility: Facility) -> HttpResponse:
    form = SubmitForm(posted(request), initial=_last_time(request, facility))
    jobs: list[Job] = []
    start = partial(submitting.submit, request.user, facility, posted_version(request))
    if attempt(form, lambda **values: jobs.append(start(**values))):
        return redirect("submission", facility.pk, jobs[0].pk)
    base = last_approved(facility)
    edits = submitting.edits_since(facility, base, facility.version)
    context = {
        "form": form,
        "base": base,
        "drawings": facility.drawings.order_by("pk"),
        "obstacles": [] if form.errors else list(submitting.obstacles(facility, facility.version)),
        "edits": edits.defer("before", "after").order_by("-number")[:LATEST_EDITS],
        "edit_count": edits.count(),
    }
    return render(request, "review/submit.html", context)


@require_safe
@facility_view()
def submission(request: Request, facility: Facility, pk: int) -> HttpResponse:
    job = get_object_or_404(facility.jobs, pk=pk, kind=submitting.KIND)
    if revision := Revision.objects.filter(job=job).first():
        return redirect(revision)
    errors = job.findings.filter(severity=Severity.ERROR).order_by("pk")
    page = page_of(request, gathered(row.finding() for row in errors))
    context = {"job": job, "page": page, "entries": page}
    return render(request, "review/submission.html", context)


def _last_time(request: Request, facility: Facility) -> dict[str, Any]:
    """What was typed for a submission that did not end in an approval is offered again."""
    last = facility.jobs.filter(kind=submitting.KIND).order_by("pk").last()
    if last is None:
        return {}
    approved = facility.revisions.filter(job=last, state=Revision.State.APPROVED).exists()
    typed: dict[str, Any] = {} if approved else dict(last.parameters)
    return typed | {"company": last.parameters["company"] if last.user == request.user else ""}
