"""Draws up what a new revision's reviewer is asked, and carries over the answers that still hold.

Both follow from an `Impact`: against the last approved revision, and against the last attempt.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from apps.accounts.models import Membership, Role, User
from apps.facilities.rows import BATCH
from apps.review import contents, drawings
from apps.review.eligibility import ineligibility_reason
from apps.review.frozen import Frozen, plan_of
from apps.review.models import Comment, FileChecklist, Revision, RevisionFile, Tick
from apps.review.points import (
    EARLIER_REMARK,
    EARLIER_RETURN,
    ENCLOSURES,
    QUESTIONS,
    WARNINGS,
    Key,
    point_json,
    required,
)
from apps.review.remarks import attempts_of, open_by_point, remarks_of
from telegrams.codefiles.envelope import Block, unseal
from telegrams.messages import msg, verbatim
from telegrams.plan.model import Plan
from telegrams.release.checklists import (
    CHECKLISTS,
    CONSTANTS,
    THE_REST,
    Point,
    checklist_of,
    constants_point,
)
from telegrams.release.impact import MOST_CAUSES, ChangedFile, Facet, Impact
from telegrams.release.questions import touched_questions

_SIGNING_OF_DRAWINGS = "K161166"


def impact_since(earlier: Revision | None, plan: Plan, files: Sequence[RevisionFile]) -> Impact:
    if earlier is None:
        return Impact(None, plan)
    old, new = ({file.name: file for file in side} for side in (earlier.files.all(), files))
    differing = [
        name
        for name in old | new
        if name not in old or name not in new or old[name].content_id != new[name].content_id
    ]
    before, after = (_lines([side[n] for n in differing if n in side]) for side in (old, new))
    changed = [
        ChangedFile((file.section, file.group), before.get(name), after.get(name))
        for name in differing
        for file in [new.get(name) or old[name]]
    ]
    return Impact(plan_of(earlier), plan, changed)


def draw_up(frozen: Frozen, impact: Impact, given: list[dict[str, Any]]) -> None:
    """Fills in the checklists, the questions and the agenda. `given` are the drawings."""
    revision = frozen.revision
    frozen.checklists.extend(_checklists(frozen, impact))
    asked, untouched = touched_questions(impact)
    points: list[Point] = [each for each in asked if each.key != "plan" or impact.changes]
    if compared := sum(bool(each.compared) for each in frozen.checklists):
        points.append(constants_point(compared))
    revision.questions = [*map(point_json, points)]
    revision.agenda = {
        "untouched": [*map(point_json, untouched)],
        "checklists": {key: [*map(point_json, each.points)] for key, each in CHECKLISTS.items()},
        "rest": point_json(THE_REST),
        "drawings": given,
        "readings": [],
    }


def ask_about_remarks(frozen: Frozen) -> None:
    """Adds a question on each return, and on each open remark whose point this revision lacks.

    Call it under the lock.
    """
    revision = frozen.revision
    assert revision.agenda is not None
    revision.questions += map(point_json, _open_returns(revision))
    questions = [each["key"] for each in revision.questions]
    points = {each.name: each.asked for each in frozen.checklists} | {
        WARNINGS: [each.key for each in frozen.findings if each.to_accept],
        ENCLOSURES: [each["key"] for each in revision.agenda["readings"]],
        QUESTIONS: questions,
    }
    for each in remarks_of(revision, points):
        comment = each.comment
        asked = each.key or (comment.subject == QUESTIONS and comment.point in questions)
        if each.open and not asked:
            text = msg(
                "Has this remark on revision {number} been dealt with?",
                number=comment.revision.number,
            )
            point = Point(
                f"{EARLIER_REMARK}{comment.pk}", text, msg("Its point is no longer asked.")
            )
            questions.append(point.key)
            revision.questions.append(point_json(point))


@dataclass(frozen=True)
class Carrying:
    """The points of a new revision that are judged on the same data as in the attempt before."""

    attempt: Revision | None
    unchanged: frozenset[Key]

    @classmethod
    def of(cls, frozen: Frozen, plan: Plan, impact: Impact) -> "Carrying":
        """`impact` is that against the base."""
        revision, states = frozen.revision, (Revision.State.RETURNED, Revision.State.RECALLED)
        attempts = revision.facility.revisions.filter(base=revision.base, state__in=states)
        attempt = attempts.order_by("number").last()
        if attempt is None or attempt.agenda is None or not attempt.ticks.exists():
            return cls(None, frozenset())
        since = impact_since(attempt, plan, frozen.files)
        return cls(attempt, frozenset(_unchanged(frozen, attempt, since, impact)))

    def store(self, revision: Revision) -> None:
        """Only the answers of those who could give them then, and could give them now."""
        attempt = self.attempt
        if attempt is None:
            return
        members = Membership.objects.filter(facility=revision.facility_id, role=Role.REVIEWER)
        users = [
            user
            for user in User.objects.filter(pk__in=members.values("user"), is_active=True)
            if not any(
                ineligibility_reason(user, each, Role.REVIEWER) for each in (attempt, revision)
            )
        ]
        keys = self.unchanged.difference(open_by_point(remarks_of(revision, required(revision))))
        ticks = [t for t in attempt.ticks.filter(user__in=users) if (t.subject, t.point) in keys]
        for tick in ticks:
            tick.pk, tick.revision = None, revision
            tick.given_in = tick.given_in or attempt.number
        Tick.objects.bulk_create(ticks, BATCH)


def _open_returns(revision: Revision) -> Iterator[Point]:
    """A return may name a fault in any point, also one whose answer is carried over."""
    attempts = attempts_of(revision)
    ticks = Tick.objects.filter(revision__in=attempts, subject=QUESTIONS)
    answered = set(ticks.filter(point__startswith=EARLIER_RETURN).values_list("point", flat=True))
    returns = Comment.objects.filter(revision__in=attempts, returns=True).order_by("pk")
    for pk, number, person, text in returns.values_list("pk", "revision__number", "person", "text"):
        if (key := f"{EARLIER_RETURN}{pk}") not in answered:
            question = msg(
                "Have the remarks that revision {number} was returned with been dealt with?",
                number=number,
            )
            yield Point(key, question, verbatim(f"{person}: {text}"))


def _lines(files: Sequence[RevisionFile]) -> dict[str, list[Block]]:
    stored = contents.fetch(file.content_id for file in files)
    return {file.name: unseal(file.name, each) for file, each in zip(files, stored, strict=True)}


def _checklists(frozen: Frozen, impact: Impact) -> Iterator[FileChecklist]:
    """For each changed file, and then for each unchanged one that the change touches."""
    files = {file.name: file for file in frozen.files}
    changes = {change.name: change for change in frozen.file_changes}
    lines = _lines([file for name, file in files.items() if name in changes])
    for name in [*changes, *(name for name in files if name not in changes)]:
        row, change = files.get(name) or changes[name], changes.get(name)
        group, whole = (row.section, row.group), change and not change.before_id
        items = checklist_of(name, removed=name not in files).points
        compared = [each.key for each in items if each.is_as_prescribed(lines.get(name, ()))]
        asked = [
            each.key
            for each in items
            if each.key not in compared
            and (bool(change) if each.constant else whole or impact.on_group(group, each.facets))
        ]
        if change and len(asked) + len(compared) < len(items):
            asked.append(THE_REST.key)
        if asked:
            yield FileChecklist(
                revision=frozen.revision,
                name=name,
                section=row.section,
                group=row.group,
                asked=asked,
                compared=compared,
                causes=[] if whole else impact.on_group(group)[: MOST_CAUSES + 1],
            )


def _unchanged(frozen: Frozen, attempt: Revision, since: Impact, impact: Impact) -> Iterator[Key]:
    revision = frozen.revision
    old, new = (drawings.identities(each.drawings) for each in (attempt, revision))
    for row in frozen.findings:
        if row.to_accept and not since.touches_finding(row.section, row.object):
            yield WARNINGS, row.key
    same = {each["key"] for each in revision.questions if each in attempt.questions}
    yield from ((QUESTIONS, key) for key in same & {CONSTANTS})
    if old and old != new:
        return  # All else was judged by the drawings, and an added one may be a new version.
    yield from _unchanged_items(frozen, attempt, since)
    for question in touched_questions(impact)[0]:
        if question.topics is not None:
            touched = question.is_touched(since)
        else:
            touched = question.key != _SIGNING_OF_DRAWINGS and bool(since.changes or old != new)
        if question.key in same and not touched:
            yield QUESTIONS, question.key


def _unchanged_items(frozen: Frozen, attempt: Revision, since: Impact) -> Iterator[Key]:
    names = {file.name for file in frozen.files}
    # The one item of a withdrawn file has the key of another in the file's own checklist.
    came_or_went = names.symmetric_difference(attempt.files.values_list("name", flat=True))
    for row in (each for each in frozen.checklists if each.name not in came_or_went):
        items = checklist_of(row.name, removed=row.name not in names).points
        facets: Mapping[str, Facet] = {each.key: each.facets for each in items}
        for key in row.asked:
            if not since.on_group((row.section, row.group), facets.get(key, Facet.ALL)):
                yield row.name, key
