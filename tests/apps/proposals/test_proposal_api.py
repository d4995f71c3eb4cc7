"""Proposals through the REST API. Each answer is held against the description."""

import pytest

from apps.facilities import late_findings
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from tests.api import Caller
from tests.layouts import motesby
from tests.plans import plan_of

ASKED = {"subject": "etcs", "borders": [{"track": "1", "km": "18+800", "inbound": "rising"}]}


@pytest.fixture
def facility(designer):
    return create_facility(designer, plan_of(motesby()))


@pytest.fixture
def api(designer, facility):
    return Caller(designer, f"facilities/{facility.pk}/")


def test_a_preview_is_accepted_once(api, run_jobs):
    shown = api.post("proposals/", ASKED).json()
    assert (shown["error_count"], shown["files"], api.rows("etcs-groups/")) == (0, None, [])
    assert all(value["reason"] for change in shown["changes"] for value in change["values"])
    assert shown["proof"][1]["proven"] > 0
    body = ASKED | {"digest": shown["digest"], "generate": True}
    assert api.post("proposals/accept/", body).status_code == 428
    with run_jobs():
        answer = api.post("proposals/accept/", body, version=shown["version"]).json()
    assert answer["version"] == shown["version"] + 1
    assert api.rows(f"jobs/{answer['job']['id']}/draft-files/")
    assert api.post("proposals/accept/", body, version=shown["version"]).status_code == 412
    again = api.post("proposals/", {"subject": "consequences"}).json()
    assert (again["changes"], again["files"]) == ([], [])


def test_a_part_is_accepted(api, facility):
    shown = api.post("proposals/", {"subject": "etcs"}).json()
    board = next(each for each in shown["changes"] if each["object"] == "Möb 131")
    body = {"subject": "etcs", "digest": shown["digest"], "only": [board["id"]]}
    assert api.post("proposals/accept/", body, version=shown["version"]).status_code == 200
    assert [each.name for each in load_plan(facility).signal_points if each.protection] == ["131"]


@pytest.mark.parametrize(
    "body",
    [
        {},
        [],
        {"subject": "tpws"},
        ASKED | {"subject": "atc"},
        ASKED | {"borders": [{"track": "1"}]},
    ],
)
def test_a_bad_request_is_refused(api, body):
    assert api.post("proposals/", body).status_code in (400, 409)


def test_only_a_designer_may(facility, member):
    other = Caller(member("reviewer"), f"facilities/{facility.pk}/")
    for route in ("proposals/", "proposals/accept/"):
        assert other.post(route, ASKED | {"digest": "0"}, version=1).status_code == 403


def test_a_large_draft_gets_jobs(api, run_jobs, monkeypatch):
    at_once = api.post("proposals/", ASKED).json()
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 3)
    with run_jobs():
        job = api.post("proposals/", ASKED)
        assert job.status_code == 202
        assert api.get(f"proposals/{job.json()['id']}/").status_code == 409
    assert api.read(f"proposals/{job.json()['id']}/") == at_once
    body = ASKED | {"digest": at_once["digest"]}
    with run_jobs():
        assert api.post("proposals/accept/", body, version=at_once["version"]).status_code == 202
    assert api.rows("etcs-groups/")
