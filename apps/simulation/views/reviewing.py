"""The tab Simulation of a revision."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from apps.accounts.models import Role
from apps.facilities.access import Request
from apps.review.frozen import plan_of
from apps.review.models import Revision
from apps.review.points import QUESTIONS
from apps.review.views.answers import save_answers
from apps.review.views.frame import Frame, revision_view
from apps.simulation import revisions
from apps.simulation.scope import QUESTION, Scope, add_case, withdraw_case
from apps.simulation.views.cases import choose
from apps.simulation.views.forms import StatementForm
from apps.simulation.views.results import listing
from apps.simulation.views.starting import to_job
from telegrams.derive.design import derive
from telegrams.messages import Message
from telegrams.release.checklists import Point
from telegrams.simulation.case import Case


@require_http_methods(["GET", "POST"])
@revision_view()
def tab(request: Request, revision: Revision) -> HttpResponse:
    if request.method == "POST":
        save_answers(request, revision)
        return _back(revision)
    frame, scope = Frame(request, revision), Scope(revision)
    asked = (each for each in revision.questions if each["key"] == QUESTION)
    points = [Point(QUESTION, Message.from_json(each["text"])) for each in asked]
    context = {
        "frame": frame,
        "revision": revision,
        "tab": "simulation",
        "scope": scope,
        "points": [frame.answers.box(QUESTIONS, QUESTION, each) for each in points],
        "form": StatementForm(),
        "earlier": revision.simulations.defer("summary").order_by("-pk")[1:],
        **(listing(request, scope.latest) if scope.latest else {}),
    }
    return render(request, "simulation/revision.html", context)


@require_http_methods(["GET", "POST"])
@revision_view(Role.REVIEWER)
def add(request: Request, revision: Revision) -> HttpResponse:
    def take(case: Case) -> HttpResponse:
        add_case(request.user, revision, case)
        messages.success(request, _("The case is added, and waits in the designers' inboxes."))
        return _back(revision)

    return choose(
        request,
        derive(plan_of(revision)),
        take,
        lambda context: render(request, "simulation/case.html", context | {"revision": revision}),
    )


@require_POST
@revision_view(Role.REVIEWER)
def withdraw(request: Request, revision: Revision) -> HttpResponse:
    key, reason = (request.POST.get(name, "") for name in ("key", "reason"))
    withdraw_case(request.user, revision, key, reason)
    return _back(revision)


@require_POST
@revision_view(Role.DESIGNER)
def run(request: Request, revision: Revision) -> HttpResponse:
    return to_job(revisions.run_added(request.user, revision, request.POST.get("statement", "")))


def _back(revision: Revision) -> HttpResponse:
    return redirect("revision_simulation", revision.facility_id, revision.number)
