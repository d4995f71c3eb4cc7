from functools import partial
from urllib.parse import urlencode

from django.http import HttpResponseBase
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.models import Facility
from apps.line_plan.schemes import of_draft
from apps.line_plan.serving import serve
from telegrams.plan.values import Item
from telegrams.printouts.document import TitleBlock


@require_safe
@never_cache
@gzip_page
@facility_view()
def line_plan(request: Request, facility: Facility) -> HttpResponseBase:
    def link(item: Item) -> str:
        query = urlencode({"section": item.section, "object": item.label})
        return f"{reverse('find', args=[facility.pk])}?{query}"

    scheme = of_draft(facility, request.GET.get("spacing") == "schematic")
    mover = reverse("line_plan_move", args=[facility.pk]) if Role.DESIGNER in request.roles else ""
    return serve(
        request,
        scheme,
        partial(TitleBlock.of, scheme.design.plan),
        link,
        facility=facility,
        mover=mover,
    )
