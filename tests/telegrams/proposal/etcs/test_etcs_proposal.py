"""The ERTMS proposal for Mötesby, held against TDOK 2013:0630 and 0624."""

from itertools import pairwise

import pytest

from telegrams.build import build
from telegrams.derive.design import Elsewhere, derive
from telegrams.messages import Refusal
from telegrams.network.network import network_of
from telegrams.plan.layout import Layout
from telegrams.proposal.accepting import accept
from telegrams.proposal.proposing import propose
from tests.atc_proposals import proposed
from tests.etcs_proposals import equipped, proposal_of, said, with_role
from tests.layouts import motesby, points, signal, track
from tests.plans import changed, hillared, plan_of


def protection(plan, name):
    return next(each for each in plan.signal_points if each.name == name).protection


def group_of(plan, label):
    return next(each for each in plan.etcs_groups if each.proposed.of == label)


def with_siding(at, direction, length=400):
    """A dead end that trains running in `direction` can turn into."""
    data = motesby()
    low, high = sorted((at, at + (length if direction == "rising" else -length)))
    ends = [f"{each // 1000}+{each % 1000:03}" for each in (low, high)]
    data["tracks"].append(track("S", *ends, "Mötesbanan", speeds=[[ends[0], 30]]))
    near, far = ("from", "to") if direction == "rising" else ("to", "from")
    toe = ends[direction == "falling"]
    data["points"].append(points("1", "1", toe, direction, "S", near, fouling=50, speed=30))
    return data | {"buffer_stops": [{"name": "End", "track": "S", "end": far}]}


def test_motesby_builds_and_is_warned_only_of_its_stand_ins():
    proposal = proposal_of(before := plan_of(motesby()))
    result = build(plan := accept(before, proposal))
    assert len(result.files) == len(plan.etcs_groups)
    warned = [(f.rule, f.field) for f in result.findings if f.severity != "info"]
    assert sorted(warned) == [("BV/placeholder:etcs", key) for key in ("etcs.nid_c", "phone")]
    assert {"etcs.nid_c", "phone"} <= {note.field for note in proposal.notes}
    data = changed(changed(plan.data(), "etcs.nid_c", 999), "rbcs.0.phone", "004600000001")
    assert said(plan_of(data), "warning") == []
    assert proposal_of(plan_of(data)).changes == ()


def test_each_board_stops_staff_responsible_with_both_balises_4_to_7_m_before_it():
    plan = equipped(motesby())
    assert [str(group_of(plan, f"Möb {n}").km) for n in (101, 102)] == ["19+993", "21+804"]
    sent = {c.group.label: c.emissions[0].telegram.packets for c in derive(plan).etcs}
    for board in plan.signal_points:
        [stop] = [each for each in sent[group_of(plan, board.label).label] if each.number == 137]
        assert stop.q_dir == (board.direction == "rising")


@pytest.mark.parametrize("spacing", [300, 1000])
def test_groups_lie_within_the_spacing_and_the_exits_give_the_kilometres(spacing):
    plan = equipped(motesby() | {"placing": {"position_spacing": spacing}})
    network = network_of(Layout(plan))
    places = sorted(network.heading(g).at for g in plan.etcs_groups if g.track == "1")
    assert max(b - a for a, b in pairwise([16_000_000, *places, 27_015_000])) <= spacing * 1000
    for name, direction in (("131", "rising"), ("133", "rising"), ("134", "falling")):
        roles = group_of(plan, f"Möb {name}").roles
        assert ("Km", direction) in [(role.role, role.inbound) for role in roles]


@pytest.mark.parametrize(
    ("km", "approach", "danger_point", "release_speed", "noted"),
    [
        ("21+100", "FS 40", 255, 40, False),
        ("21+250", "FS 40", 200, 40, False),
        ("21+251", "FS 15", 199, 15, False),
        ("21+350", "FS 15", 100, 15, False),
        ("21+400", "FS 15", 50, 15, True),
    ],
)
def test_the_way_to_the_fouling_point_at_21_450_decides(
    km, approach, danger_point, release_speed, noted
):
    data = changed(motesby(), "signal_points.1.km", km)
    given = protection(plan := equipped(data), "131")
    assert (given.approach, given.danger_point) == (approach, danger_point)
    assert given.release_speed == release_speed
    assert ("0624/9" in [note.rule for note in proposal_of(plan_of(data)).notes]) == noted
    assert said(plan) == []


def test_a_buffer_stop_within_50_m_gives_15_and_points_within_10_m_give_20():
    data = with_siding(18_000, "rising")
    data["signal_points"] += [signal("1", "S", "18+360"), signal("3", "1", "17+995")]
    plan = equipped(data)
    assert (protection(plan, "1").danger_point, protection(plan, "1").release_speed) == (40, 15)
    assert (protection(plan, "3").danger_point, protection(plan, "3").release_speed) == (5, 20)
    assert said(plan) == []


def test_a_moved_signal_takes_only_its_own_group_along():
    plan = equipped(motesby())
    moved = plan_of(changed(plan.data(), "signal_points.0.km", "19+920"))
    assert "0630/7.13" in [rule for rule, *_ in said(moved)]
    [change] = proposal_of(moved).changes
    assert [(each.field, each.after) for each in change.values] == [("km", "19+913")]
    assert said(equipped(moved)) == []


def test_typed_values_stay_and_the_difference_is_offered():
    data = changed(equipped(motesby()).data(), "signal_points.1.protection.danger_point", 120)
    index = next(n for n, g in enumerate(data["etcs_groups"]) if g["km"] == "19+993")
    plan = plan_of(changed(data, f"etcs_groups.{index}.km", "19+995"))
    proposal = proposal_of(plan)
    assert accept(plan, proposal) == plan
    offers = [(v.before, v.after) for change in proposal.offered for v in change.values]
    assert offers == [("19+995", "19+993"), (120, 210)]


def test_one_group_brings_the_settings_and_the_rbc_with_it():
    proposal = proposal_of(plan := plan_of(motesby()))
    chosen = next(each for each in proposal.changes if each.section == "etcs_groups")
    after = accept(plan, proposal, [chosen.id])
    assert (len(after.etcs_groups), len(after.rbcs), after.etcs.version) == (1, 1, "2.1")


def test_numbers_that_other_facilities_have_are_passed_over():
    plan = plan_of(motesby() | {"etcs": {"version": "2.1", "nid_c": 999}})
    proposal = propose(plan, "etcs", elsewhere=Elsewhere(frozenset({(999, 1), (999, 3), (5, 2)})))
    assert [group.nid_bg for group in accept(plan, proposal).etcs_groups][:3] == [2, 4, 5]


def test_a_border_has_its_seven_groups_in_order_and_nothing_else_outside():
    plan = equipped(motesby(), ("1", "18+800", "rising"))
    row = sorted((g for g in plan.etcs_groups if g.track == "1"), key=lambda group: group.km)
    roles = [group.roles[0].role for group in row]
    assert roles[:6] == ["RT", "RE", "LTA_e2/3", "aTAF", "LTO_e2/3", "LTO_stm/e1"]
    assert set(roles[6:]) == {"Pos", "LTA_stm/e1"}
    # 57, 27 and 15 s at 130 km/h
    for group, metres in zip(row[1:4], (2058, 975, 542), strict=True):
        assert abs(18_800 - metres - (group.km.km * 1000 + group.km.mm / 1000)) <= 1
    assert {rule for rule, *_ in said(plan, "warning")} == {"BV/placeholder:etcs"}
    assert build(plan).files


def test_a_border_through_the_station_crosses_both_tracks():
    plan = equipped(motesby(), ("2", "20+900", "falling"))
    assert with_role(plan, "LTO_e2/3") == [("1", "20+900"), ("2", "20+900")]
    assert with_role(plan, "LTO_stm/e1") == [("1", "20+850"), ("2", "20+850")]
    assert (protection(plan, "131"), protection(plan, "132").approach) == (None, "FS 40")
    assert said(plan) == []


@pytest.mark.parametrize(
    ("at", "direction", "level"), [(18_550, "rising", "NTC:22"), (19_100, "falling", "L2")]
)
def test_a_train_that_turns_off_after_its_announcement_meets_an_ltd(at, direction, level):
    plan = equipped(with_siding(at, direction, 200), ("1", "18+800", "rising"))
    [ltd] = [group for group in plan.etcs_groups if group.roles[0].role == "LTD"]
    assert (ltd.track, ltd.roles[0].level) == ("S", level)
    assert said(plan) == []
    groups = tuple(each for each in plan.etcs_groups if each is not ltd)
    without = plan.model_copy(update={"etcs_groups": groups})
    assert "0630/7.3.5:branch" in [rule for rule, *_ in said(without, "warning")]


def test_the_groups_follow_the_border_and_go_with_it():
    plan = equipped(motesby(), ("1", "20+900", "rising"))
    data = plan.data()
    [chosen] = [g for g in data["etcs_groups"] if g["proposed"]["duty"] == "border"]
    chosen["km"] = "20+950"
    moved = equipped(data)
    assert with_role(moved, "LTO_e2/3") == [("1", "20+950"), ("2", "20+950")]
    assert said(moved) == []
    data["etcs_groups"].remove(chosen)
    gone = equipped(data)
    assert {role.role for group in gone.etcs_groups for role in group.roles} == {"Pos", "Km"}
    assert said(gone) == []


def test_two_borders_bound_the_station():
    plan = equipped(motesby(), ("1", "19+000", "rising"), ("1", "22+800", "falling"))
    assert all("19+050" < km < "22+750" for _, km in with_role(plan, "Pos"))
    assert said(plan) == []


@pytest.mark.parametrize(
    ("borders", "cause"),
    [
        ([("1", "16+500", "rising")], "no room for its RE on track 1 between 16+000 and 16+500"),
        ([("1", "19+000", "rising"), ("1", "24+000", "rising")], "two borders disagree"),
        ([("9", "19+000", "rising")], "no track “9”"),
        ([("2", "19+000", "rising")], "Track 2 has no place 19+000"),
    ],
)
def test_a_border_that_cannot_be_built_is_refused(borders, cause):
    with pytest.raises(Refusal) as refusal:
        proposal_of(plan_of(motesby()), *borders)
    assert cause in str(refusal.value)


def test_a_typed_design_keeps_all_that_it_has():
    before = plan_of(hillared())
    plan = equipped(before)
    assert plan.etcs_groups[: len(before.etcs_groups)] == before.etcs_groups
    assert (plan.atc_groups, plan.etcs) == (before.atc_groups, before.etcs)
    assert said(plan) == []


def test_where_atc_is_in_service_the_groups_keep_trains_in_it_until_it_is_replaced():
    atc = proposed(motesby())
    plan = equipped(atc)
    assert {role.role for group in plan.etcs_groups for role in group.roles} == {"Extra"}
    assert (plan.atc_groups, plan.signal_points) == (atc.atc_groups, atc.signal_points)
    assert (said(plan), propose(plan, "atc").changes) == ([], ())
    replaced = equipped(plan, replace_atc=True)
    assert replaced.atc_groups == replaced.coders == replaced.rooms == ()
    assert (said(replaced), with_role(replaced, "Extra")) == ([], [])


def test_a_border_ends_the_proposed_atc_and_typed_signals_are_only_offered_for_removal():
    data = proposed(motesby()).data()
    plan = equipped(data, ("1", "20+900", "rising"))
    assert max(str(group.km) for group in plan.atc_groups) < "20+900"
    assert (said(plan), propose(plan, "atc").changes) == ([], ())
    next(g for g in data["atc_groups"] if (g["type"], g["name"]) == ("HS", "131")).pop("proposed")
    proposal = proposal_of(plan_of(data), ("1", "20+900", "rising"))
    assert ("remove", "HS Möb 131") in [(each.action, each.label) for each in proposal.offered]
