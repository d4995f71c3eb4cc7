import pytest

from tests.circuits import found, joints, junction, named, plain, points, spot, text, track
from tests.plans import changed

ERROR, WARNING = [("error", "Åby 101")], [("warning", "Åby 101")]


def before(metres, interlocking="relay", **keys):
    """The points' circuit begins so far before the toe, and the track before that has none."""
    data = junction((1000 - metres, 1060), **{"operation": "central"} | keys)
    entries = [named("W", 10, kind="none"), named("1011", 1010)]
    return data | {"interlocking": interlocking, "track_circuits": entries}


@pytest.mark.parametrize(
    ("interlocking", "seconds", "metres"),
    [("relay", None, 34), ("relay", 6.2, 63), ("85", None, 53), ("95", None, 48), ("11", None, 41)],
)
def test_the_lengths_of_the_table(interlocking, seconds, metres):
    assert found(before(metres, interlocking, throw_time=seconds), "K161296") == []
    short = before(metres - 0.1, interlocking, throw_time=seconds)
    assert found(short, "K161296") == ERROR
    assert f"{metres} m before the toe" in text(short, "K161296")


def test_without_the_kind_of_interlocking_only_the_extremes_are_judged():
    assert found(before(53, None), "K161296") == []
    assert found(before(33, None), "K161296") == ERROR
    assert found(before(40, None), "K161296") == WARNING
    assert "cannot be judged" in text(before(40, None), "K161296")


def test_only_central_operation_is_concerned():
    assert found(before(10, operation="local"), "K161296") == []
    assert found(before(10, operation=None), "K161296") == WARNING


def test_track_that_the_plan_says_nothing_of_cannot_be_judged():
    assert found(before(10) | {"track_circuits": []}, "K161296") == WARNING
    data = changed(before(10), "tracks.0.from", "0+990")
    assert "cannot be judged" in text(data | {"track_circuits": []}, "K161296")


def test_the_list_must_hold_each_circuit_that_is_needed():
    def listing(*names):
        data = before(10, blocking=[f"Åby {name}" for name in names])
        data["insulated_joints"] += joints(900)
        data["track_circuits"].append(named("1010", 950))
        return data

    assert found(listing("1010", "1011"), "K161296") == []
    assert found(listing("1011"), "K161296") == ERROR
    assert found(listing("1011"), "K161294") == []
    assert found(listing("1010"), "K161294") == ERROR


@pytest.mark.parametrize(
    ("at", "direction", "wrong"),
    [(990, "rising", False), (985, "rising", False), (980, "rising", True), (990, "falling", True)],
)
def test_the_stretch_ends_at_a_signal_that_protects_the_points(at, direction, wrong):
    data = before(10) | {"signal_points": [named("101", at, direction=direction)]}
    assert found(data, "K161296") == ERROR * wrong


@pytest.mark.parametrize(("direction", "expected"), [("rising", WARNING), ("falling", ERROR)])
def test_points_before_may_deflect_only_if_a_vehicle_faces_them(direction, expected):
    data = before(20)
    data["tracks"].append(track("3", *((980, 2000) if direction == "rising" else (0, 980))))
    data["points"].append(points("103", 980, direction, "3", operation="local"))
    data["insulated_joints"][0]["km"] = "0+975"
    data["insulated_joints"] += joints(1100 if direction == "rising" else 900, track="3")
    assert found(data, "K161296") == expected


def test_the_points_lie_in_a_track_circuit():
    assert found(before(34), "K161294") == []
    assert found(changed(before(34), "track_circuits.1.kind", "none"), "K161294") == ERROR


def test_a_slip_cannot_be_judged():
    slip = named("101", 1000, kind="double slip", other=spot(1000, "2"), side="left")
    data = plain(900, track_crossings=[slip], tracks=[track("1", 0, 2000), track("2", 0, 2000)])
    assert found(data, "K161294") == WARNING


def derailer(first, last, signal, **keys):
    item = named("101", 1000, direction="rising", operation="central") | keys
    entries = [named("W", 10, kind="none"), named("1011", 1000), named("1012", 2000)]
    signals = [named("151", signal, direction="rising")]
    return plain(first, last, 3000, derailers=[item], track_circuits=entries, signal_points=signals)


def test_a_derailer_is_blocked_from_the_last_signal():
    assert found(derailer(900, 1050, signal=900), "K161302") == []
    assert found(derailer(900, 1050, signal=700), "K161302") == ERROR
    assert found(derailer(900, 1050, signal=700, operation="local"), "K161302") == []
    assert found(derailer(900, 1050, signal=900, blocking=["Åby 1012"]), "K161302") == ERROR


def test_a_derailer_on_a_siding_without_a_signal_cannot_be_judged():
    stop = [{"name": "B", "track": "1", "end": "from"}]
    data = derailer(900, 1050, signal=5000) | {"buffer_stops": stop}
    assert found(data, "K161302") == WARNING
    assert found(changed(data, "track_circuits.1.kind", "none"), "K161302") == ERROR


def test_a_blocking_stretch_is_at_least_20_metres():
    own = ["Åby 1011"]
    assert found(derailer(990, 1010, 990, blocking=own), "K161291") == []
    assert found(derailer(990, 1009.9, 990, blocking=own), "K161291") == ERROR
    assert found(derailer(990, 1009.9, 990, blocking=[*own, "Åby 1012"]), "K161291") == []
    assert found(derailer(990, 1009.9, 990), "K161291") == WARNING


def test_a_circuit_that_does_not_adjoin_is_not_counted():
    data = derailer(990, 1005, 990, blocking=["Åby 1011", "Åby 1012"])
    data["insulated_joints"] += joints(1100)
    assert found(data, "K161291") == ERROR
