import io
from collections import Counter
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts.models import Role
from apps.exchange import importing
from apps.exchange.forms import FileForm, MappingForm
from apps.exchange.models import PendingImport
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of
from apps.facilities.drafts import load_plan
from apps.facilities.editor.pages import posted
from apps.facilities.models import Facility
from telegrams.exchange import register
from telegrams.exchange.formats import FORMATS, format_of
from telegrams.exchange.transfer import BadFile, Survey
from telegrams.exchange.vocabulary import SHEETS
from telegrams.exchange.workbook.writer import write_template
from telegrams.messages import Refusal

CHANGES_ON_A_PAGE = 50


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
            return redirect(importing.receive(request.user, facility, *form.upload()))
        except Refusal as refusal:
            form.add_error("file", str(refusal))
    return render(request, template, context | {"form": form})


@require_safe
def template(request: Request) -> FileResponse:
    return _attachment(write_template().content, _("Template"), ".xlsx")


@require_safe
@facility_view()
def export(request: Request, facility: Facility, kind: str, extension: str) -> HttpResponseBase:
    """A file that leaves something out is sent only after the page has said what."""
    extension = f".{extension}"
    writers: dict[tuple[str, str], Any] = {("plan", each.extension): each.write for each in FORMATS}
    for each in register.EXTENSIONS:
        writers["register", each] = partial(register.write_register, extension=each)
    if (kind, extension) not in writers:
        raise Http404
    try:
        exported = writers[kind, extension](load_plan(facility))
    except Refusal as refusal:
        return render(request, "exchange/export.html", {"refusal": refusal})
    if exported.notes and "download" not in request.GET:
        return render(request, "exchange/export.html", {"notes": exported.notes})
    ending = f"-register{extension}" if kind == "register" else extension
    return _attachment(exported.content, facility.name, ending)


def _attachment(content: bytes, title: str, ending: str) -> FileResponse:
    name = download_name(title, ending)
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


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
    if "cancel" in request.POST:
        pending.delete()
        return start
    if "apply" not in request.POST:
        return _show(request, pending)
    try:
        result = importing.apply(request.user, pending, request.POST["apply"])
    except BadFile:
        messages.error(request, _("Nothing has been imported."))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("%(name)s is imported.") % {"name": pending.name})
        return redirect(result)
    return redirect(pending)


def _show(request: Request, pending: PendingImport) -> HttpResponse:
    context: dict[str, Any] = {"pending": pending}
    text, shown = format_of(pending.name).extension == ".csv", None
    try:
        shown = importing.preview(request.user, pending)
        survey = shown.imported.survey
    except BadFile as bad:
        survey, context["problems"] = bad.survey or (Survey() if text else None), bad.problems
    if survey:
        options = importing.options_of(pending)
        form = MappingForm(posted(request), survey, options, pending.facility is None, text)
        if form.is_valid():
            importing.answer(pending, form.answers())
            return redirect(pending)
        unknown = not all(heading.known for heading in survey.headings)
        asking = survey.questions or survey.divider or not survey.headings
        context |= {"form": form, "open": asking}
        if form.errors or (unknown and "columns" not in (pending.answers or {})):
            return render(
                request,
                "exchange/preview.html",
                context | {"unmapped": not form.errors, "open": True},
            )
    if shown:
        changes = shown.changes
        page = page_of(request, changes, CHANGES_ON_A_PAGE)
        context |= {
            "preview": shown,
            "page": page,
            "changes": [(SHEETS.title(each.section), each) for each in page],
            "counts": Counter(
                "altered" if c.before and c.after else "added" if c.after else "removed"
                for c in changes
            ),
        }
    return render(request, "exchange/preview.html", context)
