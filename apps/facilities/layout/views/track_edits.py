"""The pages that split a track, move points and turn meetings into points. Each shows first what
would change."""

from functools import partial
from hashlib import sha256
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.checking import draft_design
from apps.facilities.editor.fields import AddressField
from apps.facilities.editor.views.base import posted
from apps.facilities.layout import edits
from apps.facilities.layout.meetings_form import MeetingsForm
from apps.facilities.models import Facility, Points, Track
from telegrams.messages import Refusal
from telegrams.network.editing.moving import move_points
from telegrams.network.editing.splitting import split_track
from telegrams.plan.km import Km

MOST_SHOWN = 200


class SplitForm(forms.Form):
    km = AddressField(label=_("Km"), help_text=_("The part below keeps the track's name."))
    new_name = forms.CharField(label=_("Name of the part above"), max_length=200)
    join_name = forms.CharField(
        label=_("Name of the join"),
        max_length=200,
        required=False,
        help_text=_("If empty, it is named after the two tracks."),
    )


class MoveForm(forms.Form):
    km = AddressField(label=_("New km of the toe"))


def split(request: Request, facility: Facility, pk: int) -> HttpResponse:
    row = get_object_or_404(Track, facility=facility, pk=pk)
    form, edit = SplitForm(posted(request), label_suffix=""), None
    if form.is_valid():
        given = form.cleaned_data | {"km": Km.parse(form.cleaned_data["km"])}
        edit = partial(split_track, track=row.label, **given)
    title = _("Split track %(name)s") % {"name": row.label}
    about = _("A join connects the two parts. Everything on the track stays where it lies.")
    return _page(request, form, edit, row.get_absolute_url(), title=title, about=about)


def move(request: Request, facility: Facility, pk: int) -> HttpResponse:
    row = get_object_or_404(Points, facility=facility, pk=pk)
    form, edit = MoveForm(posted(request), initial={"km": row.address}, label_suffix=""), None
    if form.is_valid():
        edit = partial(move_points, label=row.label, km=Km.parse(form.cleaned_data["km"]))
    title = _("Move the points %(name)s") % {"name": row.label}
    about = _("The end of the branch follows, and so do the routes. All else stays where it lies.")
    return _page(request, form, edit, row.get_absolute_url(), title=title, about=about)


def meetings(request: Request, facility: Facility) -> HttpResponse:
    form = MeetingsForm(draft_design(facility).network, posted(request))
    back = reverse("points:list", args=[facility.pk])
    if not form.meetings:
        messages.info(request, _("No tracks meet by a route alone, so there is nothing to turn."))
        return redirect(back)
    about = _(
        "The routes tell where the tracks meet, but not what is built there. A track is taken to "
        "end at a meeting if the plan has nothing on it beyond. If it goes on, give it its ends "
        "first."
    )
    edit = form.edit() if form.is_valid() else None
    return _page(request, form, edit, back, title=_("Turn meetings into points"), about=about)


def route(pattern: str, view: Any) -> URLPattern:
    guarded = require_http_methods(["GET", "POST"])(facility_view(Role.DESIGNER)(view))
    return path(pattern, guarded, name=view.__name__)


def _page(
    request: Request, form: forms.Form, edit: edits.Edit | None, back: str, **context: Any
) -> HttpResponse:
    """Only what the last preview showed is stored: the same answers, over the same draft."""
    facility = request.facility
    try:
        if edit and request.POST.get("apply") == _token(form, facility.version):
            edits.apply(request.user, facility, facility.version, edit)
            messages.success(request, _("The layout is changed."))
            return redirect(back)
        if edit:
            shown = edits.preview(facility, edit)
            context |= {"preview": shown, "token": _token(form, shown.version)}
    except Refusal as refusal:
        context["refusal"] = refusal
    context |= {"form": form, "back": back, "most": MOST_SHOWN, "outdated": "apply" in request.POST}
    return render(request, "facilities/layout/edit.html", context)


def _token(form: forms.Form, version: int) -> str:
    return f"{version}-{sha256(repr(form.cleaned_data).encode()).hexdigest()}"
