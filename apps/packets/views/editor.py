"""The page on which one hand-entered packet is edited."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.models import Role
from apps.balise_groups.models import EtcsGroup
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.editor.views.base import conflict, posted_version
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.late_findings import inspect_for_page
from apps.facilities.models import Facility
from apps.packets.forms import PacketForm
from apps.packets.placing import found_again, version_of, with_packet
from apps.packets.telegram_space import TelegramSpace, Usage, room_for
from apps.packets.views.listing import gone
from telegrams.messages import Refusal, msg
from telegrams.plan import etcs


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def edit(
    request: Request, facility: Facility, pk: int, index: int | None = None, copy: bool = False
) -> HttpResponse:
    """The packet at `index`, a copy of it, or without `index` a new one."""
    if request.method == "POST":
        return _posted(request, pk, None if copy else index)
    row = get_object_or_404(EtcsGroup, facility=facility, pk=pk)
    group, version = row.item(), version_of(facility)
    if version is None:
        messages.warning(request, _("Give the facility an ETCS system version first."))
        return redirect(row)
    if index is not None and index >= len(group.packets):
        return gone(request, row)
    form = PacketForm.opened(version, "" if index is None else group.packets[index])
    return _page(request, row, group, None if copy else index, form, version=row.version)


@require_POST
@facility_view(Role.DESIGNER)
def refresh(request: Request, facility: Facility, pk: int) -> HttpResponse:
    """The part of the page that follows the typing. Stores nothing."""
    row = get_object_or_404(EtcsGroup, facility=facility, pk=pk)
    if (version := version_of(facility)) is None:
        return HttpResponse(status=409)
    form = PacketForm.posted(version, request.POST)
    usage = _usage(form, TelegramSpace.loaded(request.POST.get("room", "")))
    context = {"row": row, "packet": form, "usage": usage, "tried": "tried" in request.POST}
    return render(request, "packets/sheet.html", context)


def _posted(request: Request, pk: int, index: int | None) -> HttpResponse:
    facility, data = request.facility, request.POST
    row = EtcsGroup.objects.filter(facility=facility, pk=pk).first()
    etcs_version = version_of(facility)
    if row is None or etcs_version is None:
        cause = editing.Stale(None, 0) if etcs_version else None
        return render(request, "packets/homeless.html", {"stale": cause, "text": data.get("text")})
    form, group = PacketForm.posted(etcs_version, data), row.item()
    if index is not None:
        count = data.get("count", "")
        known = len(group.packets) if count == str(len(group.packets)) else -1
        index = found_again(group.packets, index, data.get("original", ""), known)
    context: dict[str, Any] = {"version": posted_version(request), "tried": True}
    try:
        if data.get("etcs_version") != etcs_version:
            raise Refusal(
                msg(
                    "The facility's ETCS version has changed to {version}. Check every field, "
                    "and save again.",
                    version=etcs_version,
                )
            )
        changed = with_packet(group, index, form.line())
        editing.change_item(request.user, facility, pk, context["version"], changed)
    except editing.Stale as stale:
        context |= {"version": stale.version, **conflict(stale, changed)}
    except Refusal as refusal:
        context["errors"] = [refusal.message]
    else:
        messages.success(request, _("%(name)s is saved.") % {"name": row.label})
        if "close" in data:
            return redirect(row.get_absolute_url() + "#packets")
        return redirect(_url(row, len(group.packets) if index is None else index))
    return _page(request, row, group, index, form, **context)


def _page(
    request: Request,
    row: EtcsGroup,
    group: etcs.EtcsGroup,
    index: int | None,
    form: PacketForm,
    **context: Any,
) -> HttpResponse:
    inspection = inspect_for_page(request, group)
    findings = inspection.findings if inspection else []
    own = [each for each in findings if each.field in (f"packets.{index}", "packets")]
    context |= {
        "row": row,
        "packet": form,
        "action": _url(row, index),
        "original": "" if index is None else group.packets[index],
        "count": len(group.packets),
        "usage": _usage(
            form, room_for(kept_draft(request.facility).plan, group, index, form.version)
        ),
        "form": {
            "errors": context.get("errors"),
            "findings": [each for each in own if each.message != form.problem],
        },
    }
    return render(request, "packets/editor.html", context)


def _usage(form: PacketForm, room: TelegramSpace) -> Usage:
    return (
        Usage(room, form.sheet.bits, form.sheet.complete) if form.sheet else Usage(room, 0, False)
    )


def _url(row: EtcsGroup, index: int | None) -> str:
    if index is None:
        return reverse("packets:new", args=[row.facility_id, row.pk])
    return reverse("packets:edit", args=[row.facility_id, row.pk, index])
