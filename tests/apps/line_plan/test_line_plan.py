import re
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.facilities import kept_drafts
from apps.facilities.lifecycle import create_facility
from apps.line_plan import schemes
from telegrams.diagram.changes import ChangeSign
from tests.diagrams import example
from tests.plans import changed, eurobalises, hillared, plan_of
from tests.printouts import page_texts


def ask(browser, facility, **query):
    return browser.get(reverse("line_plan", args=[facility.pk]), query)


def test_the_front_page_draws_nothing_itself(browser, facility, monkeypatch):
    monkeypatch.delattr(schemes, "Scheme")
    page = browser.get(facility.get_absolute_url()).text
    assert reverse("line_plan", args=[facility.pk]) in page
    assert "Two-way group" in page
    assert "Moved from here" not in page


def test_an_empty_facility_says_what_to_do(browser, designer):
    bare = {"format": "balisverk-plan/1", "name": "Bare"}
    facility = create_facility(designer, plan_of(bare))
    assert "Begin with a line" in browser.get(facility.get_absolute_url()).text
    facility = create_facility(designer, plan_of(bare | {"lines": [{"name": "Main"}]}))
    assert "nothing to draw yet" in ask(browser, facility).json()["summary"]
    assert ask(browser, facility, part="pdf", line="Main").status_code == 200


def test_the_number_of_queries_is_constant(browser, designer, monkeypatch):
    # A draft that an earlier test left under the same key would cost one query more.
    kept_drafts._drafts.clear()

    def queries(count):
        facility = create_facility(designer, plan_of(eurobalises(*[{}] * count)))
        found = []
        for address in (
            facility.get_absolute_url(),
            *[reverse("line_plan", args=[facility.pk])] * 2,
        ):
            with CaptureQueriesContext(connection) as captured:
                browser.get(address, {"move": "next"})
            found.append(len(captured))
        return found

    queries(1)
    page, first, again = queries(3)
    assert queries(300) == [page, first, again]
    assert again < first


def test_a_group_is_found_with_what_it_sends_and_a_link_to_its_page(browser, facility):
    answer = ask(browser, facility, move="find", q="hs hil 21").json()
    assert answer["start"] < 12_000_000 < 12_800_000 < answer["start"] + 1100 * answer["scale"]
    for text in ("Kör 40: 750 m", "9,4,2", "proceed 40, expect stop", "Default telegram"):
        assert text in answer["panel"]
    link = answer["panel"].split('href="')[1].split('"')[0].replace("&amp;", "&")
    assert "/atc" in browser.get(link).url
    again = ask(browser, facility, selected=answer["selected"], shown=answer["selected"]).json()
    assert "panel" not in again
    assert "Kör 40: 750 m" in again["svg"]


def test_stepping_and_searching(browser, facility):
    first = ask(browser, facility, move="next").json()["selected"]
    assert first.endswith("FS Hil 21")
    last = ask(browser, facility, move="previous", selected=first).json()
    assert last["selected"].endswith("Pos 31")
    assert "P42 Q_DIR=" in last["panel"]
    assert ask(browser, facility, part="search", q="lto").json() == {
        "names": ["105 LTO in", "106 LTO ut"]
    }
    assert "“Zz”" in ask(browser, facility, move="find", q="Zz").json()["problem"]


def test_findings_and_unplaced_groups_are_told(browser, designer):
    data = changed(hillared(), "atc_groups.0.rows.0.inputs", "x")
    changed(data, "etcs_groups.9.track", "Gone")
    changed(data, "etcs_groups.9.name", "<b>Lost")
    answer = ask(browser, create_facility(designer, plan_of(data)), move="marked").json()
    assert 'class="finding error"' in answer["panel"]
    assert "&lt;b&gt;Lost" in answer["summary"]


def test_the_drawing_follows_the_draft_and_the_other_facilities(browser, designer, facility):
    assert "Warnings: 1<" in ask(browser, facility).json()["summary"]
    create_facility(designer, plan_of(hillared()))
    assert re.search(r"Warnings: \d\d", ask(browser, facility).json()["summary"])
    before = schemes.of_draft(facility)
    assert schemes.of_draft(facility) is before
    facility.version += 1
    assert schemes.of_draft(facility) is not before


def test_it_speaks_the_readers_language(browser, facility):
    assert "km 22 is 980 m" in ask(browser, facility).json()["svg"]
    browser.defaults["HTTP_ACCEPT_LANGUAGE"] = "sv"
    assert "km 22 är 980 m" in ask(browser, facility).json()["svg"]


def test_the_pdf_of_everything_and_of_a_view(browser, facility):
    def text(**query):
        return "".join(page_texts(ask(browser, facility, part="pdf", **query).getvalue()))

    assert all(name in text() for name in ("FS Hil 21", "110 Pos 31", "UNREVIEWED DRAFT"))
    part = text(line="Main", start=10_500_000, scale=1000, width=1000)
    assert "FS Hil 21" in part
    assert "110 Pos 31" not in part


@pytest.mark.parametrize("query", [{"scale": "nan"}, {"width": 0}, {"move": "x"}, {"q": "\0"}])
def test_a_bad_query_is_refused_by_name(browser, facility, query):
    response = ask(browser, facility, **query)
    assert response.status_code == 400
    assert next(iter(query)) in response.text


@pytest.mark.parametrize(("start", "scale"), [(-1e14, 0.001), (1e14, 1e14), (0, 1)])
def test_a_window_far_off_is_brought_back_to_the_line(browser, facility, start, scale):
    answer = ask(browser, facility, start=start, scale=scale, line="Gone", selected="gone").json()
    assert 8e6 < answer["start"] + 550 * answer["scale"] < 34e6
    assert answer["selected"] == ""


def test_only_members_see_it(client, facility, member):
    client.force_login(member(None))
    assert ask(client, facility).status_code == 404
    client.force_login(member("reviewer"))
    assert ask(client, facility).status_code == 200


def test_with_no_earlier_plan_everything_is_added():
    scheme = schemes.of_changes(None, plan_of(hillared()))
    assert {mark.look.change for mark in scheme.order} == {ChangeSign.ADDED}


def test_the_oldest_scheme_gives_way():
    def get(name):
        large = SimpleNamespace(marks=range(schemes.MOST_MARKS // 2 + 1))
        return schemes.kept(name, 1, lambda: large)

    first, second = get("first"), get("second")
    assert get("second") is second
    assert get("first") is not first


def test_the_panel_tells_points_from_a_signal_of_the_same_name(browser, designer):
    facility = create_facility(designer, plan_of(example("motesby")))
    points, signal = (
        ask(browser, facility, selected=f"{section}/1/Möb 101").json()["panel"]
        for section in ("points", "signal_points")
    )
    assert "Points · Track 1, km 20+300, rising km" in points
    assert "Fouling point (m)</span> 50" in points
    assert "Signal points · Track 1, km 20+000" in signal
