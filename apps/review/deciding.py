"""What people do with a submitted revision: comment, return, recall and sign.

Each service gives the same outcome when the same person repeats it, as a double click does.
"""

from django.http import HttpRequest

from apps.accounts.confirming import confirm_signer
from apps.accounts.models import Role, User
from apps.facilities import audit
from apps.facilities.access import require
from apps.review import releasing, texts, trail
from apps.review.eligibility import DUE, last_approved, outdated, require_turn, standing
from apps.review.enclosures import contributors
from apps.review.frozen import signing_hash
from apps.review.integrity import require_intact, ticks_hash
from apps.review.keys import signing_key
from apps.review.models import Comment, Revision, Signature
from apps.review.points import required
from apps.review.remarks import remarks_of
from apps.review.ticking import unticked
from telegrams.messages import Refusal, msg

State = Revision.State

COMMENTERS = (Role.DESIGNER, Role.REVIEWER, Role.APPROVER)


def comment(user: User, revision: Revision, text: str, file: str = "") -> Comment:
    with trail.acting_on(user, revision, *COMMENTERS):
        text = texts.paragraph(text, msg("Comment"))
        if file and not (file.isprintable() and _holds(revision, file)):
            raise Refusal(msg("The revision has no file {name}.", name=ascii(file[:200])))
        last = revision.comments.filter(user=user).order_by("pk").last()
        if last and (last.text, last.file) == (text, file):
            return last
        return _comment(user, revision, text, file=file)


def send_back(user: User, revision: Revision, remarks: str) -> Comment:
    """By the reviewer or the approver, whoever's turn it is."""
    with trail.acting_on(user, revision, Role.REVIEWER, Role.APPROVER):
        remarks = texts.paragraph(remarks, msg("Your remarks"))
        if repeated := revision.comments.filter(user=user, text=remarks, returns=True).first():
            return repeated
        role = DUE.get(revision.state)
        if role not in require(user, revision.facility) or role is None:
            raise Refusal(standing(revision))
        require_turn(user, revision, role)
        revision.alter(state=State.RETURNED)
        return _comment(user, revision, remarks, returns=True)


def recall(user: User, revision: Revision) -> None:
    """A designer takes back a revision that is not yet approved."""
    with trail.acting_on(user, revision, Role.DESIGNER):
        if revision.open:
            _close(user, revision, State.RECALLED)
        elif revision.state != State.RECALLED:
            raise Refusal(standing(revision))


def sign(
    user: User,
    revision: Revision,
    role: Role,
    *,
    digest: str,
    request: HttpRequest,
    password: str = "",
    code: str = "",
    company: str = "",
) -> Signature:
    """`digest` is the `signing_hash` that the user was shown. A reviewer names a company (K161619).

    Call it outside any transaction: a refusal must not undo the count of wrong passwords.
    """
    if role not in DUE.values():
        raise Refusal(msg("Only a reviewer and an approver sign."))
    require(user, revision.facility, role)
    confirm_signer(request, user, f"{role} {revision.pk} {digest} {company}", password, code)
    with trail.acting_on(user, revision, role):
        if digest != signing_hash(revision):
            raise Refusal(
                msg("The hash is not this revision's; it may have a new enclosure. Look again.")
            )
        earlier = revision.signatures.filter(user=user, role=role).first()
        if earlier and revision.state in (State.REVIEWED, State.APPROVED):
            return earlier
        require_turn(user, revision, role)
        if revision.base != last_approved(revision.facility):
            raise Refusal(outdated(revision))
        require_intact(revision)
        if role == Role.REVIEWER:
            _require_complete(revision)
        _require_no_open_remark(revision)
        signature = Signature(
            revision=revision,
            role=role,
            user=user,
            person=audit.person(user),
            company=texts.line(company, msg("Company")) if company or role == Role.REVIEWER else "",
            digest=digest,
            ticks=ticks_hash(revision),
        )
        signature.proof = signing_key().sign(signature.signed().signature.spelled()).hex()
        signature.save()
        revision.alter(state=State.REVIEWED if role == Role.REVIEWER else State.APPROVED)
        trail.write(user, revision, trail.signed(signature))
        if role == Role.APPROVER:
            for other in revision.facility.revisions.filter(state__in=Revision.OPEN):
                _close(user, other, State.OUTDATED)
            releasing.release(user, revision)
        return signature


def _require_complete(revision: Revision) -> None:
    if left := unticked(revision):
        raise Refusal(msg("Points that are not ticked yet: {count}.", count=len(left)))
    for each in contributors():
        if why := each.missing(revision):
            raise Refusal(why)


def _require_no_open_remark(revision: Revision) -> None:
    """An earlier revision that is still open can get one at any time, and approval would end it."""
    for each in remarks_of(revision, required(revision)):
        comment = each.comment
        if each.open and comment.revision.number < revision.number:
            raise Refusal(
                msg(
                    "Revision {number} has an open remark by {person}. A reviewer must settle it "
                    "there, or the draft must be submitted again: {text}",
                    number=comment.revision.number,
                    person=comment.person,
                    text=comment.text,
                )
            )


def _holds(revision: Revision, name: str) -> bool:
    return (
        revision.files.filter(name=name).exists()
        or revision.file_changes.filter(name=name).exists()
    )


def _comment(
    user: User, revision: Revision, text: str, file: str = "", returns: bool = False
) -> Comment:
    row = Comment.objects.create(
        revision=revision,
        user=user,
        person=audit.person(user),
        text=text,
        file=file,
        returns=returns,
    )
    trail.write(user, revision, trail.commented(row))
    return row


def _close(user: User, revision: Revision, state: Revision.State) -> None:
    revision.alter(state=state)
    trail.write(user, revision, trail.closed(revision))
