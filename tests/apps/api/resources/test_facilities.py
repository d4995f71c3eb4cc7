import json

from apps.facilities.drafts import load_plan
from tests.api import waivable_finding
from tests.plans import changed, hillared

FACILITIES = "/api/v1/facilities/"


def test_an_uploaded_plan_comes_back_byte_for_byte(api, client):
    content = json.dumps(hillared() | {"name": "Östra"}, indent=5).encode()
    created = api.post(FACILITIES, content)
    assert (created.status_code, created.json()["roles"]) == (201, ["designer"])
    url = f"{FACILITIES}{created.json()['id']}/plan/"
    response = client.get(url, headers={"authorization": f"Bearer {api.secret}"})
    assert (response.getvalue(), response["ETag"]) == (content, created["ETag"])
    assert [each["name"] for each in api.rows(FACILITIES + "?search=öst")] == ["Östra"]


def test_only_a_creator_creates(caller, member):
    assert caller(member("designer")).post(FACILITIES, hillared()).status_code == 403


def test_a_faulty_plan_names_the_place_and_creates_nothing(api):
    response = api.post(FACILITIES, changed(hillared(), "atc_groups.1.km", "12"))
    assert [each["field"] for each in response.json()["errors"]] == ["atc_groups.1.km"]
    assert "HS Hil" in response.json()["message"]
    assert api.read(FACILITIES)["count"] == 1


def test_replacing_the_plan_needs_the_latest_version(api, facility):
    read = api.get("plan/")
    plan = changed(read.body, "atc_groups.3.km", "14+001")
    assert api.put("plan/", plan).status_code == 428
    assert api.put("plan/", plan, **{"if-match": "*"}).status_code == 400
    assert api.put("plan/", plan, **{"if-match": read["ETag"]}).json()["version"] == 2
    stale = api.put("plan/", hillared(), **{"if-match": read["ETag"]})
    assert (stale.status_code, stale.json()["current"]["version"]) == (412, 2)
    assert str(load_plan(facility).atc_groups[3].km) == "14+001"
    [entry] = api.rows("audit-trail/?action=changed")
    assert (entry["person"], entry["before"]["km"]) == ("designer", "14+000")


def test_settings(api):
    read = api.read("settings/")
    renamed = read["object"] | {"name": "Renamed"}
    assert api.put("settings/", renamed, version=read["version"]).json()["object"] == renamed
    stale = api.put("settings/", read["object"], version=read["version"])
    assert (stale.status_code, stale.json()["current"]["object"]) == (412, renamed)
    assert api.read("")["name"] == "Renamed"


def test_copy_and_remove(api):
    copy = f"{FACILITIES}{api.post('copy/', {'name': 'Copy'}).json()['id']}/"
    assert api.read(copy + "atc-groups/")["count"] == 4
    assert api.delete(copy, version=0).json()["current"]["name"] == "Copy"
    assert api.delete(copy, version=1).status_code == 204
    assert api.get(copy).status_code == 404
    assert api.get("").status_code == 200


def test_a_facility_with_a_release_is_not_removed(api, life):
    life.approve()
    response = api.delete("", version=life.facility.version)
    assert (response.status_code, response.json()["code"]) == (409, "refused")


def test_a_dispensation_is_recorded_only_for_a_standing_finding(api, life):
    rule = waivable_finding(life).rule
    findings = f"atc-groups/{api.rows('atc-groups/')[0]['id']}/findings/"
    [finding] = [each for each in api.rows(findings) if each["rule"] == rule]
    body = {key: finding[key] for key in ("section", "object", "fingerprint")}
    body |= {"reference": "2027/1", "reason": "Measured"}
    assert api.post("dispensations/", body | {"fingerprint": "0" * 16}).status_code == 409
    stored = api.post("dispensations/", body).json()
    assert (finding["severity"], stored["in_force"]) == ("error", True)
    assert [each["severity"] for each in api.rows(findings) if each["rule"] == rule] == ["warning"]

    url, plan = f"dispensations/{stored['id']}/", api.get("plan/").body
    assert api.put(url, stored["object"], version=stored["version"]).status_code == 405
    changed(plan, "atc_groups.0.balises.0.cable.length", 9500)
    assert api.put("plan/", plan, version=stored["version"]).status_code == 200
    assert api.read(url)["in_force"] is False
    assert api.delete(url, version=stored["version"]).status_code == 204
    smuggled = api.put("plan/", plan, version=api.read("")["version"])
    assert [each["field"] for each in smuggled.json()["errors"]] == ["dispensations.0"]
