"""Adds and moves objects from the line plan, through the services that every page uses."""

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.models import Role
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.editor.views.base import has_proposed_groups, posted
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.layout.edits import change_points
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from apps.line_plan.additions import ADDITIONS
from apps.line_plan.panel import is_movable
from telegrams.diagram.marks import key_of
from telegrams.messages import Refusal, msg
from telegrams.network.editing.moving import destination
from telegrams.network.network import network_of
from telegrams.plan.topology import Points
from telegrams.plan.track import Located


@require_http_methods(["GET", "POST"])
@never_cache
@facility_view(Role.DESIGNER)
def add(request: Request, facility: Facility, kind: str) -> HttpResponse:
    """A page of its own, or with `?panel` the form for the drawing's panel, in JSON."""
    if kind not in ADDITIONS:
        raise Http404
    form = ADDITIONS[kind](network_of(kept_draft(facility).layout), posted(request))
    in_panel, refusal = "panel" in request.GET, None
    try:
        if form.is_valid():
            editing.add_items(request.user, facility, items := form.items())
            if in_panel:
                drawn = (key_of(item) for item in items if isinstance(item, Located))
                return _saved(facility, next(drawn, ""))
            messages.success(request, _("The layout is changed."))
            return redirect(facility)
    except Refusal as refused:
        refusal = refused
    context = {"form": form, "refusal": refusal, "in_panel": in_panel}
    if in_panel:
        return JsonResponse({"form": render_to_string("line_plan/addition.html", context, request)})
    return render(request, "line_plan/add.html", context)


@require_POST
@facility_view(Role.DESIGNER)
def move(request: Request, facility: Facility) -> HttpResponse:
    """`was` is the track and km that the drawing showed."""
    keys = ("section", "label", "was", "km")
    section, label, was, km = (request.POST.get(key, "").replace("\0", "") for key in keys)
    if section not in tables():
        raise Http404
    rows = list(tables()[section].objects.filter(facility=facility, label=label)[:2])
    try:
        if len(rows) > 1:
            raise Refusal(msg("Another object is also called {name}.", name=label))
        item = rows[0].item() if rows else None
        if item and not is_movable(item):
            raise Http404
        if item is None or was != f"{item.track} {item.km}":
            raise editing.Stale(item, 0)
        there = destination(network_of(kept_draft(facility).layout), item, km)
        change = change_points if isinstance(item, Points) else editing.change_item
        change(
            request.user,
            facility,
            rows[0].pk,
            rows[0].version,
            item.model_copy(update={"km": there}),
        )
    except Refusal as refusal:
        return JsonResponse({"problem": str(refusal)})
    return _saved(facility, key_of(item))


def _saved(facility: Facility, key: str) -> JsonResponse:
    """`key` is the mark to select, and `follows` tells that proposed groups may now be stale."""
    return JsonResponse({"saved": key, "follows": has_proposed_groups(facility)})
