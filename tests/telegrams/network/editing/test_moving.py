import pytest

from telegrams.messages import Refusal
from telegrams.network.editing.moving import move_points
from telegrams.plan.km import Km
from tests.full_station import motesby
from tests.plans import changed, plan_of


def leg(track, start, end):
    return {"track": track, "from": start, "to": end}


def station(west="20+300", east="21+500"):
    """Mötesby with its points at these km, and a route each way through the loop."""
    data = motesby()
    legs = [leg("1", "20+000", west), leg("2", west, east), leg("1", east, "21+800")]
    back = [leg(each["track"], each["to"], each["from"]) for each in legs[::-1]]
    data["routes"] = [
        {"name": "Upp", "legs": legs},
        {"name": "Ner", "legs": back},
        {"name": "Till växeln", "legs": [leg("1", "20+000", "20+300")]},
    ]
    data["tracks"][1] |= {"from": west, "to": east, "speeds": [[west, 40]]}
    data["tracks"][1]["gradients"] = [[west, 0], ["20+500", 2]]
    data["tracks"][1]["speed_sections"] = [{"from": west, "to": east, "speed": 50, "category": "S"}]
    data["points"][0]["km"], data["points"][1]["km"] = west, east
    return data


def moved(data, label, km):
    plan = move_points(plan_of(data), label, Km.parse(km))
    assert plan_of(plan.data()) == plan
    return plan


@pytest.mark.parametrize("km", ["20+100", "20+300", "20+499.5"])
def test_the_lower_end_follows_with_its_steps_and_the_routes(km):
    assert moved(station(), "Möb 101", km) == plan_of(station(west=km))


@pytest.mark.parametrize("km", ["21+240", "21+700"])
def test_the_upper_end_follows(km):
    assert moved(station(), "Möb 102", km) == plan_of(station(east=km))


def test_a_true_length_changes_by_the_move():
    data = changed(station(), "tracks.1.length", 1210)
    assert moved(data, "Möb 101", "20+350").tracks[1].length == 1160


def test_a_branch_with_other_kilometres_moves_as_far():
    data = motesby()
    data["lines"].append({"name": "Sidobanan"})
    data["tracks"].append({"name": "S", "line": "Sidobanan", "from": "0+000", "to": "3+000"})
    at = {"track": "1", "km": "22+1000", "direction": "rising", "side": "left"}
    data["points"].append({"place": "Sb", "name": "1", "branch": {"track": "S", "end": "to"}} | at)
    assert str(moved(data, "Sb 1", "23+010").tracks[2].end) == "2+975"  # km 22 is 1015 m


@pytest.mark.parametrize("wrong", ["20+030", "200+300"])
def test_a_mistyped_km_is_corrected_without_moving_the_branch(wrong):
    assert moved(changed(motesby(), "points.0.km", wrong), "Möb 101", "20+300") == plan_of(
        motesby()
    )


@pytest.mark.parametrize(
    ("label", "km", "cause"),
    [
        ("Möb 102", "21+200", "left beyond it: Möb 133."),
        ("Möb 101", "20+500", r"lose a speed or gradient at 20\+500"),
        ("Möb 101", "21+500", "Nothing would be left of track 2"),
        ("Möb 101", "19+900", r"Nothing would be left of the stretch 20\+000–20\+300 of Upp"),
        ("Möb 101", "15+000", "does not lie between the ends of track 1"),
        ("Möb 101", "20+1000", "does not exist"),
        ("Möb 9", "20+000", "exactly one set of points"),
    ],
)
def test_a_move_that_would_lose_something_is_refused(label, km, cause):
    with pytest.raises(Refusal, match=cause):
        moved(station(), label, km)


def test_a_bridge_does_not_move_with_the_points():
    data = station() | {"metal_masses": [{"name": "Bro"} | leg("2", "20+300", "20+400")]}
    assert moved(data, "Möb 101", "20+250").metal_masses == plan_of(data).metal_masses
    with pytest.raises(Refusal, match="left beyond it: Bro"):
        moved(data, "Möb 101", "20+350")
