"""Who may review or approve a revision, and what waits for whom."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import Role, User
from apps.facilities.models import Facility
from apps.review.enclosures import Chore, contributors
from apps.review.models import Release, Revision, Tick
from telegrams.messages import Message, Refusal, msg

State = Revision.State

DUE: dict[str, Role] = {State.SUBMITTED: Role.REVIEWER, State.REVIEWED: Role.APPROVER}
"""Whose turn it is."""


def last_approved(facility: Facility) -> Revision | None:
    return facility.revisions.filter(state=State.APPROVED).order_by("number").last()


def ineligibility_reason(user: User, revision: Revision, role: Role) -> Message | None:
    """Why someone who has the role still may not use it here. An administrator is no exception."""
    if revision.editors.filter(user=user).exists():
        return msg("This revision holds your own edits, so you can neither review nor approve it.")
    if role == Role.APPROVER:
        if (
            revision.signatures.filter(user=user, role=Role.REVIEWER).exists()
            or revision.ticks.filter(user=user).exists()
        ):
            return msg("You took part in the review, so someone else must approve.")
        return None
    if revision.enclosures.filter(author=user).exists():
        return msg("You made an enclosure of this revision, so you cannot review it (K161185).")
    return next((why for each in contributors() if (why := each.bar(user, revision))), None)


bar = ineligibility_reason
"""The name that release 0.1 offered."""


def valid_ticks(revision: Revision) -> QuerySet[Tick]:
    """The ticks of someone who has since been barred do not count."""
    if revision.state != State.SUBMITTED:
        return revision.ticks.all()
    users = User.objects.filter(pk__in=revision.ticks.values("user"))
    return revision.ticks.exclude(
        user__in=[u for u in users if ineligibility_reason(u, revision, Role.REVIEWER)]
    )


def require_turn(user: User, revision: Revision, role: Role) -> None:
    if DUE.get(revision.state) != role:
        raise Refusal(standing(revision))
    if why := ineligibility_reason(user, revision, role):
        raise Refusal(why)


def standing(revision: Revision) -> Message:
    number = revision.number
    texts: dict[str, Message] = {
        State.SUBMITTED: msg("Revision {number} has not been reviewed yet.", number=number),
        State.REVIEWED: msg("Revision {number} has been reviewed and signed.", number=number),
        State.APPROVED: msg("Revision {number} has been approved.", number=number),
        State.RETURNED: msg("Revision {number} has been returned with remarks.", number=number),
        State.RECALLED: msg("Revision {number} has been recalled by a designer.", number=number),
        State.OUTDATED: outdated(revision),
    }
    return texts[revision.state]


def outdated(revision: Revision) -> Message:
    return msg(
        "Another revision has been approved since revision {number} was submitted, so it cannot "
        "be signed. The draft must be submitted again.",
        number=revision.number,
    )


def chores_of(user: User) -> dict[int, Chore]:
    return {pk: chore for each in contributors() for pk, chore in each.chores(user).items()}


def waiting_for(user: User) -> QuerySet[Revision]:
    """To review, to approve, to rework, or to put in service; the oldest first."""

    def holding(role: Role) -> Q:
        return Q(facility__in=user.memberships.filter(role=role).values("facility"))

    later = Revision.objects.filter(facility=OuterRef("facility"), number__gt=OuterRef("number"))
    own, open_ones = Q(editors__user=user), Revision.objects.filter(state__in=Revision.OPEN)
    to_review = open_ones.filter(holding(Role.REVIEWER), state=State.SUBMITTED).exclude(own)
    to_review = to_review.exclude(enclosures__author=user)
    to_approve = open_ones.filter(holding(Role.APPROVER), state=State.REVIEWED).exclude(own)
    to_approve = to_approve.exclude(signatures__user=user).exclude(ticks__user=user)
    to_rework = Revision.objects.filter(
        holding(Role.DESIGNER), own, state__in=(State.RETURNED, State.OUTDATED)
    ).exclude(Exists(later))
    barred = [
        revision.pk
        for revision in (to_review if contributors() else ())
        if any(each.bar(user, revision) for each in contributors())
    ]
    return (
        Revision.objects.filter(
            Q(pk__in=to_review.exclude(pk__in=barred))
            | Q(pk__in=to_approve)
            | Q(pk__in=to_rework)
            | Q(pk__in=list(chores_of(user)))
            | holding(Role.APPROVER) & Q(release__state=Release.State.APPROVED),
            facility__removed=False,
        )
        .select_related("facility")
        .order_by("submitted", "pk")
    )
