"""What must be ticked before a review can be signed, and the ticks.

Several reviewers may share the work, and one of them signs (K161612).
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db.models import Count, QuerySet

from apps.accounts.models import Role, User
from apps.facilities.rows import BATCH, batches
from apps.review import trail
from apps.review.eligibility import bar, require_turn
from apps.review.enclosures import contributors
from apps.review.models import Revision, Tick
from telegrams.messages import Refusal, msg
from telegrams.release.checklists import checklist_of

WHOLE = QUESTIONS, WARNINGS, ENCLOSURES = "questions", "warnings", "enclosures"
"""The subjects that concern the whole revision. Each changed file is one too, under its name."""

Key = tuple[str, str]
"""A subject and one of its points."""


def required(revision: Revision) -> dict[str, list[str]]:
    """The points of each subject."""
    changes = revision.file_changes.order_by("pk").values_list("name", "after")
    points = {
        name: [point.key for point in checklist_of(name, removed=after is None).points]
        for name, after in changes
    }
    warnings = revision.findings.filter(to_accept=True).order_by("pk")
    return points | {
        WARNINGS: list(warnings.values_list("key", flat=True)),
        ENCLOSURES: [str(pk) for pk in revision.enclosures.values_list("pk", flat=True)],
        QUESTIONS: [question["key"] for question in revision.questions],
    }


def valid_ticks(revision: Revision) -> QuerySet[Tick]:
    """The ticks of someone who has since been barred do not count."""
    if revision.state != Revision.State.SUBMITTED:
        return revision.ticks.all()
    users = User.objects.filter(pk__in=revision.ticks.values("user"))
    return revision.ticks.exclude(user__in=[u for u in users if bar(u, revision, Role.REVIEWER)])


def counts_left(revision: Revision) -> dict[str, int]:
    """For each subject, how many points lack a tick. For display; `unticked` decides."""
    done = dict(valid_ticks(revision).values_list("subject").annotate(Count("pk")).order_by())
    return {name: len(points) - done.get(name, 0) for name, points in required(revision).items()}


def unticked(revision: Revision) -> list[Key]:
    done = set(valid_ticks(revision).values_list("subject", "point"))
    wanted = ((name, point) for name, points in required(revision).items() for point in points)
    return [key for key in wanted if key not in done]


def set_ticks(user: User, revision: Revision, ticks: Mapping[Key, bool]) -> None:
    """Ticks or clears these points, and leaves the others."""
    with trail.acting_on(user, revision, Role.REVIEWER):
        require_turn(user, revision, Role.REVIEWER)
        known = required(revision)
        for subject, points in _by_subject(ticks).items():
            if unknown := points.difference(known.get(subject, ())):
                name = ascii(f"{subject} {min(unknown)}"[:200])
                raise Refusal(msg("The revision has no point {name} to tick.", name=name))
        revision.ticks.exclude(pk__in=valid_ticks(revision)).delete()
        for subject, points in _by_subject(key for key, on in ticks.items() if not on).items():
            rows = revision.ticks.filter(subject=subject)
            cleared = [pk for pk, point in rows.values_list("pk", "point") if point in points]
            for batch in batches(cleared):
                rows.filter(pk__in=batch).delete()
        new = (
            Tick(revision=revision, subject=subject, point=point, user=user)
            for (subject, point), on in ticks.items()
            if on
        )
        Tick.objects.bulk_create(new, BATCH, ignore_conflicts=True)
        for each in contributors():
            each.ticked(user, revision, {key for key, on in ticks.items() if on})


def _by_subject(keys: Iterable[Key]) -> dict[str, set[str]]:
    points = defaultdict(set)
    for subject, point in keys:
        points[subject].add(point)
    return points
