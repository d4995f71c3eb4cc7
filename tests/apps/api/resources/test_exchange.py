import pytest

from apps.exchange import exporting, importing
from apps.facilities.drafts import load_plan
from apps.facilities.editing import add_item
from telegrams.plan.track import Line
from tests.api import Caller
from tests.plans import hillared, plan_of
from tests.railml import FILES
from tests.spreadsheets import written

WORDS = "Grupp;Besked;B\nHS Hil 21;kör 40;9,4,3\nHS Hil 22;Kör 40;9,16,3"


def upload(api, content, name="list.csv"):
    content = content.encode() if isinstance(content, str) else content
    return api.post(f"imports/?name={name}", content, media="application/octet-stream")


def accept(api, shown):
    return api.post(f"imports/{shown['id']}/accept/", {"token": shown["preview"]["token"] or "-"})


def test_a_list_is_previewed_and_then_accepted_once(api, facility, caller, member):
    shown = upload(api, WORDS).json()
    preview = shown["preview"]
    assert (shown["state"], preview["counts"]) == ("ready", {"add": 0, "change": 1, "remove": 0})
    assert [(each["group"], each["action"]) for each in preview["files"]] == [
        ("HS Hil 21", "change")
    ]
    assert [(each["object"], each["coded"]) for each in preview["distances"]] == [
        ("HS Hil 21", True)
    ]
    assert "HS Hil 22 is left out whole. Its rows: 3." in preview["left_out"]
    [change] = api.rows(f"imports/{shown['id']}/changes/")
    assert [(d["field"], d["after"]) for d in change["differences"]] == [
        ("rows.1.telegrams.B", "9,4,3")
    ]
    assert accept(caller(member("designer", "another")), shown).status_code == 409
    assert load_plan(facility) == plan_of(hillared())
    assert accept(api, shown).json()["state"] == "imported"
    assert str(load_plan(facility).atc_groups[1].rows[1].telegrams["B"]) == "9,4,3"
    assert "already been imported" in accept(api, shown).json()["message"]


def test_a_changed_draft_needs_a_new_preview(api, designer, facility):
    shown = upload(api, WORDS).json()
    add_item(designer, facility, Line(name="Branch"))
    assert api.read(f"imports/{shown['id']}/")["state"] == "stale"
    assert accept(api, shown).status_code == 409
    assert accept(api, api.post(f"imports/{shown['id']}/preview/", {}).json()).status_code == 200
    assert len(load_plan(facility).lines) == 2


def test_options_answer_what_a_list_leaves_open(api):
    shown = upload(api, "NID_BG;Spår;Km;Mot\n7;E;1+000;Åby").json()
    assert (shown["state"], accept(api, shown).status_code) == ("refused", 409)
    assert [each["field"] for each in shown["preview"]["list"]["questions"]] == ["direction"]
    options = {"columns": {"Mot": "direction"}, "values": {"direction": {"Åby": "falling"}}}
    again = api.post(f"imports/{shown['id']}/preview/", options, **{"accept-language": "sv"})
    assert again.json()["state"] == "ready"
    assert "Listan anger inte antalet baliser" in again.json()["preview"]["notes"][-1]


def test_refusals_name_the_place_or_the_format(api):
    [problem] = upload(api, (FILES / "km-mixed.csv").read_bytes()).json()["preview"]["problems"]
    assert (problem["row"], problem["column"]) == (4, "C (Km)")
    assert "PlanPro" in upload(api, "<a/>", "a.ppxml").json()["message"]
    assert upload(api, WORDS, "").status_code == 400


def test_an_import_adds_no_dispensation(api):
    waiver = {"rule": "K161096", "object": "K1", "reference": "1", "reason": "Typed"}
    plan = plan_of(hillared() | {"dispensations": [waiver | {"fingerprint": "0"}]})
    shown = upload(api, written(plan, ".json").content, "a.json").json()
    assert "no such dispensation" in accept(api, shown).json()["message"]


@pytest.mark.parametrize("form", exporting.WRITERS)
def test_every_format_is_exported_and_comes_back(api, form):
    export = api.post("exports/", {"format": form}).json()
    content = api.get(f"exports/{export['id']}/file/").getvalue()
    shown = upload(api, content, export["name"]).json()
    if form.startswith("register"):
        assert (shown["state"], "BIS" in export["notes"][0]) == ("refused", True)
    else:
        assert (shown["state"], shown["preview"]["files"]) == ("ready", [])
        assert not any(shown["preview"]["counts"].values())


def test_large_files_go_by_jobs_into_a_new_facility(api, designer, monkeypatch, run_jobs):
    monkeypatch.setattr(exporting, "is_large", lambda _: True)
    monkeypatch.setattr(importing, "LARGEST_READ_AT_ONCE", 10)
    with run_jobs():
        started = api.post("exports/", {"format": "plan.xlsx"})
        path = f"exports/{started.json()['id']}/"
        assert (started.status_code, api.get(f"{path}file/").status_code) == (202, 409)
    assert api.read(path)["state"] == "ready"
    empty = api.post("/api/v1/facilities/", {"format": "balisverk-plan/1", "name": "New"}).json()
    new = Caller(designer, f"facilities/{empty['id']}/")
    with run_jobs():
        started = upload(new, api.get(f"{path}file/").getvalue(), "a.xlsx")
        assert (started.status_code, started.json()["state"]) == (202, "working")
    path = f"imports/{started.json()['id']}/"
    with run_jobs():
        assert accept(new, new.read(path)).status_code == 202
    assert new.read(path)["state"] == "imported"
    assert plan_of(new.get("plan/").body) == plan_of(hillared())
