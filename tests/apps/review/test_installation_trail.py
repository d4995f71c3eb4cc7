import pytest
from django.db import connection, transaction

from apps.facilities import audit
from apps.facilities.models import AuditEntry
from apps.review.integrity import database_faults

OWN = "facility_id IS NULL AND label"


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (f"UPDATE facilities_auditentry SET person = 'x' WHERE {OWN} = 'åsa'", "does not fit its"),
        (f"DELETE FROM facilities_auditentry WHERE {OWN} = 'åsa'", "is broken before"),
        (f"DELETE FROM facilities_auditentry WHERE {OWN} = 'bo'", "which the database lacks"),
    ],
)
def test_events_of_no_facility_are_sealed_and_witnessed(designer, run_jobs, statement, fault):
    made = AuditEntry.Action.CREATED
    with run_jobs(), transaction.atomic():
        audit.record_installation(designer, [audit.Event(made, "accounts", "åsa")])
        audit.record_installation(None, [audit.Event(made, "accounts", "bo")], by="A command")
    told = list(audit.installation_trail().values_list("label", "person"))
    assert told[-2:] == [("åsa", audit.person(designer)), ("bo", "A command")]
    assert list(database_faults()) == []
    with connection.cursor() as cursor:
        cursor.execute(statement)
    found, *_ = map(str, database_faults())
    assert found.startswith("The installation: ")
    assert fault in found
