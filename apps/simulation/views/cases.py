"""Choosing a case: the same form for the draft and for a revision."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.facilities.access import Request
from apps.facilities.editor.views.base import posted
from apps.simulation.models import Run
from apps.simulation.views.forms import CaseForm
from telegrams.derive.design import Design
from telegrams.messages import Refusal
from telegrams.simulation.case import Case
from telegrams.simulation.choices import Choices
from telegrams.simulation.routes import standard_routes


def choose(
    request: Request,
    design: Design,
    take: Callable[[Case], HttpResponse],
    show: Callable[[dict[str, Any]], HttpResponse],
) -> HttpResponse:
    """The query names the `route`, and maybe the run that the case is to be `like`."""
    routes = standard_routes(design.layout)
    name = request.GET.get("route") or next(iter(routes), "")
    context: dict[str, Any] = {"routes": list(routes), "route": name}
    if name not in routes:
        gone = _("%(name)s is no longer in the draft.") % {"name": name[:200]}
        return show(context | {"refusal": gone if name else None})
    try:
        form = CaseForm(Choices(design, routes[name]), posted(request), _like(request, name))
        context["form"] = form
        if form.is_valid():
            return take(form.case)
    except Refusal as refusal:
        context["refusal"] = refusal
    return show(context)


def _like(request: Request, route: str) -> Case | None:
    pk = request.GET.get("like", "")
    if not (pk.isascii() and pk.isdigit() and len(pk) < 10):
        return None
    run = Run.objects.filter(simulation__facility=request.facility, route=route, pk=pk).first()
    return run.result.case if run else None
