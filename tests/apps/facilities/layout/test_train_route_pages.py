import re
from html import unescape

import pytest
from django.urls import reverse

from apps.facilities.checking import whole_draft
from apps.facilities.lifecycle import create_facility
from tests.api import Caller
from tests.plans import changed, eurobalises, plan_of
from tests.printouts import page_texts
from tests.stations import LOOP, MAIN, station, table
from tests.submitting import submit


@pytest.fixture
def short(designer):
    return create_facility(designer, plan_of(station(150)))


def get(browser, view, facility, **query):
    return browser.get(reverse(view, args=[facility.pk]), query, follow=True)


def link(page, text):
    return unescape(re.findall(rf'href="([^"]+)">{text}<', page)[0])


def test_a_plan_without_routes_says_what_to_do(browser, designer):
    empty = create_facility(designer, plan_of(eurobalises()))
    assert "Enter the tracks" in get(browser, "train_routes", empty).text
    assert "gives no train route" in get(browser, "print_routes", empty).text


def test_a_route_is_forbidden_from_the_list(browser, short):
    page = get(browser, "train_routes", short, q=LOOP).text
    assert submit(browser, link(page, "Forbid"), {"name": "No loop"}).status_code == 302
    assert "No loop" in get(browser, "train_route", short, name=LOOP).text
    assert LOOP not in get(browser, "train_route", short, name=MAIN).text


def test_two_routes_are_demanded_from_a_conflict(browser, short):
    page = get(browser, "train_route", short, name=LOOP).text
    assert "there is 150 m to the fouling point of Möb 102" in page
    assert submit(browser, link(page, "Demand both at once"), {"name": "Both"}).status_code == 302
    errors = [each for each in whole_draft(short).findings if each.severity == "error"]
    assert [(each.rule, each.object) for each in errors] == [("0624/9:simultaneous", "Both")]


def test_an_unknown_route_leads_back_to_the_list(browser, short):
    page = get(browser, "train_route", short, name="<b>Gone").text
    assert "&lt;b&gt;Gone is no longer in the draft." in page


def test_the_route_table_numbers_the_conflicts_and_marks_assumed_ones(browser, designer):
    facility = create_facility(designer, plan_of(changed(station(), "points.1.fouling", None)))
    printed = b"".join(get(browser, "print_routes", facility, format="pdf").streaming_content)
    text = " ".join(" ".join(page_texts(printed)).split())
    assert f"3 {MAIN} 1240 m 130 km/h Möb 101 left 4, 6?, 7, 8?, 9, 10" in text
    assert "UNREVIEWED DRAFT" in text


def test_rest_gives_what_the_command_prints(short, designer):
    rows = Caller(designer).rows(f"facilities/{short.pk}/train-routes/")
    assert rows == list(table(station(150)).values())


def test_the_simulation_pages_offer_and_run_the_found_routes(browser, short, run_jobs):
    assert LOOP in get(browser, "simulation_case", short).text
    with run_jobs():
        browser.post(reverse("simulation_all", args=[short.pk]))
    assert {run.route for run in short.simulations.get().runs.all()} == set(table(station(150)))
