import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.facilities import checking, late_findings
from apps.facilities.checking import inspect, whole_draft
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.editing import add_item
from apps.facilities.editor.views import names
from apps.facilities.lifecycle import create_facility, remove_facility
from apps.facilities.rows import Row, tables
from apps.printouts import views as printouts
from benchmarks import plans
from telegrams.derive.design import derive
from telegrams.plan.track import Line
from telegrams.rules.engine import check
from tests.apps.balise_groups.atc.pages import Editor
from tests.damage import damaged
from tests.plans import hillared, plan_of


@pytest.mark.parametrize("seed", [1, 2])
def test_every_object_is_shown_with_the_findings_of_the_full_check(designer, monkeypatch, seed):
    monkeypatch.setattr(plans, "PER_LINE", 18)
    data = plans.national_data(36)
    facility, _, removed = (
        create_facility(designer, plan_of(each))
        for each in (damaged(data, seed, 25), damaged(plans.national_data(18), seed, 20), data)
    )
    remove_facility(designer, removed)
    design = derive(load_plan(facility), elsewhere(facility))
    findings = check(design)
    assert any("Another facility" in str(each.message) for each in findings)
    for item in (design.plan.settings, *design.plan.items()):
        shown = inspect(facility, item)
        key = (item.section, item.label)
        assert shown.findings == [each for each in findings if (each.section, each.object) == key]
        assert shown.coding == next((each for each in design.codings if each.group == item), None)


def test_saving_a_row_reads_no_more_in_a_large_facility(browser, designer, monkeypatch):
    monkeypatch.setattr(names, "MOST_IN_PAGE", 2)
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 50)
    read, entries = [], Row.entries.__func__

    def counted(table, rows):
        read.extend(found := entries(table, rows))
        return found

    def cost(groups):
        facility = create_facility(designer, plans.national_plan(groups))
        editor = Editor(browser, facility, "edit", "HS Aab 21")
        whole_draft(facility)
        read.clear()
        with CaptureQueriesContext(connection) as queries:
            url = editor.put(1, "Aspect", "Halt").save().url
            page = browser.get(url)
            assert "Halt" in page.text
            assert editor.offers()[""]
            assert browser.get(url, headers={"Await-Check": "1"}).context["report"]
        remove_facility(designer, facility)
        return len(queries), len(read), page.text.count("<option")

    monkeypatch.setattr(Row, "entries", classmethod(counted))
    assert cost(60) == cost(400)


def test_a_long_list_of_names_is_fetched_apart(browser, client, facility, member, monkeypatch):
    page = tables()["atc_groups"].objects.first().get_absolute_url() + "edit/"
    url = reverse("names", args=[facility.pk, "coders"])
    assert '<option value="U1">' in browser.get(page).text
    monkeypatch.setattr(names, "MOST_IN_PAGE", 2)
    assert '<option value="U1">' not in browser.get(page).text
    assert f'data-names="{url}"' in browser.get(page).text
    assert browser.get(url).json() == {"names": ["K1", "K2", "U1"]}
    assert browser.get(url.replace("coders", "places")).json() == {"names": ["Hil", "Exe"]}
    assert browser.get(url.replace("coders", "users")).status_code == 404
    client.force_login(member(None))
    assert client.get(url).status_code == 404


def test_the_whole_draft_is_checked_again_only_after_a_change(designer, facility):
    first = whole_draft(facility)
    assert whole_draft(facility) is first
    add_item(designer, facility, Line(name="Branch"))
    assert len(whole_draft(facility).design.plan.lines) == 2
    create_facility(designer, plan_of(hillared()))
    assert len(whole_draft(facility).findings) > len(first.findings)


def test_the_parts_of_a_printout_share_one_check(browser, facility, monkeypatch):
    checked = []
    monkeypatch.setattr(printouts, "VOLUME", 5)
    monkeypatch.setattr(checking, "check", lambda design: checked.append(design) or check(design))
    for page in (1, 2, 3):
        given = {"page": page, "kind": "code-table"}
        shown = browser.get(reverse("print_facility", args=[facility.pk]), given)
        assert shown.context["documents"]
    assert len(checked) == 1
