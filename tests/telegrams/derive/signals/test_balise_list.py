import pytest

from telegrams.derive.signals.balise_list import balise_list
from telegrams.plan.layout import Layout
from tests.plans import plan_of
from tests.signals import area
from tests.telegrams.derive.etcs.scenes import exempelby


def listed(data):
    plan = plan_of(data)
    found = balise_list(plan.shunting_areas[0], Layout(plan))
    return [group.label for group in found.passed], [trip.group.label for trip in found.tripping]


LINE = ("0+500", "1+005", "2+995", "3+005", "4+995", "5+500")


def test_inner_boards_are_passed_and_the_limits_trip():
    """Malmbanan 5.1.3.1, example 1."""
    assert listed(area(*LINE)) == (["2+995", "3+005"], ["1+005", "4+995"])


def test_one_block_section_ends_at_its_own_board():
    assert listed(area(*LINE, limits=["A 22", "A L3"])) == ([], ["1+005", "2+995"])
    assert listed(area(*LINE, limits=["A 21", "A L6"])) == ([], ["4+995", "3+005"])


@pytest.mark.parametrize(("low", "high"), [("1+000", "5+000"), ("1+007", "4+993")])
def test_a_group_up_to_7_m_before_a_limit_trips(low, high):
    assert listed(area(low, high)) == ([], [low, high])


def test_without_a_group_at_the_limit_the_next_one_trips():
    data = area("0+100", "0+500", "1+007.001", "4+992.999", "5+000.001", "6+000")
    assert listed(data) == (["1+007.001", "4+992.999"], ["0+500", "5+000.001"])


def test_the_7_m_follow_an_irregular_kilometre():
    data = area("1+000", "4+973")
    data["lines"][0]["irregular_km"] = {"4": 980}
    assert listed(data) == ([], ["1+000", "4+973"])


def test_legs_add_track_and_a_group_counts_once():
    siding = [{"km": km, "track": "S"} for km in ("1+900", "2+500", "3+995")]
    legs = [
        {"track": "S", "from": "4+000", "to": "2+000"},
        {"track": "E", "from": "2+000", "to": "4+000"},
    ]
    data = area(*LINE, *siding, limits=["A 22", "A 21", "A S1", "A 21"], legs=legs)
    assert listed(data) == (["2+995", "3+005", "2+500"], ["1+005", "4+995", "3+995"])


@pytest.mark.parametrize(
    ("group", "trips"),
    [
        ({"packets": ["P132 Q_DIR=1 Q_ASPECT=0"]}, True),
        ({"packets": ["P132 Q_DIR=1 Q_ASPECT=1"]}, False),
        ({"packets": ["P132 nonsense"]}, False),
        ({"roles": [{"role": "SH_limit"}]}, True),
        ({"roles": [{"role": "LTO_e2/3", "stop_shunting": True}]}, True),
        ({"roles": [{"role": "LTO_e2/3"}]}, False),
    ],
)
def test_stop_if_in_shunting_trips_despite_the_list(group, trips):
    assert listed(area({"km": "2+000"} | group)) == (["2+000"], ["2+000"] * trips)


def test_a_faulty_area_gives_no_part_of_a_list():
    assert listed(area(*LINE, limits=["A 22", "A 21", "A 99"])) == ([], [])


def test_the_demo_has_a_shunting_area_with_a_group_at_each_limit():
    passed, tripping = listed(exempelby())
    assert passed == ["SH limit", "Pos 50"]
    assert tripping == ["Pos Exb 102", "Pos Exb 131", "SH limit"]
