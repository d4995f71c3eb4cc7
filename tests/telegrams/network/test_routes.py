"""The train routes of layouts that are not a plain station."""

import pytest

from telegrams.network.routes import train_routes
from tests.layouts import join, layout, network, points, signal, track
from tests.stations import said, table


def found(data):
    return {
        name: (row["length"], [" ".join(each) for each in row["points"]])
        for name, row in table(data).items()
    }


def balloon(*signals):
    """Track A runs on from the points at 1+000 round a loop of 2 km, back into their branch."""
    return layout(
        track("A", "0+000", "3+000"),
        points=[points("9", "A", "1+000", "rising", "A", "to", fouling=50)],
        signal_points=list(signals),
    )


def test_a_balloon_loop_is_run_both_ways_round():
    data = balloon(
        signal("1", "A", "0+500"), signal("3", "A", "2+000"), signal("4", "A", "1+500", "falling")
    )
    assert found(data) == {
        "A 0+000 – Ex 1": (500, []),
        "Ex 1 – Ex 3": (1500, ["Ex 9 left"]),
        "Ex 1 – Ex 4": (2000, ["Ex 9 right"]),
        "Ex 3 – A 0+000": (2000, ["Ex 9 right"]),
        "Ex 4 – A 0+000": (1500, ["Ex 9 left"]),
    }
    assert "Ex 3 – A 0+000" in table(data)["Ex 1 – Ex 3"]["conflicts"]
    assert said(data, "BV/train-route") == []


def test_a_way_round_a_loop_with_no_signal_point_is_no_route_and_check_says_so():
    data = balloon(signal("1", "A", "0+500"), signal("3", "A", "2+000"))
    assert [name for name in found(data) if name.startswith("Ex 1")] == ["Ex 1 – Ex 3"]
    [(severity, name, text)] = said(data, "BV/train-route")
    assert (severity, name) == ("warning", "Ex 1")
    assert "passes the points Ex 9 in both positions" in text


def test_a_triangle_connects_each_arm_with_both_others():
    data = layout(
        track("W", "0+000", "3+000"),
        track("N", "0+000", "2+000", "North"),
        track("E", "0+000", "0+700", "East"),
        points=[
            points("1", "W", "1+000", "rising", "N", "from", "left", fouling=50),
            points("2", "W", "2+000", "falling", "E", "from", "right", fouling=50),
            points("3", "N", "0+800", "falling", "E", "to", "left", fouling=50),
        ],
    )
    assert found(data) == {
        "W 0+000 – W 3+000": (3000, ["Ex 1 right", "Ex 2 left"]),
        "W 3+000 – W 0+000": (3000, ["Ex 2 left", "Ex 1 right"]),
        "W 0+000 – N 2+000": (3000, ["Ex 1 left", "Ex 3 right"]),
        "N 2+000 – W 0+000": (3000, ["Ex 3 right", "Ex 1 left"]),
        "W 3+000 – N 2+000": (2900, ["Ex 2 right", "Ex 3 left"]),
        "N 2+000 – W 3+000": (2900, ["Ex 3 left", "Ex 2 right"]),
    }
    assert {len(row["conflicts"]) for row in table(data).values()} == {5}


@pytest.mark.parametrize(
    "place", [("A", "1+000", "rising"), ("B", "7+000", "falling")], ids=["before", "beyond"]
)
def test_a_signal_exactly_at_a_join_parts_two_routes_that_do_not_conflict(place):
    data = layout(
        track("A", "0+000", "1+000"),
        track("B", "5+000", "7+000", "Other"),
        joins=[join("A", "to", "B", "to")],
        signal_points=[signal("1", *place)],
    )
    assert found(data) == {
        "A 0+000 – Ex 1": (1000, []),
        "Ex 1 – B 5+000": (2000, []),
        "B 5+000 – A 0+000": (3000, []),
    }
    assert table(data)["A 0+000 – Ex 1"]["conflicts"] == ["B 5+000 – A 0+000"]


def test_a_ring_with_one_signal_point_is_one_route():
    data = layout(
        track("R", "0+000", "2+000"),
        joins=[join("R", "to", "R", "from")],
        signal_points=[signal("1", "R", "0+500")],
    )
    assert found(data) == {"Ex 1 – Ex 1": (2000, [])}


def test_two_ways_between_the_same_ends_are_named_by_the_points_that_part_them():
    data = layout(
        track("1", "0+000", "3+000"),
        track("2", "1+000", "2+000"),
        points=[
            points("8", "1", "1+000", "rising", "2", "from"),
            points("9", "1", "2+000", "falling", "2", "to", "left"),
        ],
    )
    names = [route.name for route in train_routes(network(data)).all]
    assert names[:2] == ["1 0+000 – 1 3+000 via Ex 8 left", "1 0+000 – 1 3+000 via Ex 8 right"]
