import io
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts.models import Role
from apps.exchange import exporting, importing
from apps.exchange.forms import FileForm, MappingForm
from apps.exchange.models import PendingImport
from apps.exchange.previews import options_of
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of
from apps.facilities.editor.views.base import posted
from apps.facilities.models import Facility
from apps.jobs.models import Job
from telegrams.exchange import register
from telegrams.exchange.formats import FORMATS, format_of
from telegrams.exchange.transfer import Survey
from telegrams.exchange.workbook.writer import write_template
from telegrams.messages import Refusal

ROWS_ON_A_PAGE = 50


@facility_view()
def exchange(request: Request, facility: Facility) -> HttpResponse:
    if request.method == "POST":
        importing.require_importer(request.user, facility)
    context = {"formats": FORMATS, "register": register.EXTENSIONS, "ours": register.OUR_COLUMNS}
    return _upload(request, facility, "exchange/exchange.html", context)


def import_new(request: Request) -> HttpResponse:
    importing.require_importer(request.user, None)
    return _upload(request, None, "exchange/new.html", {})


def _upload(
    request: Request, facility: Facility | None, template: str, context: dict[str, Any]
) -> HttpResponse:
    form = FileForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            pending = importing.receive(request.user, facility, *form.upload())
        except Refusal as refusal:
            form.add_error("file", str(refusal))
        else:
            if pending.facility != facility:
                text = _("The file is large, so an empty facility was created to import it into.")
                messages.info(request, text)
            return redirect(pending)
    return render(request, template, context | {"form": form})


@require_safe
def template(request: Request) -> FileResponse:
    name = download_name(_("Template"), ".xlsx")
    return FileResponse(io.BytesIO(write_template().content), as_attachment=True, filename=name)


@require_safe
@facility_view()
def export(request: Request, facility: Facility, kind: str, extension: str) -> HttpResponseBase:
    """A file that leaves something out, or that a job makes, is sent only after the page has said
    what it lacks."""
    if (form := f"{kind}.{extension}") not in exporting.WRITERS:
        raise Http404
    try:
        made = exporting.export(request.user, facility, form, "again" in request.GET)
    except Refusal as refusal:
        return render(request, "exchange/export.html", {"refusal": refusal})
    if "again" in request.GET:
        return redirect(request.path)
    if made.state != "ready" or ((made.notes or made.job) and "download" not in request.GET):
        return render(request, "exchange/export.html", {"export": made, "job": made.job})
    return FileResponse(io.BytesIO(made.content), as_attachment=True, filename=made.name)


@facility_view(Role.DESIGNER)
def preview(request: Request, facility: Facility, pk: int) -> HttpResponse:
    return _pending(request, facility, pk)


def preview_new(request: Request, pk: int) -> HttpResponse:
    importing.require_importer(request.user, None)
    return _pending(request, None, pk)


def _pending(request: Request, facility: Facility | None, pk: int) -> HttpResponse:
    start = redirect("exchange", facility.pk) if facility else redirect("import_new")
    pending = PendingImport.objects.filter(pk=pk, user=request.user, facility=facility).first()
    if pending is None:
        messages.warning(request, _("That import is finished or has expired. Choose a file."))
        return start
    if pending.applied:
        return _imported(request, pending, facility)
    if "cancel" in request.POST:
        pending.delete()
        return start
    if "again" in request.POST:
        importing.answer(pending, pending.answers)
        return redirect(pending)
    if "apply" not in request.POST:
        return _show(request, pending)
    try:
        result = importing.apply(request.user, pending, request.POST["apply"])
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(pending)
    return redirect(pending) if isinstance(result, Job) else _imported(request, pending, result)


def _imported(request: Request, pending: PendingImport, facility: Facility | None) -> HttpResponse:
    pending.delete()
    messages.success(request, _("%(name)s is imported.") % {"name": pending.name})
    return redirect(facility or "facilities")


def _show(request: Request, pending: PendingImport) -> HttpResponse:
    shown = importing.preview(request.user, pending)
    if isinstance(shown, Job):
        return render(request, "exchange/preview.html", {"pending": pending, "job": shown})
    context: dict[str, Any] = {"pending": pending, "problems": shown.problems}
    text = format_of(pending.name).extension == ".csv"
    if survey := shown.survey or (Survey() if text and shown.problems else None):
        form = MappingForm(posted(request), survey, options_of(pending), not pending.facility, text)
        if form.is_valid():
            importing.answer(pending, form.answers())
            return redirect(pending)
        unknown = not all(heading.known for heading in survey.headings)
        asking = survey.questions or survey.divider or not survey.headings
        context |= {"form": form, "open": asking}
        if form.errors or (unknown and "columns" not in (pending.answers or {})):
            context |= {"unmapped": not form.errors, "open": True}
            return render(request, "exchange/preview.html", context)
    if not shown.problems:
        most = None if "all" in request.GET else ROWS_ON_A_PAGE
        context |= {
            "preview": shown,
            "page": page_of(request, shown.changes, ROWS_ON_A_PAGE),
            "files": shown.files[:most],
            "distances": shown.distances[:most],
        }
    return render(request, "exchange/preview.html", context)
