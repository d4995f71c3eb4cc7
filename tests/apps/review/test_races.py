"""Two people at once, or a double click. TEST_ON_POSTGRES runs these on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from copy import copy

import pytest
from django.db import connection
from django.http import Http404

from apps.accounts.models import Role
from apps.facilities.lifecycle import remove_facility
from apps.facilities.models import Facility
from apps.review import deciding
from apps.review.integrity import database_faults
from apps.review.models import Package, Release, Revision, Signature
from telegrams.messages import Refusal
from tests.reviews import BOARD

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def life(life):
    """Real commits start the jobs here."""
    life.run_jobs = nullcontext
    yield life
    assert list(database_faults()) == []


def at_once(life, *acts):
    """Each act gets objects of its own, as a request does. Gives how many were refused."""
    barrier = threading.Barrier(len(acts))

    def run(act):
        own = copy(life)
        own.facility = Facility.objects.get(pk=life.facility.pk)
        revisions = {each.number: each for each in own.facility.revisions.all()}
        barrier.wait()
        try:
            act(own, revisions)
        except (Refusal, Http404):
            return 1
        finally:
            connection.close()
        return 0

    with ThreadPoolExecutor(len(acts)) as pool:
        return sum(pool.map(run, acts))


def signs(number, role, user=None):
    return lambda own, revisions: own.sign(revisions[number], role, user)


def commissions(number):
    return lambda own, revisions: own.commission(revisions[number].release)


def test_a_double_click_at_every_step_has_one_outcome(life):
    assert at_once(life, *[lambda own, _: own.start("Ä2712")] * 3) == 0
    assert Revision.objects.count() == 1
    for act in (
        lambda own, revisions: deciding.comment(own.reviewer, revisions[1], "Fine"),
        lambda own, revisions: own.tick(revisions[1]),
        signs(1, Role.REVIEWER),
        signs(1, Role.APPROVER),
        commissions(1),
    ):
        assert at_once(life, act, act, act) == 0
    steps = life.facility.audit_trail.filter(section="revisions").order_by("number")
    assert [each.action for each in steps] == [
        "submitted",
        "simulated",
        *["enclosed"] * 3,
        "commented",
        "scope_settled",
        "reviewed",
        "approved",
        "packed",
        "in_service",
    ]


def test_two_designers_submit_one_revision(life, member):
    other = member("designer", "other")
    at_once(life, lambda own, _: own.start("Ä2712"), lambda own, _: own.start("Ä2713", other))
    assert Revision.objects.count() == 1


def test_one_of_signing_returning_and_another_signing_wins(life, member):
    life.tick(life.submit())
    second, third = member("reviewer", "second"), member("reviewer", "third")
    refused = at_once(
        life,
        signs(1, Role.REVIEWER),
        signs(1, Role.REVIEWER, second),
        lambda _, revisions: deciding.send_back(third, revisions[1], "No"),
    )
    assert refused == 2
    outcome = (Revision.objects.get().state, Signature.objects.count())
    assert outcome in (("reviewed", 1), ("returned", 0))


def test_of_two_revisions_on_one_base_one_is_approved(life, member):
    life.review()
    life.edit(BOARD, None)
    life.review()
    other = member("approver", "other")
    assert at_once(life, signs(1, Role.APPROVER), signs(2, Role.APPROVER, other)) == 1
    assert sorted(Revision.objects.values_list("state", flat=True)) == ["approved", "outdated"]
    assert Package.objects.count() == 1


def test_the_newer_of_two_releases_ends_up_in_service(life):
    life.approve()
    life.edit(BOARD, None)
    life.approve()
    at_once(life, commissions(1), commissions(2))
    states = Release.objects.order_by("pk").values_list("state", flat=True)
    assert list(states) == ["superseded", "in_service"]


def test_a_facility_is_either_removed_or_gets_its_release(life):
    life.review()
    refused = at_once(
        life, signs(1, Role.APPROVER), lambda own, _: remove_facility(own.designer, own.facility)
    )
    assert refused == 1
    assert Facility.objects.get().removed != Release.objects.exists()
