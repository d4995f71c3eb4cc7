"""The reviewer's screen: a revision's changes, warnings and questions."""

import io
from functools import partial
from typing import Any

from django.db.models import Q
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from apps.facilities.access import Request
from apps.facilities.browsing import download_name, page_of, search_text
from apps.review import comparing, deciding, papers, points
from apps.review.enclosures import contributors
from apps.review.models import Comment, PlanChange, Revision
from apps.review.views.answers import save_answers
from apps.review.views.drawings import as_download
from apps.review.views.forms import CommentForm
from apps.review.views.frame import Frame, attempt, revision_view
from apps.review.views.warnings import context_of, listed
from telegrams.plan.compare import differences
from telegrams.printouts.pdf import pdf

CHANGES_A_PAGE = 25


@require_safe
@revision_view()
def changes(request: Request, revision: Revision) -> HttpResponse:
    frame = Frame(request, revision)
    found = points.files_to_review(revision)
    if text := search_text(request):
        found = found.filter(Q(name__icontains=text) | Q(group__icontains=text))
    page = page_of(request, found, CHANGES_A_PAGE)
    changed = {e.name: e for e in revision.file_changes.filter(name__in=[row.name for row in page])}
    altered = [each for each in changed.values() if each.before_id and each.after_id]
    shown = dict(
        zip([e.name for e in altered], comparing.differences_of(revision, altered), strict=True)
    )
    since = revision.base.number if revision.base else 0
    returns = Comment.objects.filter(
        returns=True,
        revision__facility=revision.facility,
        revision__number__range=(since + 1, revision.number),
    )
    return frame.page(
        "changes",
        page=page,
        rows=[
            (each, changed.get(each.name), shown.get(each.name), frame.left.get(each.name))
            for each in page
        ],
        returned=returns.select_related("revision").order_by("pk").last(),
        panels=[html for each in contributors() if (html := each.panel(request, revision))],
    )


@require_safe
@revision_view()
def plan(request: Request, revision: Revision) -> HttpResponse:
    found = revision.plan_changes.order_by("pk")
    if text := search_text(request):
        found = found.filter(label__icontains=text)
    page = page_of(request, found, 50)
    return Frame(request, revision).page("plan", page=page, objects=[*map(changed_object, page)])


@require_safe
@revision_view()
def plan_file(request: Request, revision: Revision) -> FileResponse:
    name = download_name(f"{revision.name} {revision}", ".json")
    return FileResponse(io.BytesIO(revision.plan.read()), as_attachment=True, filename=name)


@require_safe
@revision_view()
def files(request: Request, revision: Revision) -> HttpResponse:
    found = revision.files.order_by("pk")
    if text := search_text(request):
        found = found.filter(Q(name__icontains=text) | Q(group__icontains=text))
    return Frame(request, revision).page("files", page=page_of(request, found))


@revision_view()
def warnings(request: Request, revision: Revision) -> HttpResponse:
    if request.method == "POST":
        save_answers(request, revision)
        return redirect(request.get_full_path())
    page = page_of(request, listed(points.finding_rows(revision)))
    frame = Frame(request, revision)
    return frame.page("warnings", page=page, **context_of(frame.answers, list(page)))


@require_safe
@revision_view()
def check_report(request: Request, revision: Revision) -> FileResponse:
    name = download_name(f"{revision.name} {revision}", "-check-report.pdf")
    content = io.BytesIO(pdf([papers.check_report_of(revision)]))
    return FileResponse(content, as_attachment=True, filename=name)


@revision_view()
def questions(request: Request, revision: Revision) -> HttpResponse:
    if request.method == "POST":
        save_answers(request, revision)
        return redirect(request.path)
    frame = Frame(request, revision)
    box, agenda = frame.answers.box, revision.agenda or {}
    return frame.page(
        "questions",
        points=[box(points.QUESTIONS, e["key"], points.point_from(e)) for e in revision.questions],
        enclosures=[
            box(points.ENCLOSURES, point.key, vars(point) | {"documents": documents})
            for point, documents in points.enclosure_points(revision)
        ],
        untouched=[*map(points.point_from, agenda.get("untouched", ()))],
    )


@require_safe
@revision_view()
def enclosure(request: Request, revision: Revision, pk: int) -> FileResponse:
    row = get_object_or_404(revision.enclosures, pk=pk)
    return as_download(row.content.read(), row.name)


@revision_view()
def comments(request: Request, revision: Revision) -> HttpResponse:
    form = CommentForm(request.POST if request.method == "POST" else None)
    if attempt(form, partial(deciding.comment, request.user, revision)):
        return redirect(request.path)
    page = page_of(request, revision.comments.order_by("-pk"))
    return Frame(request, revision).page("comments", page=page, comments=page, form=form)


def changed_object(change: PlanChange) -> tuple[PlanChange, Any]:
    return change, differences(change.before, change.after)
