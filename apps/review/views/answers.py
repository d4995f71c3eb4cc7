"""The reviewer's answers as the pages show and save them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.utils.translation import gettext as _

from apps.facilities.access import Request
from apps.review import points, ticking
from apps.review.eligibility import valid_ticks
from apps.review.models import Revision, Tick
from apps.review.points import Key
from apps.review.remarks import Remark, remarks_of
from apps.review.ticking import Answer
from apps.review.views.warnings import one_by_one
from telegrams.messages import Refusal
from telegrams.release.checklists import Point


@dataclass(frozen=True)
class AnswerBox:
    """For review/point.html: one point, or the `size` points of a repeated warning."""

    key: Key
    about: Any
    ticks: Sequence[Tick]
    remarks: Sequence[Remark]
    size: int

    @property
    def name(self) -> str:
        return " ".join(self.key)

    @property
    def verdict(self) -> str:
        if any(each.open for each in self.remarks):
            return ticking.REMARK
        return self.ticks[0].answer if len(self.ticks) == self.size else ticking.OPEN

    @property
    def tick(self) -> Tick | None:
        return self.ticks[0] if self.verdict in Tick.Answer.values else None

    @property
    def may_be_inapplicable(self) -> bool:
        return points.may_be_inapplicable(self.key)


class Answers:
    """What has been said of a revision's points."""

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self._ticks: dict[str, dict[str, Tick]] = {}

    @cached_property
    def remarks(self) -> list[Remark]:
        return remarks_of(self.revision, points.required(self.revision))

    @cached_property
    def _remarks_at(self) -> dict[Key | None, list[Remark]]:
        found = defaultdict(list)
        for each in self.remarks:
            found[each.key].append(each)
        return found

    def box(self, subject: str, point: str, about: Any, keys: Sequence[str] = ()) -> AnswerBox:
        """`keys` are the points that it stands for, if not `point` itself."""
        if subject not in self._ticks:
            rows = valid_ticks(self.revision).filter(subject=subject).select_related("user")
            self._ticks[subject] = {tick.point: tick for tick in rows}
        keys, ticks = keys or (point,), self._ticks[subject]
        remarks = [each for key in keys for each in self._remarks_at[subject, key]]
        done = [ticks[key] for key in keys if key in ticks]
        return AnswerBox((subject, point), about, done, remarks, len(keys))

    def worded_remarks(self) -> list[tuple[Remark, Point | None]]:
        """The open ones first, each with its point if the revision has it."""
        wording = points.wording(self.revision, {e.key[0] for e in self.remarks if e.key})
        ordered = sorted(self.remarks, key=lambda each: not each.open)
        return [(each, wording.get(each.key) if each.key else None) for each in ordered]

    def tally(self) -> list[dict[str, Any]]:
        """For each reviewer, how many answers of each kind."""
        rows = valid_ticks(self.revision).values_list("user__username", "answer", "given_in")
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for name, answer, given_in in rows:
            counts[name].update([answer, "carried"] if given_in else [answer])
        return [{"name": name, "counts": counts[name]} for name in sorted(counts)]

    def set_aside(self) -> list[tuple[Tick, Point | None]]:
        rows = valid_ticks(self.revision).filter(answer=ticking.NOT_APPLICABLE)
        ticks = list(rows.select_related("user").order_by("pk"))
        wording = points.wording(self.revision, {each.subject for each in ticks})
        return [(each, wording.get((each.subject, each.point))) for each in ticks]


def save_answers(request: Request, revision: Revision) -> None:
    """Applies only what the user changed, so a stale page undoes nobody's work.

    An answer that is refused does not take the others with it, and its remark is shown again.
    """
    answers = one_by_one(revision, _posted(request))
    try:
        ticking.answer(request.user, revision, answers)
        return
    except Refusal:
        pass
    causes, lost = [], []
    for alone in [{key: each} for key, each in answers.items()] or [{}]:
        try:
            ticking.answer(request.user, revision, alone)
        except Refusal as refusal:
            causes.append(str(refusal))
            lost += [each.remark for each in alone.values() if each.remark]
    for cause in dict.fromkeys(causes):
        messages.error(request, cause)
    for text in lost:
        messages.error(request, _("This remark was not saved: %(text)s") % {"text": text})


def _posted(request: Request) -> dict[Key, Answer]:
    data, found = request.POST, {}
    seen = frozenset(int(e) for e in data.getlist("seen") if e.isdecimal() and len(e) < 20)
    for field in data:
        kind, _colon, name = field.partition(":")
        if kind != "was":
            continue
        was, remark = data.get(field, ""), data.get(f"remark:{name}", "").strip()
        verdict = data.get(f"answer:{name}", was)
        if remark and verdict in (was, ticking.OPEN):
            verdict = ticking.REMARK
        if verdict != was or remark:
            subject, _space, point = name.rpartition(" ")
            found[subject, point] = Answer(verdict, remark, seen)
    return found
