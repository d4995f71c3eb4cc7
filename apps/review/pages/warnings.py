"""A revision's findings as the reviewer sees them: repeats gathered, with one box for each entry.

The ticks are stored and signed for one finding at a time, whatever box they came by.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from apps.review import ticking
from apps.review.models import Revision, RevisionFinding
from telegrams.reports.repeats import Entry, gathered
from telegrams.rules.proofs import TALLY

ALL_LIKE = "like:"
"""Before the key of an entry's first finding, in the value of a box that stands for them all."""


@dataclass(frozen=True)
class Listed:
    """`keys` are the points to tick, and empty if the entry needs no tick."""

    entry: Entry
    keys: tuple[str, ...]

    @property
    def point(self) -> str:
        return ALL_LIKE * self.entry.repeated + self.keys[0]


def listed(rows: Iterable[RevisionFinding], *, gather: bool = True) -> list[Listed]:
    """Those to accept first. The tally is left out, since the page leads with it."""
    pairs = [(row.finding(), row) for row in rows if row.rule != TALLY]
    keys = {id(finding): row.key for finding, row in pairs if row.to_accept}
    result = []
    for wanted in (True, False):
        found = [finding for finding, row in pairs if row.to_accept == wanted]
        for entry in gathered(found) if gather else (Entry((each,)) for each in found):
            own = tuple(keys[id(each)] for each in entry.findings) if wanted else ()
            result.append(Listed(entry, own))
    return result


def context_of(revision: Revision, shown: Sequence[Listed]) -> dict[str, Any]:
    """For review/findings.html."""
    ticks = ticking.valid_ticks(revision).filter(subject=ticking.WARNINGS)
    by = {tick.point: tick.user for tick in ticks.prefetch_related("user")}
    boxes = [
        {
            "value": f"{ticking.WARNINGS} {each.point}",
            "by": by[each.keys[0]] if done == len(each.keys) else None,
            "done": done,
            "about": each.entry,
        }
        for each in shown
        if each.keys
        for done in [sum(key in by for key in each.keys)]
    ]
    return {"warnings": boxes, "other_findings": [each.entry for each in shown if not each.keys]}


def one_by_one(revision: Revision, ticks: dict[ticking.Key, bool]) -> dict[ticking.Key, bool]:
    """The same ticks, with each box of many findings replaced by their points."""
    if not any(point.startswith(ALL_LIKE) for _, point in ticks):
        return ticks
    entries = listed(revision.findings.filter(to_accept=True).order_by("pk"))
    points = {(ticking.WARNINGS, each.point): each.keys for each in entries}
    return {
        (key[0], point): on for key, on in ticks.items() for point in points.get(key, (key[1],))
    }
