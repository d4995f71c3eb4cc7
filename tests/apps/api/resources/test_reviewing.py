import base64
import hashlib
import io
import zipfile

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_public_key

from apps.accounts.models import Membership
from apps.review.frozen import signing_hash
from telegrams.release import archive

CHANGE = {"note": "Ä2712", "description": "New signal", "company": "Design AB"}


@pytest.fixture
def reviewer(caller, life):
    return caller(life.reviewer)


@pytest.fixture
def approver(caller, life):
    return caller(life.approver)


def signing(revision, **more):
    usual = {"signing_hash": signing_hash(revision), "password": "secret", "company": "Review AB"}
    return usual | more


def test_a_change_from_submission_to_service(api, reviewer, approver, run_jobs):
    def submit():
        with run_jobs():
            job = api.post("submission/", CHANGE, version=api.read("submission/")["version"]).json()
        return f"revisions/{api.read('jobs/' + str(job['id']) + '/')['revision']}/"

    first = submit()
    assert "already submitted" in api.read("submission/")["obstacles"][0]
    assert reviewer.post(first + "return/", {"remarks": "Why?"}).json()["state"] == "returned"
    assert [each["text"] for each in api.rows(first + "comments/?returns=true")] == ["Why?"]
    second = submit()
    assert [each["number"] for each in reviewer.rows("/api/v1/inbox/")] == [2]
    assert {each["draft"] for each in reviewer.rows(second + "files/")} == {True}

    signed = {"signing_hash": reviewer.read(second)["signing_hash"], "password": "secret"}
    review = signed | {"company": "Review AB"}
    assert "not ticked" in reviewer.post(second + "review/", review).json()["message"]
    points = reviewer.rows(second + "points/?page_size=1000")
    ticks = [{"subject": p["subject"], "point": p["point"], "ticked": True} for p in points]
    assert reviewer.post(second + "points/", {"ticks": ticks}).json() == {"left": 0}
    assert reviewer.rows(second + "points/")[0]["ticked_by"] == "a reviewer"
    assert approver.post(second + "approve/", signed).status_code == 409
    assert reviewer.post(second + "review/", review).json()["state"] == "reviewed"
    with run_jobs():
        approved = approver.post(second + "approve/", signed).json()
        assert approver.read("releases/2/")["manifest"] is None
        assert approver.get("releases/2/archive/").status_code == 409
    assert [each["role"] for each in approved["signatures"]] == ["reviewer", "approver"]
    assert api.rows("changes/") == api.rows("releases/?state=in_service") == []
    assert "NOT-IN-SERVICE" in api.get("releases/2/archive/")["Content-Disposition"]

    release = approver.post("releases/2/in-service/").json()
    assert release["state"] == "in_service"
    response = api.get("releases/2/archive/")
    assert "NOT-IN-SERVICE" not in response["Content-Disposition"]
    members = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    manifest = members.read(archive.MANIFEST)
    assert hashlib.sha256(manifest).hexdigest() == release["manifest"]
    key = load_pem_public_key(api.get("/api/v1/public-key/").getvalue())
    key.verify(members.read(archive.SIGNATURE), manifest)


def test_a_submission_is_refused_by_field_or_as_stale(api, facility):
    for field, value in [("note", "2712x?"), ("description", "a\x07"), ("day", "2027-02-30")]:
        response = api.post("submission/", CHANGE | {field: value}, version=1)
        assert [each["field"] for each in response.json()["errors"]] == [field]
    assert api.post("submission/", CHANGE, version=0).json()["current"]["version"] == 1
    assert not facility.jobs.exists()


def test_what_changed_down_to_the_word_and_the_variable(furnished, api):
    board = api.read("revisions/2/file-changes/Hil_004.bal/")["telegrams"]
    assert [(each["balise"], each["after"]["xyz"]) for each in board] == [("A", [7, 0, 8])]
    [following, *_] = api.rows("revisions/2/file-changes/?consequence=true")
    telegram = api.read(f"revisions/2/file-changes/{following['name']}/")["telegrams"][0]
    [radio] = [each for each in telegram["variables"] if each["packet"] == 42]
    assert radio["after"]["raw"] == str(0x0046709999999999)
    [rbc] = api.rows("revisions/2/plan-changes/?section=rbcs")
    assert [each["field"] for each in rbc["differences"]] == ["phone"]
    file = api.read("revisions/1/files/Hil_004.bal/")
    assert hashlib.sha256(file["text"].encode()).hexdigest() == file["sha256"]
    assert file["draft"] is False
    assert api.get("revisions/1/files/Hil_004.bal/printout/").getvalue().startswith(b"%PDF")
    *_simulated, enclosure = api.rows("revisions/2/enclosures/")
    assert api.get(f"revisions/2/enclosures/{enclosure['id']}/").getvalue() == b"A drawing"


def test_the_next_release_names_what_it_replaces(furnished, api, life):
    life.commission(life.approve(life.facility.revisions.get(number=2)))
    states = [(each["state"], each["replaced"]) for each in api.rows("releases/")]
    assert states == [("in_service", 1), ("superseded", None)]
    assert "Hil_004.bal" in [each["name"] for each in api.rows("releases/2/withdrawals/")]


def test_wrong_passwords_lock_signing_and_the_login(reviewer, life, client):
    revision = life.submit()
    life.tick(revision)
    answers = [
        reviewer.post("revisions/1/review/", signing(revision, password="x")) for _ in "12345"
    ]
    assert [each.json()["code"] for each in answers] == ["wrong_password"] * 4 + ["throttled"]
    locked = reviewer.post("revisions/1/review/", signing(revision))
    assert (locked.status_code, locked["Retry-After"]) == (429, "300")
    login = client.post("/login/", {"username": "a reviewer", "password": "secret"})
    assert login.status_code == 429
    assert not revision.signatures.exists()


def test_nobody_signs_their_own_edits_or_another_hash(api, reviewer, life):
    Membership.objects.create(user=life.designer, facility=life.facility, role="reviewer")
    revision = life.submit()
    life.tick(revision)
    assert "own edits" in api.post("revisions/1/review/", signing(revision)).json()["message"]
    other = signing(revision, signing_hash="0" * 64)
    assert reviewer.post("revisions/1/review/", other).status_code == 409
    assert api.post("revisions/1/recall/").json()["state"] == "recalled"
    assert not revision.signatures.exists()


def test_a_tick_is_true_or_false(reviewer, life):
    life.submit()
    tick = {"subject": "questions", "point": "plan", "ticked": "no"}
    response = reviewer.post("revisions/1/points/", {"ticks": [tick]})
    assert [each["field"] for each in response.json()["errors"]] == ["ticks.0.ticked"]


def test_drawings_answers_remarks_and_checklists(api, reviewer, life):
    file = {"name": "a.pdf", "content": base64.b64encode(b"%PDF-1").decode()}
    for body, field in (({"name": "a.pdf"}, "content"), (file | {"content": "å"}, "content")):
        errors = api.post("drawings/", {"reference": "1234"} | body).json()["errors"]
        assert [each["field"] for each in errors] == [field]
    drawing = api.post("drawings/", {"reference": "1234"} | file).json()
    assert api.get(f"drawings/{drawing['id']}/").getvalue() == b"%PDF-1"
    life.submit()
    assert api.call("delete", f"drawings/{drawing['id']}/").status_code == 204
    [frozen] = api.read("revisions/1/")["drawings"]
    assert frozen["sha256"] == drawing["sha256"] == hashlib.sha256(b"%PDF-1").hexdigest()
    items = api.rows("revisions/1/checklists/Hil_001.il/")
    assert [each["point"] for each in items if each["standing"] == "compared"] == ["1d", "1e", "1f"]

    point = {"subject": "Hil_001.il", "point": "1a"}

    def answered(**values):
        assert reviewer.post("revisions/1/answers/", {"answers": [point | values]}).json()["left"]
        rows = reviewer.rows("revisions/1/points/?page_size=1000")
        return next(row for row in rows if row.items() >= point.items())

    row = answered(answer="remark", remark="Another name")
    [remark] = row["open_remarks"]
    assert (row["answer"], row["ticked_by"], remark["text"]) == ("remark", None, "Another name")
    refused = reviewer.post("revisions/1/points/", {"ticks": [point | {"ticked": True}]})
    assert (refused.status_code, "Another name" in refused.json()["message"]) == (409, True)
    row = answered(answer="not_applicable", seen_remarks=[remark["id"]])
    assert (row["answer"], row["open_remarks"]) == ("not_applicable", [])
    assert [each["settled_by"] for each in api.rows("revisions/1/remarks/")] == ["a reviewer"]
