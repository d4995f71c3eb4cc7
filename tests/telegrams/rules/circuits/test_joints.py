import pytest

from tests.circuits import found, joints, junction, named, plain, points, spot, text, track
from tests.full_station import motesby
from tests.plans import changed, findings

STOP = [{"name": "B", "track": "1", "end": "from"}]


def test_a_plan_without_joints_gets_nothing():
    data = motesby() | {"derailers": [named("121", 21000, "2", direction="rising")]}
    del data["points"][0]["fouling"]
    data["points"][0]["name"] = "1"
    ours = ("K1612", "K1613", "K1617")
    assert [each for each in findings(data) if each.rule.startswith(ours)] == []


def test_a_joint_lies_four_and_a_half_metres_beyond_the_fouling_point():
    assert found(junction((1000, 1054.5), (1054.5,)), "K161207") == []
    assert found(junction((900, 1054.499)), "K161207") == [("error", "1:1054.499")]
    assert found(junction(branch=(1000,)), "K161207") == [("error", "2:1000")]
    assert "52 m from Åby 101" in text(junction(branch=(1052,)), "K161207")


def test_a_high_speed_line_needs_five_metres():
    data = changed(junction((900, 1055), (1054.9,)), "lines.0.high_speed", True)
    assert found(data, "K161207") == [("error", "2:1054.9")]


def test_a_crossing_has_four_legs():
    crossing = named("103", 1000, other=spot(5000, "2"), side="left", fouling=20)
    data = plain(975.5, 1024, track_crossings=[crossing])
    data["tracks"].append(track("2", 4000, 6000))
    data["insulated_joints"] += joints(4976, 5024.5, track="2")
    assert found(data, "K161207") == [("error", "1:1024"), ("error", "2:4976")]


def test_the_joint_in_a_short_crossover_is_put_to_the_reviewer():
    data = junction(branch=(1040,))
    data["tracks"][1:] = [track("2", 1000, 1080), track("3", 0, 9000)]
    data["points"].append(points("102", 1080, "falling", "2", on="3"))
    assert set(found(data, "K161207")) == {("warning", "2:1040")}


def test_without_a_fouling_point_it_cannot_be_judged():
    data = changed(junction(), "points.0.fouling", None)
    assert found(data, "K161207") == [("warning", "Åby 101")]
    assert "cannot be judged" in text(data, "K161207")


@pytest.mark.parametrize(("direction", "step"), [("rising", 1), ("falling", -1)])
@pytest.mark.parametrize(
    ("past", "severity"),
    [(-5, None), (0, None), (3, None), (-5.001, "error"), (3.001, "error"), (90, "warning")],
)
def test_a_signal_stands_five_metres_before_to_three_after(direction, step, past, severity):
    data = plain(
        1000, signal_points=[named("101", round(1000 + step * past, 3), direction=direction)]
    )
    assert found(data, "K161209") == [(severity, "Åby 101")] * bool(severity)


def test_a_signal_on_track_without_a_circuit_needs_no_joint():
    data = plain(1000, signal_points=[named("101", 500, direction="rising")])
    assert found(data | {"track_circuits": [named("X", 10, kind="none")]}, "K161209") == []


@pytest.mark.parametrize(("at", "wrong"), [(1054.5, False), (1054.4, True), (999, False)])
def test_a_signal_stands_clear_of_the_points(at, wrong):
    data = junction() | {"signal_points": [named("132", at, direction="falling")]}
    assert found(data, "K161209:fouling") == [("error", "Åby 132")] * wrong


@pytest.mark.parametrize(("at", "wrong"), [(2, False), (3, False), (1.999, True), (3.001, True)])
def test_a_joint_lies_two_to_three_metres_from_a_buffer_stop(at, wrong):
    assert found(plain(at, 100, buffer_stops=STOP), "K161212") == [("error", f"1:{at}")] * wrong


@pytest.mark.parametrize(
    ("kind", "severity"), [(None, "warning"), ("interlocking", "error"), ("none", None)]
)
def test_a_buffer_stop_without_a_joint(kind, severity):
    entries = [named("1011", 50, kind=kind)] if kind else []
    data = plain(100, buffer_stops=STOP, track_circuits=entries)
    assert found(data, "K161212") == [(severity, "B")] * bool(severity)


def derailer(operation, *places):
    return plain(*places, derailers=[named("121", 1000, direction="rising", operation=operation)])


def test_a_local_derailer_has_its_joint_directly_outside():
    assert found(derailer("local", 1000.3), "K161214") == []
    assert found(derailer("central", 995), "K161214") == []
    for at in (1002, 999.7):
        assert found(derailer("local", at), "K161214") == [("warning", "Åby 121")]


def test_a_central_derailer_has_its_joint_four_and_a_half_metres_inside():
    assert found(derailer("central", 995.5, 1002), "K161215") == []
    assert found(derailer("central", 995.501), "K161215") == [("error", "1:995.501")]
    assert found(derailer("local", 999), "K161215") == []
    assert "cannot be judged" in text(derailer(None, 999), "K161215")
