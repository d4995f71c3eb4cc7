"""What a proposal has made is still its own after the pages and a workbook have had it."""

import pytest

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from telegrams.network.editing.splitting import split_track
from telegrams.plan.km import Km
from telegrams.proposal.proposing import propose
from tests.apps.balise_groups.atc.pages import Editor
from tests.apps.facilities.test_editing import change, remove
from tests.atc_proposals import errors, proposed
from tests.layouts import motesby
from tests.spreadsheets import imported, written


@pytest.fixture(scope="module")
def station():
    return proposed(motesby() | {"placing": {"crossing_margin": 100}})


@pytest.fixture
def facility(designer, station):
    return create_facility(designer, station)


def test_the_draft_and_a_workbook_keep_it(facility, station):
    assert load_plan(facility) == imported(written(station, ".xlsx").content).plan == station


@pytest.mark.parametrize("label", ["HS Möb 101", "FS Möb 101", "HT Möb 24+600", "OTV Möb 21+965"])
def test_saving_a_group_leaves_it_the_proposals(browser, facility, station, label):
    assert Editor(browser, facility, "edit", label).save().status_code == 302
    assert load_plan(facility) == station


def test_a_copy_is_the_designers(browser, facility):
    assert Editor(browser, facility, "copy", "HT Möb 24+600").save(name="x").status_code == 302
    assert load_plan(facility).atc_groups[-1].proposed is None


def test_groups_follow_their_signals_after_renames_and_a_split(designer, facility):
    change(designer, facility, "tracks", "1", name="U")
    change(designer, facility, "signal_points", "Möb 131", name="135", km="21+200")
    facility.refresh_from_db()
    plan = split_track(load_plan(facility), "U", Km.parse("17+000"), "U2")
    assert propose(plan, "atc").offered == []
    done = proposed(plan)
    [group] = [each for each in done.atc_groups if each.belongs_to == "Möb 135"]
    assert (group.label, str(group.km), group.serial, errors(done)) == (
        "HS Möb 135",
        "21+200",
        2,
        [],
    )


def test_a_proposed_group_does_not_keep_its_signal_from_being_removed(designer, facility):
    remove(designer, facility, "signal_points", "Möb 131")
    assert "HS Möb 131" not in [each.label for each in proposed(load_plan(facility)).atc_groups]
