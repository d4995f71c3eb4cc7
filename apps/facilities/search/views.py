"""The page that searches a whole facility."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.models import Facility
from apps.facilities.search.matching import search_plan

MOST_REVISIONS = 20


@require_safe
@facility_view()
def search(request: Request, facility: Facility) -> HttpResponse:
    text = search_text(request, "anything")
    revisions: Any = facility.revisions.order_by("-number")
    for word in text.split():
        revisions = revisions.filter(Q(note__icontains=word) | Q(description__icontains=word))
    context = {
        "text": text,
        "page": page_of(request, search_plan(kept_draft(facility).plan, text)),
        "revisions": revisions[:MOST_REVISIONS] if text else [],
    }
    return render(request, "facilities/search/results.html", context)
