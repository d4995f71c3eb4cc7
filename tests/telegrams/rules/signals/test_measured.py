"""The protection that a layout gives. The lengths are those of TDOK 2013:0624, 9 and 10."""

import random

import pytest

from tests.layouts import layout, points, signal, track
from tests.plans import changed, plan_of
from tests.recutting import cut, mirrored, outcome
from tests.stations import AT_ONCE, LOOP, MAIN, said, severities, station, table, with_stub

SIDE, THROUGH = "S 1+000 – Ex 3", "Ex 1 – M 4+000"


def position(data, route=MAIN, number=0):
    return table(data)[route]["protection"]["positions"][number]


def front(data, route=MAIN, number=0):
    barriers = position(data, route, number)["front_protection"]
    return {(each["name"], each["leg"], each["distance"]) for each in barriers}


def test_the_example_station_allows_entry_from_both_sides_at_once():
    assert [each for each in said(station(demanded=True), "") if each[0] != "info"] == []
    assert position(station())["distance"] == 210
    assert front(station()) == {("Möb 102", "left", 210)}


@pytest.mark.parametrize(
    ("approach", "required"),
    [(None, 200), ("Kör 80", 200), ("Kör 40", 200), ("Kör 40/10", 100), ("FS 15", 100)],
)
def test_the_distance_to_the_fouling_point_decides_what_is_shut_out(approach, required):
    given = {"approach": approach} if approach else {}
    enough, short = (station(n, True, **given) for n in (required, required - 1))
    assert LOOP not in table(enough)[MAIN]["conflicts"]
    assert said(enough, "0624/9") == []
    assert {LOOP, "Möb 133 – 1 27+000"} <= set(table(short)[MAIN]["conflicts"])
    assert MAIN in table(short)[LOOP]["conflicts"]
    assert "Möb 131 – 1 27+000" not in table(short)[MAIN]["conflicts"]
    [(severity, name, text)] = said(short, "0624/9:simultaneous")
    assert (severity, name) == ("error", "Samtidig infart")
    assert f"of {required} m, and there is {required - 1} m to the fouling point of Möb 102" in text


def test_a_short_distance_is_no_error_unless_both_routes_are_demanded():
    assert severities(station(150), "0624/9") == [("info", "Möb 131")]


@pytest.mark.parametrize(
    ("joint", "distance"), [("21+253", 197), ("21+245", 205), ("21+254", 202), ("21+244", 202)]
)
def test_it_is_measured_from_a_joint_that_the_signal_stands_at(joint, distance):
    data = station(202) | {"insulated_joints": [{"name": "J", "track": "1", "km": joint}]}
    assert position(data)["distance"] == distance
    assert (LOOP in table(data)[MAIN]["conflicts"]) == (distance < 200)


def nose_to_nose(metres, one=None, other=None):
    first, second = signal("1", "A", "1+000"), signal("2", "A", f"1+{metres:03}", "falling")
    for point, protection in ((first, one), (second, other)):
        point |= {"protection": protection} if protection else {}
    return layout(track("A", "0+000", "3+000"), signal_points=[first, second])


def test_an_opposing_route_is_measured_to_its_own_end_point():
    def opposed(data):
        return "A 3+000 – Ex 2" in table(data)["A 0+000 – Ex 1"]["conflicts"]

    joints = {"insulated_joints": [{"name": "J", "track": "A", "km": "1+199"}]}
    assert opposed(nose_to_nose(199))
    assert not opposed(nose_to_nose(200))
    assert opposed(nose_to_nose(200) | joints)


def test_facing_points_can_lead_the_protection_distance_away():
    data = with_stub(50)
    assert THROUGH not in table(data)[SIDE]["conflicts"]
    straight, stub = table(data)[SIDE]["protection"]["positions"]
    assert (straight["points"], straight["distance"]) == ([["Ex 9", "left"]], 100)
    assert (stub["points"], stub["distance"], stub["obstacle"]) == ([["Ex 9", "right"]], None, 50)
    assert said(data, "0624/10") == []


def test_two_routes_cannot_have_the_same_points_in_different_positions():
    """Both ways run into one track, and on to points whose legs each meet one of the routes."""

    def across(name, on, other, km):
        place = {"place": "Ex", "name": name, "track": on, "km": "1+150", "side": "left"}
        return place | {"other": {"track": other, "km": km}, "fouling": 10}

    data = layout(
        track("A", "0+000", "2+000"),
        track("B", "0+000", "1+050"),
        track("C", "1+100", "2+000"),
        points=[
            points("8", "A", "1+050", "falling", "B", "to", fouling=20),
            points("9", "A", "1+100", "rising", "C", "from", fouling=20),
        ],
        track_crossings=[across("X", "A", "B", "0+500"), across("Y", "C", "A", "0+500")],
        signal_points=[signal("1", "A", "1+000"), signal("3", "B", "1+000")],
    )
    assert "B 0+000 – Ex 3" in table(data)["A 0+000 – Ex 1"]["conflicts"]
    del data["track_crossings"][0]
    assert "B 0+000 – Ex 3" not in table(data)["A 0+000 – Ex 1"]["conflicts"]


def test_with_too_many_positions_all_that_comes_near_is_shut_out(monkeypatch):
    data = with_stub(50)
    data["signal_points"] += [signal("5", "S", "1+860"), signal("7", "S", "1+880")]
    data["tracks"] += (track("U", "1+900", "3+000"),)
    data["points"].append(points("7", "S", "1+900", "rising", "U", "from", "left", fouling=10))
    assert THROUGH not in table(data)[SIDE]["conflicts"]
    monkeypatch.setattr("telegrams.network.walking.MOST_WAYS", 2)
    assert THROUGH in table(data)[SIDE]["assumed_conflicts"]
    assert ("warning", "Ex 3") in severities(data, "0624/6")


def test_a_buffer_stop_within_the_stretch_is_an_error_and_no_way_out():
    data = with_stub(49)
    [(severity, name, text)] = said(data, "0624/10:layout")
    assert (severity, name) == ("error", "Ex 3")
    assert text.endswith("Bock lies 49 m away. That is by Ex 9 right.")
    assert THROUGH in table(data)[SIDE]["conflicts"]
    assert said(with_stub(49, approach="Kör 40/10"), "0624/10:layout") == []


def test_front_protection_lies_beyond_the_stretch_and_may_lie_beside_it():
    data = station(99)
    assert front(data) == {("Möb 102", None, 449), ("Möb 133", None, 409)}
    assert front(station(99, approach="Kör 40")) == {("Möb 102", "left", 99)}
    assert said(data, "0624/7") == []


def test_front_protection_that_the_plan_lacks_is_not_judged():
    data = changed(station(99), "signal_points.3", None)
    assert ("info", "Möb 131") in severities(data, "0624/7:front")


def test_a_derailer_protects_the_front_but_does_not_shorten_the_distance():
    def derailer(km, direction):
        place = {"place": "Möb", "name": "Sp", "track": "1", "km": km, "direction": direction}
        return station(150) | {"derailers": [place]}

    assert front(derailer("21+420", "falling")) == {("Möb Sp", None, 120)}
    assert said(derailer("21+420", "falling"), "0624/10") == []
    near = derailer("21+320", "rising")
    assert LOOP in table(near)[MAIN]["conflicts"]
    assert severities(near, "0624/10:layout") == [("warning", "Möb 131")]


def crossing(kind, to_fouling, **more):
    place = {"place": "Ex", "name": "X", "track": "A", "km": "1+000", "side": "left"}
    other = {"kind": kind, "other": {"track": "B", "km": "1+000"}, "fouling": 30}
    return layout(
        track("A", "0+000", "2+000"),
        track("B", "0+000", "2+000"),
        track_crossings=[place | other | more],
        signal_points=[signal("1", "A", f"0+{970 - to_fouling}")],
    )


@pytest.mark.parametrize(
    ("kind", "more"), [("diamond", {}), ("single slip", {"turn": "rising"}), ("double slip", {})]
)
def test_a_crossing_is_measured_to_its_fouling_point(kind, more):
    across = {"B 0+000 – B 2+000", "B 2+000 – B 0+000"}
    clear, short = (table(crossing(kind, metres, **more)) for metres in (200, 199))
    assert not across & set(clear["A 0+000 – Ex 1"]["conflicts"])
    assert across <= set(short["A 0+000 – Ex 1"]["conflicts"])
    assert across <= set(clear["Ex 1 – A 2+000"]["conflicts"])


def test_a_slip_can_protect_the_front_and_a_diamond_cannot():
    assert front(crossing("double slip", 200), "A 0+000 – Ex 1") == {("Ex Xa", "left", 200)}
    assert {name for name, *_ in front(crossing("diamond", 200), "A 0+000 – Ex 1")} == {None}


@pytest.mark.parametrize("fouling", [{"fouling": 40}, {}])
def test_a_crossover_leaves_the_two_through_routes_clear(fouling):
    data = layout(
        track("U", "0+000", "2+000"),
        track("N", "0+000", "2+000"),
        track("X", "1+000", "1+080"),
        points=[
            points("1", "U", "1+000", "rising", "X", "from", **fouling),
            points("2", "N", "1+080", "falling", "X", "to", **fouling),
        ],
    )
    assert set(table(data)["U 0+000 – U 2+000"]["conflicts"]) == {
        "U 2+000 – U 0+000",
        "U 0+000 – N 2+000",
        "N 2+000 – U 0+000",
    }


def test_a_route_that_ends_inside_a_fouling_point_conflicts_whatever_its_approach():
    data = station(-10, approach="shunting route", distances={"train_route": 0})
    assert LOOP in table(data)[MAIN]["conflicts"]


def test_without_a_fouling_point_the_conflict_is_assumed_and_said():
    data = changed(station(demanded=True), "points.1.fouling", None)
    assert LOOP in table(data)[MAIN]["conflicts"]
    assert LOOP in table(data)[MAIN]["assumed_conflicts"]
    assert not position(data)["exact"]
    assert severities(data, "0624/6") == [("warning", "Möb 131"), ("warning", "Möb 133")]
    assert severities(data, "0624/9:simultaneous") == [("warning", "Samtidig infart")]


def test_a_toe_within_the_distance_is_too_near_wherever_the_fouling_point_lies():
    data = changed(station(149, demanded=True), "points.1.fouling", None)
    assert severities(data, "0624/9:simultaneous") == [("error", "Samtidig infart")]


@pytest.mark.parametrize("end", ["2+049", None])
def test_a_plan_that_ends_within_the_distance_is_not_judged(end):
    data = changed(with_stub(50), "tracks.0.to", end)
    [(severity, name, text)] = said(data, "0624/6")
    assert (severity, name) == ("warning", "Ex 3")
    assert f"200 m is needed, and the plan shows only {199 if end else 150} m" in text
    assert said(changed(data, "tracks.0.to", "2+050"), "0624/6") == []


@pytest.mark.parametrize(
    ("actual", "typed", "expected"),
    [(210, 210, []), (210, 200, []), (210, 400, ["warning"]), (150, 200, ["error", "info"])],
)
def test_a_typed_distance_is_held_against_the_layout(actual, typed, expected):
    data = station(actual, approach="Kör 80", distances={"train_route": typed})
    assert [severity for severity, _ in severities(data, "0624/9:layout")] == expected


def test_a_typed_stretch_is_held_against_the_layout():
    for data, wrong in (
        (with_stub(60, approach="Kör 40", stretch={"obstacle": 60}), None),
        (with_stub(60, approach="Kör 40", stretch={"obstacle": 61}), "60 m to Bock"),
        (station(approach="Kör 80", stretch={"vehicle": 210}), None),
        (station(approach="Kör 80", stretch={"vehicle": 211}), "210 m to Möb 102"),
    ):
        found = [text for *_, text in said(data, "0624/10:layout")]
        assert [wrong in text for text in found] == ([True] if wrong else [])


def test_demands_and_bans_must_name_routes_that_can_exist():
    same_track = AT_ONCE | {"second": {"entry": "Möb 102", "exit": "Möb 132"}}
    data = station() | {"simultaneous_routes": [same_track]}
    assert said(data, "BV/train-route:simultaneous")[0][2].endswith("They share track.")
    ban = {"name": "Ban", "route": AT_ONCE["first"]}
    assert said(station() | {"forbidden_routes": [ban]}, "BV/train-route") == []
    assert said(station(demanded=True) | {"forbidden_routes": [ban]}, "BV/train-route") == [
        ("error", "Samtidig infart", "This train route is forbidden.")
    ]
    lost = {"name": "Ban", "route": {"entry": "Möb 101", "exit": "Möb 132"}}
    data = station() | {"forbidden_routes": [lost]}
    assert severities(data, "BV/train-route:choice") == [("error", "Ban")]


def supervised(danger_point):
    return {"approach": "FS 15", "danger_point": danger_point, "release_speed": 15}


@pytest.mark.parametrize(
    ("other", "expected"), [(100, []), (101, [("error", "Ex 1"), ("error", "Ex 2")])]
)
def test_opposing_danger_points_do_not_overlap(other, expected):
    data = nose_to_nose(250, supervised(150), supervised(other))
    assert severities(data, "0624/11:shared") == expected


def test_danger_points_may_overlap_where_the_routes_shut_each_other_out():
    assert said(nose_to_nose(99, supervised(90), supervised(90)), "0624/11:shared") == []


@pytest.mark.parametrize(("other", "errors"), [(60, 0), (61, 2)])
def test_only_one_of_two_parallel_danger_points_passes_the_fouling_point(other, errors):
    data = layout(
        track("M", "0+000", "4+000"),
        track("S", "1+000", "2+000"),
        points=[points("8", "M", "2+000", "falling", "S", "to", fouling=50)],
        signal_points=[
            signal("1", "M", "1+890") | {"protection": supervised(100)},
            signal("3", "S", "1+890") | {"protection": supervised(other)},
        ],
    )
    assert [each for each, _ in severities(data, "0624/11:shared")] == ["error"] * errors
    unknown = severities(changed(data, "points.0.fouling", None), "0624/11:shared")
    assert [each for each, _ in unknown] == ["warning"] * 2


def test_a_danger_point_lies_before_obstacles_and_routes_that_are_not_shut_out():
    assert said(station(150, **supervised(150)), "0624/11:layout") == []
    assert severities(station(150, **supervised(151)), "0624/11:layout") == [("error", "Möb 131")]
    assert said(with_stub(60, **supervised(60)), "0624/11:layout") == []
    assert severities(with_stub(60, **supervised(61)), "0624/11:layout") == [("error", "Ex 3")]


@pytest.mark.parametrize(
    ("following", "approach", "vehicle", "expected"),
    [
        ("1+850", "Kör 80", 0, []),
        ("1+849", "Kör 80", 0, ["error"]),
        ("1+849", "Kör 80", 100, ["warning"]),
        ("1+849", "FS 40", 0, []),
    ],
)
def test_under_850_m_a_vehicle_can_stand_on_line_like_track(following, approach, vehicle, expected):
    protection = {"approach": approach, "stretch": {"vehicle": vehicle, "obstacle": 100}}
    protection |= {"line_like": True, "vehicles_can_stand": False}
    signals = [signal("1", "A", "1+000") | {"protection": protection}, signal("3", "A", following)]
    data = layout(track("A", "0+000", "3+000"), signal_points=signals)
    assert [each for each, _ in severities(data, "0624/7:850")] == expected
    data = changed(changed(data, "signal_points.1", None), "tracks.0.to", "1+800")
    assert len(said(data, "0624/7:850")) == (approach == "Kör 80")


def test_a_level_crossing_in_the_layout_counts_as_if_typed():
    data = station(**supervised(100))
    assert said(data, "0624/11.1") == []
    [(_, _, text)] = said(changed(data, "level_crossings.0.km", "21+300"), "0624/11.1")
    assert text.startswith("A level crossing lies 60 m away")


@pytest.mark.parametrize(
    "data",
    [
        station(150, True, approach="Kör 80", distances={"train_route": 200}),
        station(99, **supervised(151)),
        changed(station(demanded=True), "points.1.fouling", None),
        with_stub(49, approach="FS 40", danger_point=120, stretch={"vehicle": 150}),
        changed(with_stub(50), "tracks.0.to", "2+049"),
        nose_to_nose(250, supervised(150), supervised(101)),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_cuts_and_mirroring_change_neither_findings_nor_conflicts(data, seed):
    plan = plan_of(data)
    other = cut(plan, random.Random(seed), times=8)
    other = mirrored(other) if seed else other
    assert outcome(other, with_km=False) == outcome(plan, with_km=False)

    def shape(rows):
        return sorted(
            (
                row["from"] or "",
                row["to"] or "",
                row["length"],
                len(row["conflicts"]),
                str(row["protection"]),
            )
            for row in rows.values()
        )

    assert shape(table(other.data())) == shape(table(data))


def merging(start, **lists):
    """Ex 3 and Ex 5 stand 50 m before the fouling point where track S runs into M."""
    curve = {"approach": "FS 40", "danger_point": 100}
    side = curve | {"distances": {"train_route": 250}}
    return layout(
        track("M", "0+000", "3+000"),
        track("S", start, "2+000"),
        points=[points("8", "M", "2+000", "falling", "S", "to", "left", fouling=50)],
        signal_points=[
            signal("3", "S", "1+900") | {"protection": side},
            signal("5", "M", "1+900") | {"protection": curve},
        ],
        **lists,
    )


@pytest.mark.parametrize(
    "data",
    [
        merging(None),
        merging("1+900"),
        merging("1+000", buffer_stops=[{"name": "Bock", "track": "S", "end": "from"}]),
    ],
)
def test_an_end_point_that_no_route_of_the_layout_ends_at_is_measured(data):
    assert ("error", "Ex 3") in severities(data, "0624/9:layout")
    assert severities(data, "0624/11:shared") == [("warning", "Ex 3"), ("warning", "Ex 5")]


def test_a_signal_at_the_edge_is_measured_with_nothing_typed():
    data = changed(merging("1+900"), "signal_points.0.protection", None)
    assert ("info", "Ex 3") in severities(data, "0624/9:layout")


def test_an_end_point_whose_routes_are_all_forbidden_is_not_measured():
    data = merging("1+000", forbidden_routes=[{"name": "Ban", "route": {"exit": "Ex 3"}}])
    assert severities(data, "0624/9:layout") == [("info", "Ex 5")]
    assert severities(data, "0624/11:shared") == []


@pytest.mark.parametrize(
    ("approach", "kind", "warnings"),
    [
        ("shunting route", "main signal", 1),
        ("local release area", None, 1),
        ("shunting route", "dwarf", 0),
        ("Kör 40/10", "main signal", 0),
    ],
)
def test_a_train_route_is_not_protected_as_shunting_in_silence(approach, kind, warnings):
    data = station(150, demanded=True, approach=approach)
    data["signal_points"][1]["kind"] = kind
    assert severities(data, "0624/9:approach") == [("warning", "Möb 131")] * warnings


def test_a_plan_with_nothing_to_measure_to_says_so():
    def notes(data):
        return [level for level, _, text in said(data, "BV/not-judged") if "not measured" in text]

    plain = layout(track("M", "0+000", "3+000"), signal_points=[signal("1", "M", "1+000")])
    assert notes(plain) == ["info"]
    assert notes(plain | {"buffer_stops": [{"name": "Bock", "track": "M", "end": "to"}]}) == []
    assert notes(plain | {"signal_points": []}) == []


@pytest.mark.parametrize("line_like", [False, True])
def test_a_nearer_opposing_route_does_not_hide_a_fouling_point(line_like):
    data = changed(merging("1+000"), "signal_points.0.protection.line_like", line_like)
    data["signal_points"].append(signal("4", "S", "1+910", "falling"))
    assert ("error", "Ex 3") in severities(data, "0624/9:layout")
