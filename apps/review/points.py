"""The points of a revision: what its reviewer must answer, and how each is worded.

A revision without an `agenda` was submitted when every point was asked of every change. It keeps
those points.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from apps.review.enclosures import contributors
from apps.review.models import Enclosure, FileChange, FileChecklist, Revision, RevisionFinding
from telegrams.messages import Message, verbatim
from telegrams.release.checklists import (
    CONSTANTS,
    THE_REST,
    Checklist,
    ChecklistItem,
    Point,
    checklist_of,
)
from telegrams.release.earlier_checklists import earlier_checklist_of

WHOLE = QUESTIONS, WARNINGS, ENCLOSURES = "questions", "warnings", "enclosures"
"""The subjects that concern the whole revision. Each file to review is one too, under its name."""

Key = tuple[str, str]
"""A subject and one of its points."""

EARLIER_REMARK = "remark-"
"""Before a remark's id, in the key of the question that stands in for its vanished point."""

EARLIER_RETURN = "return-"
"""Before the id of a return's remarks, in the key of the question on them."""

_ALWAYS_APPLY = (THE_REST.key, CONSTANTS, "plan", "simulation", EARLIER_REMARK, EARLIER_RETURN)


def required(revision: Revision) -> dict[str, list[str]]:
    """The points of each subject."""
    if revision.agenda is None:
        points = {
            name: [point.key for point in checklist_for(revision, name, after is None).points]
            for name, after in revision.file_changes.order_by("pk").values_list("name", "after")
        }
    else:
        points = dict(revision.checklists.order_by("pk").values_list("name", "asked"))
    frozen = revision.findings.filter(to_accept=True).order_by("pk").values_list("key", flat=True)
    later = later_warnings(revision) if revision.agenda is not None else []
    return points | {
        WARNINGS: [*frozen, *(row.key for row in later)],
        ENCLOSURES: [point.key for point, _ in enclosure_points(revision)],
        QUESTIONS: [question["key"] for question in revision.questions],
    }


def files_to_review(revision: Revision) -> QuerySet[FileChange] | QuerySet[FileChecklist]:
    """Rows with the `name` and `group` of each file that has points."""
    rows = revision.file_changes if revision.agenda is None else revision.checklists
    return rows.order_by("pk")


def checklist_for(revision: Revision, name: str, removed: bool) -> Checklist:
    """In the words that were frozen with the revision."""
    if revision.agenda is None:
        return earlier_checklist_of(name, removed)
    checklist = checklist_of(name, removed)
    frozen = revision.agenda.get("checklists", {}).get(checklist.key)
    return checklist.reworded(map(point_from, frozen)) if frozen else checklist


def rest_point(revision: Revision) -> Point:
    """Signs for a changed file's unchanged items, in the words that were frozen."""
    frozen = (revision.agenda or {}).get("rest")
    return point_from(frozen) if frozen else THE_REST


def items_of(revision: Revision, name: str) -> tuple[Checklist, list[tuple[ChecklistItem, str]]]:
    """The checklist of a file that has points, and each item as asked, compared or unchanged."""
    checklist = checklist_for(revision, name, not revision.files.filter(name=name).exists())
    row = revision.checklists.filter(name=name).first()
    if row is None:
        return checklist, [(item, "asked") for item in checklist.points]
    standing = dict.fromkeys(row.asked, "asked") | dict.fromkeys(row.compared, "compared")
    return checklist, [(item, standing.get(item.key, "unchanged")) for item in checklist.points]


def may_be_inapplicable(key: Key) -> bool:
    """False for what is accepted, read or confirmed, and so cannot be set aside."""
    return key[0] not in (WARNINGS, ENCLOSURES) and not key[1].startswith(_ALWAYS_APPLY)


def later_warnings(revision: Revision) -> list[RevisionFinding]:
    """Unsaved rows for the contributors' warnings that were not frozen with the revision."""
    found = [each for source in contributors() for each in source.warnings(revision)]
    rows = {row.key: row for row in (RevisionFinding.of(revision, each) for each in found)}
    for key in revision.findings.values_list("key", flat=True) if rows else ():
        rows.pop(key, None)
    for row in rows.values():
        row.to_accept = revision.agenda is not None
    return list(rows.values())


def finding_rows(revision: Revision) -> list[RevisionFinding]:
    return [*revision.findings.order_by("pk"), *later_warnings(revision)]


def enclosure_points(revision: Revision) -> list[tuple[Point, list[Enclosure]]]:
    """Each with the documents that it covers. The drawings are covered by the questions."""
    rows = {row.name: row for row in revision.enclosures.select_related("author").order_by("pk")}
    agenda = revision.agenda or {}
    for drawing in agenda.get("drawings", ()):
        rows.pop(drawing["enclosure"], None)
    together = [
        (point_from(each), [rows.pop(name) for name in each["names"] if name in rows])
        for each in agenda.get("readings", ())
    ]
    return together + [(Point(str(row.pk), verbatim(row.name)), [row]) for row in rows.values()]


def wording(revision: Revision, subjects: Iterable[str]) -> dict[Key, Point]:
    """Of every point of these subjects."""
    return {(subject, point.key): point for subject, point in _worded(revision, set(subjects))}


def point_json(point: Point) -> dict[str, Any]:
    detail = point.detail and point.detail.to_json()
    return {"key": point.key, "text": point.text.to_json(), "detail": detail}


def point_from(data: dict[str, Any]) -> Point:
    detail = data["detail"] and Message.from_json(data["detail"])
    return Point(data["key"], Message.from_json(data["text"]), detail)


def _worded(revision: Revision, subjects: set[str]) -> Iterator[tuple[str, Point]]:
    removed = set(revision.file_changes.filter(after=None).values_list("name", flat=True))
    for name in subjects.difference(WHOLE):
        points = checklist_for(revision, name, name in removed).points
        yield from ((name, point) for point in (*points, rest_point(revision)))
    for row in finding_rows(revision):
        yield WARNINGS, Point(row.key, row.text, verbatim(f"{row.rule} {row.object}"))
    yield from ((ENCLOSURES, point) for point, _ in enclosure_points(revision))
    yield from ((QUESTIONS, point_from(each)) for each in revision.questions)
