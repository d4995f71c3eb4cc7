from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Role, User
from tests.api import own_operations, user_operations, with_ids

FACILITY = "/api/v1/facilities/{facility_id}/"

WRITERS = {
    "copy/": set(),  # none of these accounts may create facilities
    "exports/": {"designer", "reviewer", "approver", "reader"},
    "jobs/": {"designer", "reviewer"},
    "cancel/": {"designer"},  # whoever may start the job, which is a build here
    "{number}/points/": {"reviewer"},
    "answers/": {"reviewer"},
    "review/": {"reviewer"},
    "add-case/": {"reviewer"},
    "withdraw-case/": {"reviewer"},
    "comments/": {"designer", "reviewer", "approver"},
    "return/": {"reviewer", "approver"},
    "approve/": {"approver"},
    "pack/": {"approver"},
    "in-service/": {"approver"},
}
"""By the end of the path. All else that writes is the designer's."""


def operations():
    return [(method, path) for method, path in own_operations() if path.startswith(FACILITY)]


def test_every_route_as_every_role_and_as_a_stranger(furnished, caller, member, facility):
    callers = {role: caller(member(role, f"another {role}")) for role in Role.values}
    strangers = [caller(member(None)), caller(User.objects.create_superuser("administrator"))]
    absent = strangers[0].get("/api/v1/facilities/0/").json()
    assert len(operations()) > 120
    for method, path in operations():
        url = path.format(**furnished(path))
        body = {"kind": "check"} if path.endswith("jobs/") else {}
        for stranger in strangers:
            response = stranger.call(method, url, body, version=0)
            assert (response.status_code, response.json()) == (404, absent), (method, path)
        assert strangers[0].call(method, url, authorization="").status_code == 401
        writers = next((WRITERS[end] for end in WRITERS if path.endswith(f"/{end}")), {"designer"})
        for role, api in callers.items():
            with transaction.atomic():
                status = api.call(method, url, body, version=0).status_code
                transaction.set_rollback(True)
            if method == "get":
                # test_field_access.py holds what field staff may read.
                assert status in ((200, 403) if role == "field" else (200,)), (path, role)
            else:
                allowed = (200, 202, 204, 400, 409, 412) if role in writers else (403,)
                assert status in allowed, (method, path, role)
    for path in ("facilities", "inbox"):
        assert strangers[1].rows(f"/api/v1/{path}/") == []


def test_the_routes_of_other_applications_shut_strangers_out_too(caller, member, facility):
    stranger = caller(member(None))
    for method, path in user_operations():
        if path.startswith(FACILITY):
            response = stranger.call(method, with_ids(path, facility.pk), {})
            assert response.status_code == 404, (method, path)


def test_the_ids_of_one_facility_open_nothing_through_another(furnished, api):
    other = api.post("/api/v1/facilities/", {"format": "balisverk-plan/1", "name": "Other"}).json()
    for method, path in operations():
        if path.count("{") > 1 and not path.endswith(tuple(WRITERS)):
            url = path.format(**furnished(path) | {"facility_id": other["id"]})
            assert api.call(method, url, {}, version=1).status_code == 404, (method, path)


def test_no_list_needs_more_queries_for_more_rows(furnished, api, life):
    api.post("copy/", {"name": "Copy"})
    life.approve(life.facility.revisions.get(number=2))
    life.facility.refresh_from_db()
    api.post("revisions/2/comments/", {"text": "Another"})

    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            rows = api.rows(url)
        return len(captured), len(rows)

    longer = 0
    for method, path in own_operations():
        url = path.format(**furnished(path))
        if method == "get" and "results" in getattr(api.get(url), "body", ()):
            (few, one), (many, rows) = (queries(f"{url}?page_size={size}") for size in (1, 1000))
            assert many == few, path
            longer += rows > one
    assert longer > 20
