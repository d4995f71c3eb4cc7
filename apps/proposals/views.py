"""The pages of the two proposals and of the consequences. All three preview before they store."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.models import Role
from apps.facilities import editing
from apps.facilities.access import Request, facility_view, require
from apps.facilities.browsing import page_of
from apps.facilities.checking import taken_elsewhere
from apps.facilities.drafts import labels_of
from apps.facilities.editor.views.base import posted, posted_version
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.late_findings import is_large
from apps.facilities.models import Facility
from apps.line_plan import schemes
from apps.line_plan.serving import serve
from apps.proposals import services
from apps.proposals.forms import ChoicesForm, PlacingForm
from apps.proposals.previews import Preview
from telegrams.diagram.scheme import Scheme
from telegrams.messages import Refusal
from telegrams.plan.proposed import Placing
from telegrams.plan.validation import validated
from telegrams.printouts.document import TitleBlock
from telegrams.proposal.requests import Acceptance, ProposalRequest, Subject, outcome
from telegrams.reports.repeats import gathered

MOST_LISTED = 200


@require_http_methods(["GET", "HEAD", "POST"])
@facility_view()
def proposal(request: Request, facility: Facility, subject: Subject) -> HttpResponse:
    if request.method == "POST":
        require(request.user, facility, Role.DESIGNER)
    context: dict[str, Any] = {"subject": subject, "most": MOST_LISTED}
    given: dict[str, Any] = {"subject": subject}
    if subject == "etcs":
        form = context["form"] = ChoicesForm(request.GET, label_suffix="")
        form.fields["track"].widget.attrs |= {"list": "border-tracks", "size": 12}
        context["tracks"] = labels_of(facility, "tracks")[:MOST_LISTED]
        if not form.is_valid():
            return render(request, "proposals/proposal.html", context)
        given |= form.choices()
    try:
        asked = validated(ProposalRequest, given)
        if request.method == "POST" and (done := _act(request, asked, context)):
            return done
        context |= _shown(request, asked)
    except Refusal as refusal:
        context["refusal"] = refusal
    return render(request, "proposals/proposal.html", context)


@require_safe
@never_cache
@facility_view()
def drawing(request: Request, facility: Facility, name: str) -> HttpResponseBase:
    """`name` holds the request, since the viewer has the query to itself."""
    draft, others = kept_draft(facility), taken_elsewhere(facility)

    def make() -> Scheme:
        asked = ProposalRequest.model_validate_json(urlsafe_b64decode(name))
        return schemes.of_changes(draft.plan, outcome(draft.plan, asked, others).plan)

    try:
        stamp = name, draft.version, facility.changed, others
        scheme = schemes.kept(("proposal", facility.pk), stamp, make)
    except ValueError:
        raise Http404 from None
    block = partial(TitleBlock.of, scheme.design.plan)
    return serve(request, scheme, block, lambda item: f"#{item.section}-{item.label}")


@require_http_methods(["GET", "POST"])
@facility_view(Role.DESIGNER)
def placing(request: Request, facility: Facility) -> HttpResponse:
    settings, refusal = facility.settings(), None
    form = PlacingForm(settings.placing, posted(request))
    if form.is_valid():
        try:
            new = settings.model_copy(update={"placing": validated(Placing, form.cleaned_data)})
            editing.change_settings(request.user, facility, posted_version(request), new)
        except Refusal as refused:
            refusal = refused
        else:
            messages.success(request, _("The placing figures are saved."))
            return redirect("consequences", facility.pk)
    return render(request, "proposals/placing.html", {"form": form, "refusal": refusal})


def _act(request: Request, asked: ProposalRequest, context: dict[str, Any]) -> HttpResponse | None:
    """None if the acceptance is refused, which the page then says above a new preview."""
    facility, ticked = request.facility, request.POST.getlist("change")
    if "accept" not in request.POST:
        if is_large(facility):
            services.start_preview(request.user, facility, asked)
        return redirect(request.get_full_path())
    partly = request.POST["accept"] == "ticked"
    if partly and not ticked:
        context["unsaved"] = _("Nothing is ticked, so nothing was saved.")
        return None
    chosen = {"only" if partly else "take": ticked, "digest": request.POST.get("digest")}
    generate = request.POST["accept"] == "generate"
    try:
        acceptance = validated(Acceptance, asked.data() | chosen | {"generate": generate})
        job = services.accept(request.user, facility, posted_version(request), acceptance)
    except Refusal as refusal:
        context["unsaved"] = refusal
        return None
    if job is None or job.kind == "build":
        messages.success(request, _("The changes are saved as your own edit."))
    return redirect(job or request.path)


def _shown(request: Request, asked: ProposalRequest) -> dict[str, Any]:
    facility = request.facility
    shown = services.current_preview(facility, asked)
    if not isinstance(shown, Preview):
        return {"waiting": True, "work": shown}
    page = page_of(request, sorted(shown.changes, key=lambda each: not each.offered), MOST_LISTED)
    said = [each for each in shown.findings if each.severity != "info"]
    context = {
        "preview": shown,
        "page": page,
        "offered": [each for each in page if each.offered],
        "ordinary": [each for each in page if not each.offered],
        "verdict": list(gathered(said))[:MOST_LISTED],
        "has_tracks": bool(labels_of(facility, "tracks")),
    }
    if shown.ordinary_count and not is_large(facility):
        name = urlsafe_b64encode(asked.model_dump_json().encode()).decode()
        context["source"] = reverse("proposal_drawing", args=[facility.pk, name])
    return context
