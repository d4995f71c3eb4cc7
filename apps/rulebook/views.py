from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.editor.views.base import Editor, posted
from apps.facilities.models import Dispensation, Facility
from apps.rulebook import dispensing
from apps.rulebook.chapters import Way, chapters
from apps.rulebook.forms import DispensationForm
from telegrams.messages import Refusal
from telegrams.plan.validation import InvalidPlan


@require_safe
def traceability(request: Request) -> HttpResponse:
    text, way = search_text(request), request.GET.get("way")
    found = [
        replace(chapter, entries=entries)
        for chapter in chapters()
        if (
            entries := tuple(
                entry
                for entry in chapter.entries
                if entry.mentions(text) and (way not in Way.values or way in entry.ways)
            )
        )
    ]
    return render(request, "rulebook/traceability.html", {"chapters": found, "ways": Way.choices})


@require_safe
@facility_view()
def dispensations(request: Request, facility: Facility, pk: int | None = None) -> HttpResponse:
    """All of them, or the one that a finding points at."""
    rows = Dispensation.objects.filter(facility=facility).order_by("position")
    page = page_of(request, rows if pk is None else [get_object_or_404(rows, pk=pk)])
    in_force = dispensing.in_force(facility)
    context = {"page": page, "rows": [(row, in_force.get(row.label)) for row in page], "one": pk}
    return render(request, "rulebook/dispensations.html", context)


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def record(request: Request, facility: Facility) -> HttpResponse:
    section, label, mark = (request.GET.get(k, "") for k in ("section", "object", "fingerprint"))
    form = DispensationForm(posted(request))
    try:
        if form.is_valid():
            try:
                dispensing.record(request.user, facility, section, label, mark, **form.cleaned_data)
            except InvalidPlan as invalid:
                for fault in invalid.faults:
                    field = fault.field if fault.field in form.fields else None
                    form.add_error(field, str(fault.cause))
            else:
                messages.success(request, _("The dispensation is recorded."))
                return redirect("dispensations:list", facility.pk)
        context: dict[str, object] = {
            "findings": [dispensing.waivable(facility, section, label, mark)]
        }
    except Refusal as refusal:
        context = {"refusal": refusal}
    return render(request, "rulebook/record.html", context | {"form": form})


class _Removal(Editor):
    model = Dispensation


remove = require_POST(facility_view(Role.DESIGNER)(_Removal().remove))
