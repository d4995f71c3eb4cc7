"""What the code table asks the server while it is being edited. Nothing is stored."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.models import Role
from apps.balise_groups.atc.forms import GroupForm
from apps.balise_groups.atc.railway_context import read_as
from apps.coders.wiring import coder_named
from apps.facilities.access import Request, facility_view
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.models import Facility
from telegrams.derive.aspects import row_meanings
from telegrams.derive.targets import SuggestedDistance, offer
from telegrams.network.network import network_of
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout


@require_POST
@facility_view(Role.DESIGNER)
def sheet(request: Request, facility: Facility) -> HttpResponse:
    form = GroupForm({}, request.POST)
    if form.errors:
        return JsonResponse({"refusal": form.errors[0]})
    return JsonResponse(form.display(coder_named(facility, form.typed("coder"))))


@require_POST
@facility_view(Role.DESIGNER)
def offers(request: Request, facility: Facility) -> HttpResponse:
    """The distance to the next main signal: for each aspect, and under "" for the group.

    `read` says for each row what it is taken to stand for, and to lead to.
    """
    form = GroupForm({}, request.POST)
    form.main.is_valid()
    given = form.main.cleaned_data
    if not all(given.get(key) for key in ("track", "km", "direction")):
        return JsonResponse({"offers": []})
    place = {"km": Km.parse(given["km"]), "direction": given["direction"]}
    group = form.readable().model_copy(update=place)
    own = request.POST.get("stored", "")
    draft = kept_draft(facility)
    pk = int(own) if own.isascii() and own.isdigit() and len(own) < 19 else 0
    stored = draft.stored("atc_groups", pk)
    others = tuple(each for each in draft.plan.atc_groups if each is not stored)
    network = network_of(Layout(draft.plan.model_copy(update={"atc_groups": (*others, group)})))
    aspects = dict.fromkeys(["", *(row.aspect for row in group.rows)])
    found = [(each, made) for each in aspects if (made := offer(network, group, each))]
    return JsonResponse(
        {
            "offers": [(aspect, _offer(made)) for aspect, made in found],
            "read": [read_as(group, each) for each in row_meanings(network, group)],
        }
    )


def _offer(made: SuggestedDistance) -> dict[str, Any]:
    label = (
        _("Use %(values)s, to the signal of %(target)s")
        if made.target.exact
        else _("Use %(values)s, to balise A of %(target)s")
    )
    values = str(made.text)
    return {"text": values, "label": label % {"values": values, "target": made.target.group.label}}
