import pytest

from tests.circuits import fitted_station, found, named, text
from tests.plans import changed


def station(**lists):
    return fitted_station() | lists


@pytest.mark.parametrize(
    ("name", "wrong"), [("101", False), ("999", False), ("100", True), ("1", True), ("1001", True)]
)
@pytest.mark.parametrize("section", ["derailers", "level_crossings"])
def test_three_digits(section, name, wrong):
    item = named(name, 1400) | ({"direction": "rising"} if section == "derailers" else {})
    assert found(station(**{section: [item]}), "K161700") == [("warning", f"Åby {name}")] * wrong


def test_an_older_plant_keeps_its_numbers():
    data = changed(changed(station(), "points.0.name", "1"), "track_circuits.1.name", "S21")
    assert found(data, "K161700") == [("warning", "Åby 1")]
    assert found(data, "K161708") == [("warning", "Åby S21")]
    data["signal_points"] = [named("21", 700, direction="rising")]
    assert found(data, "K161700") == found(data, "K161708") == []


def test_points_and_derailers_share_a_series():
    assert found(station(derailers=[named("103", 1400, direction="rising")]), "K161701") == []
    twice = station(derailers=[named("101", 1400, direction="rising")])
    assert found(twice, "K161701") == [("warning", "Åby 101")] * 2


def test_points_that_face_odd_trains_are_odd():
    assert found(station(), "K161703") == []
    assert "should be odd" in text(changed(station(), "points.0.name", "104"), "K161703")
    assert "should be even" in text(changed(station(), "points.1.name", "103"), "K161703")


def test_the_signals_tell_the_odd_direction():
    data = station()
    for signal in data["signal_points"]:
        signal["name"] = str(int(signal["name"]) + 1)
    assert found(data, "K161703") == [("warning", "Åby 101"), ("warning", "Åby 102")]
    assert "cannot be judged" in text(changed(station(), "signal_points.0.name", "104"), "K161703")


def test_points_and_level_crossings_differ():
    assert found(station(level_crossings=[named("111", 500)]), "K161704") == []
    assert found(station(level_crossings=[named("102", 500)]), "K161704") == [
        ("warning", "Åby 102")
    ]


@pytest.mark.parametrize("name", ["1019", "S1019", "1310", "1321", "SN3a", "S1U5b", "SL1a"])
def test_a_track_circuit_is_numbered_after_a_signal_beside_it(name):
    assert found(changed(station(), "track_circuits.3.name", name), "K161708") == []


@pytest.mark.parametrize("name", ["101", "10111", "1001", "2011", "1331", "SN3"])
def test_another_designation_is_a_warning(name):
    data = changed(station(), "track_circuits.3.name", name)
    assert found(data, "K161708") == [("warning", f"Åby {name}")]


def test_a_track_circuit_without_a_designation_cannot_be_judged():
    assert "cannot be judged" in text(changed(station(), "track_circuits.3", None), "K161708")
