import pytest
from django.contrib.auth.signals import user_login_failed
from django.core.exceptions import PermissionDenied
from django.db import connection

from apps.accounts.confirming import WrongPassword
from apps.accounts.models import Membership, Role
from apps.facilities.lifecycle import copy_facility
from apps.facilities.views.roles import set_roles
from apps.review import deciding, ticking
from apps.review.eligibility import waiting_for
from apps.review.frozen import signing_hash
from apps.review.keys import public_key
from apps.review.models import Signature
from telegrams.messages import Refusal
from tests.reviews import BOARD


def give(life, user, *roles):
    for role in roles:
        Membership.objects.create(user=user, facility=life.facility, role=role)
    return user


def test_a_signature_binds_person_role_time_and_hash(life):
    revision = life.review()
    signed = revision.signatures.get().signed()
    record = signed.signature
    assert (record.person, record.role, record.digest) == (
        "a reviewer",
        "reviewer",
        signing_hash(revision),
    )
    assert public_key().signed(record.spelled(), signed.proof)
    for key, value in {"user": 0, "role": "approver", "time": "2020", "digest": "0"}.items():
        assert not public_key().signed(
            record.model_copy(update={key: value}).spelled(), signed.proof
        )


@pytest.mark.parametrize("who", ["editor", "submitter"])
def test_nobody_signs_their_own_edits_not_even_an_administrator(life, member, who):
    life.approve()
    other = give(life, member("designer", "other"), Role.REVIEWER, Role.APPROVER)
    other.is_superuser = True
    other.save()
    life.edit(BOARD, None, other if who == "editor" else None)
    revision = life.submit(user=other if who == "submitter" else None)
    assert not waiting_for(other).filter(pk=revision.pk)
    for act in (
        lambda: life.tick(revision, other),
        lambda: life.sign(revision, Role.REVIEWER, other),
        lambda: life.sign(life.review(revision), Role.APPROVER, other),
    ):
        with pytest.raises(Refusal, match="holds your own edits"):
            act()


def test_edits_follow_into_a_copy_until_its_first_approval(life, member):
    author = member("designer", "author")
    life.edit("rbcs.0.phone", "1", author)
    for name in ("A copy", "A copy of that"):
        life.facility = copy_facility(life.designer, life.facility, name)
    give(life, life.reviewer, Role.REVIEWER)
    give(life, life.approver, Role.APPROVER)
    give(life, author, Role.REVIEWER)
    first = life.submit()
    with pytest.raises(Refusal, match="holds your own edits"):
        life.tick(first, author)
    life.approve(first)
    life.edit(BOARD, None)
    assert life.submit() in waiting_for(author)


def test_edits_count_from_the_last_approval_to_the_freeze(life, member):
    earlier, returned, later = (member("designer", name) for name in ("a", "b", "c"))
    life.edit("rbcs.0.phone", "1", earlier)
    life.approve()
    life.edit("rbcs.0.phone", "2", returned)
    deciding.send_back(life.reviewer, life.submit(), "No")
    life.reviewer.is_superuser = True
    set_roles(life.reviewer, life.facility, later, ["designer", "reviewer"])
    life.edit(BOARD, None)
    revision = life.submit()
    life.edit("rbcs.0.phone", "3", later)
    assert {row.user for row in revision.editors.all()} == {life.designer, returned}
    life.tick(revision, later)
    assert life.sign(revision, Role.REVIEWER, later)


def test_the_approver_took_no_part_in_the_review(life, member):
    assistant = give(life, member("reviewer", "assistant"), Role.APPROVER)
    give(life, life.reviewer, Role.APPROVER)
    revision = life.submit()
    life.tick(revision, assistant)
    life.sign(revision, Role.REVIEWER)
    for user in (assistant, life.reviewer):
        assert not waiting_for(user)
        with pytest.raises(Refusal, match="someone else must approve"):
            life.sign(revision, Role.APPROVER, user)


def test_signing_needs_the_role_and_the_turn(life):
    revision = life.submit()
    with pytest.raises(Refusal, match="has not been reviewed"):
        life.sign(revision, Role.APPROVER)
    with pytest.raises(PermissionDenied):
        life.sign(revision, Role.REVIEWER, life.approver)
    with pytest.raises(Refusal, match="Only a reviewer and an approver"):
        life.sign(revision, Role.DESIGNER, life.designer)


@pytest.mark.parametrize("subject", ["Hil_001.il", "ETCS_999_101.bal", "warnings", "questions"])
def test_every_point_must_be_ticked(life, subject):
    lapsed = {"rule": "K1", "object": "x", "reference": "r", "reason": "y", "fingerprint": "0"}
    life.edit("dispensations", [lapsed])
    revision = life.submit()
    life.tick(revision)
    point = (subject, ticking.required(revision)[subject][-1])
    ticking.set_ticks(life.reviewer, revision, {point: False})
    with pytest.raises(Refusal, match="not ticked yet: 1"):
        life.sign(revision, Role.REVIEWER)
    with pytest.raises(Refusal, match="has no point"):
        ticking.set_ticks(life.reviewer, revision, {(subject, "other"): True})
    life.review(revision)
    with pytest.raises(Refusal, match="has been reviewed"):
        ticking.set_ticks(life.reviewer, revision, {point: False})


def test_a_wrong_password_or_hash_signs_nothing(life):
    revision, failures = life.submit(), []
    life.tick(revision)

    def failed(credentials, **_):
        failures.append(credentials["username"])

    user_login_failed.connect(failed)
    with pytest.raises(WrongPassword):
        life.sign(revision, Role.REVIEWER, password="guess")
    assert failures == ["a reviewer"]
    with pytest.raises(Refusal, match="hash is not this revision's"):
        life.sign(revision, Role.REVIEWER, digest="0" * 64)
    with pytest.raises(Refusal, match="Company"):
        life.sign(revision, Role.REVIEWER, company="")
    assert not Signature.objects.exists()


def test_an_approval_outdates_the_other_open_revisions(life, member):
    first = life.review()
    life.edit(BOARD, None)
    second = life.review()
    life.approve(first)
    with pytest.raises(Refusal, match="Another revision has been approved"):
        life.sign(second, Role.APPROVER)
    assert list(waiting_for(life.designer)) == [second]
    with connection.cursor() as cursor:
        cursor.execute("UPDATE review_revision SET state = 'reviewed' WHERE number = 2")
    second.refresh_from_db()
    with pytest.raises(Refusal, match="Another revision has been approved"):
        life.sign(second, Role.APPROVER, member("approver", "another"))


def test_a_return_needs_remarks_and_ends_the_revision(life):
    revision = life.submit()
    with pytest.raises(Refusal, match="Your remarks"):
        deciding.send_back(life.reviewer, revision, " ")
    with pytest.raises(Refusal, match="has not been reviewed"):
        deciding.send_back(life.approver, revision, "Too early")
    life.review(revision)
    remarks = deciding.send_back(life.approver, revision, "Wrong week")
    assert deciding.send_back(life.approver, revision, "Wrong week") == remarks
    with pytest.raises(Refusal, match="has been returned"):
        life.sign(revision, Role.APPROVER)
    assert life.submit().number == 2


def test_a_designer_recalls_only_what_is_open(life):
    revision = life.submit()
    deciding.recall(life.designer, revision)
    with pytest.raises(Refusal, match="has been recalled"):
        life.tick(revision)
    with pytest.raises(Refusal, match="has been approved"):
        deciding.recall(life.designer, life.approve().revision)


def test_comments(life, member):
    revision = life.submit()
    for _ in range(2):
        deciding.comment(life.reviewer, revision, "Why 40?", "Hil_001.il")
    assert revision.comments.count() == 1
    with pytest.raises(Refusal, match="has no file"):
        deciding.comment(life.reviewer, revision, "Why?", "Hil_009.il")
    with pytest.raises(PermissionDenied):
        deciding.comment(member("reader"), revision, "Why?")


def test_the_inbox_follows_the_change(life, member):
    people = {"designer": life.designer, "reviewer": life.reviewer, "approver": life.approver}
    people |= {"reader": member("reader"), "stranger": member(None)}

    def waiting():
        return {name: found.number for name, user in people.items() for found in waiting_for(user)}

    revision = life.submit()
    assert waiting() == {"reviewer": 1}
    deciding.send_back(life.reviewer, revision, "No")
    assert waiting() == {"designer": 1}
    revision = life.review()
    assert waiting() == {"approver": 2}
    release = life.approve(revision)
    assert waiting() == {"approver": 2}
    life.commission(release)
    assert waiting() == {}
