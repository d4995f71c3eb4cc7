import io
import zipfile

from tests.api import NEW


def test_draft_files_are_marked_as_drafts(api, run_jobs):
    with run_jobs():
        job = f"jobs/{api.post('jobs/', {'kind': 'build'}).json()['id']}/"
        assert api.read(job)["state"] == "queued"
        assert api.get(job + "findings/").status_code == 409
    assert (api.read(job)["state"], api.read(job)["stale"]) == ("done", False)
    assert {each["draft"] for each in api.rows(job + "draft-files/")} == {True}
    file = api.read(job + "draft-files/Hil_004.bal/")
    assert file["notice"].startswith("UNREVIEWED DRAFT")
    assert api.get(job + "draft-files/%00/").status_code == 404
    response = api.get(job + "draft-archive/", accept="application/zip")
    assert "UNREVIEWED-DRAFT.zip" in response["Content-Disposition"]
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    assert archive.read("UNREVIEWED-DRAFT/Hil_004.bal").decode() == file["text"]
    api.post("rooms/", NEW["rooms"])
    assert api.read(job)["stale"] is True


def test_a_build_with_errors_has_findings_and_no_files(api, run_jobs):
    api.post("tracks/", NEW["tracks"])
    with run_jobs():
        job = f"jobs/{api.post('jobs/', {'kind': 'build'}).json()['id']}/"
    [finding] = api.rows(job + "findings/?severity=error")
    assert (finding["section"], finding["object"], finding["field"]) == ("tracks", "Siding", "line")
    assert api.read(job)["error_count"] == 1
    assert api.get(job + "draft-archive/").status_code == 404


def test_only_the_drafts_own_jobs_are_started_here(api, caller, member):
    assert api.post("jobs/", {"kind": "submit"}).status_code == 400
    assert caller(member("reviewer")).post("jobs/", {"kind": "build"}).status_code == 403
    assert api.rows("jobs/") == []


def test_a_body_past_a_limit_is_refused_unread(api):
    answer = api.post("jobs/", {"kind": [[]] * 600_000})
    assert (answer.status_code, answer.json()["code"]) == (413, "too_large")
    [fault] = api.post("jobs/", dict.fromkeys(map(str, range(50_001)))).json()["errors"]
    assert "the limit is 50000" in fault["message"]
    [fault] = api.post("atc-groups/", {"rows": [{}] * 500}).json()["errors"]
    assert fault["field"] == "rows"
