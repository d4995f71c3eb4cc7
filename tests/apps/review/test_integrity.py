"""Each case writes to the test database directly, as someone without the data folder could."""

import pytest
from click.testing import CliRunner
from django.apps import apps
from django.db import connection, transaction

from apps.accounts.models import Role
from apps.facilities import seals, witness
from apps.facilities.immutable import Immutable, Unalterable
from apps.facilities.models import AuditEntry
from apps.review import deciding, releasing
from apps.review.enclosures import enclose
from apps.review.integrity import database_faults
from apps.site.cli import main
from telegrams.messages import Refusal
from tests.reviews import BOARD

TRAIL = "facilities_auditentry"
LAST = f"number = (SELECT MAX(number) FROM {TRAIL})"


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        assert cursor.rowcount


def faults():
    return "\n".join(map(str, database_faults()))


@pytest.fixture
def history(life):
    """Revision 1 is returned, 2 superseded, 3 in service and 4 recalled."""
    deciding.send_back(life.reviewer, life.submit(), "No")
    revision = life.submit()
    enclose(life.designer, revision, "Run 1.txt", b"completed")
    life.commission(life.approve(revision))
    life.edit(BOARD, None)
    life.commission()
    life.edit("rbcs.0.phone", "1")
    revision = life.submit()
    with life.run_jobs():
        deciding.recall(life.designer, revision)


OTHER = "(SELECT MIN(digest) FROM review_content)"
OTHER_DATA = f"(SELECT data FROM review_content WHERE digest = {OTHER})"
ENCLOSED = "(SELECT content_id FROM review_enclosure)"
TAMPERING = {
    f"UPDATE {TRAIL} SET label = 'x' WHERE number = 3": "entry 3 does not fit its seal",
    f"UPDATE {TRAIL} SET user_id = user_id + 1 WHERE number = 3": "entry 3 does not fit",
    f"UPDATE {TRAIL} SET \"after\" = '{{}}' WHERE number = 3": "entry 3 does not fit",
    f"UPDATE {TRAIL} SET time = '2020-01-01 00:00:00' WHERE number = 3": "entry 3 does not fit",
    f"DELETE FROM {TRAIL} WHERE number = 3": "broken before entry 4",
    f"DELETE FROM {TRAIL} WHERE number = 1": "broken before entry 2",
    f"DELETE FROM {TRAIL} WHERE {LAST}": "which the database lacks",
    "UPDATE review_revision SET description = 'x' WHERE number = 2": "2 does not fit its hash",
    "UPDATE review_revision SET questions = '[]' WHERE number = 2": "2 does not fit its hash",
    "UPDATE review_revision SET state = 'submitted' WHERE number = 1": "1 does not agree",
    "UPDATE review_revision SET state = 'submitted' WHERE number = 4": "4 does not agree",
    "UPDATE review_revision SET note = '2801' WHERE number = 1": "but is gone",
    f"UPDATE review_revisionfile SET content_id = {OTHER}": "does not fit its hash",
    "DELETE FROM review_filechange WHERE name = 'Hil_001.il'": "does not fit its hash",
    "DELETE FROM review_planchange WHERE label = 'K1'": "does not fit its hash",
    "DELETE FROM review_revisionfinding": "does not fit its hash",
    "DELETE FROM review_editor": "does not fit its hash",
    "DELETE FROM review_tick WHERE point = '1a'": "a reviewer on revision 2 does not hold",
    "UPDATE review_signature SET person = 'x'": "x on revision 2 does not hold",
    "UPDATE review_signature SET proof = 'zz'": "does not hold",
    "DELETE FROM review_signature WHERE role = 'reviewer'": "2 does not agree",
    "UPDATE review_comment SET text = 'Yes'": "1 does not agree",
    "DELETE FROM review_enclosure": "does not hold",
    "UPDATE review_release SET state = 'approved' WHERE state = 'superseded'": "2 does not agree",
    "UPDATE review_release SET state = 'approved' WHERE state = 'in_service'": "3 does not agree",
    "UPDATE review_release SET replaced_id = NULL": "3 does not agree",
    "DELETE FROM review_package": "does not agree",
    f"UPDATE review_package SET manifest_id = {OTHER}": "does not agree",
    f"UPDATE review_content SET data = {OTHER_DATA}": "has been altered",
    f"DELETE FROM review_content WHERE digest IN {ENCLOSED}": "is missing",
}


def test_tampering_is_found(history):
    assert faults() == ""
    for statement, fault in TAMPERING.items():
        with transaction.atomic():
            sql(statement)
            assert fault in faults(), statement
            transaction.set_rollback(True)


def test_the_orm_neither_alters_nor_deletes(history):
    models = [model for model in apps.get_models() if issubclass(model, Immutable)]
    assert {"AuditEntry", "Revision", "Signature", "Release"} <= {m.__name__ for m in models}
    for model in (each for each in models if each is AuditEntry or "review" in each.__module__):
        row, column = model.objects.first(), model._meta.fields[1].name
        for act, arguments, options in (
            (row.save, (), {}),
            (row.delete, (), {}),
            (model.objects.all().delete, (), {}),
            (model.objects.update, (), {column: getattr(row, column)}),
            (model._base_manager.update, (), {column: getattr(row, column)}),
            (model.objects.bulk_update, ([row], [column]), {}),
            (model.objects.bulk_create, ([row],), {"update_conflicts": True}),
        ):
            with pytest.raises(Unalterable):
                act(*arguments, **options)


def test_a_chain_sealed_again_without_the_key_is_found(life):
    entries = list(AuditEntry.objects.order_by("number"))
    seals.chain(entries, 0, "", "guessed")
    for entry in entries:
        values = f"seal = '{entry.seal}', previous = '{entry.previous}'"
        sql(f"UPDATE {TRAIL} SET {values} WHERE id = {entry.pk}")
    assert faults().count("does not fit its seal") == len(entries)


def test_later_work_does_not_cover_up_a_cut_off_end(life):
    with life.run_jobs():
        life.edit("rbcs.0.phone", "1")
    sql(f"DELETE FROM {TRAIL} WHERE {LAST}")
    for phone in "23":
        with life.run_jobs():
            life.edit("rbcs.0.phone", phone)
    assert "which the database lacks" in faults()


def test_a_facility_that_is_gone_is_found(life):
    with life.run_jobs():
        witness.witness(AuditEntry(facility_id=10**6, number=1, seal="0" * 64))
    assert "witnessed facility 1000000" in faults()


def test_nothing_is_signed_or_built_on_what_was_tampered_with(life):
    base = life.approve()
    life.edit(f"{BOARD}.balises.0.telegram", "7,3,3")
    revision = life.review()
    sql(f"UPDATE review_revisionfile SET content_id = {OTHER}")
    with pytest.raises(Refusal, match="2 does not fit its hash"):
        life.sign(revision, Role.APPROVER)
    with pytest.raises(Refusal, match="1 does not fit its hash"):
        life.commission(base)
    life.edit(BOARD, None)
    assert "1 does not fit its hash" in str(life.job().cause)


def test_a_review_cannot_be_skipped_or_an_editor_hidden(life, member):
    revision = life.submit()
    sql("UPDATE review_revision SET state = 'reviewed'")
    with pytest.raises(Refusal, match="does not agree with the audit trail"):
        life.sign(revision, Role.APPROVER)
    life.edit(BOARD, None, member("designer", "other"))
    sql(f"UPDATE {TRAIL} SET user_id = {life.designer.pk}")
    assert "does not fit its seal" in str(life.job().cause)


def test_an_altered_file_is_not_handed_out(life):
    release = life.approve()
    digest = release.revision.files.first().content_id
    plan = f"(SELECT data FROM review_content WHERE digest = '{release.revision.plan_id}')"
    sql(f"UPDATE review_content SET data = {plan} WHERE digest = '{digest}'")
    with pytest.raises(Refusal, match="has been altered"):
        releasing.archive_of(life.designer, release)


def test_the_command(life, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
    life.approve()
    result = CliRunner().invoke(main, ["verify"])
    assert (result.exit_code, "Revisions: 1. Releases: 1." in result.output) == (0, True)
    sql("UPDATE review_signature SET company = 'x'")
    result = CliRunner().invoke(main, ["verify"])
    assert (result.exit_code, "NOT INTACT" in result.output) == (1, True)
