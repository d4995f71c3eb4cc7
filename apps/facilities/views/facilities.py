"""The pages of a facility as a whole."""

import io
import re
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts.models import Role
from apps.facilities import editing, lifecycle
from apps.facilities.access import Request, facilities_of, facility_view, require_creator
from apps.facilities.browsing import download_name, page_of, search_text
from apps.facilities.drafts import plan_file
from apps.facilities.editor.forms import ItemForm, PartForm
from apps.facilities.editor.views.base import conflict, posted, posted_version
from apps.facilities.forms import CopyForm, SettingsForm, UploadForm
from apps.facilities.late_findings import inspect_for_page
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.messages import Refusal
from telegrams.plan.model import FORMAT, Plan, Settings


@require_safe
def facilities(request: Request) -> HttpResponse:
    found = facilities_of(request.user).order_by("name", "pk")
    if text := search_text(request):
        found = found.filter(name__icontains=text) | found.filter(main_number__icontains=text)
    return render(request, "facilities/list.html", {"page": page_of(request, found)})


def upload(request: Request) -> HttpResponse:
    require_creator(request.user)
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            return redirect(lifecycle.upload_plan(request.user, form.cleaned_data["plan"]))
        except Refusal as refusal:
            form.add_error("plan", ValidationError(str(refusal).splitlines()))
    return render(request, "facilities/upload.html", {"form": form})


def new(request: Request) -> HttpResponse:
    require_creator(request.user)
    form = ItemForm(Plan, SettingsForm, (), {"format": FORMAT}, posted(request))
    if request.method == "POST" and isinstance(plan := form.item(), Plan):
        return redirect(lifecycle.create_facility(request.user, plan))
    return render(request, "facilities/settings.html", {"form": form, "title": _("New facility")})


@require_safe
@facility_view()
def overview(request: Request, facility: Facility) -> HttpResponse:
    counts = {name: t.objects.filter(facility=facility).count() for name, t in tables().items()}
    return render(request, "facilities/overview.html", {"counts": counts})


@facility_view(Role.DESIGNER)
def settings(request: Request, facility: Facility) -> HttpResponse:
    return settings_page(request, SettingsForm, _("Settings"))


def settings_page(
    request: Request,
    form_class: type[PartForm],
    title: str,
    template: str = "facilities/settings.html",
    **context: Any,
) -> HttpResponse:
    """Edit some of the facility's settings. The view must require the designer's role."""
    facility = request.facility
    form = ItemForm(Settings, form_class, (), facility.settings().data(), posted(request))
    version = facility.settings_version
    if request.method != "POST":
        if inspection := inspect_for_page(request, facility.settings()):
            form.show(inspection.findings)
        form.focus(request.GET.get("field", ""))
    else:
        version = posted_version(request)
        if isinstance(changed := form.item(), Settings):
            try:
                editing.change_settings(request.user, facility, version, changed)
            except editing.Stale as stale:
                version, context = stale.version, context | conflict(stale, changed)
            else:
                messages.success(request, _("%(name)s is saved.") % {"name": changed.name})
                return redirect(request.path)
    context |= {"form": form, "title": title, "version": version}
    return render(request, template, context)


@facility_view()
def copy(request: Request, facility: Facility) -> HttpResponse:
    require_creator(request.user)
    form = CopyForm(posted(request), initial={"name": facility.name})
    if form.is_valid():
        try:
            name = form.cleaned_data["name"]
            return redirect(lifecycle.copy_facility(request.user, facility, name))
        except Refusal as refusal:
            form.add_error("name", str(refusal))
    return render(request, "facilities/copy.html", {"form": form})


@facility_view(Role.DESIGNER)
def remove(request: Request, facility: Facility) -> HttpResponse:
    refused = None
    if request.method == "POST":
        try:
            lifecycle.remove_facility(request.user, facility)
        except Refusal as refusal:
            refused = refusal
        else:
            messages.success(request, _("%(name)s is removed.") % {"name": facility.name})
            return redirect("facilities")
    return render(request, "facilities/remove.html", {"refusal": refused})


@require_safe
@facility_view()
def download(request: Request, facility: Facility) -> FileResponse:
    name = download_name(facility.name, ".json")
    return FileResponse(io.BytesIO(plan_file(facility)), as_attachment=True, filename=name)


@require_safe
@facility_view()
def find(request: Request, facility: Facility) -> HttpResponse:
    """From a finding to its field; for those who cannot edit, to its object."""
    section, label, field = (request.GET.get(key, "") for key in ("section", "object", "field"))
    designer, query = Role.DESIGNER in request.roles, "?" + urlencode({"field": field})
    if section not in tables():
        view = "etcs_settings" if field.startswith("etcs") else "facility_settings"
        return redirect(reverse(view, args=[facility.pk]) + query if designer else facility)
    rows = tables()[section].objects.filter(facility=facility, label=label.replace("\0", ""))
    if (row := rows.first()) is None:
        messages.warning(request, _("%(name)s is no longer in the draft.") % {"name": label})
        return redirect(facility)
    if designer and (packet := re.fullmatch(r"packets\.([0-9]{1,6})", field)):
        return redirect("packets:edit", facility.pk, row.pk, packet[1])
    if designer and field:
        return redirect(reverse(f"{section}:edit", args=[facility.pk, row.pk]) + query)
    return redirect(row)
