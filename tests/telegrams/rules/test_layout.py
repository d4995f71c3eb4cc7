import pytest

from telegrams.messages import speaking
from tests.layouts import join, layout, leg, motesby, points, signal, track
from tests.plans import changed, eurobalises, findings
from tests.telegrams.atc.samples import fixed, only

STOP = {"name": "Stop", "track": "2", "end": "to"}
DISTANT = signal("101", "1", "19+000") | {"main": "Möb 101"}
CROSSING = {"place": "Ex", "name": "9", "track": "1", "km": "21+000", "side": "left"}


def told(data, rule="BV/layout"):
    return [(each.severity, each.object, each.field) for each in findings(data, rule)]


def test_a_track_end_is_named_in_the_readers_language():
    found = findings(changed(motesby(), "tracks.1.to", None), "BV/layout")
    with speaking("sv"):
        assert ["”högre km”" in str(f.message) for f in found if "saknar km" in str(f.message)] == [
            True
        ] * 2


def test_a_right_layout_has_no_finding():
    assert told(motesby() | {"distant_signals": [DISTANT]}) == []


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("tracks.0.to", "15+000", ("error", "1", "to")),
        ("tracks.1.to", None, ("error", "Möb 102", "branch.end")),
        ("tracks.1.to", None, ("info", "2", "to")),
        ("tracks.1.to", "21+400", ("error", "Möb 102", "branch.end")),
        ("tracks.0.to", "23+000", ("error", "Möb 111", "km")),
        ("signal_points.2.km", "21+501", ("error", "Möb 133", "km")),
        ("points.0.km", "15+000", ("error", "Möb 101", "km")),
        ("points.0.direction", "falling", ("error", "Möb 101", "direction")),
        ("points.1.branch.end", "from", ("error", "Möb 102", "branch.end")),
        ("points.1.side", "right", ("warning", "Möb 101", "side")),
        ("buffer_stops", [STOP], ("error", "Stop", "end")),
        ("joins", [join("1", "to", "1", "to")], ("error", "1/1", "ends.1.end")),
        ("joins", [join("1", "to", "2", "to")], ("error", "1/2", "ends.1.end")),
        ("signal_points.1.km", "20+000", ("warning", "Möb 131", "km")),
        ("distant_signals", [DISTANT | {"km": "20+100"}], ("error", "Fsi Ex 101", "main")),
        ("distant_signals", [signal("1", "1", "26+000")], ("warning", "Fsi Ex 1", "km")),
        (
            "track_crossings",
            [CROSSING | {"other": {"track": "1", "km": "21+000"}}],
            ("error", "Ex 9", "other.track"),
        ),
        (
            "track_crossings",
            [CROSSING | {"kind": "single slip", "other": {"track": "2", "km": "21+000"}}],
            ("error", "Ex 9", "turn"),
        ),
        (
            "tracks.0.speed_sections",
            [{"from": "18+000", "to": "17+000", "speed": 40}],
            ("error", "1", "speed_sections.0.to"),
        ),
    ],
)
def test_a_layout_that_cannot_exist_is_named_with_its_place(path, value, expected):
    assert expected in told(changed(motesby(), path, value))


def test_a_true_length_needs_both_ends():
    assert told(layout(track("A", "1+000", "2+000", length=990))) == []
    assert told(layout(track("A", "1+000", None, length=990))) == [("error", "A", "length")]


def test_a_siding_reaches_its_fouling_point():
    def siding(end):
        tracks = track("1", "1+000", "2+000"), track("2", "1+500", end)
        into = points("1", "1", "1+500", "rising", "2", "from", fouling=50)
        return layout(*tracks, points=[into], buffer_stops=[STOP])

    assert told(siding("1+550")) == []
    assert told(siding("1+549")) == [("error", "Ex 1", "fouling")]


def test_the_km_of_a_balloon_loop_may_turn_at_its_points():
    turning = [points("1", "A", "1+200", "rising", "A", "to")]
    assert told(layout(track("A", "1+000", "2+000"), points=turning)) == [
        ("warning", "Ex 1", "branch.end")
    ]


def test_ends_that_meet_without_a_join_are_pointed_out():
    tracks = track("A", "1+000", "2+000"), track("B", "2+000", "3+000")
    assert told(layout(*tracks)) == [("warning", "B", "from")]
    assert told(layout(*tracks, joins=[join("A", "to", "B", "from")])) == []


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        ([leg("1", "20+000", "20+300"), leg("2", "20+300", "21+500")], []),
        ([leg("1", "22+000", "21+500"), leg("2", "21+500", "20+400")], []),
        ([leg("1", "20+000", "20+400"), leg("2", "20+400", "21+000")], ["error"]),
        ([leg("1", "21+000", "20+300"), leg("2", "20+300", "21+000")], ["error"]),
        ([leg("1", "20+000", "20+400"), leg("1", "20+500", "21+000")], ["error"]),
        ([leg("1", "20+000", "20+400"), leg("1", "20+400", "20+100")], ["error"]),
    ],
)
def test_a_typed_route_keeps_to_the_points(legs, expected):
    data = motesby() | {"routes": [{"name": "R", "legs": legs}]}
    assert told(data, "BV/route") == [(each, "R", "legs.1.from") for each in expected]


def test_without_points_the_legs_must_still_join():
    def severities(*legs):
        tracks = [{"name": name, "line": "Main"} for name in "12"]
        data = layout(*tracks, routes=[{"name": "R", "legs": legs}])
        return [each.severity for each in findings(data, "BV/route")]

    assert severities(leg("1", "1+000", "2+000"), leg("2", "2+000", "3+000")) == []
    assert severities(leg("1", "1+000", "2+000"), leg("2", "2+001", "3+000")) == ["error"]
    assert severities(leg("1", "1+000", "2+000"), leg("1", "2+000", "1+500")) == ["warning"]


def in_two(data, km, how):
    """Track E goes on as track F at `km`."""
    data["tracks"] = [data["tracks"][0], data["tracks"][0] | {"name": "F"}]
    if how == "route":
        legs = [leg("E", "0+500", km), leg("F", km, "30+000")]
        return data | {"routes": [{"name": "R", "legs": legs}]}
    data["tracks"][0] |= {"to": km}
    data["tracks"][1] |= {"from": km}
    if how == "join":
        return data | {"joins": [join("E", "to", "F", "from")]}
    del data["tracks"][0]["to"]
    return data | {"points": [points("1", "E", km, "rising", "F", "from")]}


@pytest.mark.parametrize("how", ["route", "join", "points"])
@pytest.mark.parametrize(("km", "expected"), [("11+600", ["error"]), ("11+800", [])])
def test_a_distance_is_judged_across_a_change_of_track(how, km, expected):
    distant = fixed("FS", "1", "11+000", "A4,14,0 B9,4,4")
    data = in_two(only(distant, fixed("HS", "1", km, "A4,0,0 B9,1,1", track="F")), "11+300", how)
    assert [each.severity for each in findings(data, "BV/distance")] == expected


@pytest.mark.parametrize("how", ["route", "join", "points"])
@pytest.mark.parametrize(("km", "expected"), [("2+000.5", ["error"]), ("2+002.5", [])])
def test_balises_keep_their_distance_across_a_change_of_track(how, km, expected):
    data = in_two(eurobalises({"km": "1+996.5"}, {"track": "F", "km": km}), "2+000", how)
    assert [each.severity for each in findings(data, "036/5.6.3")] == expected


def crossing(end="2+000", kind="double slip", **other):
    cross = CROSSING | {"km": "1+000", "kind": kind, "fouling": 40}
    return layout(
        track("1", "0+000", "2+000"),
        track("2", "0+000", end),
        track_crossings=[cross | {"other": {"track": "2", "km": "1+000"} | other}],
        buffer_stops=[STOP],
    )


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (crossing("1+040"), []),
        (crossing("1+039"), [("error", "Ex 9", "fouling")]),
        (crossing(km="1+500"), [("warning", "Ex 9", "other.km")]),
        (crossing(direction="falling"), [("warning", "Ex 9", "other.direction")]),
        (crossing(kind="diamond", direction="falling"), []),
    ],
)
def test_a_crossing_is_one_that_can_exist(data, expected):
    assert told(data) == expected


@pytest.mark.parametrize(
    ("side", "start", "warned"),
    [("left", "0+000", []), ("right", "0+000", ["Ex 1", "Ex 2"]), ("right", "1+050", [])],
)
def test_both_points_of_a_crossover_have_the_same_side(side, start, warned):
    data = layout(
        track("1", "0+000", "3+000"),
        track("2", start, "3+000"),
        track("X", "1+000", "1+080"),
        points=[
            points("1", "1", "1+000", "rising", "X", "from", "left"),
            points("2", "2", "1+080", "falling", "X", "to", side),
        ],
    )
    assert told(data) == [("warning", name, "side") for name in warned]


@pytest.mark.parametrize("system", ["atc", "etcs"])
@pytest.mark.parametrize(
    ("km", "direction", "cause"),
    [
        ("1+997", "rising", None),
        ("1+998", "rising", "both sides of Ex 1"),
        ("2+000", "rising", "both sides of Ex 1"),
        ("2+000", "falling", None),
        ("2+003", "falling", "both sides of Ex 1"),
        ("2+004", "falling", None),
        ("2+997", "rising", None),
        ("2+998", "rising", "beyond the buffer stop Stop"),
    ],
)
def test_a_group_lies_clear_of_a_toe_and_a_buffer_stop(system, km, direction, cause):
    place = {"km": km, "direction": direction}
    atc = only(fixed("HS", "1", km, "A4,0,0 B9,1,1") | place)
    data = (atc if system == "atc" else eurobalises(place)) | {
        "tracks": [track("E", "0+000", "3+000"), track("F", "2+000", "3+000")],
        "points": [points("1", "E", "2+000", "rising", "F", "from")],
        "buffer_stops": [STOP | {"track": "E"}],
    }
    found = [str(each.message) for each in findings(data, "BV/layout:group")]
    assert [cause in each for each in found] == ([True] if cause else [])
