"""The reviewers' answers to a revision's points: right, not applicable, or a remark.

The first two tick the point. Several reviewers may share the work, and one signs (K161612).
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.rows import BATCH, batches
from apps.review import texts, trail
from apps.review.eligibility import require_turn, valid_ticks
from apps.review.enclosures import contributors
from apps.review.models import Comment, Revision, Tick
from apps.review.points import WHOLE, Key, may_be_inapplicable, required
from apps.review.remarks import open_by_point, remarks_of
from telegrams.messages import Refusal, msg

__all__ = ["Answer", "answer", "counts_left", "required", "set_ticks", "unticked"]

RIGHT, NOT_APPLICABLE = Tick.Answer.RIGHT.value, Tick.Answer.NOT_APPLICABLE.value
REMARK, OPEN = "remark", "open"
VERDICTS = (RIGHT, NOT_APPLICABLE, REMARK, OPEN)


@dataclass(frozen=True)
class Answer:
    """`verdict` is one of VERDICTS. A `remark` that comes with a tick is settled by that tick."""

    verdict: str
    remark: str = ""
    seen: frozenset[int] = frozenset()
    """The ids of the remarks that the reviewer was shown."""


def unticked(revision: Revision) -> list[Key]:
    """The points that lack a tick, or have an open remark."""
    return _left(revision, required(revision))


def counts_left(revision: Revision) -> dict[str, int]:
    """For each subject, how many of its points `unticked` holds."""
    points = required(revision)
    counts = dict.fromkeys(points, 0)
    for subject, _ in _left(revision, points):
        counts[subject] += 1
    return counts


def set_ticks(user: User, revision: Revision, ticks: Mapping[Key, bool]) -> None:
    """Ticks these points as right or clears them, and leaves the others.

    A point that is ticked already keeps its answer, and one with an open remark is refused.
    """
    with trail.acting_on(user, revision, Role.REVIEWER):
        kept = revision.ticks.filter(answer=NOT_APPLICABLE) & valid_ticks(revision)
        verdicts = dict.fromkeys(kept.values_list("subject", "point"), NOT_APPLICABLE)
        given = {key: Answer(verdicts.get(key, RIGHT) if on else OPEN) for key, on in ticks.items()}
        answer(user, revision, given)


def answer(user: User, revision: Revision, answers: Mapping[Key, Answer]) -> None:
    """Stores all of these answers or none, and leaves the other points."""
    with trail.acting_on(user, revision, Role.REVIEWER):
        require_turn(user, revision, Role.REVIEWER)
        points = required(revision)
        _require_known(answers, points)
        revision.ticks.exclude(pk__in=valid_ticks(revision)).delete()
        remarks = open_by_point(remarks_of(revision, points))
        stored = {(tick.subject, tick.point): tick for tick in revision.ticks.all()}
        gone, new = [], []
        for key, given in answers.items():
            old, standing = stored.get(key), remarks.get(key, [])
            ticks = given.verdict in (RIGHT, NOT_APPLICABLE)
            if ticks:
                _require_seen(standing, given)
            if given.remark or given.verdict == REMARK:
                standing = [*standing, _remark(user, revision, key, given.remark, standing)]
            if old and old.answer == given.verdict and not standing:
                continue
            gone += [old.pk] if old else []
            if ticks:
                seen = max((each.pk for each in standing), default=old.seen if old else None)
                place = {"revision": revision, "subject": key[0], "point": key[1]}
                new.append(Tick(**place, user=user, answer=given.verdict, seen=seen))
        for batch in batches(gone):
            revision.ticks.filter(pk__in=batch).delete()
        Tick.objects.bulk_create(new, BATCH)
        ticked = {key for key, each in answers.items() if each.verdict in Tick.Answer.values}
        for each in contributors():
            each.ticked(user, revision, ticked)


def _left(revision: Revision, points: Mapping[str, Sequence[str]]) -> list[Key]:
    done = set(valid_ticks(revision).values_list("subject", "point"))
    if revision.state == Revision.State.SUBMITTED:
        done.difference_update(open_by_point(remarks_of(revision, points)))
    wanted = ((name, point) for name, keys in points.items() for point in keys)
    return [key for key in wanted if key not in done]


def _require_known(answers: Mapping[Key, Answer], known: Mapping[str, Sequence[str]]) -> None:
    for subject, points in _by_subject(answers).items():
        if unknown := points.difference(known.get(subject, ())):
            name = ascii(f"{subject} {min(unknown)}"[:200])
            raise Refusal(msg("The revision has no point {name} to tick.", name=name))
    for key, given in answers.items():
        if given.verdict not in VERDICTS:
            raise Refusal(msg("{name} is not an answer.", name=ascii(given.verdict[:40])))
        if given.verdict == NOT_APPLICABLE and not may_be_inapplicable(key):
            raise Refusal(msg("The point {name} always applies.", name=" ".join(key)))


def _require_seen(remarks: Iterable[Comment], given: Answer) -> None:
    for each in remarks:
        if each.pk not in given.seen:
            raise Refusal(
                msg(
                    "The point {name} has remark {id} by {person}, which you must read before "
                    "you tick it: {text}",
                    name=f"{each.subject} {each.point[:24]}",
                    id=each.pk,
                    person=each.person,
                    text=each.text,
                )
            )


def _remark(
    user: User, revision: Revision, key: Key, text: str, standing: Sequence[Comment]
) -> Comment:
    text = texts.paragraph(text, msg("Remark"))
    if standing and (standing[-1].user_id, standing[-1].text) == (user.pk, text):
        return standing[-1]
    row = Comment.objects.create(
        revision=revision,
        user=user,
        person=audit.person(user),
        text=text,
        file="" if key[0] in WHOLE else key[0],
        subject=key[0],
        point=key[1],
    )
    trail.write(user, revision, trail.commented(row))
    return row


def _by_subject(keys: Iterable[Key]) -> dict[str, set[str]]:
    points = defaultdict(set)
    for subject, point in keys:
        points[subject].add(point)
    return points
