"""The pages of cables."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.apps.balise_groups.atc.pages import row_of

NEW = {"group": "HS Hil 31", "balise": "A", "cable__length": "80", "cable__twisted": "on"}


def url(facility, view, label=None):
    own = [row_of(facility, label).pk, "A"] if label else []
    return reverse(f"cables:{view}", args=[facility.pk, *own])


def cable(facility, label):
    found = row_of(facility, label).item().balise("A").cable
    return found and found.data()


def test_a_cable_is_edited_copied_and_removed(browser, facility):
    version = row_of(facility, "FS Hil 21").version
    edited = {"cable__length": "3100", "cable__name": "W1", "version": version}
    page = browser.post(url(facility, "edit", "FS Hil 21"), edited, follow=True)
    assert cable(facility, "FS Hil 21") == {"length": 3100, "twisted": False, "name": "W1"}
    assert "K161136" in page.text

    assert 'value="W1"' in browser.get(url(facility, "copy", "FS Hil 21")).text
    browser.post(url(facility, "copy", "FS Hil 21"), NEW | {"cable__name": "W1"})
    listed = browser.get(url(facility, "list")).context["listing"].rows
    assert [row.texts["cable__name"] for row in listed] == ["W1", "W1", "", ""]
    assert len(browser.get(url(facility, "list") + "?q=w1").context["listing"].rows) == 2

    version = row_of(facility, "HS Hil 31").version
    browser.post(url(facility, "remove", "HS Hil 31"), {"version": version})
    assert cable(facility, "HS Hil 31") is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"group": "HS Hil 99"}, "no such group"),
        ({"balise": "C"}, "no such balise"),
        ({"balise": "B"}, "is fixed"),
        ({"group": "HS Hil 21"}, "has a cable already"),
        ({"cable__length": "-1"}, "at least 0"),
    ],
)
def test_a_cable_that_does_not_fit_is_refused(browser, facility, change, cause):
    assert cause in browser.post(url(facility, "new"), NEW | change).text
    assert (cable(facility, "HS Hil 31"), cable(facility, "HS Hil 21")) == (None, {"length": 120})


def test_a_stale_page_changes_no_cable(browser, facility):
    page = browser.post(url(facility, "edit", "FS Hil 21"), NEW | {"version": 99})
    assert all(each in page.text for each in ("<del>40</del>", "<ins>80</ins>", 'value="80"'))
    page = browser.post(url(facility, "remove", "FS Hil 21"), {"version": 99})
    assert "Someone has changed this" in page.text
    assert cable(facility, "FS Hil 21") == {"length": 40}


def test_many_cables_are_edited_in_one_step(browser, facility):
    def rows():
        return {
            row.label: row for row in browser.get(url(facility, "list")).context["listing"].rows
        }

    def posted(label, **cells):
        own = {"key": listed[label].pk, "version": listed[label].version, "label": label}
        return own | {"cells": {f"cable__{k}": v for k, v in cells.items()}, "remove": not cells}

    def post(*changes):
        return browser.post(url(facility, "list"), {"changes": json.dumps(changes)})

    listed = rows()
    both = posted("HS Hil 21, A", length="3100"), posted("HS Hil 21, B", twisted="nej")
    [fault] = post(*both, posted("HS Hil 31, A", name="W1")).context["faults"]
    assert fault.startswith("HS Hil 31, A, Cable length (m): ")
    assert cable(facility, "HS Hil 21") == {"length": 120}
    assert post(*both, posted("HS Hil 31, A", length="80 m"), posted("FS Hil 21, A")).url
    assert [each.cable.data() for each in row_of(facility, "HS Hil 21").item().balises] == [
        {"length": 3100},
        {"length": 123, "twisted": False},
    ]
    assert (cable(facility, "HS Hil 31"), cable(facility, "FS Hil 21")) == ({"length": 80}, None)
    assert [each.field for each in rows()["HS Hil 21, A"].findings][:1] == ["cable.length"]
    assert "Someone has changed this" in post(*both).context["faults"][0]
    assert post(both[0] | {"key": None}).context["faults"]


def test_a_reviewer_only_reads(client, member, facility):
    client.force_login(member("reviewer"))
    assert len(client.get(url(facility, "list")).context["cables"]) == 3
    assert client.post(url(facility, "list"), {"changes": "[]"}).status_code == 403
    assert client.post(url(facility, "new"), NEW).status_code == 403


def test_the_list_takes_no_more_queries_for_more_cables(browser, facility):
    def queries():
        browser.get(url(facility, "list"))  # has the draft checked
        with CaptureQueriesContext(connection) as captured:
            browser.get(url(facility, "list"))
        return len(captured)

    before = queries()
    assert browser.post(url(facility, "new"), NEW).status_code == 302
    assert queries() == before
