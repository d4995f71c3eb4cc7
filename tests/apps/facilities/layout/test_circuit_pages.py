import re
from html import unescape

from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from tests.circuits import fitted_station, junction
from tests.plans import plan_of
from tests.submitting import submit


def sections(facility):
    return reverse("track_sections", args=[facility.pk])


def test_a_plan_without_joints_says_what_to_do(browser, facility):
    assert "Enter the insulated joints" in browser.get(sections(facility)).text


def test_the_circuits_are_listed_and_searched(browser, designer):
    station = create_facility(designer, plan_of(fitted_station()))
    page = browser.get(sections(station), {"q": "åby 102"}).text
    assert re.findall(r">(Åby \d{4})</a>", page) == ["Åby 1311"]
    assert re.findall(r'<td class="number">(\d+)<', page) == ["120", "180"]


def test_a_circuit_is_named_from_the_list(browser, designer):
    station = create_facility(designer, plan_of(junction()))
    link = re.search(r'href="([^"]+)">Name it', browser.get(sections(station)).text)[1]
    assert submit(browser, unescape(link), {"place": "Åby", "name": "1011"}).status_code == 302
    page = browser.get(sections(station)).text
    assert "Åby 1011" in page
    assert "1:900 – 1:1060 – 2:1070" not in page


def test_all_is_stored_and_saved_unchanged_and_a_new_name_is_followed(browser, designer):
    data = fitted_station()
    data["lines"][0]["high_speed"] = True
    station = create_facility(designer, plan_of(data))
    edits = {
        section: tables()[section].objects.get(facility=station, label=label).get_absolute_url()
        + "edit/"
        for section, label in [
            ("lines", "L"),
            ("points", "Åby 101"),
            ("track_circuits", "Åby 1012"),
        ]
    }
    for url in (*edits.values(), reverse("facility_settings", args=[station.pk])):
        assert submit(browser, url).status_code == 302
    station.refresh_from_db()
    assert load_plan(station) == plan_of(data)
    submit(browser, edits["track_circuits"], {"name": "1015"})
    assert load_plan(station).points[0].blocking == ("Åby 1015",)
