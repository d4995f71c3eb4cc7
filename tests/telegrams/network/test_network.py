from decimal import Decimal

import pytest

from telegrams.network import walking
from telegrams.network.routes import train_routes
from telegrams.network.typed_routes import path_of
from telegrams.network.walking import TooManyWays, straight_on, ways
from telegrams.plan.km import Km
from tests.layouts import join, layout, leg, motesby, network, points, signal, track
from tests.plans import changed


def at(net, name, km, direction="rising"):
    return net.heading_at(name, Km.parse(km), direction)


def ends(net, start):
    return [(way.end.track, str(net.address(way.end)), way.length // 1000) for way in ways(start)]


def test_facing_points_give_two_ways_and_trailing_points_one():
    net = network(motesby())
    through, loop = ways(at(net, "1", "20+000"))
    assert [(s.name, s.leg, s.facing) for s in loop.settings] == [
        ("Möb 101", "right", True),
        ("Möb 102", "left", False),
    ]
    assert [run.track for run in loop.track_runs()] == ["1", "2", "1"]
    assert through.length == loop.length == 7_015_000
    assert [s.leg for s in loop.backwards().settings] == ["left", "right"]
    assert ends(net, at(net, "2", "21+000")) == [("1", "27+000", 6015)]


def test_the_km_may_jump_and_turn_at_a_join():
    net = network(
        layout(
            track("A", "1+000", "2+000"),
            track("B", "50+000", "50+400", "Other"),
            joins=[join("A", "to", "B", "to")],
        )
    )
    way = straight_on(at(net, "A", "1+900"), 250_000)
    assert (str(net.address(way.end)), way.end.direction) == ("50+250", "falling")
    assert net.offset(way.start, way.end) == 250_000
    assert net.offset(way.start, way.end.turned()) is None
    assert [each.length for each in net.through_tracks] == [1_400_000]


def test_a_true_length_is_spread_evenly_between_the_ends():
    net = network(layout(track("A", "1+000", "2+000", length=1100)))
    start, middle = at(net, "A", "1+000"), at(net, "A", "1+500")
    assert (middle.at - start.at, str(net.address(middle))) == (550_000, "1+500")
    assert ends(net, start) == [("A", "2+000", 1100)]
    assert at(net, "A", "2+000.001") is None


@pytest.mark.parametrize(
    ("kind", "turn", "from_a", "from_b"),
    [
        ("diamond", None, "A", "B"),
        ("single slip", "rising", "AB", "B"),
        ("single slip", "falling", "A", "BA"),
        ("double slip", None, "AB", "BA"),
    ],
)
def test_a_crossing_allows_only_its_own_turns(kind, turn, from_a, from_b):
    crossing = {"place": "Ex", "name": "9", "track": "A", "km": "1+500", "side": "left"}
    crossing |= {"kind": kind, "turn": turn, "other": {"track": "B", "km": "1+500"}}
    tracks = track("A", "1+000", "2+000"), track("B", "1+000", "2+000")
    net = network(layout(*tracks, track_crossings=[crossing]))
    for start, reached in (("A", from_a), ("B", from_b)):
        assert ends(net, at(net, start, "1+000")) == [(each, "2+000", 1000) for each in reached]


def test_every_way_round_a_ring_or_a_balloon_ends():
    ring = network(layout(track("A", "1+000", "2+000"), joins=[join("A", "to", "A", "from")]))
    assert ends(ring, at(ring, "A", "1+400")) == [("A", "2+000", 1600)]
    assert [each.length for each in ring.through_tracks] == [1_000_000]
    turning = [points("1", "A", "1+200", "rising", "A", "to")]
    balloon = network(layout(track("A", "1+000", "2+000"), points=turning))
    assert ends(balloon, at(balloon, "A", "1+000")) == [("A", "1+000", 1200)] * 2


def test_an_object_at_the_toe_is_passed_on_both_legs():
    data = changed(motesby(), "signal_points", [signal("1", "1", "21+500")])
    net = network(data)
    for name in ("1", "2"):
        [found] = net.signal_points.first(at(net, name, "21+000"))
        assert (found.distance, found.direction) == (500_000, "rising")


def test_the_first_object_on_each_way_is_found():
    net = network(motesby())
    found = net.signal_points.first(at(net, "1", "20+000"), lambda e: e.item.direction == "rising")
    assert [(each.item.name, each.distance) for each in found] == [
        ("131", 1_240_000),
        ("133", 1_240_000),
    ]
    near = net.signal_points.near(at(net, "1", "20+300"), 300_000, 260_000)
    assert [(each.item.name, each.distance // 1000) for each in near] == [
        ("101", -300),
        ("132", 260),
        ("134", 260),
    ]


def test_the_speed_of_points_holds_on_the_branch_to_the_fouling_point():
    net = network(changed(motesby(), "tracks.1.speeds", [["20+300", 70]]))
    through, loop = ways(at(net, "1", "20+200"), 1_400_000)
    assert net.profiles.speeds(through) == [(0, 1_400_000, 130)]
    assert [(end // 1000, speed) for _, end, speed in net.profiles.speeds(loop)] == [
        (100, 130),
        (150, 40),
        (1250, 70),
        (1300, 40),
        (1400, 130),
    ]


@pytest.mark.parametrize(
    ("direction", "trains", "expected"),
    [
        ("rising", "A", 100),
        ("rising", "S", 130),
        ("rising", "slowest", 100),
        ("rising", "fastest", 130),
        ("falling", "A", 80),
        ("falling", "B", 90),
        ("falling", "S", 80),
    ],
)
def test_speeds_by_direction_and_category(direction, trains, expected):
    stretch = {"from": "1+000", "to": "2+000"}
    sections = [
        stretch | {"speed": 130, "category": "S"},
        stretch | {"speed": 80, "direction": "falling"},
        stretch | {"speed": 90, "direction": "falling", "category": "B"},
    ]
    only = track("A", "1+000", "2+000", speeds=[["1+000", 100]], speed_sections=sections)
    net = network(layout(only))
    way = straight_on(at(net, "A", "1+500", direction))
    assert net.profiles.speeds(way, trains) == [(0, 500_000, expected)]


def test_a_profile_has_a_gap_where_the_track_gives_nothing():
    steps = {"speeds": [["1+400", 100]], "gradients": [["1+000", 2.5]]}
    net = network(layout(track("A", "1+000", "2+000", **steps)))
    way = straight_on(at(net, "A", "2+000", "falling"))
    assert net.profiles.speeds(way) == [(0, 600_000, 100)]
    assert net.profiles.top_speed(way) is None
    assert net.profiles.top_speed(way.part(0, 600_000)) == 100
    assert net.profiles.gradients(way) == [(0, 1_000_000, Decimal("-2.5"))]


def test_without_points_the_routes_say_where_tracks_meet():
    tracks = [{"name": name, "line": "Main"} for name in "ES"]
    legs = [leg("E", "1+000", "2+000"), leg("S", "2+000", "2+500")]
    data = layout(*tracks, routes=[{"name": "In", "legs": legs}])
    joined = network(data)
    assert [way.end.track for way in ways(at(joined, "E", "1+000"))] == ["S"]
    branching = network(data | {"signal_points": [signal("1", "E", "3+000")]})
    assert [way.end.track for way in ways(at(branching, "E", "1+000"))] == ["E", "S"]
    assert [way.end.track for way in ways(at(branching, "S", "2+400", "falling"))] == ["E"]
    assert path_of(branching, branching.plan.routes[0]).length == 1_500_000


def test_too_many_ways_are_refused_but_the_first_objects_are_still_found(monkeypatch):
    monkeypatch.setattr(walking, "MOST_WAYS", 100)
    loops = [track(f"L{n}", f"{n}+100", f"{n}+900") for n in range(1, 41)]
    pairs = [
        points(f"{n}{end}", "A", f"{n}+{metre}", direction, f"L{n}", end)
        for n in range(1, 41)
        for metre, direction, end in ((100, "rising", "from"), (900, "falling", "to"))
    ]
    last = [signal("1", "A", "45+000")]
    net = network(layout(track("A", "0+000", "50+000"), *loops, points=pairs, signal_points=last))
    with pytest.raises(TooManyWays, match="More than 100 different ways lead on from track A"):
        list(ways(at(net, "A", "0+000")))
    monkeypatch.undo()
    assert "More than 500 different ways" in str(train_routes(net).remarks[0].message)
    monkeypatch.setattr(walking, "MOST_STRETCHES", 81 * 60)
    with pytest.raises(TooManyWays, match="More than 61 different ways"):
        list(ways(at(net, "A", "0+000")))
    assert [each.distance for each in net.signal_points.first(at(net, "A", "0+000"))] == [
        45_000_000
    ]


def speeds_from(data, name, km):
    net = network(data)
    profiles = (net.profiles.speeds(way) for way in ways(at(net, name, km), 200_000))
    return [[(end // 1000, value) for _, end, value in each] for each in profiles]


def test_the_speed_of_a_branch_holds_to_its_fouling_point_beyond_the_next_points():
    fast = {"speeds": [["0+000", 100]]}
    ladder = layout(
        track("1", "0+000", "3+000", **fast),
        track("2", "1+000", "3+000", **fast),
        track("3", "1+030", "3+000", **fast),
        points=[
            points("1", "1", "1+000", "rising", "2", "from", fouling=60, speed=40),
            points("2", "2", "1+030", "rising", "3", "from", fouling=60, speed=80),
        ],
    )
    assert speeds_from(ladder, "1", "1+000") == [
        [(200, 100)],
        [(60, 40), (200, 100)],
        [(60, 40), (90, 80), (200, 100)],
    ]


def test_without_a_fouling_point_the_speed_of_a_branch_holds_over_a_diamond():
    fast = {"speeds": [["0+000", 100]]}
    diamond = signal("9", "2", "1+030") | {"side": "left", "other": {"track": "4", "km": "1+030"}}
    del diamond["direction"]
    data = layout(
        track("1", "0+000", "3+000", **fast),
        track("2", "1+000", "3+000", **fast),
        track("4", "0+000", "3+000", **fast),
        points=[points("1", "1", "1+000", "rising", "2", "from", speed=40)],
        track_crossings=[diamond],
    )
    assert speeds_from(data, "1", "1+000") == [[(200, 100)], [(200, 40)]]
