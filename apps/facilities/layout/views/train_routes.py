"""The pages of the train routes that the draft's layout gives."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.facilities import models
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.rows import Row
from telegrams.derive.signals.balise_list import MOST_GROUPS
from telegrams.derive.signals.route_table import route_rows
from telegrams.network.network import network_of
from telegrams.network.routes import train_routes


@require_safe
@facility_view()
def route_list(request: Request, facility: models.Facility) -> HttpResponse:
    network, text = network_of(kept_draft(facility).layout), search_text(request).casefold()
    rows = [
        row
        for row in route_rows(network, forbidden=True)
        if text in row.route.name.casefold()
        or any(text in setting.name.casefold() for setting in row.route.settings)
    ]
    remarks = [*network.faults, *train_routes(network).remarks]
    context = {"page": page_of(request, rows), "remarks": remarks}
    return render(request, "facilities/train_routes.html", context)


@require_safe
@facility_view()
def one_route(request: Request, facility: models.Facility) -> HttpResponse:
    """The query has the `name`, since a found route has no row and so no number."""
    name = request.GET.get("name", "")
    rows = route_rows(network_of(kept_draft(facility).layout), forbidden=True)
    row = next((each for each in rows if each.route.name == name), None)
    if row is None:
        messages.error(request, _("%(name)s is no longer in the draft.") % {"name": name[:200]})
        return redirect("train_routes", facility.pk)
    ban, end = row.route.forbidden, row.route.exit
    context = {
        "row": row,
        "most": MOST_GROUPS,
        "ban": ban and _stored(models.ForbiddenRoute, facility, ban.label),
        "signal": end and _stored(models.SignalPoint, facility, end.label),
    }
    return render(request, "facilities/train_route.html", context)


def _stored(table: type[Row], facility: models.Facility, label: str) -> Row | None:
    return table.objects.filter(facility=facility, label=label).first()
