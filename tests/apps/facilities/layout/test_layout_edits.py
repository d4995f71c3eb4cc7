import json

import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.layout.edits import preview
from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from tests.api import Caller
from tests.full_station import full_station
from tests.plans import plan_of
from tests.shared import ROOT
from tests.submitting import submit


@pytest.fixture
def station(designer):
    return create_facility(designer, plan_of(full_station()))


@pytest.fixture
def line(designer):
    data = json.loads((ROOT / "fixtures/exempelby.json").read_text("utf-8"))
    return create_facility(designer, plan_of(data))


def page(facility, section, label):
    return tables()[section].objects.get(facility=facility, label=label).get_absolute_url()


def audited(facility):
    """The entries since the facility was made."""
    entries = facility.audit_trail.filter(version__gt=1)
    return sorted(entries.values_list("version", "action", "section", "label"))


def previewed_and_saved(browser, url, answers):
    token = browser.post(url, answers).context["token"]
    return browser.post(url, answers | {"apply": token})


def test_a_split_is_shown_first_and_then_stored_as_one_change(browser, station):
    url, answers = page(station, "tracks", "3") + "split/", {"km": "21+100", "new_name": "3b"}
    assert "Every telegram stays as it is." in browser.post(url, answers).text
    assert audited(station) == []
    assert previewed_and_saved(browser, url, answers).status_code == 302
    assert audited(station) == [
        (2, "changed", "buffer_stops", "Kajen"),
        (2, "changed", "tracks", "3"),
        (2, "created", "joins", "3/3b"),
        (2, "created", "tracks", "3b"),
    ]


def test_only_what_the_preview_showed_is_stored(browser, station):
    url, answers = page(station, "points", "Möb 101") + "move/", {"km": "20+310"}
    token = browser.post(url, answers).context["token"]
    assert "the new preview" in browser.post(url, {"km": "20+320", "apply": token}).text
    submit(browser, page(station, "joins", "Gränsen") + "edit/", {"name": "Gräns"})
    assert "the new preview" in browser.post(url, answers | {"apply": token}).text
    assert str(load_plan(station).points[0].km) == "20+300"
    previewed_and_saved(browser, url, answers)
    assert str(load_plan(station).tracks[1].start) == "20+310"


def test_the_preview_names_the_groups_whose_telegrams_change(line):
    def without_gradients(plan):
        tracks = [t.model_copy(update={"gradients": ()}) for t in plan.tracks]
        return plan.model_copy(update={"tracks": tuple(tracks)})

    shown = preview(line, without_gradients)
    assert shown.changed_groups
    assert any("gradients" in str(each.message) for each in shown.new_findings)


def test_the_form_of_points_moves_and_renames_them_in_one_change(browser, station):
    url = page(station, "points", "Möb 101") + "edit/"
    assert submit(browser, url, {"km": "20+250", "name": "1"}).status_code == 302
    plan = load_plan(station)
    assert plan.tracks[1].data()["speeds"] == [["20+250", 40]]
    assert audited(station) == [
        (2, "changed", "points", "Möb 1"),
        (2, "changed", "simultaneous_routes", "Möte"),
        (2, "changed", "tracks", "2"),
    ]


def test_the_form_of_points_refuses_a_move_that_loses_something(browser, station):
    refused = submit(browser, page(station, "points", "Möb 101") + "edit/", {"km": "20+600"})
    assert "left beyond it: Möb 134." in refused.text
    assert load_plan(station) == plan_of(full_station())


def test_the_meetings_are_offered_asked_about_and_turned(browser, line):
    listed, url = (reverse(f"points:{view}", args=[line.pk]) for view in ("list", "meetings"))
    assert url in browser.get(listed).text
    assert "This field is required" in submit(browser, url).text
    given = {"place": "Exe", "side": "right"}
    answers = {f"m{n}_0_{k}": v for n in range(3) for k, v in (given | {"name": n}).items()}
    assert previewed_and_saved(browser, url, answers | {"end2": "44+000"}).status_code == 302
    plan = load_plan(line)
    assert [each.label for each in plan.points] == ["Exe 0", "Exe 1", "Exe 2"]
    assert str(plan.tracks[1].end) == "44+000"
    assert url not in browser.get(listed).text


def test_a_program_previews_splits_and_moves(designer, station):
    api = Caller(designer, f"facilities/{station.pk}/layout/")
    split = {"track": "3", "km": "21+100", "new_name": "3b"}
    shown = api.post("split-track/", split | {"preview": True}, version=1).json()
    assert (shown["version"], audited(station)) == (1, [])
    assert api.post("split-track/", split, version=1).json() == shown | {"version": 2}
    move = {"points": "Möb 101", "km": "20+310"}
    assert api.post("move-points/", move, version=1).status_code == 412
    assert api.post("move-points/", move | {"km": "20+600"}, version=2).status_code == 409
    assert api.post("move-points/", move | {"km": 20}, version=2).status_code == 400
    changes = api.post("move-points/", move, version=2).json()["changes"]
    assert [each["label"] for each in changes] == ["2", "Möb 101"]


def test_a_program_turns_the_meetings(designer, line):
    api = Caller(designer, f"facilities/{line.pk}/layout/")
    [first, *_] = meetings = api.read("meetings/")["meetings"]
    assert (first["kind"], first["arms"][0]["km"]) == ("points", "42+400")
    answers = [{"points": [{"place": "Exe", "name": n, "side": "left"}]} for n in "123"]
    assert len(answers) == len(meetings)
    assert api.post("meetings/", {"meetings": answers}, version=1).json()["changed_groups"] == []
    assert api.read("meetings/")["meetings"] == []
