"""The pages that every list of the plan gets, tried on lines, tracks and groups."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.facilities import late_findings
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Line, Track
from telegrams.plan.km import Km
from tests.plans import changed, eurobalises, hillared, plan_of


def edit_url(row):
    return row.get_absolute_url() + "edit/"


def track_form(track, **cells):
    form = {"version": track.version, "name": "E", "line": "Main", "gradients": ["0", "7"]}
    return form | {key.replace("_", "-"): value for key, value in cells.items()}


def test_values_are_taken_as_typed_and_blank_rows_are_dropped(browser, facility):
    track = Track.objects.get()
    form = track_form(track, gradients_0_km=" 1314 + 5,5", gradients_0_gradient="−2,5")
    assert browser.post(edit_url(track), form).status_code == 302
    assert load_plan(facility).tracks[0].gradients == ((Km(1314, 5500), -2.5),)


@pytest.mark.parametrize(
    ("km", "gradient", "cause"),
    [
        ("12.345", "1", "is not a km address"),
        ("12+345", "1,200", "without a comma"),
        ("12+345", "1e3", "Enter a number"),
        ("12+345", "0.0001", "three decimals"),
        ("12+345", "", "required"),
    ],
)
def test_a_bad_value_is_named_and_kept_in_the_form(browser, facility, km, gradient, cause):
    track = Track.objects.get()
    form = track_form(track, gradients_0_km=km, gradients_0_gradient=gradient)
    page = browser.post(edit_url(track), form).text
    assert cause in page
    assert f'value="{km}"' in page
    assert load_plan(facility) == plan_of(hillared())


def test_a_kilometre_listed_twice_is_refused(browser, facility):
    line = Line.objects.get()
    form = {"version": line.version, "name": "Main", "up_direction": "rising"}
    for n in "01":
        form |= {f"irregular_km-{n}-km": "22", f"irregular_km-{n}-length": f"98{n}"}
    assert "twice" in browser.post(edit_url(line), form | {"irregular_km": ["0", "1"]}).text


def test_an_edit_of_a_removed_object_can_be_saved_as_a_new_one(browser, facility):
    line = Line.objects.create(facility=facility, position=1, version=1, name="B", label="B")
    url = edit_url(line)
    line.delete()
    page = browser.post(url, {"version": 1, "name": "Branch", "up_direction": "rising"}).text
    assert "removed this" in page
    assert f'action="{reverse("lines:new", args=[facility.pk])}"' in page
    assert 'value="Branch"' in page


def test_settings_keep_the_keys_that_the_form_does_not_show(browser, facility):
    form = {"version": facility.settings_version, "name": "New", "national_rules": "on"}
    url = reverse("facility_settings", args=[facility.pk])
    browser.post(url, form)
    assert load_plan(facility).etcs == plan_of(hillared()).etcs
    assert "Someone has changed" in browser.post(url, form | {"name": "Other"}).text
    assert load_plan(facility).name == "New"


def test_users_text_stays_text(browser, designer):
    text = "<script>\"'; --"
    data = changed(eurobalises({"name": text}), "name", text)
    facility = create_facility(designer, plan_of(data))
    for view in ("facility", "etcs_groups:list", "history"):
        page = browser.get(reverse(view, args=[facility.pk]), {"q": text, "sort": text}).text
        assert "<script>" not in page
        assert "&lt;script&gt;" in page
    download = browser.get(reverse("plan_download", args=[facility.pk]))
    assert download["Content-Disposition"] == 'attachment; filename="script.json"'


def test_search_finds_swedish_letters_and_kilometres(browser, designer):
    facility = create_facility(designer, plan_of(eurobalises({"name": "Älvsjö"}, {"name": "Ö2"})))
    url = reverse("etcs_groups:list", args=[facility.pk])
    for words, name in (("älv", "Älvsjö"), ("2+", "Ö2"), ("1+000", "Älvsjö")):
        rows = browser.get(url, {"q": words}).context["listing"].rows
        assert [row.label for row in rows] == [name]


def test_a_list_takes_the_same_number_of_queries_at_any_size(browser, designer, monkeypatch):
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 0)  # or the small one is checked
    # What other facilities have taken is kept, and an earlier test's "nothing" would serve.
    create_facility(designer, plan_of(hillared()))
    counts = []
    for size in (2, 300):
        facility = create_facility(designer, plan_of(eurobalises(*[{}] * size)))
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(reverse("etcs_groups:list", args=[facility.pk])).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_pages_and_findings_follow_the_browsers_language(browser, designer):
    facility = create_facility(designer, plan_of(changed(hillared(), "tracks.0.line", "Gone")))
    url = Track.objects.get(facility=facility).get_absolute_url()
    page = browser.get(url, headers={"Accept-Language": "sv"}).text
    assert "Hastigheter" in page
    assert "Planen har inget sådant objekt som heter ”Gone”." in page
