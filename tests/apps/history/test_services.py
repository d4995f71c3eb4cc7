"""Undo, revert and reset."""

import pytest
from django.core.exceptions import PermissionDenied

from apps.facilities import editing, lifecycle
from apps.facilities.drafts import load_plan
from apps.history.rollback import Conflicts
from apps.history.services import carry_out, reset, revert, undo
from telegrams.messages import Refusal
from tests.plans import changed, plan_of

HS, BOARD = "HS Hil 21", "HT Hil 14+000"


def test_undo_goes_back_step_by_step_through_every_kind_of_change(draft, designer, facility):
    def imported():
        data = load_plan(facility).data() | {"name": "Other", "routes": [], "signal_points": []}
        plan = plan_of(changed(data, "atc_groups.0.km", "11+005"))
        lifecycle.replace_plan(designer, facility, facility.version, plan)

    states = []
    for step in (
        lambda: draft.edit("tracks", "E", "name", "N"),
        lambda: draft.edit("atc_groups", HS, "coder", "Not yet"),
        lambda: draft.add("coders", name="Not yet", type="DS"),
        lambda: draft.edit("atc_groups", HS, "place", "Åby"),
        lambda: draft.remove("atc_groups", "FS Hil 21"),
        lambda: draft.edit("atc_groups", BOARD, "name", "21"),
        imported,
    ):
        states.append(draft.data)
        step()
    entries = facility.audit_trail.count()
    for state in reversed(states):
        draft.back(undo)
        assert draft.data == state
    with pytest.raises(Refusal, match="no change to undo"):
        undo(facility)
    assert facility.audit_trail.filter(section="rollback", user=designer).count() == len(states)
    assert facility.audit_trail.count() > entries + len(states)
    assert draft.history("tracks", "E").labels == ["E", "N"]


def test_an_undo_is_redone_by_reverting_it(draft, facility):
    draft.edit("coders", "K1", "name", "K9")
    renamed = draft.data
    draft.back(undo)
    original = draft.data
    draft.back(revert, facility.version)
    assert draft.data == renamed
    draft.back(undo)
    assert draft.data == original


def test_a_revert_keeps_later_changes_and_speaks_in_present_names(draft):
    version = draft.edit("atc_groups", HS, "coder", "K1")
    draft.edit("atc_groups", HS, "km", "12+010")
    draft.edit("atc_groups", HS, "name", "23")
    draft.edit("coders", "K2", "name", "K7")
    draft.add("coders", name="K2", type="DS")
    draft.back(revert, version)
    group = draft.item("atc_groups", "HS Hil 23")
    assert (group.coder, str(group.km)) == ("K7", "12+010")


def test_a_reverted_rename_is_followed_by_what_was_added_since(draft):
    version = draft.edit("tracks", "E", "name", "N")
    draft.add("buffer_stops", name="End", track="N", end="to")
    pk = draft.row("tracks", "N").pk
    draft.back(revert, version)
    assert draft.row("tracks", "E").pk == pk
    assert {each["track"] for each in draft.data["atc_groups"] + draft.data["buffer_stops"]} == {
        "E"
    }


def test_one_object_is_taken_out_of_a_larger_change(draft, designer, facility):
    data = changed(load_plan(facility).data(), "atc_groups.0.km", "11+005")
    plan = plan_of(changed(data, "atc_groups.1.km", "12+005"))
    lifecycle.replace_plan(designer, facility, facility.version, plan)
    draft.back(revert, facility.version, draft.history("atc_groups", HS).number)
    assert [each["km"] for each in draft.data["atc_groups"][:2]] == ["11+005", "12+000"]


@pytest.mark.parametrize(
    ("first", "later", "cause"),
    [
        (
            ("edit", "atc_groups", HS, "km", "12+010"),
            ("edit", "atc_groups", HS, "km", "12+020"),
            r"HS Hil 21 \(changed again: Km\). Later changes of it: 3\.",
        ),
        (
            ("edit", "atc_groups", HS, "km", "12+010"),
            ("edit", "atc_groups", HS, "direction", "falling"),
            "changed again: Direction",
        ),
        (
            ("edit", "atc_groups", HS, "rows.1.telegrams.A", "4,2,0"),
            ("remove", "atc_groups", HS),
            "it has been removed",
        ),
        (
            ("edit", "atc_groups", "FS Hil 21", "coder", "K2"),
            ("remove", "coders", "K1"),
            "FS Hil 21 would use K1, which has been removed",
        ),
        (
            ("edit", "coders", "K1", "name", "K9"),
            ("edit", "coders", "K2", "name", "K1"),
            "Another object is now called K1",
        ),
    ],
)
def test_a_conflict_is_refused_by_name(draft, facility, first, later, cause):
    version, _ = (getattr(draft, verb)(*arguments) for verb, *arguments in (first, later))
    with pytest.raises(Conflicts, match=cause):
        revert(facility, version)


def test_an_addition_stays_while_it_is_used_or_has_been_edited(draft, facility):
    version = draft.add("coders", name="New", type="DS")
    draft.edit("atc_groups", HS, "coder", "New")
    with pytest.raises(Conflicts, match="New cannot be removed while it is used by: HS Hil 21"):
        revert(facility, version)
    draft.back(undo)
    draft.edit("coders", "New", "revision", "R1")
    with pytest.raises(Conflicts, match="changed again: Revision"):
        revert(facility, version)
    draft.back(undo)
    draft.add("rooms", name="Unrelated")
    draft.back(revert, version)
    assert draft.history("coders", "New").label is None
    with pytest.raises(Refusal, match="nothing to take back"):
        revert(facility, version)
    with pytest.raises(Refusal, match="made the facility"):
        revert(facility, 1)


def test_a_removed_object_comes_back_in_its_place_with_its_running_number(draft):
    for name in ("First", "Second"):
        draft.add("rbcs", name=name, nid_rbc=len(name), phone="1")
    before = draft.data
    versions = draft.remove("rbcs", "First"), draft.remove("atc_groups", BOARD)
    assert draft.back(revert, versions[0]).first_rbc == "RBC A"
    draft.back(revert, versions[1])
    assert draft.data == before
    board = draft.item("atc_groups", BOARD).data() | {"serial": None}
    draft.add("atc_groups", **board | {"name": "5"})
    draft.back(undo)
    draft.add("atc_groups", **board | {"name": "6"})
    assert draft.item("atc_groups", "HT Hil 6").serial == 6


def test_only_a_designer_takes_back_and_only_the_draft_that_was_shown(draft, facility, member):
    draft.add("rooms", name="One")
    rollback = undo(facility)
    with pytest.raises(PermissionDenied):
        carry_out(member("reviewer"), facility, rollback.version, rollback)
    draft.add("rooms", name="Two")
    with pytest.raises(editing.Stale):
        carry_out(draft.user, facility, rollback.version, rollback)
    assert len(draft.data["rooms"]) == 2


def test_an_object_and_then_the_draft_are_reset_to_a_release(draft, life):
    release, released = life.approve(), draft.data
    for old, new in (("K1", "X"), ("K2", "K1"), ("X", "K2")):
        draft.edit("coders", old, "name", new)
    draft.edit("atc_groups", HS, "rows.1.telegrams.A", "4,2,0")
    draft.edit("atc_groups", HS, "name", "23")
    draft.edit("atc_groups", BOARD, "name", "Renamed")
    draft.remove("atc_groups", "HT Hil Renamed")
    draft.add("rooms", name="New")

    draft.back(reset, release, draft.history("atc_groups", "HS Hil 23").number)
    assert draft.item("atc_groups", HS).data() == released["atc_groups"][1] | {"coder": "K1"}
    assert draft.data["rooms"] == [{"name": "New"}]

    before = draft.data
    draft.back(reset, release)
    assert draft.data == released
    assert draft.history("coders", "K2").labels == ["K2", "K1"]
    assert len(draft.history("atc_groups", BOARD).steps) == 4
    with pytest.raises(Refusal, match="already says that"):
        reset(draft.facility, release)
    draft.back(undo)
    assert draft.data == before
    assert life.submit().number == 2  # which verifies the trail's seals
