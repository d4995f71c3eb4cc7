"""The list of simulations, and starting one on the draft."""

from functools import partial

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of
from apps.facilities.checking import draft_design
from apps.facilities.editor.views.base import posted, posted_version
from apps.facilities.models import Facility
from apps.jobs.models import Job
from apps.review.views.frame import attempt
from apps.simulation import drafts
from apps.simulation.models import Run
from apps.simulation.prefaces import preface_of, write_preface
from apps.simulation.views.cases import choose
from apps.simulation.views.forms import PrefaceForm
from telegrams.messages import Refusal


@require_safe
@facility_view()
def simulations(request: Request, facility: Facility) -> HttpResponse:
    found = facility.simulations.select_related("revision").defer("summary", "revision__questions")
    active = facility.jobs.filter(kind=drafts.KIND, state__in=[Job.State.QUEUED, Job.State.RUNNING])
    chosen = Run.objects.filter(simulation__standard=False, number=1)
    found = found.prefetch_related(Prefetch("runs", chosen, to_attr="chosen"))
    context = {
        "page": page_of(request, found.order_by("-pk")),
        "has_routes": drafts.has_routes(facility),
        "active": active.select_related("user").order_by("pk"),
    }
    return render(request, "simulation/list.html", context)


@require_POST
@facility_view(Role.DESIGNER)
def run_all(request: Request, facility: Facility) -> HttpResponse:
    try:
        return to_job(drafts.start(request.user, facility))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("simulations", facility.pk)


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def run_case(request: Request, facility: Facility) -> HttpResponse:
    return choose(
        request,
        draft_design(facility),
        lambda case: to_job(drafts.start(request.user, facility, [case])),
        partial(render, request, "simulation/case.html"),
    )


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def preface(request: Request, facility: Facility) -> HttpResponse:
    initial = preface_of(request.user, facility, facility.version)
    form = PrefaceForm(posted(request), initial=initial)
    if attempt(form, partial(write_preface, request.user, facility, posted_version(request))):
        messages.success(request, _("The texts are saved, and go into the next report."))
        return redirect("simulations", facility.pk)
    return render(request, "simulation/preface.html", {"form": form})


@require_safe
@facility_view()
def waiting(request: Request, facility: Facility, pk: int) -> HttpResponse:
    """Shows the progress, and then leads on to the result."""
    job = get_object_or_404(facility.jobs, pk=pk, kind=drafts.KIND)
    if job.state != Job.State.DONE:
        return render(request, "simulation/waiting.html", {"job": job})
    if number := job.parameters.get("revision"):
        return redirect("revision_simulation", facility.pk, number)
    simulation = get_object_or_404(facility.simulations, job=job)
    if not simulation.standard and (simulation.run_count, simulation.refused_count) == (1, 0):
        return redirect("simulation_run", facility.pk, simulation.pk, 1)
    return redirect(simulation)


def to_job(job: Job) -> HttpResponse:
    return redirect("simulation_job", job.facility_id, job.pk)
