"""Wrong keys, lost keys and new keys."""

import re
import shutil
from contextlib import contextmanager

import pytest
from click.testing import CliRunner
from django.db import connection, transaction
from django.urls import reverse

from apps.accounts.models import User
from apps.facilities import keyring, seals, witness
from apps.facilities.key_files import SEAL, SIGNING, KeysForeign, read_key
from apps.facilities.models import AuditEntry
from apps.review import releasing, restores
from apps.review.integrity import database_faults
from apps.review.keys import public_key, signing_key
from apps.review.ticking import set_ticks, unticked
from apps.site import key_changes
from apps.site.cli import main
from apps.site.keys import key_state, prepare_keys
from tests.keys import own_data_folder, use_data_folder
from tests.reviews import BOARD, Life

BY = ("--by", "admin", "--reason", "Wrong volume")


@pytest.fixture(autouse=True)
def data(settings, tmp_path, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
    return own_data_folder(settings, tmp_path)


@pytest.fixture
def other(data, settings, tmp_path):
    """Another installation's data folder."""
    folder = own_data_folder(settings, tmp_path, "other")
    use_data_folder(settings, data)
    return folder


@pytest.fixture
def life(facility, designer, member, run_jobs):
    User.objects.create_superuser("admin")
    return Life(facility, designer, member("reviewer"), member("approver"), run_jobs)


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def accept(*options, status=0):
    code = re.search(r"--confirm (\w+)", run("keys", "accept", *BY, *options, status=1))[1]
    return run("keys", "accept", *BY, *options, "--confirm", code, status=status)


@contextmanager
def as_version_0_1_did(settings, monkeypatch, folder):
    """Work with another data folder, and no check of its keys."""
    own = settings.DATA
    use_data_folder(settings, folder)
    with monkeypatch.context() as patch:
        patch.setattr(keyring, "own_keys", keyring.folder_keys)
        yield
    use_data_folder(settings, own)


@pytest.mark.parametrize("named", [True, False], ids=["named in the trail", "from 0.1"])
def test_other_keys_fail_the_health_check_and_write_nothing(life, data, other, client, named):
    if named:
        prepare_keys()
    revision = life.review()
    for name in (SEAL, SIGNING):
        own, entries = read_key(name), AuditEntry.objects.count()
        shutil.copy(other / name, data)
        prepare_keys()
        answer = client.get("/health/")
        assert (answer.status_code, answer.json()["keys"]) == (503, "foreign")
        with pytest.raises(KeysForeign):
            life.edit(BOARD, None) if named or name == SEAL else signing_key()
        assert AuditEntry.objects.count() == entries
        assert "Put the right keys back" in run("verify", status=1)
        assert "did not s" in run("keys", "rotate", *BY, status=2)
        (data / name).write_text(own)
    assert key_state() == "ok"
    life.approve(revision)


def test_a_facility_edited_with_other_keys_goes_on_once_that_is_accepted(
    life, other, settings, monkeypatch, browser
):
    life.commission()
    with as_version_0_1_did(settings, monkeypatch, other):
        life.edit("rbcs.0.phone", "1")
    number = life.facility.audit_trail.latest("number").number
    life.edit("rbcs.0.phone", "2")
    assert f"entry {number} does not fit its seal" in str(life.job().cause)

    assert "balisverk keys accept" in run("verify", status=1)
    shown = run("keys", "accept", *BY, "--other-keys", other, status=1)
    assert re.search(rf" {number}  \S+  designer  changed rbcs", shown)
    assert "Look again" in run("keys", "accept", *BY, "--confirm", "0" * 12, status=2)
    assert "not an administrator" in run("keys", "accept", *BY, "--by", "designer", status=2)
    assert "admin accepted what the keys could not verify" in accept("--other-keys", other)
    assert "nothing to accept" in run("keys", "accept", *BY, "--other-keys", other)

    statement = keyring.own_keys().statement
    assert statement.details["entries"] == {str(life.facility.pk): str(number)}
    assert public_key().signed(statement.spelled(), statement.proof)
    assert (
        f"{number}: Wrong volume" in browser.get(reverse("history", args=[life.facility.pk])).text
    )
    life.commission()
    run("keys", "rotate", *BY)
    assert "admin accepted" in run("verify")


def test_the_other_keys_do_not_vouch_for_an_altered_entry(life, other):
    life.edit("rbcs.0.phone", "1")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE facilities_auditentry SET person = 'x' WHERE action = 'changed'")
    assert "does not fit its seal" in accept("--other-keys", other, status=1)


def test_after_lost_keys_a_signature_counts_only_by_its_public_key(life, data):
    life.commission()
    lost = public_key()
    for name in (SEAL, SIGNING):
        (data / name).unlink()
    prepare_keys(replace_lost=True)
    assert "The signature of a reviewer on revision 1 does not hold" in accept(status=1)
    assert "Releases: 1." in accept("--signed-by", lost)
    life.edit(BOARD, None)
    life.commission()


def test_a_database_put_back_by_other_means_counts_as_restored(life):
    life.commission()
    with life.run_jobs():
        life.edit("rbcs.0.phone", "1")
    last = life.facility.audit_trail.latest("number")
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM facilities_auditentry WHERE id = %s", [last.pk])
    assert not restores.is_ambiguous(life.facility.pk, 1)
    assert "Intact" in accept()
    assert restores.is_ambiguous(life.facility.pk, 1)


def test_a_number_given_out_after_that_is_ambiguous_though_nobody_has_accepted_it(life):
    life.commission()
    with transaction.atomic():
        life.edit(BOARD, None)
        life.commission()
        witness.catch_up()
        transaction.set_rollback(True)
    for phone in "12":
        life.facility.refresh_from_db()
        life.edit("rbcs.0.phone", phone)
        life.commission()
    assert [restores.is_ambiguous(life.facility.pk, n) for n in (1, 2, 3)] == [False, True, True]
    assert restores.restores().count() == 1


def test_other_keys_refuse_a_step_that_writes_no_entry(life, other, settings):
    revision = life.submit()
    point = unticked(revision)[0]
    use_data_folder(settings, other)
    with pytest.raises(KeysForeign):
        set_ticks(life.reviewer, revision, {point: True})
    assert not revision.ticks.exists()


def test_rotation_keeps_all_that_was_signed_and_retires_the_keys(life, data, tmp_path):
    def saved(release, name):
        (tmp_path / name).write_bytes(releasing.archive_of(life.designer, release).read())
        return tmp_path / name

    release, first, old_seal = life.commission(), public_key(), read_key(SEAL)
    old = saved(release, "old.zip")
    life.edit(BOARD, None)
    revision, secrets = life.review(), {read_key(SEAL), read_key(SIGNING)}
    for _ in range(2):
        run("keys", "rotate", *BY)
    assert not secrets & {path.read_text() for path in data.iterdir()}
    assert f"A former key is {first}" in run("keys", "show")
    assert saved(release, "again.zip").read_bytes() == old.read_bytes()
    new, history = saved(life.approve(revision), "new.zip"), tmp_path / "history.json"
    run("keys", "history", history)
    assert releasing.signer_of(release) == first
    for archive, own, another in [(old, first, public_key()), (new, public_key(), first)]:
        run("verify", archive, "--key", own)
        run("verify", archive, "--key", another, status=1)
        assert "history ties" in run("verify", archive, "--key", another, "--history", history)
    assert "Releases: 2." in run("verify")

    entry = life.facility.audit_trail.get(number=2)
    entry.person = "x"
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE facilities_auditentry SET person='x', seal=%s, later_seal='' WHERE id = %s",
            [seals.seal_of(entry, old_seal), entry.pk],
        )
    run("keys", "rotate", *BY)
    assert "entry 2 does not fit its seal" in run("verify", status=1)


def test_only_the_owner_of_the_keys_rotates_them(life, monkeypatch):
    monkeypatch.setattr("os.geteuid", lambda: -1)
    assert "as the owner" in run("keys", "rotate", *BY, status=2)


@pytest.mark.parametrize("committed", [True, False])
def test_a_rotation_that_is_killed_leaves_keys_that_fit(life, data, monkeypatch, committed):
    def killed(*_):
        raise KeyboardInterrupt

    before = public_key()
    with monkeypatch.context() as patch:
        patch.setattr(key_changes, "_settle", lambda: None)
        if committed:
            key_changes.rotate(life.designer, "Yearly")
        else:
            patch.setattr(key_changes, "_record", killed)
            with pytest.raises(KeyboardInterrupt):
                key_changes.rotate(life.designer, "Yearly")
    for left in (2, 0):
        assert len(list(data.glob("*.next"))) == left
        assert (public_key() != before) == committed
        life.edit("rbcs.0.phone", str(left))
        assert list(database_faults()) == []
        prepare_keys()
