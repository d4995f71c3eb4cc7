"""The reviewer's screen: a revision's changes, files, warnings and questions."""

import io
from functools import partial
from typing import Any

from django.db.models import Q
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from apps.balise_groups.atc.report import Report
from apps.facilities.access import Request
from apps.facilities.browsing import download_name, page_of, search_text
from apps.review import comparing, deciding, papers, ticking
from apps.review.enclosures import contributors
from apps.review.models import Comment, FileChange, PlanChange, Revision, RevisionFile
from apps.review.pages.forms import CommentForm
from apps.review.pages.frame import Frame, attempt, revision_view, save_ticks
from apps.review.pages.warnings import context_of, listed
from telegrams.messages import Message
from telegrams.plan.compare import differences
from telegrams.printouts.pdf import pdf
from telegrams.release.checklists import Point, checklist_of

CHANGES_A_PAGE = 25


@require_safe
@revision_view()
def changes(request: Request, revision: Revision) -> HttpResponse:
    frame = Frame(request, revision)
    found = revision.file_changes.order_by("pk")
    if text := search_text(request):
        found = found.filter(Q(name__icontains=text) | Q(group__icontains=text))
    page = page_of(request, found, CHANGES_A_PAGE)
    altered = [each for each in page if each.before_id and each.after_id]
    shown = dict(zip(altered, comparing.differences_of(revision, altered), strict=True))
    since = revision.base.number if revision.base else 0
    returns = Comment.objects.filter(
        returns=True,
        revision__facility=revision.facility,
        revision__number__range=(since + 1, revision.number),
    )
    return frame.page(
        "changes",
        page=page,
        rows=[(each, shown.get(each), frame.left.get(each.name)) for each in page],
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
    return Frame(request, revision).page("plan", page=page, objects=[*map(_object, page)])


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
def file(request: Request, revision: Revision, name: str) -> HttpResponseBase:
    if not name.isprintable():
        raise Http404
    change = revision.file_changes.filter(name=name).first()
    kept = revision.files.filter(name=name).first()
    if (row := kept or change) is None:
        raise Http404
    form = CommentForm(request.POST if "text" in request.POST else None)
    if attempt(form, partial(deciding.comment, request.user, revision, file=name)):
        return redirect(request.path + "#comments")
    if request.method == "POST" and not form.is_bound:
        save_ticks(request, revision)
        return _onwards(request, revision, name)
    printout = comparing.printout_of(kept) if kept else None
    if printout and request.GET.get("format") == "pdf":
        content = io.BytesIO(pdf([printout]))
        return FileResponse(content, as_attachment=True, filename=f"{name}.pdf")
    frame = Frame(request, revision)
    findings = revision.findings.filter(section=row.section, object=row.group).order_by("pk")
    objects = revision.plan_changes.filter(section=row.section, label=row.group)
    return frame.page(
        "changes" if change else "files",
        "file",
        file=row,
        document=printout,
        form=form,
        comments=revision.comments.filter(file=name).order_by("pk"),
        objects=[*map(_object, objects)],
        **context_of(revision, listed(findings, gather=False)),
        **(_proof(request, revision, kept) if kept else {}),
        **(_review_of(frame, change) if change else {}),
    )


@revision_view()
def warnings(request: Request, revision: Revision) -> HttpResponse:
    if request.method == "POST":
        save_ticks(request, revision)
        return redirect(request.get_full_path())
    page = page_of(request, listed(revision.findings.order_by("pk")))
    return Frame(request, revision).page("warnings", page=page, **context_of(revision, list(page)))


@require_safe
@revision_view()
def check_report(request: Request, revision: Revision) -> FileResponse:
    name = download_name(f"{revision.name} {revision}", "-check-report.pdf")
    content = io.BytesIO(pdf([papers.check_report_of(revision)]))
    return FileResponse(content, as_attachment=True, filename=name)


@revision_view()
def questions(request: Request, revision: Revision) -> HttpResponse:
    if request.method == "POST":
        save_ticks(request, revision)
        return redirect(request.path)
    frame = Frame(request, revision)
    points = [
        Point(
            q["key"], Message.from_json(q["text"]), q["detail"] and Message.from_json(q["detail"])
        )
        for q in revision.questions
    ]
    enclosures = revision.enclosures.select_related("author").order_by("pk")
    return frame.page(
        "questions",
        points=frame.boxes(ticking.QUESTIONS, ((each.key, each) for each in points)),
        enclosures=frame.boxes(ticking.ENCLOSURES, ((each.pk, each) for each in enclosures)),
    )


@require_safe
@revision_view()
def enclosure(request: Request, revision: Revision, pk: int) -> FileResponse:
    row = get_object_or_404(revision.enclosures, pk=pk)
    return FileResponse(io.BytesIO(row.content.read()), as_attachment=True, filename=row.name)


@revision_view()
def comments(request: Request, revision: Revision) -> HttpResponse:
    form = CommentForm(request.POST if request.method == "POST" else None)
    if attempt(form, partial(deciding.comment, request.user, revision)):
        return redirect(request.path)
    page = page_of(request, revision.comments.order_by("-pk"))
    return Frame(request, revision).page("comments", page=page, comments=page, form=form)


def _object(change: PlanChange) -> tuple[PlanChange, Any]:
    return change, differences(change.before, change.after)


def _review_of(frame: Frame, change: FileChange) -> dict[str, Any]:
    checklist = checklist_of(change.name, removed=change.after_id is None)
    others = frame.revision.file_changes.order_by("pk").values_list("name", flat=True)
    return {
        "change": change,
        "differences": change.before_id and comparing.differences_of(frame.revision, [change])[0],
        "checklist": checklist,
        "points": frame.boxes(change.name, ((each.key, each) for each in checklist.points)),
        "previous": others.filter(pk__lt=change.pk).last(),
        "following": others.filter(pk__gt=change.pk).first(),
    }


def _proof(request: Request, revision: Revision, file: RevisionFile) -> dict[str, Any]:
    coding = comparing.atc_coding(revision, file.group) if file.section == "atc_groups" else None
    if coding is None or not coding.group.rows:
        return {}
    report = Report(coding.group, coding)
    return {"report": report, "losses": page_of(request, report.losses)}


def _onwards(request: Request, revision: Revision, name: str) -> HttpResponse:
    """Once a file is done: to the next that is not, and after the last to the signing."""
    place = (revision.facility_id, revision.number)
    left = ticking.counts_left(revision)
    names = [each for each in left if each not in ticking.WHOLE]
    if name not in names or left[name]:
        return redirect(request.path)
    at = names.index(name)
    if following := next((each for each in names[at:] + names[:at] if left[each]), None):
        return redirect("revision_file", *place, following)
    return redirect("revision_decision", *place)
