import pytest

from telegrams.derive.design import derive
from telegrams.messages import Refusal
from telegrams.network.circuit_table import circuit_table
from telegrams.network.editing.moving import move_points
from telegrams.network.editing.splitting import split_track
from telegrams.plan.km import Km
from telegrams.rules.engine import check
from tests.circuits import fitted_station, joints, junction, km, named, plain, points, spot, track
from tests.plans import plan_of


def table(data):
    return circuit_table(derive(plan_of(data)).network)


def circuits(data):
    rows = (row for row in table(data) if row.detection == "circuit")
    return {row.name: (row.extent, row.length, row.points) for row in rows}


def test_a_plan_without_joints_has_none():
    assert table(junction((), ())) == []


def test_a_circuit_lies_between_two_joints_and_the_track_beyond_is_not_known():
    rows = table(plain(1000, 1300.5))
    assert [(row.name, row.detection, row.length) for row in rows] == [
        ("1:1000 – 1:1300.5", "circuit", 300.5),
        ("1:1000 – 1 0+000", "unknown", None),
        ("1:1300.5 – 1 9+000", "unknown", None),
    ]
    assert [bound.kind for bound in rows[1].bounds] == ["joint", "open end"]


def test_lengths_are_true_metres():
    data = plain(900, 2100, lines=[{"name": "L", "irregular_km": {"1": 1015}}])
    assert circuits(data) == {"1:900 – 1:2100": (1215, 1215, [])}


def test_points_give_an_extent_and_a_total_length():
    assert circuits(junction()) == {"1:900 – 1:1060 – 2:1070": (170, 230, ["Åby 101"])}


def test_the_extent_spans_bounds_that_no_train_runs_between():
    """Track 2 leaves track 1, and track 3 comes into track 2 from far behind."""
    data = junction((990, 1400), (1100,))
    data["tracks"].append(track("3", 0, 1080))
    data["points"].append(points("102", 1080, "falling", "3", on="2"))
    data["insulated_joints"] += joints(800, track="3")
    [(extent, length, _)] = circuits(data).values()
    assert (extent, length) == (1400 - 800, 410 + 100 + 280)


@pytest.mark.parametrize(("direction", "extent"), [("rising", 130), ("falling", 190)])
def test_crossing_tracks_share_a_circuit(direction, extent):
    other = spot(5000, "2") | {"direction": direction}
    data = plain(970, 1100, track_crossings=[named("103", 1000, other=other, side="left")])
    data["tracks"].append(track("2", 4000, 6000))
    data["insulated_joints"] += joints(4980, 5090, track="2")
    assert list(circuits(data).values()) == [(extent, 240, ["Åby 103"])]


def test_a_join_where_the_km_turn_is_passed():
    ends = [{"track": "1", "end": "to"}, {"track": "2", "end": "to"}]
    data = plain(8900, joins=[{"name": "J", "ends": ends}])
    data["tracks"].append(track("2", 0, 500))
    data["insulated_joints"] += joints(450, track="2")
    assert circuits(data) == {"1:8900 – 2:450": (150, 150, [])}


def test_a_loop_in_one_circuit_counts_its_longer_side():
    data = fitted_station() | {"track_circuits": [], "insulated_joints": joints(900, 1900)}
    data["tracks"][1]["length"] = 810
    [(extent, length, _)] = circuits(data).values()
    assert (1000 <= extent <= 1010, length) == (True, 1810)


def test_a_ring_with_one_joint_and_two_joints_at_one_place():
    ends = [{"track": "1", "end": "to"}, {"track": "1", "end": "from"}]
    assert [row.length for row in table(plain(5, joins=[{"name": "J", "ends": ends}]))] == [9000]
    assert list(circuits(plain(100, 100.0, 300)).values()) == [(200, 200, [])]


def test_a_track_whose_ends_are_unknown():
    data = plain(100, 300, tracks=[{"name": "1", "line": "L"}])
    assert circuits(data) == {"1:100 – 1:300": (200, 200, [])}


def test_the_stub_at_a_buffer_stop_has_no_circuit():
    data = plain(2.5, 100, buffer_stops=[{"name": "B", "track": "1", "end": "from"}])
    assert {row.name: row.detection for row in table(data)}["1:2.5 – B"] == "none"


def test_each_circuit_tells_what_it_must_block():
    blocks = {row.name: row.blocks for row in table(fitted_station()) if row.blocks}
    assert blocks == {"Åby 1012": ["Åby 101"], "Åby 1311": ["Åby 102"]}


def test_points_are_not_moved_past_a_relay_on_their_branch():
    data = junction() | {"track_circuits": [named("1011", 950, relays=[spot(1020, "2")])]}
    assert move_points(plan_of(data), "Åby 101", Km.parse(km(1010))).track_circuits
    with pytest.raises(Refusal, match="Åby 1011"):
        move_points(plan_of(data), "Åby 101", Km.parse(km(1030)))


def test_a_station_that_follows_the_regulation_has_only_notes_on_its_protection():
    found = {(each.rule, each.severity.value) for each in check(derive(plan_of(fitted_station())))}
    assert found == {("0624/9:layout", "info")}


@pytest.mark.parametrize("at", [698, 700, 800, 939, 940, 941, 970, 1000, 1030, 1060, 1740, 1800])
@pytest.mark.parametrize("faulty", [False, True])
def test_nothing_depends_on_where_a_track_is_split(at, faulty):
    data = fitted_station()
    if faulty:
        data["insulated_joints"] += joints(706, 970, 1030)
        data["track_circuits"][1]["relays"].pop(0)

    def results(plan):
        design = derive(plan)
        rows = {(r.name, r.extent, r.length, *r.blocks) for r in circuit_table(design.network)}
        return rows, [(f.rule, f.severity, f.object, str(f.message)) for f in check(design)]

    plan = plan_of(data)
    assert results(split_track(plan, "1", Km.parse(km(at)), "1b")) == results(plan)
    assert any(rule.startswith("K") for rule, *_ in results(plan)[1]) == faulty
