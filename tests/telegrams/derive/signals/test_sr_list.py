"""Malmbanan 3.7.2.2: a train may pass the board where its route begins, and trips at the next."""

import pytest

from telegrams.derive.signals.route_table import route_rows
from telegrams.simulation.case import Case
from telegrams.simulation.simulator import simulate
from tests.layouts import network, points, signal, track
from tests.plans import findings, plan_of
from tests.simulation import driven, ending
from tests.telegrams.derive.etcs.scenes import group, leg, role, scene

POS = role("Pos")
FLAT = {"speeds": [["0+000", 90]], "gradients": [["0+000", 0]]}
MAIN = "Ex 33 – Ex L1"


def station(*more):
    return scene(
        group("Far", "0+500", POS),
        group("At 33", "0+995", POS),
        group("Line", "1+500", POS),
        group("At L1", "1+995", POS),
        group("Beyond", "2+500", POS),
        group("Siding", "1+600", POS, track="N"),
        *more,
        tracks=[track("E", "0+000", "3+000", **FLAT), track("N", "1+200", "1+900", **FLAT)],
        points=[points("1", "E", "1+200", "rising", "N", "from")],
        signal_points=[signal("33", "E", "1+000"), signal("L1", "E", "2+000")],
        routes=[{"name": "Short", "legs": [leg("E", "0+900", "1+700")]}],
    )


def lists(data):
    rows = {row.route.name: row.data()["sr_list"] for row in route_rows(network(data))}
    return {
        name: found and [[each["name"] for each in found[key]] for key in ("passed", "tripping")]
        for name, found in rows.items()
    }


def test_each_route_from_a_board_has_the_groups_of_its_own_way():
    found = lists(station())
    assert found[MAIN] == [["At 33", "Line"], ["At L1"]]
    assert found["Ex 33 – N 1+900"] == [["At 33", "Siding"], []]
    assert found["E 0+000 – Ex 33"] is None


@pytest.mark.parametrize(("listed", "stopped"), [(False, "At 33"), (True, "At L1")])
def test_the_list_takes_a_train_past_the_first_board_and_trips_it_at_the_next(listed, stopped):
    run = driven(station(), MAIN, mode="SR", level="L2", route_list=listed)
    assert ending(run) == ("tripped", stopped)


def test_a_typed_route_has_a_list_too_but_only_in_staff_responsible():
    assert driven(station(), "Short", mode="SR", level="L2", route_list=True).result == "completed"
    [refused] = simulate(plan_of(station()), [Case(route="Short", route_list=True)]).refused
    assert "needs mode SR" in str(refused.reason)


@pytest.mark.parametrize(("count", "remarked"), [(13, []), (14, ["Ex 33"])])
def test_a_list_holds_15_groups(count, remarked):
    more = [group(f"G{n}", f"1+{520 + 30 * n}", POS) for n in range(count)]
    assert [each.object for each in findings(station(*more), "BV/balise-list:sr")] == remarked
