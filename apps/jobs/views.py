import io

from django.contrib import messages
from django.db.models import Q
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of, search_text
from apps.facilities.models import Facility
from apps.jobs.archive import FOLDER, draft_archive
from apps.jobs.kinds import kinds
from apps.jobs.models import Job
from apps.jobs.queue import SILENCE, cancel_job, start_job
from apps.jobs.reports import report_of
from telegrams.findings import Severity
from telegrams.messages import Refusal
from telegrams.printouts.pdf import pdf
from telegrams.reports.repeats import gathered
from telegrams.rules.proofs import TALLY

DRAFT_KINDS = ("check", "build")


@require_safe
@facility_view()
def jobs(request: Request, facility: Facility) -> HttpResponse:
    page = page_of(request, facility.jobs.select_related("user").order_by("-pk"))
    rows = [(job, kinds()[job.kind].title) for job in page]
    done = facility.jobs.filter(kind__in=DRAFT_KINDS, state=Job.State.DONE)
    latest = done.exclude(draft_version=None).order_by("draft_version", "pk").last()
    return render(request, "jobs/list.html", {"page": page, "rows": rows, "latest": latest})


@require_POST
@facility_view()
def start(request: Request, facility: Facility) -> HttpResponse:
    if request.POST.get("kind") not in DRAFT_KINDS:
        raise Http404
    return redirect(start_job(request.user, facility, request.POST["kind"]))


@require_POST
@facility_view()
def cancel(request: Request, facility: Facility, pk: int) -> HttpResponse:
    shown = get_object_or_404(facility.jobs, pk=pk)
    try:
        cancel_job(request.user, shown)
    except Refusal as refusal:
        messages.warning(request, str(refusal))
    return redirect(shown)


@require_safe
@facility_view()
def job(request: Request, facility: Facility, pk: int) -> HttpResponse:
    shown = get_object_or_404(facility.jobs, pk=pk)
    context: dict[str, object] = {"job": shown, "title": kinds()[shown.kind].title}
    if shown.active:
        context["polled"] = bool(request.htmx)
        if shown.state == Job.State.QUEUED:
            context["ahead"] = facility.jobs.filter(state=Job.State.RUNNING).first()
            context["overdue"] = shown.heartbeat - shown.created > SILENCE
        return render(request, "jobs/progress.html" if request.htmx else "jobs/job.html", context)
    if request.htmx:
        return HttpResponseClientRefresh()
    findings = shown.findings.exclude(rule=TALLY).order_by("pk")
    if request.GET.get("severity") in list(Severity):
        findings = findings.filter(severity=request.GET["severity"])
    if text := search_text(request):
        findings = findings.filter(Q(rule__icontains=text) | Q(object__icontains=text))
    if rule := request.GET.get("rule", "").replace("\0", ""):
        page = page_of(request, findings.filter(rule=rule))
        context["findings"] = [row.finding() for row in page]
    else:
        context["entries"] = page = page_of(request, gathered(row.finding() for row in findings))
    context |= {"page": page, "file_count": shown.files.count()}
    return render(request, "jobs/job.html", context)


@require_safe
@facility_view()
def report(request: Request, facility: Facility, pk: int) -> FileResponse:
    shown = get_object_or_404(facility.jobs, pk=pk)
    if not shown.checked:
        raise Http404
    name = download_name(facility.name, "-check-report.pdf")
    return FileResponse(io.BytesIO(pdf([report_of(shown)])), as_attachment=True, filename=name)


@require_safe
@facility_view()
def files(request: Request, facility: Facility, pk: int) -> HttpResponse:
    shown = get_object_or_404(facility.jobs, pk=pk, state=Job.State.DONE)
    found = shown.files.defer("content").order_by("pk")
    if text := search_text(request):
        found = found.filter(Q(name__icontains=text) | Q(group__icontains=text))
    return render(request, "jobs/files.html", {"job": shown, "page": page_of(request, found)})


@require_safe
@facility_view()
def file(request: Request, facility: Facility, pk: int, file_id: int) -> HttpResponse:
    shown = get_object_or_404(facility.jobs, pk=pk, state=Job.State.DONE)
    draft = get_object_or_404(shown.files, pk=file_id)
    context = {"job": shown, "file": draft, "text": bytes(draft.content).decode()}
    return render(request, "jobs/file.html", context)


@require_safe
@facility_view()
def download(request: Request, facility: Facility, pk: int) -> FileResponse:
    shown = get_object_or_404(facility.jobs, pk=pk, state=Job.State.DONE)
    if not shown.files.exists():
        raise Http404
    name = download_name(facility.name, f"-{FOLDER}.zip")
    return FileResponse(draft_archive(shown), as_attachment=True, filename=name)
