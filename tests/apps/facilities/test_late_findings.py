import random
from contextlib import suppress

import pytest
from django.urls import reverse

from apps.facilities import checking, late_findings
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.editing import add_item, change_item, remove_item
from apps.facilities.lifecycle import create_facility, replace_plan
from apps.facilities.rows import tables
from benchmarks import plans
from telegrams.derive.design import derive
from telegrams.messages import Refusal
from telegrams.plan.track import Line
from telegrams.rules.engine import check
from tests.damage import damaged
from tests.plans import changed, hillared, plan_of

AWAIT = {"Await-Check": "1"}
WAITING = "The draft is being checked."
TAKEN = "Another facility also has files named Hil_001."


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 5)


@pytest.fixture
def checks(monkeypatch):
    made = []
    monkeypatch.setattr(checking, "check", lambda design: made.append(design) or check(design))
    return made


def first(facility, section="atc_groups"):
    return tables()[section].objects.filter(facility=facility).order_by("position").first()


def test_a_small_draft_is_checked_at_once(browser, designer, facility):
    create_facility(designer, plan_of(hillared()))
    page = browser.get(first(facility).get_absolute_url()).text
    assert TAKEN in page
    assert WAITING not in page


def test_no_page_of_a_large_draft_waits_and_all_share_one_check(browser, facility, large, checks):
    rows = [row for section in tables() if (row := first(facility, section))]
    urls = [row.get_absolute_url() + view for row in rows for view in ("", "edit/")]
    urls += [
        reverse("packets:new", args=[facility.pk, first(facility, "etcs_groups").pk]),
        reverse("cables:edit", args=[facility.pk, first(facility).pk, "A"]),
        facility.get_absolute_url() + "settings/",
    ]
    for url in urls:
        assert WAITING in browser.get(url).text, url
    assert not checks
    assert WAITING not in browser.get(urls[0], headers=AWAIT).text
    for url in urls:
        assert WAITING not in browser.get(url).text, url
    assert len(checks) == 1


def test_an_old_verdict_is_never_shown(browser, designer, facility, large):
    url = first(facility).get_absolute_url()
    assert TAKEN not in browser.get(url, headers=AWAIT).text
    create_facility(designer, plan_of(hillared()))
    assert WAITING in browser.get(url).text
    assert TAKEN in browser.get(url, headers=AWAIT).text
    add_item(designer, facility, Line(name="Branch"))
    page = browser.get(url).text
    assert WAITING in page
    assert TAKEN not in page
    assert 'id="telegrams"' not in page


def test_a_request_does_not_queue_behind_a_running_check(browser, facility, large, monkeypatch):
    url, meanwhile = first(facility).get_absolute_url(), []

    def slow(design):
        meanwhile.append(browser.get(url, headers=AWAIT).text)
        return check(design)

    monkeypatch.setattr(checking, "check", slow)
    assert WAITING not in browser.get(url, headers=AWAIT).text
    assert [WAITING in page for page in meanwhile] == [True]


def test_findings_of_a_newer_object_are_not_put_on_an_older(
    browser, designer, facility, monkeypatch
):
    row = first(facility)

    def after_a_change(facility):
        moved = row.item().model_copy(update={"track": "Nowhere"})
        change_item(designer, facility, row.pk, row.version, moved)
        return checking.whole_draft(facility)

    monkeypatch.setattr(late_findings, "whole_draft", after_a_change)
    page = browser.get(row.get_absolute_url()).text
    assert WAITING in page
    assert "Nowhere" not in page


def test_a_large_draft_is_answered_at_once_where_the_page_cannot_ask_again(
    browser, designer, large
):
    facility = create_facility(designer, plan_of(changed(hillared(), "etcs_groups.0.packets", [])))
    url = reverse("packets:new", args=[facility.pk, first(facility, "etcs_groups").pk])
    page = browser.post(url, {"etcs_version": "0.0"}).text
    assert "Nothing was saved." in page
    assert WAITING not in page


@pytest.mark.parametrize("seed", [1, 2])
def test_pages_show_the_whole_check_after_random_edits(browser, designer, monkeypatch, large, seed):
    monkeypatch.setattr(plans, "PER_LINE", 18)
    chance, data = random.Random(seed), plans.national_data(36)
    facility = create_facility(designer, plan_of(data))
    seen = 0
    for _ in range(6):
        harmed = plan_of(damaged(data, chance.random(), 12))
        for _ in range(4):
            with suppress(Refusal):
                _edit(designer, facility, harmed, chance)
        findings = check(derive(load_plan(facility), elsewhere(facility)))
        faulted = {(each.section, each.object) for each in findings}
        rows = [r for t in tables().values() for r in t.objects.filter(facility=facility)]
        chance.shuffle(rows)
        rows.sort(key=lambda row: (row.part_type.section, row.label) not in faulted)
        for row in (*rows[:3], rows[-1]):
            key = row.part_type.section, row.label
            shown = browser.get(row.get_absolute_url(), headers=AWAIT).context["findings"]
            assert shown == [each for each in findings if (each.section, each.object) == key]
            seen += len(shown)
    assert seen > 10


def _edit(designer, facility, harmed, chance):
    """Take over one of the harmed plan's objects, or all of it, or remove an object."""
    plan = load_plan(facility)
    present = list(plan.items())
    item = chance.choice([each for each in harmed.items() if each not in present] or present)
    row = tables()[item.section].objects.filter(facility=facility, label=item.label).first()
    if chance.random() < 0.15:
        replace_plan(designer, facility, facility.version, harmed)
    elif row is None:
        add_item(designer, facility, item)
    elif chance.random() < 0.2:
        remove_item(designer, facility, item.section, row.pk, row.version)
    else:
        change_item(designer, facility, row.pk, row.version, item)
