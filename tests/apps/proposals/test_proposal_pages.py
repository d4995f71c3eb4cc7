"""The proposal's page and the consequences, as a designer uses them."""

import re

import pytest
from django.urls import reverse

from apps.facilities import editing, late_findings
from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.rows import tables
from telegrams.plan.validation import validated
from tests.layouts import motesby
from tests.plans import hillared, plan_of


@pytest.fixture
def facility(designer):
    return create_facility(designer, plan_of(motesby()))


@pytest.fixture
def page(browser, facility, run_jobs):
    class Page:
        def open(self, view="etcs_proposal", query=""):
            self.address = reverse(view, args=[facility.pk]) + query
            self.response = browser.get(self.address)
            self.preview = self.response.context.get("preview")
            return self

        def press(self, button, *ticked):
            shown = {"version": self.preview.version, "digest": self.preview.digest}
            with run_jobs():
                return browser.post(self.address, shown | {"accept": button, "change": ticked})

    return Page()


def edit(designer, facility, section, label, **values):
    row = tables()[section].objects.get(facility=facility, label=label)
    item = validated(type(row.item()), row.item().data() | values)
    editing.change_item(designer, facility, row.pk, row.version, item)


def test_the_preview_stores_nothing_and_gives_the_verdict_and_the_reasons(page, facility):
    text = page.open().response.text
    assert load_plan(facility).etcs_groups == ()
    assert re.search(r"Proven: (\d+) of \1 claims", text)
    assert "<ins>19+993</ins>" in text
    assert "4 to 7 m before the signal point" in text
    assert "A stand-in." in text


def test_it_is_accepted_as_the_designers_own_edit(page, facility, designer):
    entries = facility.audit_trail.count()
    assert page.open().press("all").status_code == 302
    added = facility.audit_trail.order_by("number")[entries:]
    assert len(added) == len(page.preview.changes)
    assert {entry.user for entry in added} == {designer}
    assert "Everything is up to date." in page.open().response.text


def test_a_part_brings_what_it_needs(page, facility):
    change = next(each for each in page.open().preview.changes if each.section == "etcs_groups")
    assert "Nothing is ticked" in page.press("ticked").text
    page.press("ticked", change.id)
    plan = load_plan(facility)
    assert ([g.label for g in plan.etcs_groups], len(plan.rbcs)) == ([change.label], 1)


def test_a_stale_or_other_proposal_is_refused(page, facility, designer):
    page.open()
    assert "has no change" in page.press("ticked", "0123456789ab").text
    page.address += "?track=1&km=18%2B800&inbound=rising"
    assert "no longer the one that was shown" in page.press("all").text
    page.open()
    edit(designer, facility, "signal_points", "Möb 101", km="19+920")
    assert "Someone has changed this" in page.press("all").text
    assert load_plan(facility).etcs_groups == ()


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("track=1&km=18%2B800&inbound=rising", "LTO_e2/3 of a system border"),
        ("track=1&km=16%2B100&inbound=rising", "The border has no room"),
        ("track=%3Cb%3E&km=18%2B800&inbound=rising", "no track “&lt;b&gt;”"),
        ("track=1&km=soon&inbound=rising", "is not a km address"),
        ("track=1", "A border needs a track, a km and a direction."),
    ],
)
def test_a_border(page, query, said):
    assert said in page.open(query=f"?{query}").response.text


def test_the_drawing_shows_the_added_groups(page, browser, facility):
    drawn = browser.get(page.open().response.context["source"]).json()
    assert "changes: 21" in drawn["lines"][0][1]
    assert (
        browser.get(reverse("proposal_drawing", args=[facility.pk, "nonsense"])).status_code == 404
    )


def test_a_moved_signal_is_followed_by_its_group_and_its_file_in_one_step(page, facility, designer):
    page.open().press("generate")
    assert page.open("consequences").preview.files == []
    edit(designer, facility, "signal_points", "Möb 101", km="19+920")
    [change] = page.open("consequences").preview.changes
    assert [(each.before, each.after) for each in change.values] == [("19+993", "19+913")]
    assert change.label in {each.group for each in page.preview.files}
    page.press("generate")
    after = page.open("consequences").preview
    assert (after.changes, after.files, after.error_count) == ([], [], 0)


def test_a_higher_line_speed_moves_the_borders_groups(page, facility, designer):
    page.open(query="?track=1&km=19%2B500&inbound=rising").press("all")
    edit(designer, facility, "tracks", "1", speeds=[["16+000", 160]])
    changes = page.open("consequences").preview.changes
    assert {"RT", "RE", "LTA_e2/3", "aTAF"} <= {str(each.why).split()[0] for each in changes}
    assert page.preview.changed_groups


def test_a_typed_value_is_replaced_only_when_it_is_ticked(page, facility, designer):
    page.open().press("all")
    edit(designer, facility, "etcs_groups", "5", km="19+995")
    [offer] = page.open("consequences").preview.changes
    assert "Differences from what was typed" in page.response.text
    for ticked, km in (((), "19+995"), ((offer.id,), "19+993")):
        page.press("all", *ticked)
        assert str(load_plan(facility).etcs_groups[4].km) == km


def test_a_typed_design_is_not_told_to_grow(browser, designer):
    typed = create_facility(designer, plan_of(hillared()))
    shown = browser.get(reverse("consequences", args=[typed.pk])).context["preview"]
    assert shown.ordinary_count == 0


def test_a_large_draft_is_previewed_and_accepted_by_jobs(
    page, facility, browser, run_jobs, monkeypatch
):
    small = page.open().preview
    monkeypatch.setattr(late_findings, "MOST_CHECKED_AT_ONCE", 3)
    assert "Work it out" in page.open().response.text
    with run_jobs():
        browser.post(page.address)
    assert "4 to 7 m before the signal point" in page.open().response.text
    assert [each.id for each in page.preview.changes] == [each.id for each in small.changes]
    page.press("generate")
    jobs = facility.jobs.order_by("pk").values_list("kind", "state")
    assert list(jobs) == [(kind, "done") for kind in ("proposal", "accept-proposal", "build")]
    assert len(load_plan(facility).etcs_groups) == facility.jobs.latest("pk").files.count() == 15


def test_the_placing_figures_name_their_origin_and_are_followed(page, browser, facility):
    address = reverse("placing", args=[facility.pk])
    form = browser.get(address)
    assert "Bane NOR, TRV:06212" in form.text
    given = form.context["form"].initial | {"version": facility.settings_version}
    assert browser.post(address, given | {"position_spacing": 5}).status_code == 200
    assert browser.post(address, given | {"position_spacing": 500}).status_code == 302
    assert "Someone has changed this" in browser.post(address, given).text
    assert "At most 500 m from the next group" in page.open().response.text
