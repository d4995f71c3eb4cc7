import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telegrams.derive.design import derive
from telegrams.derive.signals.protection import assess
from telegrams.rules.registry import all_rules
from tests.plans import findings, hillared, plan_of
from tests.signals import WAIVER, assessment, both, protected, remarks, summary

CONFLICTS = ("train_route", "special_route", "shunting_route", "local_release_area", "line")
CHAPTER_9 = {
    "Kör 80": (200, 200, 100, 100, 200),
    "Kör 40": (200, 200, 100, 100, 200),
    "Kör 40/10": (100, 100, 0, 0, 100),
    "FS 40": (200, 200, 100, 100, 200),
    "FS 15": (100, 100, 50, 50, 100),
    "special route": (200, 200, 100, 100, 200),
    "simplified route": (200, 200, 100, 100, 200),
    "shunting route": (100, 100, 0, 0, 100),
    "local release area": (500, 100, 0, 0, 500),
}
CHAPTER_10 = {
    "Kör 80": (100, 50),
    "Kör 40": (50, 50),
    "Kör 40/10": (0, 0),
    "shunting route": (0, 0),
    "FS 40": (50, 50),
    "FS 15": (0, 0),
    "special route": (100, 0),
    "local release area": (0, 0),
}


def cells(table, columns):
    return [(row, *cell) for row in table for cell in zip(columns, table[row], strict=True)]


def under(metres):
    return round(metres - 0.001, 3)


@pytest.mark.parametrize(("approach", "conflict", "metres"), cells(CHAPTER_9, CONFLICTS))
def test_each_distance(approach, conflict, metres):
    assert summary(protected(approach, distances={conflict: metres}), "0624/9") == []
    if metres:
        short = protected(approach, distances={conflict: under(metres)})
        assert summary(short, "0624/9") == [("error", f"distances.{conflict}")]


@pytest.mark.parametrize(("approach", "key", "metres"), cells(CHAPTER_10, both(0)))
def test_each_stretch(approach, key, metres):
    assert summary(protected(approach, stretch=both(999) | {key: metres}), "0624/10") == []
    if metres:
        short = protected(approach, stretch=both(999) | {key: under(metres)})
        assert summary(short, "0624/10") == [("error", f"stretch.{key}")]


@pytest.mark.parametrize("conflict", ["train_route", "line"])
@pytest.mark.parametrize(
    ("facts", "metres"),
    [
        ({"protected_speed": 40}, 100),
        ({"protected_speed": 40.001}, 200),
        ({"protected_speed": 80}, 200),
        ({"protected_speed": 80.001}, 500),
        ({"protected_speed": 200, "wagons_can_roll": False}, 100),
        ({"wagons_can_roll": False}, 100),
    ],
)
def test_footnote_5(conflict, facts, metres):
    for available, count in ((metres, 0), (under(metres), 1)):
        data = protected("local release area", distances={conflict: available}, **facts)
        assert len(remarks(data, "0624/9")) == count


def test_a_missing_speed_is_the_strictest_case_and_the_finding_says_so():
    (found,) = remarks(protected("local release area", distances={"line": 499}), "0624/9")
    assert "500 m is required, and 499 m is available" in str(found.message)
    assert "not given" in str(found.message)


def test_10_supervision_needs_a_release_speed_of_10():
    assert summary(protected("Kör 40/10", release_speed=10), "0624/9") == []
    data = protected("Kör 40/10", release_speed=11)
    assert summary(data, "0624/9") == [("error", "release_speed")]


def test_a_required_stretch_that_is_not_given_is_a_warning():
    assert summary(protected("special route"), "0624/10") == [("warning", "stretch.vehicle")]
    assert summary(protected("FS 15"), "0624/10") == []


def test_a_simplified_route_is_held_to_the_strictest_row_with_warnings():
    data = protected("simplified route", stretch={"vehicle": 100, "obstacle": 50})
    assert summary(data, "0624/10") == []
    data = protected("simplified route", stretch={"vehicle": 99.999, "obstacle": 49.999})
    assert [each.severity for each in remarks(data, "0624/10")] == ["warning", "warning"]


@pytest.mark.parametrize(
    ("approach", "facts", "needed"),
    [
        ("FS 40", {"line_like": True}, False),
        ("special route", {"line_like": True}, False),
        ("Kör 80", {"line_like": True}, True),
        ("Kör 80", {"vehicles_can_stand": False}, True),
        ("Kör 80", {"line_like": True, "vehicles_can_stand": False}, False),
    ],
)
def test_line_like_track(approach, facts, needed):
    data = protected(approach, stretch={"vehicle": 0, "obstacle": 50}, **facts)
    assert summary(data, "0624/10") == [("error", "stretch.vehicle")] * needed


def test_line_like_track_still_needs_the_stretch_to_an_obstacle():
    data = protected("FS 40", stretch=both(49), line_like=True)
    assert summary(data, "0624/10") == [("error", "stretch.obstacle")]


def waived(approach="shunting route", metres=0, speed=40, **changes):
    distances = dict.fromkeys(("train_route", "special_route", "line"), metres)
    return protected(approach, distances=distances, protected_speed=speed, waiver=WAIVER | changes)


def test_a_waiver_that_meets_all_five_conditions_lifts_the_distance():
    assert summary(waived(), "0624/9") == []
    (found,) = remarks(waived(), "0624/8.2")
    assert found.severity == "info"
    assert "TRV 1" in str(found.message)


@pytest.mark.parametrize(
    ("number", "change", "field"),
    [
        (1, {"agreed_with_traffic_control": False}, "waiver.agreed_with_traffic_control"),
        (2, {"sight_distance": 99.999}, "waiver.sight_distance"),
        (2, {"sight_distance": None}, "waiver.sight_distance"),
        (3, {"expected_place": False}, "waiver.expected_place"),
        (4, {"considerable_hindrance": False}, "waiver.considerable_hindrance"),
        (5, {"speed": 40.001}, "protected_speed"),
        (5, {"speed": None}, "protected_speed"),
    ],
)
def test_each_condition_is_needed(number, change, field):
    assert len(remarks(waived(**change), "0624/9")) == 3
    assert summary(waived(**change), "0624/8.2") == [("error", field)]
    assert f"condition {number}" in str(remarks(waived(**change), "0624/8.2")[0].message)
    assert summary(waived(metres=100, **change), "0624/8.2") == [("warning", field)]


@pytest.mark.parametrize("approach", [each for each in CHAPTER_9 if each != "shunting route"])
def test_only_a_shunting_route_can_be_waived(approach):
    assert len(remarks(waived(approach), "0624/9")) == 3
    assert summary(waived(approach), "0624/8.2") == [("warning", "waiver")]


def test_the_example_has_no_error_or_warning():
    found = [each for each in findings(hillared()) if each.rule.startswith("0624/")]
    assert [(each.rule, each.severity, each.object) for each in found] == [
        ("0624/11", "info", "Exe 101")
    ]


def test_the_rules_are_national():
    data = protected("Kör 80", distances={"line": 1})
    assert [each.waivable for each in findings(data, "0624/9")] == [True]
    assert findings(data | {"national_rules": False}, "0624/9") == []


LENGTHS = st.sampled_from([None, 0, 9.999, 10, 49.999, 50, 100, 199.999, 200, 300])


@settings(deadline=None)
@given(
    st.sampled_from(["FS 40", "FS 15"]),
    st.fixed_dictionaries(
        {
            "distances": st.fixed_dictionaries({}, optional=dict.fromkeys(CONFLICTS, LENGTHS)),
            "stretch": st.fixed_dictionaries(both(LENGTHS)),
            "line_like": st.booleans(),
        }
    ),
)
def test_the_proposals_pass_the_rules(approach, facts):
    facts = facts | {"danger_point": float(assessment(approach, **facts).danger_point.value)}
    speed = assessment(approach, **facts).release_speed.value
    data = protected("FS 40" if speed in (20, 40) else "FS 15", release_speed=speed, **facts)
    design = derive(plan_of(data))
    rules = [rule for rule in all_rules() if rule.id.startswith("0624/")]
    severities = {remark.severity for rule in rules for remark in rule.check(design)}
    assert severities == ({"error", "warning"} if speed is None else set())


def test_a_board_without_protection_is_not_assessed_but_named():
    data = protected("FS 40")
    del data["signal_points"][0]["protection"]
    assert assess(plan_of(data).signal_points[0]) is None
    assert [each.rule for each in findings(data) if "0624/" in each.rule] == ["0624/11:board"]
