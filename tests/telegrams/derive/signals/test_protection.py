import pytest

from tests.signals import WAIVER, assessment, both

NONE = [[]] * 5


@pytest.mark.parametrize(
    ("approach", "distances", "stretches"),
    [
        ("Kör 80", [[], [], [], [1], []], [[], []]),
        ("Kör 40", [[], [], [], [1], []], [[], []]),
        ("Kör 40/10", [[2]] * 5, [[], []]),
        ("FS 40", NONE, [[1, 3], [1, 3]]),
        ("FS 15", NONE, [[3], [3]]),
        ("special route", NONE, [[2], []]),
        ("simplified route", NONE, [[], []]),
        ("shunting route", [[3], [3], [], [], [3]], [[], []]),
        ("local release area", [[4, 5], [4], [4], [4], [4, 5]], [[], []]),
    ],
)
def test_each_row_carries_its_footnotes(approach, distances, stretches):
    rows = assessment(approach).rows
    assert [[note.number for note in row.footnotes] for row in rows] == distances + stretches


def test_baseline_2_has_no_footnote_on_the_os_profile():
    vehicle, _ = assessment("FS 40", version="1.1").stretches
    assert [note.number for note in vehicle.footnotes] == [1]


def test_required_stands_beside_available():
    distances = {"train_route": 200, "shunting_route": 99}
    rows = assessment("FS 40", distances=distances, stretch={"vehicle": 60}).rows
    assert [(row.clause, row.required, row.available, row.outcome) for row in rows] == [
        ("0624/9", 200, 200, "met"),
        ("0624/9", 200, None, "no-conflict"),
        ("0624/9", 100, 99, "short"),
        ("0624/9", 100, None, "no-conflict"),
        ("0624/9", 200, None, "no-conflict"),
        ("0624/10", 50, 60, "met"),
        ("0624/10", 50, None, "unknown"),
    ]


def test_a_local_release_area_has_a_dash_and_no_stretch():
    found = assessment("local release area")
    assert [row.required for row in found.rows] == [500, 100, 0, None, 500, None, None]
    assert {row.clause for row in found.stretches} == {"0624/8.3"}
    assert (found.danger_point, found.release_speed) == (None, None)


def test_a_waived_row_keeps_its_requirement():
    found = assessment("shunting route", distances={"line": 5}, protected_speed=40, waiver=WAIVER)
    assert (found.distances[4].required, found.distances[4].outcome) == (100, "waived")
    assert [each.number for each in found.conditions if each.met] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("facts", "metres", "reason"),
    [
        ({"stretch": both(256)}, 255, "255 m at most"),
        ({"stretch": both(254)}, 254, "to a vehicle"),
        ({"stretch": both(300), "distances": {"shunting_route": 120}}, 120, "shunting route"),
        ({"stretch": {"vehicle": 300}}, 0, "not given"),
    ],
)
def test_the_longest_danger_point(facts, metres, reason):
    proposal = assessment("FS 40", **facts).danger_point
    assert proposal.value == metres
    assert reason in str(proposal.reasons[0])


@pytest.mark.parametrize(
    ("approach", "distance", "stretch", "danger_point", "speed", "reason"),
    [
        ("FS 40", 200, 50, 10, 40, "suffices for 40"),
        ("FS 40", 200, 50, 9.999, 20, "under 10 m gives"),
        ("FS 40", 200, 50, None, 20, "No danger point is given"),
        ("FS 40", 200, 49.999, 10, 15, "only for 15"),
        ("FS 40", 200, None, 10, 15, "only for 15"),
        ("FS 40", 199.999, 50, 10, 15, "only for 15"),
        ("FS 40", 99.999, 50, 10, None, "too short"),
        ("FS 15", 200, 50, 5, 15, "suffices for 15"),
        ("FS 15", 100, 0, 0, 15, "No level crossing is given"),
    ],
)
def test_the_proposed_release_speed(approach, distance, stretch, danger_point, speed, reason):
    proposal = assessment(
        approach, distances={"line": distance}, stretch=both(stretch), danger_point=danger_point
    ).release_speed
    assert proposal.value == speed
    assert reason in " ".join(map(str, proposal.reasons))


def test_a_near_level_crossing_qualifies_the_proposal():
    assert "2013:0270" in str(assessment("FS 15", level_crossing=99).release_speed.reasons[-1])
