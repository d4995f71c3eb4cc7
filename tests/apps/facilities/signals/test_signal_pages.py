"""Expected lengths and speeds are those of TDOK 2013:0624, chapters 9 to 11."""

import re

import pytest
from django.utils.html import strip_tags

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import ShuntingArea, SignalPoint
from apps.facilities.signals.views.points import SignalPointForm
from telegrams.plan.signals import Distances, Protection, Stretch, Waiver
from tests.plans import plan_of
from tests.signals import WAIVER, area, both, protected
from tests.submitting import submit


@pytest.fixture
def point(designer):
    def create(approach, **protection):
        facility = create_facility(designer, plan_of(protected(approach, **protection)))
        return SignalPoint.objects.get(facility=facility)

    return create


def words(html):
    return " ".join(strip_tags(html.replace("<", " <")).split())


def take(client, row, version=None):
    data = {"version": version or row.version}
    return client.post(row.get_absolute_url() + "take/", data, follow=True)


def test_every_key_of_the_protection_has_a_field():
    parts = {"distances": Distances, "stretch": Stretch, "waiver": Waiver}
    keys = {key for key in Protection.model_fields if key not in parts}
    keys |= {f"{name}__{key}" for name, part in parts.items() for key in part.model_fields}
    assert {f"protection__{key}" for key in keys} <= set(SignalPointForm.base_fields)


def test_a_full_protection_passes_through_its_form(browser, point):
    flags = {"wagons_can_roll": False, "line_like": True, "vehicles_can_stand": False}
    row = point("shunting route", waiver=WAIVER, stretch=both(0), protected_speed=37.5, **flags)
    before = row.item()
    assert submit(browser, row.get_absolute_url() + "edit/").status_code == 302
    assert row.item() == before


def test_lengths_without_an_approach_are_refused(browser, point):
    row = point("FS 40", stretch=both(60))
    page = submit(browser, row.get_absolute_url() + "edit/", {"protection__approach": ""})
    assert list(page.context["form"].main.errors) == ["protection__approach"]


def test_required_stands_beside_available_with_clause_and_footnote(browser, point):
    row = point("shunting route", distances={"train_route": 80}, waiver=WAIVER)
    page = words(browser.get(row.get_absolute_url()).text)
    assert "to a train route 3) 100 80 Too short 0624/9" in page
    assert "3) Unless a waiver has been decided under 8.2." in page
    assert "more than 40 km/h. Not shown to be met" in page
    assert "Take the proposed values" not in page


@pytest.mark.parametrize(
    ("approach", "stretch", "taken"), [("FS 40", 120, (120, 40)), ("FS 15", 300, (200, 15))]
)
def test_the_proposal_is_taken_with_the_speed_of_its_own_danger_point(
    browser, point, approach, stretch, taken
):
    row = point(approach, distances={"train_route": 200}, stretch=both(stretch), danger_point=5)
    page = words(browser.get(row.get_absolute_url()).text)
    assert f"Danger point (m) 5 {taken[0]} 0624/11" in page
    assert f"Release speed (km/h) – {taken[1]} 0624/11.1" in page
    assert "Take the proposed values" not in take(browser, row).text
    protection = row.item().protection
    assert (protection.danger_point, protection.release_speed) == taken


def test_nothing_is_taken_from_a_stale_page_or_without_a_proposal(browser, point):
    row = point("FS 40", stretch=both(60))
    assert "Someone has changed" in take(browser, row, row.version + 1).text
    short = point("FS 40", distances={"train_route": 99}, stretch=both(60))
    assert "no proposal" in take(browser, short).text
    assert {each.item().protection.danger_point for each in (row, short)} == {None}


def test_only_a_designer_takes_the_proposal(client, facility, member):
    client.force_login(member("reviewer"))
    row = SignalPoint.objects.get(facility=facility)
    assert "Take the proposed values" not in client.get(row.get_absolute_url()).text
    assert take(client, row).status_code == 403


def test_an_area_lists_the_groups_that_may_be_passed_and_those_that_trip(browser, designer):
    plan = plan_of(area("1+005", "2+000", "3+000", "5+200", "6+000"))
    facility = create_facility(designer, plan)
    url = ShuntingArea.objects.get().get_absolute_url()
    page = browser.get(url).text
    tables = dict(re.findall(r'<table id="(\w+)">(.*?)</table>', page, re.DOTALL))
    assert re.findall(r">([0-9+]+)</a>", tables["passed"]) == ["2+000", "3+000"]
    assert re.findall(r">([0-9+]+)</a>", tables["tripping"]) == ["1+005", "5+200"]
    assert "2 of at most 15" in page
    assert submit(browser, url + "edit/").status_code == 302
    assert load_plan(facility) == plan
    submit(browser, url + "edit/", {"limits": ["0"]})
    assert "There is no balise list" in browser.get(url).text
