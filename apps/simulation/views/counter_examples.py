"""A refutation's counter-example as a run. The query names the finding."""

import io
from dataclasses import replace
from typing import Any

from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view, require
from apps.facilities.browsing import download_name
from apps.facilities.models import Facility
from apps.review import papers
from apps.review.models import Revision
from apps.review.views.frame import revision_view
from apps.simulation import counter_examples, drafts
from apps.simulation.counter_examples import Refuted
from apps.simulation.views.results import run_context
from apps.simulation.views.starting import to_job
from telegrams.messages import Refusal, msg
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.pdf import pdf
from telegrams.simulation.documents import counter_example
from telegrams.simulation.etcs.train import rule_in_a_run


@require_http_methods(["GET", "POST"])
@facility_view()
def of_draft(request: Request, facility: Facility) -> HttpResponseBase:
    """A POST runs it again as a job, so that it is kept with its documents."""
    if request.method == "POST":
        require(request.user, facility, Role.DESIGNER)
    try:
        refuted = _asked(request, counter_examples.in_draft(facility))
        if request.method == "POST":
            return to_job(drafts.start(request.user, facility, [refuted.case]))
        status = msg("Unreviewed draft, version {number}", number=facility.version)
        return _shown(
            request, refuted, replace(TitleBlock.of(refuted.checked.design.plan), status=status)
        )
    except Refusal as refusal:
        return _refused(request, refusal)


@require_safe
@revision_view()
def of_revision(request: Request, revision: Revision) -> HttpResponseBase:
    try:
        refuted = _asked(request, counter_examples.in_revision(revision))
        return _shown(request, refuted, papers.title_block(revision), revision=revision)
    except Refusal as refusal:
        return _refused(request, refusal)


def _asked(request: Request, found: list[Refuted]) -> Refuted:
    keys = ("rule", "section", "object", "field")
    for each in found:
        if all(getattr(each.finding, key) == request.GET.get(key, "") for key in keys):
            return each
    raise Refusal(msg("The proof has no such refutation. It may have been mended since the check."))


def _shown(
    request: Request, refuted: Refuted, title_block: TitleBlock, **context: Any
) -> HttpResponseBase:
    finding, run = refuted.finding, refuted.run()
    if request.GET.get("format") == "pdf":
        # Nobody has signed this run, whatever they have signed of the revision.
        document = counter_example(finding, run, replace(title_block, signatures=()))
        name = download_name(finding.object, "-counter-example.pdf")
        return FileResponse(io.BytesIO(pdf([document])), as_attachment=True, filename=name)
    rule = rule_in_a_run(refuted.refutation.claim)
    context |= run_context(request, run) | {
        "finding": finding,
        "claim": refuted.refutation.claim.title,
        "repeated": any(each.rule == rule for each in run.findings),
    }
    return render(request, "simulation/counter_example.html", context)


def _refused(request: Request, refusal: Refusal) -> HttpResponse:
    return render(request, "simulation/refused.html", {"refusal": refusal}, status=409)
