import pytest

from tests.signals import both, protected, summary


@pytest.mark.parametrize(
    ("facts", "limit"),
    [
        ({"stretch": both(300)}, 255),
        ({"stretch": {"vehicle": 60, "obstacle": 70}}, 60),
        ({"stretch": {"vehicle": 80, "obstacle": 70}}, 70),
        ({"stretch": both(300), "distances": {"train_route": 210}}, 210),
        ({"stretch": both(300), "distances": {"line": 210, "shunting_route": 120}}, 120),
    ],
)
def test_the_danger_point_lies_at_the_nearest_limit(facts, limit):
    def at(metres):
        return summary(protected("FS 40", danger_point=round(metres, 3), **facts), "0624/11")

    assert at(limit) == []
    assert at(limit + 0.001) == [("error", "danger_point")]
    assert at(limit - 0.001) == [("info", "danger_point")]


@pytest.mark.parametrize(
    ("approach", "facts", "severity"),
    [
        ("FS 15", {"stretch": both(60)}, "warning"),
        ("Kör 80", {}, None),
        ("Kör 80", {"danger_point": 61, "stretch": both(60)}, "error"),
        ("FS 15", {"danger_point": 0}, None),
        ("FS 15", {"danger_point": 1, "stretch": {"vehicle": 60}}, "warning"),
        ("FS 15", {"danger_point": 61, "stretch": {"vehicle": 60}}, "error"),
        ("FS 15", {"danger_point": 256}, "error"),
    ],
)
def test_missing_inputs(approach, facts, severity):
    expected = [(severity, "danger_point")] if severity else []
    assert summary(protected(approach, **facts), "0624/11") == expected


@pytest.mark.parametrize(
    ("approach", "stretch", "danger_point", "speed", "severity"),
    [
        ("FS 40", 50, 10, 40, None),
        ("FS 40", 50, 10, 41, "error"),
        ("FS 40", 50, 9.999, 40, "error"),
        ("FS 40", 50, 9.999, 21, "error"),
        ("FS 40", 50, 9.999, 20, None),
        ("FS 40", 50, 0, 15, "error"),
        ("FS 40", None, 0, 15, "warning"),
        ("FS 40", 49.999, 9.999, 40, None),
        ("FS 40", None, 0, 40, "error"),
        ("FS 40", 50, None, 40, "warning"),
        ("FS 40", 50, None, 20, None),
        ("FS 40", 50, 50, None, "warning"),
        ("FS 15", 50, 5, 15, None),
        ("FS 15", 50, 5, 20, "error"),
        ("FS 15", 50, 50, 16, "error"),
        ("Kör 80", 50, None, None, None),
    ],
)
def test_release_speed(approach, stretch, danger_point, speed, severity):
    data = protected(
        approach, stretch=both(stretch), danger_point=danger_point, release_speed=speed
    )
    assert summary(data, "0624/11.1") == ([(severity, "release_speed")] if severity else [])


def test_a_level_crossing_nearer_than_100_m():
    assert summary(protected("FS 15", release_speed=15, level_crossing=100), "0624/11.1") == []
    for metres in (99.999, 0):
        data = protected("FS 15", release_speed=15, level_crossing=metres)
        assert summary(data, "0624/11.1") == [("warning", "level_crossing")]


def test_a_level_crossing_may_call_for_less_than_20():
    data = protected("FS 40", stretch=both(50), danger_point=5, release_speed=15, level_crossing=50)
    assert {severity for severity, _ in summary(data, "0624/11.1")} == {"warning"}
