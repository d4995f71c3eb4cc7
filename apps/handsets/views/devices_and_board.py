"""The page of devices, and the commissioning board."""

from collections import Counter

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.models import Facility
from apps.handsets import devices
from apps.handsets.board import Status, board_of, history_of, unread_states
from apps.handsets.models import PartKind
from apps.handsets.release_files import offer_of
from apps.handsets.reporting import mismatches_of
from apps.review.keys import public_key
from apps.review.models import Release, Revision
from apps.review.views.frame import revision_view
from telegrams.messages import Refusal


class DeviceForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=devices.LONGEST_NAME)
    days = forms.IntegerField(
        label=_("Valid for (days)"), min_value=1, max_value=devices.MOST_DAYS, initial=90
    )


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def handsets(request: Request) -> HttpResponse:
    form, secret = DeviceForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        try:
            _device, secret = devices.register(request.user, **form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    context = {
        "form": form,
        "secret": secret,
        "key": public_key(),
        "server": request.build_absolute_uri("/"),
        "reached": devices.field_facilities(request.user),
        "page": page_of(request, devices.devices_seen_by(request.user)),
    }
    return render(request, "handsets/devices.html", context)


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    device = devices.revoke(request.user, pk)
    messages.success(request, _("The device %(name)s is revoked.") % {"name": device.name})
    return redirect("handsets")


@require_safe
@facility_view()
def commissioning(request: Request, facility: Facility) -> HttpResponse:
    if release := _live(facility).first():
        return redirect("board", facility.pk, release.revision.number)
    return render(request, "handsets/no_release.html")


@require_safe
@revision_view()
def board(request: Request, revision: Revision) -> HttpResponse:
    release = get_object_or_404(Release, revision=revision)
    entries = board_of(offer_of(release))
    counts = Counter(entry.status for entry in entries)
    status, kind, text = request.GET.get("status"), request.GET.get("kind"), search_text(request)
    shown = [
        entry
        for entry in sorted(entries, key=lambda entry: entry.status != Status.WRONG)
        if (not status or entry.status == status)
        and (not kind or entry.kind == kind)
        and (not text or entry.mentions(text))
    ]
    context = {
        "release": release,
        "others": _live(revision.facility).exclude(pk=release.pk),
        "counts": [(each, counts[each]) for each in Status],
        "kinds": list(PartKind),
        "page": page_of(request, shown),
    }
    return render(request, "handsets/board.html", context)


@require_safe
@revision_view()
def history(request: Request, revision: Revision) -> HttpResponse:
    """Of the coder that `name` names, or of that group's `balise`."""
    offer = offer_of(get_object_or_404(Release, revision=revision))
    asked = request.GET.get("name"), request.GET.get("balise", "")
    entry = next((each for each in board_of(offer) if (each.name, each.balise) == asked), None)
    if entry is None:
        raise Http404
    page = page_of(request, history_of(offer, entry))
    rows = [
        (row, mismatches_of(row), row.reviewed_in == offer.files[row.file].reviewed_in)
        for row in page
    ]
    parts = [(part, unread_states(offer, part)) for part in entry.parts]
    context = {"release": offer.release, "entry": entry, "parts": parts, "page": page, "rows": rows}
    return render(request, "handsets/history.html", context)


def _live(facility: Facility) -> QuerySet[Release]:
    """The one in service comes first, since it is older than all that await their day."""
    live = facility.releases.exclude(state=Release.State.SUPERSEDED)
    return live.select_related("revision").order_by("revision__number")
