import errno
import os

import pytest
from django.db import transaction

from apps.accounts.models import Role
from apps.facilities import witness
from apps.facilities.models import AuditEntry
from apps.review.integrity import database_faults
from tests.reviews import Life


@pytest.fixture
def file(settings, tmp_path):
    settings.AUDIT_WITNESS = tmp_path / "audit-witness"
    return settings.AUDIT_WITNESS


@pytest.fixture
def life(file, facility, designer, member, run_jobs):
    return Life(facility, designer, member("reviewer"), member("approver"), run_jobs)


def test_half_a_line_does_not_spoil_the_next(file, db, run_jobs):
    file.write_text("4")
    with run_jobs():
        witness.witness(AuditEntry(facility_id=1, number=7, seal="a" * 64))
        witness.witness(AuditEntry(facility_id=1, number=8, seal="b" * 64))
    assert witness.witnessed() == {1: {"a" * 64: 7, "b" * 64: 8}}


def test_an_approval_that_cannot_be_witnessed_is_not_committed(life, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    revision = life.review()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(OSError, match="No space"):
            life.sign(revision, Role.APPROVER)
    revision.refresh_from_db()
    assert (revision.state, life.facility.releases.count()) == ("reviewed", 0)
    life.sign(revision, Role.APPROVER)
    approval = life.facility.audit_trail.get(action="approved")
    assert approval.seal in witness.witnessed()[life.facility.pk]
    assert list(database_faults()) == []


def test_a_commit_before_a_kill_is_witnessed_at_the_next_start_and_a_rollback_never(life):
    """Outside `run_jobs` nothing runs after the commit, as if the process had been killed."""
    with transaction.atomic():
        life.edit("rbcs.0.phone", "1")
        transaction.set_rollback(True)
    life.facility.refresh_from_db()
    life.edit("rbcs.0.phone", "2")
    assert witness.witnessed() == {}
    witness.catch_up()
    last = life.facility.audit_trail.latest("number")
    assert last.seal in witness.witnessed()[life.facility.pk]
    assert list(database_faults()) == []
