import io
from collections.abc import Callable
from functools import partial
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of, search_text
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from apps.jobs.archive import FOLDER
from apps.printouts import printing
from apps.printouts.forms import PrintForm
from telegrams.messages import Refusal
from telegrams.network.network import network_of
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.drafts import PrintoutKind, Printouts
from telegrams.printouts.pdf import pdf
from telegrams.printouts.route_table import route_table

VOLUME = 200
"""The groups in one printout of a facility. A larger facility is printed in parts."""
SHOWN_ERRORS = 100


@require_safe
@facility_view()
def printouts(request: Request, facility: Facility) -> HttpResponse:
    groups = printing.groups_of(facility)
    text = search_text(request).casefold()
    found = [group for group in groups if text in group.label.casefold()]
    context = {
        "form": PrintForm(),
        "volumes": Paginator(groups, VOLUME),
        "page": page_of(request, found),
        "kinds": [(kind.value, kind.label) for kind in PrintoutKind],
    }
    return render(request, "printouts/list.html", context)


@require_safe
@facility_view()
def print_facility(request: Request, facility: Facility) -> HttpResponseBase:
    volume: Page[printing.PrintedGroup] = page_of(request, printing.groups_of(facility), VOLUME)
    name = facility.name
    if volume.has_other_pages():
        name += f" {volume.start_index()}–{volume.end_index()}"
    make = partial(printing.of_groups, facility, list(volume))
    return _printed(request, name, make, volumes=volume.paginator, volume=volume.number)


@require_safe
@facility_view()
def print_group(request: Request, facility: Facility, section: str, pk: int) -> HttpResponseBase:
    if section not in printing.SECTIONS:
        raise Http404
    row = get_object_or_404(tables()[section], facility=facility, pk=pk)
    return _printed(request, row.label, partial(printing.of_group, facility, row.item()), row=row)


@require_safe
@facility_view()
def print_routes(request: Request, facility: Facility) -> HttpResponseBase:
    draft = kept_draft(facility)
    table = route_table(network_of(draft.layout), TitleBlock.of(draft.plan))
    title = f"{facility.name}: {table.title}"
    if request.GET.get("format") == "pdf":
        name = download_name(title, f"-{FOLDER}.pdf")
        return FileResponse(io.BytesIO(pdf([table])), as_attachment=True, filename=name)
    context = {"title": title, "documents": [table], "pdf_url": "?format=pdf"}
    return render(request, "printouts/page.html", context)


def _printed(
    request: Request,
    name: str,
    make: Callable[[list[PrintoutKind], str], Printouts],
    **context: Any,
) -> HttpResponseBase:
    """The page, or the PDF if that is asked for. A PDF that would lack something that was asked
    for is sent only after the page has said why."""
    form = PrintForm(request.GET)
    context |= {"form": form, "title": _("Printouts: %(name)s") % {"name": name}}
    if form.is_valid():
        try:
            made = make(form.kinds(), form.cleaned_data["note"])
        except Refusal as refusal:
            return render(request, "printouts/draft.html", context | {"refusal": refusal})
        wanted = request.GET.get("format")
        if made.documents and (wanted == "rest" or (wanted == "pdf" and not made.withheld)):
            title = " ".join([name, form.cleaned_data["kind"], form.cleaned_data["note"]])
            file_name = download_name(title, f"-{FOLDER}.pdf")
            file = io.BytesIO(pdf(made.documents))
            return FileResponse(file, as_attachment=True, filename=file_name)
        context |= {
            "documents": made.documents,
            "findings": made.withheld[:SHOWN_ERRORS],
            "more_errors": len(made.withheld[SHOWN_ERRORS:]),
        }
    return render(request, "printouts/draft.html", context)
