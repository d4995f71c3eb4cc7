"""One file of a revision: its printout, with its place, meanings, proof and checklist beside it."""

import io
from collections import defaultdict
from functools import partial
from typing import Any

from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe

from apps.balise_groups.atc.report import STYLES, TelegramReport
from apps.facilities.access import Request
from apps.facilities.browsing import page_of
from apps.review import comparing, deciding, points, ticking
from apps.review.models import FileChange, Revision, RevisionFile
from apps.review.views.answers import Answers, save_answers
from apps.review.views.forms import CommentForm
from apps.review.views.frame import Frame, attempt, revision_view
from apps.review.views.line_plan import scheme_of
from apps.review.views.reviewing import changed_object
from apps.review.views.warnings import context_of, listed
from telegrams.atc.restrictive import Restrictiveness
from telegrams.codefiles.envelope import unseal
from telegrams.diagram import search
from telegrams.diagram.drawing import draw
from telegrams.diagram.svg import svg
from telegrams.diagram.window import Window
from telegrams.printouts.pdf import pdf
from telegrams.proof.answers import Answer
from telegrams.release.checklists import CONSTANTS
from telegrams.release.impact import MOST_CAUSES
from telegrams.rules.proofs import proofs

FILES_DRAWN_AT_ONCE = 300
"""In a larger revision the drawing and the proof follow the page, since they take seconds."""
DRAWING_WIDTH = 740

_ANSWER_STYLES = {
    Answer.PROVEN: STYLES[Restrictiveness.PROVEN],
    Answer.NOT_JUDGED: STYLES[Restrictiveness.DOUBTFUL],
    Answer.REFUTED: STYLES[Restrictiveness.UNSAFE],
}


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
        save_answers(request, revision)
        return _onwards(request, revision, name)
    if request.GET.get("part") == "site":
        context = {"revision": revision, "site": _site(revision, row)}
        return render(request, "review/site.html", context)
    printout = comparing.printout_of(kept) if kept else None
    if printout and request.GET.get("format") == "pdf":
        content = io.BytesIO(pdf([printout]))
        return FileResponse(content, as_attachment=True, filename=f"{name}.pdf")
    frame, group = Frame(request, revision), {"section": row.section, "object": row.group}
    findings = [*revision.findings.filter(**group).order_by("pk")]
    findings += [e for e in points.later_warnings(revision) if vars(e).items() >= group.items()]
    objects = revision.plan_changes.filter(section=row.section, label=row.group)
    altered = change and change.before_id
    return frame.page(
        "changes" if name in frame.left else "files",
        "file",
        file=row,
        change=change,
        differences=change and altered and comparing.differences_of(revision, [change])[0],
        document=printout,
        site=_site(revision, row) if revision.files.count() <= FILES_DRAWN_AT_ONCE else None,
        meanings=comparing.meanings_of(kept) if kept else None,
        form=form,
        comments=revision.comments.filter(file=name, point="").order_by("pk"),
        objects=[*map(changed_object, objects)],
        **context_of(frame.answers, listed(findings, gather=False)),
        **(_fail_safe(request, revision, kept) if kept else {}),
        **(_checklist(frame, name, kept) if name in frame.left else {}),
    )


def _checklist(frame: Frame, name: str, kept: RevisionFile | None) -> dict[str, Any]:
    """Every item: asked, compared with the regulation, or unchanged."""
    revision, box = frame.revision, frame.answers.box
    checklist, standings = points.items_of(revision, name)
    row = revision.checklists.filter(name=name).first()
    blocks = unseal(name, kept.content.read()) if kept else []
    items = defaultdict(list)
    for item, standing in standings:
        items[standing].append(vars(item) | {"quoted": list(dict.fromkeys(item.values(blocks)))})
    constants = (each for each in revision.questions if each["key"] == CONSTANTS)
    names = [each for each in frame.left if each not in points.WHOLE]
    at, rest = names.index(name), points.rest_point(revision)
    return {
        "checklist": checklist,
        "causes": row and row.causes[:MOST_CAUSES],
        "more_causes": row and len(row.causes) > MOST_CAUSES,
        "points": [box(name, each["key"], each) for each in items["asked"]],
        "compared": items["compared"],
        "constants": [box(points.QUESTIONS, CONSTANTS, points.point_from(e)) for e in constants],
        "unchanged": items["unchanged"],
        "rest": [box(name, rest.key, rest)] if row and rest.key in row.asked else [],
        "previous": names[at - 1] if at else None,
        "following": names[at + 1] if names[at + 1 :] else None,
    }


def _site(revision: Revision, file: RevisionFile | FileChange) -> dict[str, Any]:
    """Where the group lies, the line plan around it, and the proof's answer to each claim on it."""
    scheme = scheme_of(revision)
    marks = (m for m in scheme.marks.values() if (m.item.section, m.item.label) == _group(file))
    mark = next(marks, None)
    site: dict[str, Any] = {"label": file.group}
    if mark:
        number = scheme.seat(mark).strip
        window = search.framing(scheme, Window(0, 1, DRAWING_WIDTH), mark)
        picture = draw(scheme, number, window.within(scheme.strips[number]), mark)
        site |= {"group": mark.item, "key": mark.key, "svg": mark_safe(svg(picture))}
    design = scheme.design
    own = [each for each in design.plan.of(file.section) if each.label == file.group]
    site["claims"] = [
        {"title": claim.title, "style": _ANSWER_STYLES[answers[id(group)]]}
        for group in own
        for proof in proofs(design)
        for claim, answers in proof.answers.items()
        if id(group) in answers
    ]
    return site | ({"group": own[0], "present": True} if own else {})


def _group(file: RevisionFile | FileChange) -> tuple[str, str]:
    return file.section, file.group


def _fail_safe(request: Request, revision: Revision, file: RevisionFile) -> dict[str, Any]:
    coding = comparing.atc_coding(revision, file.group) if file.section == "atc_groups" else None
    if coding is None or not coding.group.rows:
        return {}
    report = TelegramReport(coding.group, coding)
    return {"report": report, "losses": page_of(request, report.losses)}


def _onwards(request: Request, revision: Revision, name: str) -> HttpResponse:
    """Once a file is answered: to the next that is not, and after the last to the decision."""
    place = (revision.facility_id, revision.number)
    remarked = {e.key for e in Answers(revision).remarks if e.comment.revision_id == revision.pk}
    left = {key[0] for key in ticking.unticked(revision) if key not in remarked}
    names = list(points.files_to_review(revision).values_list("name", flat=True))
    if name not in names or name in left:
        return redirect(request.path)
    at = names.index(name)
    if following := next((each for each in names[at:] + names[:at] if each in left), None):
        return redirect("revision_file", *place, following)
    return redirect("revision_decision", *place)
