"""Reordering and removing a group's hand-entered packets."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.models import Role
from apps.balise_groups.models import EtcsGroup
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.editor.views.base import posted_version
from apps.facilities.models import Facility
from apps.packets.placing import with_packets
from telegrams.messages import Refusal


@require_POST
@facility_view(Role.DESIGNER)
def move(request: Request, facility: Facility, pk: int, index: int) -> HttpResponse:
    row = get_object_or_404(EtcsGroup, facility=facility, pk=pk)
    packets = list(row.item().packets)
    to = index + {"earlier": -1, "later": 1}.get(request.POST.get("to", ""), 0)
    if index >= len(packets):
        return gone(request, row)
    if 0 <= to < len(packets):
        packets.insert(to, packets.pop(index))
    return _store(request, row, packets)


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def remove(request: Request, facility: Facility, pk: int, index: int) -> HttpResponse:
    row = get_object_or_404(EtcsGroup, facility=facility, pk=pk)
    packets = list(row.item().packets)
    if index >= len(packets):
        return gone(request, row)
    text = packets.pop(index)
    if request.method == "POST":
        return _store(request, row, packets)
    return render(request, "packets/remove.html", {"row": row, "text": text})


def gone(request: Request, row: EtcsGroup) -> HttpResponse:
    messages.warning(request, _("The group no longer has that packet."))
    return redirect(row)


def _store(request: Request, row: EtcsGroup, packets: list[str]) -> HttpResponse:
    try:
        group = with_packets(row.item(), packets)
        editing.change_item(request.user, request.facility, row.pk, posted_version(request), group)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(row)
    messages.success(request, _("%(name)s is saved.") % {"name": row.label})
    return redirect(row.get_absolute_url() + "#packets")
