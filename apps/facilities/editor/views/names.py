"""The names that a field offers. A long list is not sent with the page, but when it is needed."""

from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.facilities.access import Request, facility_view
from apps.facilities.models import Facility
from apps.facilities.rows import tables

MOST_IN_PAGE = 100
PLACES = "places"


def name_list(facility: Facility, kind: str) -> dict[str, Any]:
    """Context for facilities/editor/names.html. `kind` is PLACES, or sections joined by "-"."""
    names = _names(facility, kind, MOST_IN_PAGE + 1)
    if len(names) > MOST_IN_PAGE:
        return {"kind": kind, "url": reverse("names", args=[facility.pk, kind])}
    return {"kind": kind, "names": names}


@require_safe
@facility_view()
def names(request: Request, facility: Facility, kind: str) -> HttpResponse:
    if kind != PLACES and not set(kind.split("-")) <= tables().keys():
        raise Http404
    return JsonResponse({"names": _names(facility, kind, None)})


def places_of(facility: Facility, most: int | None = None, but: int | None = None) -> list[str]:
    """Of ATC groups, other than the one whose key is `but`, and then of signal points."""
    groups, signals = (_rows(facility, section) for section in ("atc_groups", "signal_points"))
    found = [
        sorted(rows.values_list("place", flat=True).distinct()[:most])
        for rows in (groups.exclude(pk=but or 0), signals)
    ]
    return list(dict.fromkeys(place for places in found for place in places))


def _names(facility: Facility, kind: str, most: int | None) -> list[str]:
    """Sorted here, since the database would read every row to give the first few in order."""
    if kind == PLACES:
        return places_of(facility, most)
    return [
        label
        for section in dict.fromkeys(kind.split("-"))
        for _, label in sorted(_rows(facility, section).values_list("position", "label")[:most])
    ]


def _rows(facility: Facility, section: str) -> Any:
    return tables()[section].objects.filter(facility=facility)
