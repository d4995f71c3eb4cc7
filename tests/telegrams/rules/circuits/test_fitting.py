import pytest

from tests.circuits import found, junction, named, plain, spot, text
from tests.plans import changed

ERROR, WARNING = [("error", "Åby 1011")], [("warning", "Åby 1011")]


def circuit(length, feed, *relays, **more):
    """It begins at 1000, and the other places are counted from there."""
    places = {"feed": spot(1000 + feed), "relays": [spot(1000 + at) for at in relays]}
    beyond = [named("W", 1, kind="none"), named("E", 8999, kind="none")]
    entries = [named("1011", 1001, **places, **more), *beyond]
    return plain(1000, 1000 + length, track_circuits=entries)


def test_an_entry_names_one_section():
    rule = "BV/track-circuit"
    assert found(circuit(100, 0, 100), rule) == []
    assert found(changed(circuit(100, 0, 100), "track_circuits.0.km", "1+000"), rule) == ERROR
    assert found(circuit(100, 0, 101), rule) == found(circuit(100, -1, 100), rule) == ERROR
    assert found(circuit(100, 0, 100, kind="none"), rule) == ERROR
    twice = changed(circuit(100, 0, 100), "track_circuits.1.km", "1+050")
    assert found(twice, rule) == [("error", "Åby W")]
    assert "no joints" in text(circuit(100, 0, 100) | {"insulated_joints": []}, rule)


def test_feed_and_relays_lie_beside_the_joints():
    assert found(circuit(100, 1, 99), "K161235") == []
    assert found(circuit(900, 400, 1, 899), "K161235") == []
    assert found(circuit(100, 20, 99), "K161235") == WARNING
    assert found(circuit(900, 400, 1, 850), "K161235") == WARNING


def test_without_feed_and_relays_it_cannot_be_judged():
    assert found(plain(1000, 1100), "K161235") == [("warning", "Test")]
    assert "cannot be judged" in text(circuit(100, 1), "K161235")


def test_a_short_circuit_has_feed_and_relay_at_opposite_ends():
    assert found(circuit(199, 1, 198), "K161236") == []
    assert found(circuit(199, 198, 197, 1), "K161236") == []
    assert found(circuit(199, 1, 2), "K161236") == ERROR
    assert found(circuit(199, 90, 1, 198), "K161236") == ERROR


def test_exactly_200_metres_may_be_fed_either_way():
    for rule in ("K161236", "K161237", "K161247"):
        assert found(circuit(200, 1, 199), rule) == found(circuit(200, 90, 1, 199), rule) == []


def test_a_long_circuit_is_fed_between_two_relays():
    assert found(circuit(201, 100, 1, 200), "K161237") == []
    assert found(circuit(201, 1, 100, 200), "K161237") == ERROR
    assert found(circuit(201, 1, 100, 200, kind="level crossing"), "K161237") == []


def test_one_relay_serves_200_metres():
    assert found(circuit(200.001, 1, 200), "K161247") == ERROR
    assert found(circuit(900, 1, 899, kind="level crossing"), "K161247") == []


def test_the_200_metres_are_measured_lengthwise():
    entry = named("1011", 950, feed=spot(901), relays=[spot(1059)])
    assert found(junction(branch=(1100,)) | {"track_circuits": [entry]}, "K161247") == []
    assert found(junction(branch=(1101,)) | {"track_circuits": [entry]}, "K161247") == ERROR


def test_two_relays_in_the_legs_of_points_do_not_lie_on_both_sides_of_a_feed_at_the_toe():
    entry = named("1011", 950, feed=spot(901), relays=[spot(1059), spot(1199, "2")])
    assert found(junction(branch=(1200,)) | {"track_circuits": [entry]}, "K161237") == ERROR


def test_a_circuit_is_at_most_2500_metres():
    assert found(circuit(2500, 1200, 1, 2499), "K161245") == []
    assert found(circuit(2500.001, 1200, 1, 2499), "K161245") == ERROR
    assert found(circuit(2600, 1200, 1, 1300, 2599), "K161245") == WARNING
    assert "2501 m of track" in text(plain(1000, 3501), "K161245")
    assert {severity for severity, _ in found(plain(1000, 3501), "K161245")} == {"warning"}


@pytest.mark.parametrize(("end", "wrong"), [(1500, False), (1501, True)])
def test_the_2500_metres_count_every_branch(end, wrong):
    assert ("m of track" in text(junction((100, 2100), (end,)), "K161245")) == wrong


def test_track_that_leaves_the_plan_cannot_be_judged():
    assert found(plain(1000, 1100), "K161245") == [("warning", "1:1000"), ("warning", "1:1100")]
    data = plain(1000, track_circuits=[named("1011", 500)])
    assert "its length cannot be judged" in text(data, "K161245")


def test_a_relay_lies_at_most_1800_metres_from_the_feed():
    assert found(circuit(2400, 1800, 0, 2400), "K161246") == []
    assert found(circuit(2400, 1800.001, 0, 2400), "K161246") == ERROR
    assert found(circuit(2400, 599, 0, 2400), "K161246") == ERROR
