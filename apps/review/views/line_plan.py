"""A revision's frozen plan as a line plan, with its changes from the base in red and green."""

from dataclasses import replace
from urllib.parse import urlencode

from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from apps.facilities.access import Request
from apps.line_plan import schemes
from apps.line_plan.serving import serve
from apps.review import papers
from apps.review.frozen import plan_of
from apps.review.models import Release, Revision
from apps.review.views.frame import Frame, revision_view
from telegrams.diagram.scheme import Scheme
from telegrams.plan.values import Item
from telegrams.printouts.document import TitleBlock


@require_safe
@revision_view()
def page(request: Request, revision: Revision) -> HttpResponse:
    return Frame(request, revision).page("line_plan")


@require_safe
@gzip_page
@revision_view()
def drawing(request: Request, revision: Revision) -> HttpResponseBase:
    def title_block() -> TitleBlock:
        release = Release.objects.filter(revision=revision).first()
        status = (release or revision).get_state_display()
        return replace(papers.title_block(revision), status=status)

    def link(item: Item) -> str:
        """To its files; for a withdrawn group or any other object, to its changed values."""
        has_files = revision.files.filter(section=item.section, group=item.label).exists()
        view = "revision_files" if has_files else "revision_plan"
        address = reverse(view, args=[revision.facility_id, revision.number])
        return f"{address}?{urlencode({'q': item.label})}"

    scheme = scheme_of(revision)
    return serve(request, scheme, title_block, link, facility=request.facility, revision=revision)


def scheme_of(revision: Revision) -> Scheme:
    def make() -> Scheme:
        findings = [row.finding() for row in revision.findings.order_by("pk")]
        before = plan_of(revision.base) if revision.base else None
        return schemes.of_changes(before, plan_of(revision), findings)

    return schemes.kept(("revision", revision.pk), revision.digest, make)
