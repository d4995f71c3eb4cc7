"""The remarks on the points of a change, through all its attempts since the last approval.

A remark is a comment on a point. It is open until a reviewer who has been shown it ticks that
point, in the same revision or in a later one.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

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


def remarks_of(revision: Revision, points: Mapping[str, Sequence[str]]) -> list[Remark]:
    """The oldest first. `points` are the revision's, which need not be stored yet."""
    attempts = revision.facility.revisions.filter(
        number__gt=revision.base.number if revision.base else 0, number__lte=revision.number
    )
    comments = Comment.objects.filter(revision__in=attempts).exclude(point="")
    found = list(comments.select_related("revision").defer("revision__questions").order_by("pk"))
    if not found:
        return []
    ticks = Tick.objects.filter(revision__in=attempts.exclude(number=revision.number))
    if revision.pk:
        ticks |= valid_ticks(revision)
    settling = defaultdict(list)
    for tick in ticks.exclude(seen=None).select_related("user").order_by("pk"):
        settling[tick.subject, tick.point].append(tick)
    remarks = []
    for comment in found:
        keys = (comment.subject, comment.point), (QUESTIONS, f"{EARLIER_REMARK}{comment.pk}")
        here = next((key for key in keys if key[1] in points.get(key[0], ())), None)
        settlers = (t for key in keys for t in settling[key] if (t.seen or 0) >= comment.pk)
        remarks.append(Remark(comment, here, next(settlers, None)))
    return remarks


def open_by_point(remarks: Iterable[Remark]) -> dict[Key, list[Comment]]:
    found = defaultdict(list)
    for each in remarks:
        if each.open and each.key:
            found[each.key].append(each.comment)
    return dict(found)
