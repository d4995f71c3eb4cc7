"""A revision's findings as the reviewer sees them: repeats gathered, with one box for each entry.

The ticks are stored and signed for one finding at a time, whatever box they came by.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from apps.review.models import Revision, RevisionFinding
from apps.review.points import WARNINGS, Key, finding_rows
from apps.review.ticking import OPEN, REMARK, Answer
from telegrams.hashing import hash_of
from telegrams.reports.repeats import GatheredFinding, gathered
from telegrams.rules.proofs import TALLY

if TYPE_CHECKING:
    from apps.review.views.answers import Answers

ALL_LIKE = "like:"
"""Before a hash of an entry's keys, in the name of a box that stands for them all.

A page that was loaded before the entry got another finding cannot accept that one unseen.
"""


@dataclass(frozen=True)
class Listed:
    """`keys` are the points to tick, and empty if the entry needs no tick."""

    entry: GatheredFinding
    keys: tuple[str, ...]

    @property
    def point(self) -> str:
        return ALL_LIKE + hash_of(list(self.keys)) if self.entry.repeated else self.keys[0]


def listed(rows: Iterable[RevisionFinding], *, gather: bool = True) -> list[Listed]:
    """Those to accept first. The tally is left out, since the page leads with it."""
    pairs = [(row.finding(), row) for row in rows if row.rule != TALLY]
    keys = {id(finding): row.key for finding, row in pairs if row.to_accept}
    result = []
    for wanted in (True, False):
        found = [finding for finding, row in pairs if row.to_accept == wanted]
        for entry in gathered(found) if gather else (GatheredFinding((each,)) for each in found):
            own = tuple(keys[id(each)] for each in entry.findings) if wanted else ()
            result.append(Listed(entry, own))
    return result


def context_of(answers: "Answers", shown: Sequence[Listed]) -> dict[str, Any]:
    """For review/findings.html."""
    boxes = [
        answers.box(WARNINGS, each.point, each.entry, each.keys) for each in shown if each.keys
    ]
    return {"warnings": boxes, "other_findings": [each.entry for each in shown if not each.keys]}


def one_by_one(revision: Revision, answers: dict[Key, Answer]) -> dict[Key, Answer]:
    """The same answers, with each box of many findings replaced by their points.

    A remark is made once, at the first.
    """
    if not any(point.startswith(ALL_LIKE) for _, point in answers):
        return answers
    entries = listed(row for row in finding_rows(revision) if row.to_accept)
    points = {(WARNINGS, each.point): each.keys for each in entries}
    result: dict[Key, Answer] = {}
    for key, given in answers.items():
        first, *others = points.get(key, (key[1],))
        alike = Answer(OPEN if given.verdict == REMARK else given.verdict, seen=given.seen)
        result |= {(key[0], first): given} | {(key[0], point): alike for point in others}
    return result
