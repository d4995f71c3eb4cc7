"""A simulation's runs, one run with its chart, and the documents."""

import io
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import download_name, page_of, search_text
from apps.facilities.models import Facility
from apps.simulation.models import Simulation
from apps.simulation.storing import archive_of
from apps.simulation.views.forms import fits_the_form
from telegrams.findings import Finding
from telegrams.messages import Refusal
from telegrams.reports.repeats import GatheredFinding, gathered
from telegrams.simulation.case import train_text
from telegrams.simulation.chart import ZOOMS, Chart
from telegrams.simulation.documents import LIMITS, stem
from telegrams.simulation.journey import NOT_JUDGED
from telegrams.simulation.run import Run

RUNS_A_PAGE = 25
PLAN_FINDINGS = 20
DEFAULT_TRAIN = "BV/train"
"""Every run of such a train has this finding, so a list says it once."""


def simulation_view(view: Callable[..., Any]) -> Callable[..., Any]:
    def found(request: Request, facility: Facility, /, pk: int, **rest: Any) -> Any:
        simulation = get_object_or_404(facility.simulations, pk=pk)
        try:
            return view(request, simulation, **rest)
        except Refusal as refusal:
            return render(request, "simulation/refused.html", {"refusal": refusal}, status=409)

    return wraps(view)(require_safe(facility_view()(found)))


def listing(request: Request, simulation: Simulation) -> dict[str, Any]:
    """Context for simulation/runs.html. Runs with errors come first."""
    runs = simulation.runs.order_by("-errors", "number")
    if text := search_text(request):
        runs = runs.filter(route__icontains=text)
    page = page_of(request, runs, RUNS_A_PAGE)
    found = [run.result.findings for run in page]
    own = ([each for each in findings if each.rule != DEFAULT_TRAIN] for findings in found)
    return _about(simulation) | {
        "page": page,
        "common": dict.fromkeys(
            f.message for each in found for f in each if f.rule == DEFAULT_TRAIN
        ),
        "rows": [(run, *_parted(findings)) for run, findings in zip(page, own, strict=True)],
    }


@simulation_view
def simulation(request: Request, shown: Simulation) -> HttpResponse:
    return render(request, "simulation/simulation.html", listing(request, shown))


@simulation_view
def run(request: Request, shown: Simulation, number: int) -> HttpResponse:
    row = get_object_or_404(shown.runs, number=number)
    context = _about(shown) | run_context(request, row.result)
    context |= {
        "row": row,
        "stem": stem(number, row.result),
        "changeable": fits_the_form(row.result.case),
    }
    return render(request, "simulation/run.html", context)


def run_context(request: Request, shown: Run) -> dict[str, Any]:
    """For a run's chart, log and findings."""
    zoom = next((each for each in ZOOMS if request.GET.get("zoom") == str(each)), 1)
    judged, unjudged = _parted(shown.findings)
    return {
        "run": shown,
        "train": train_text(shown.train),
        "chart": Chart(shown, zoom),
        "zoom": zoom,
        "zooms": ZOOMS,
        "judged": judged,
        "unjudged": unjudged,
        "limits": LIMITS,
    }


@simulation_view
def document(request: Request, shown: Simulation, name: str) -> FileResponse:
    if not name.isprintable():
        raise Http404
    content = get_object_or_404(shown.documents, name=name).read()
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


@simulation_view
def archive(request: Request, shown: Simulation) -> FileResponse:
    name = download_name(shown.facility.name, f"-simulation-{shown.pk}.zip")
    return FileResponse(archive_of(shown), as_attachment=True, filename=name)


def _about(shown: Simulation) -> dict[str, Any]:
    entries = gathered(shown.result.findings)
    return {
        "simulation": shown,
        "plan_findings": entries[:PLAN_FINDINGS],
        "more_findings": sum(len(each.findings) for each in entries[PLAN_FINDINGS:]),
        "limits": LIMITS,
    }


def _parted(findings: Sequence[Finding]) -> tuple[list[GatheredFinding], list[GatheredFinding]]:
    """What was judged, and what could not be."""
    judged = [each for each in findings if each.rule != NOT_JUDGED]
    return gathered(judged), gathered(each for each in findings if each.rule == NOT_JUDGED)
