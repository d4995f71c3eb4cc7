import hashlib

from tests.apps.api.conftest import api, caller  # noqa: F401

ROUTE = "Through Hillared"


def test_a_simulation_is_started_and_read(api, life):  # noqa: F811
    with life.run_jobs():
        api.post("simulations/", {})
        job = api.post("simulations/", {"case": {"route": ROUTE, "faults": {"K2": 3}}}).json()
    assert [each["run_count"] for each in api.rows("simulations/")] == [1, 12]
    [listed] = api.rows(f"simulations/?job={job['id']}")
    path = f"simulations/{listed['id']}/"
    run = api.read(f"{path}runs/1/")
    assert (run["stopped_at"], run["error_count"]) == ("HS Hil 21", 0)
    assert run["events"][-1]["message"] == "The train stands."
    for each in api.rows(f"{path}documents/"):
        content = api.get(f"{path}documents/{each['name']}/").getvalue()
        assert hashlib.sha256(content).hexdigest() == each["sha256"]
    assert api.read(path)["stale"] is False
    life.edit("rbcs.0.phone", "1")
    assert api.read(path)["stale"] is True


def test_a_bad_case_is_refused_by_field_and_an_unknown_route_is_listed(api, life):  # noqa: F811
    response = api.post("simulations/", {"case": {"route": ROUTE, "faults": {"K2": 6}}})
    assert (response.status_code, response.json()["errors"][0]["field"]) == (400, "faults.K2")
    with life.run_jobs():
        api.post("simulations/", {"case": {"route": "Nowhere"}})
    [listed] = api.rows("simulations/")
    assert "no route called" in api.read(f"simulations/{listed['id']}/")["refused"][0]["reason"]


def test_the_scope_of_a_revision(api, caller, life):  # noqa: F811
    revision, reviewer, path = life.submit(), caller(life.reviewer), "revisions/1/simulation/"
    scope = reviewer.post(f"{path}add-case/", {"route": ROUTE, "cut_off": ["K1"]}).json()
    assert ([each["pending"] for each in scope["added"]], scope["settled_by"]) == ([True], None)
    with life.run_jobs():
        assert api.post(f"{path}run/", {}).status_code == 202
    life.tick(revision)
    scope = api.read(path)
    assert (scope["obstacles"], scope["settled_by"]) == ([], "a reviewer")
    body = {"key": scope["added"][0]["key"], "reason": "Not needed"}
    assert reviewer.post(f"{path}withdraw-case/", body).json()["added"] == []
