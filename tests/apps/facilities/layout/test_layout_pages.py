import json

import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import copy_facility, create_facility
from apps.facilities.rows import tables
from tests.full_station import full_station
from tests.plans import plan_of
from tests.submitting import submit

LISTS = [key for key, value in full_station().items() if isinstance(value, list)]


@pytest.fixture
def station(designer):
    return create_facility(designer, plan_of(full_station()))


def page(station, section, label):
    return tables()[section].objects.get(facility=station, label=label).get_absolute_url()


@pytest.mark.parametrize("language", ["en", "sv"])
def test_every_object_is_listed_shown_and_saved_unchanged(browser, station, language):
    browser.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    for section in LISTS:
        row = tables()[section].objects.filter(facility=station).earliest("position")
        assert row.label in browser.get(reverse(f"{section}:list", args=[station.pk])).text
        assert row.label in browser.get(row.get_absolute_url()).text
        assert submit(browser, row.get_absolute_url() + "edit/").status_code == 302, section
    assert (load_plan(station), station.version) == (plan_of(full_station()), 1)


def test_a_copy_has_the_layout(designer, station):
    assert load_plan(copy_facility(designer, station, station.name)) == load_plan(station)


@pytest.mark.parametrize("label", ["3", "4", "5"])
def test_a_renamed_track_is_followed(browser, station, label):
    submit(browser, page(station, "tracks", label) + "edit/", {"name": "Ny"})
    expected = json.loads(json.dumps(full_station()).replace(f'"{label}"', '"Ny"'))
    assert load_plan(station) == plan_of(expected)


def test_renamed_points_and_a_signal_of_the_same_name_are_told_apart(browser, station):
    submit(browser, page(station, "points", "Möb 101") + "edit/", {"name": "1"})
    [pair] = load_plan(station).simultaneous_routes
    assert (pair.first.entry, pair.first.via[0].points) == ("Möb 101", "Möb 1")
    submit(browser, page(station, "signal_points", "Möb 101") + "edit/", {"name": "21"})
    plan = load_plan(station)
    assert plan.distant_signals[0].main == plan.forbidden_routes[0].route.entry == "Möb 21"


def test_what_the_layout_names_is_not_removed(browser, station):
    for section, label, user in [("tracks", "5", "Gränsen"), ("points", "Möb 103", "Till kajen")]:
        refused = browser.post(page(station, section, label) + "remove/", {"version": 1})
        assert f"is used by: {user}." in refused.text


def test_a_route_is_picked_by_its_name(browser, station):
    url = reverse("forbidden_routes:new", args=[station.pk]) + "?route=Möb 101 – Möb 131"
    assert "selected>Möb 101 – Möb 131<" in browser.get(url).text
    assert submit(browser, url, {"name": "Rakt"}).status_code == 302
    chosen = load_plan(station).forbidden_routes[1].route
    assert chosen.data() == full_station()["simultaneous_routes"][0]["first"]
    assert submit(browser, url, {"name": "Annan", "route": '{"entry": "X"}'}).status_code == 200


def test_the_menu_unfolds_where_the_user_is(browser, station):
    joins, derailers = (reverse(f"{s}:list", args=[station.pk]) for s in ("joins", "derailers"))
    assert joins not in browser.get(station.get_absolute_url()).text
    tracks = browser.get(reverse("tracks:list", args=[station.pk])).text
    assert joins in tracks
    assert derailers not in tracks
