"""The remarks on the points of a change, through all its attempts since the last approval.

A remark is a comment on a point. It is open until a reviewer who has been shown it ticks that
point, in the same revision or in a later one. Several revisions can be open at once, so one
also shows the remarks that a later one has got on a point that both have.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.db.models import F, Q, QuerySet

from apps.review.eligibility import valid_ticks
from apps.review.models import Comment, Revision, Tick
from apps.review.points import EARLIER_REMARK, QUESTIONS, Key


@dataclass(frozen=True)
class Remark:
    comment: Comment
    key: Key | None
    """The point of this revision that it stands at; None if there is none."""
    settled_by: Tick | None

    @property
    def open(self) -> bool:
        return self.settled_by is None


def attempts_of(revision: Revision) -> QuerySet[Revision]:
    """The revisions since its base: those up to itself, and later ones on the same base."""
    base = revision.base
    since = revision.facility.revisions.filter(number__gt=base.number if base else 0)
    return since.filter(Q(number__lte=revision.number) | Q(base=base))


def remarks_of(revision: Revision, points: Mapping[str, Sequence[str]]) -> list[Remark]:
    """The oldest first. `points` are the revision's, which need not be stored yet."""
    attempts, own = attempts_of(revision), revision.number
    comments = Comment.objects.filter(revision__in=attempts).exclude(point="")
    found = list(comments.select_related("revision").defer("revision__questions").order_by("pk"))
    if not found:
        return []
    ticks = Tick.objects.filter(revision__in=attempts.exclude(number=own))
    if revision.pk:
        ticks |= valid_ticks(revision)
    settling = defaultdict(list)
    numbered = ticks.exclude(seen=None).annotate(number=F("revision__number"))
    for tick in numbered.select_related("user").order_by("pk"):
        settling[tick.subject, tick.point].append(tick)
    remarks = []
    for comment in found:
        made_on = comment.revision.number
        keys = (comment.subject, comment.point), (QUESTIONS, f"{EARLIER_REMARK}{comment.pk}")
        here = next((key for key in keys if key[1] in points.get(key[0], ())), None)
        # A tick in another revision may have judged a state that has not this one's fault.
        judging = range(made_on, own + 1) if made_on <= own else (own, made_on)
        settlers = (
            tick
            for key in keys
            for tick in settling[key]
            if (tick.seen or 0) >= comment.pk and tick.number in judging
        )
        if here or made_on <= own:
            remarks.append(Remark(comment, here, next(settlers, None)))
    return remarks


def open_by_point(remarks: Iterable[Remark]) -> dict[Key, list[Comment]]:
    found = defaultdict(list)
    for each in remarks:
        if each.open and each.key:
            found[each.key].append(each.comment)
    return dict(found)
