"""ATC runs. The train of `atc_line` needs 510 m to stop."""

import json

import pytest

from tests.plans import changed, hillared
from tests.shared import shared
from tests.simulation import (
    atc_line,
    driven,
    ending,
    events,
    found,
    said,
    speed_at,
    with_route,
)

THROUGH = "Through Hillared"
CLEAR = "HS 2+000 A4,12,14 B9,13,14"
STOP = "HS 2+000 A4,0,0 B9,4,12"
TO_STOP = {"FS Hil 21": "Vänta stopp", "HS Hil 21": "Stopp"}


def test_hillared_runs_at_the_least_restrictive_aspects():
    run = driven(route=THROUGH)
    assert (*ending(run), run.level, run.session) == ("completed", None, "NTC", False)
    assert found(run, "error", "warning") == []
    states = [mark.state for mark in run.trace.groups]
    assert states == ["Vänta kör 80", "Kör 80, vänta kör 80", "Kör 80", "fixed"]


def test_the_real_route_through_lysaker_completes_and_reads_every_p_balise():
    data = json.loads(shared("data/plans/lysaker.json").read_text("utf-8"))
    run = driven(data, "4105")
    assert (ending(run), found(run)) == (("completed", None), [])
    assert "P balise" not in said(run, "BV/not-judged")
    beyond = driven(with_route(data, "6+800", "11+000", "A"))
    assert (ending(beyond), found(beyond)) == (("braked", "HS BAL 337"), [])


@pytest.mark.parametrize(
    ("end", "outcome"),
    [
        ("11+990", ("completed", None)),
        ("12+000", ("completed", None)),
        ("12+010", ("completed", None)),
        ("12+100", ("braked", "HS Hil 21")),
    ],
)
def test_a_stop_aspect_ends_the_run_only_inside_the_route(end, outcome):
    run = driven(changed(with_route(hillared(), "10+500", end), "routes.3.aspects", TO_STOP))
    assert (ending(run), found(run, "error", "warning")) == (outcome, [])


def test_the_route_names_aspects_and_the_case_overrules_them():
    data = changed(hillared(), "routes.0.aspects", TO_STOP)
    assert ending(driven(data, THROUGH)) == ("braked", "HS Hil 21")
    assert ending(driven(data, THROUGH, aspects={"HS Hil 21": "Kör 80, vänta stopp"}))[1] is None


@pytest.mark.parametrize(("main", "result"), [("Kör 40", "completed"), ("Stopp", "tripped")])
def test_a_distant_message_above_the_next_main_message(main, result):
    run = driven(route=THROUGH, aspects={"HS Hil 21": main})
    assert (run.result, found(run)) == (result, [("BV/distant", "FS Hil 21")])


@pytest.mark.parametrize(("prefix", "errors"), [("8,2,8", []), ("8,0,0", ["BV/distant"])])
def test_a_message_that_is_moved_past_the_signal_promises_nothing_of_it(prefix, errors):
    groups = (f"FS 1+000 P{prefix} A4,14,2 B9,4,12", "HS 2+000 A4,1,14 B9,13,14")
    assert [rule for rule, _ in found(driven(atc_line(*groups, speed=40)))] == errors


@pytest.mark.parametrize(
    ("km", "severity"), [("1+000", None), ("1+020", "warning"), ("1+021", "error")]
)
def test_a_target_beyond_its_signal(km, severity):
    run = driven(atc_line(f"FS {km} A4,14,0 B9,4,12", CLEAR))
    assert [f.severity for f in run.findings if f.rule == "BV/distance"] == [severity] * bool(
        severity
    )


def test_a_target_far_beyond_a_stop_lets_the_train_pass_it():
    run = driven(atc_line("FS 1+000 A4,14,0 B9,6,4", STOP))
    assert ending(run) == ("tripped", "HS T 2+000")
    assert ("BV/distance", "FS T 1+000") in found(run)


def test_a_distance_too_short_to_brake_in():
    assert found(driven(atc_line("FS 1+480 A4,14,0 B9,2,13", STOP))) == []  # 512.5 m
    run = driven(atc_line("FS 1+500 A4,14,0 B9,2,12", STOP))  # 500 m
    assert ("BV/braking", "FS T 1+500") in found(run)
    assert "needs 510 m" in said(run, "BV/braking")
    assert ending(run) == ("tripped", "HS T 2+000")


@pytest.mark.parametrize(
    ("groups", "speed"),
    [
        (("FS 1+800 A4,14,5 B9,1,2", "HS 2+000 A4,5,14 B9,13,14"), 126),
        (("HS 1+000 A4,7,14 B9,3,14", "FS 1+700 A4,14,0 B9,1,10", STOP), 108),
        (("FS 1+800 A4,14,0 B9,1,2", STOP), None),
    ],
)
def test_no_error_rests_on_an_unverified_or_unknown_speed(groups, speed):
    run = driven(atc_line(*groups, speed=speed))
    assert found(run) == []
    assert [(rule, name[:2]) for rule, name in found(run, "warning")] == [("BV/not-judged", "FS")]


def test_a_repeater_is_not_too_short_for_a_train_that_already_brakes():
    groups = ("FS 1+000 A4,14,0 B9,4,12", "RFsi 1+790 A4,14,0 B9,1,2", STOP)
    run = driven(atc_line(*groups, train={"delay": 0}))
    assert (ending(run), found(run, "error", "warning")) == (("braked", "HS T 2+000"), [])


@pytest.mark.parametrize(("code", "errors"), [(5, []), (6, [("BV/gradient", "FS T 1+000")])])
def test_a_coded_fall_gentler_than_the_real_one(code, errors):
    run = driven(atc_line(f"FS 1+000 A4,14,0 B9,4,0 C14,12,{code}", STOP, gradient=-12))
    assert found(run) == errors


def test_a_fall_counts_in_the_direction_of_travel():
    data = atc_line("-FS 3+000 A4,14,0 B9,4,0 C14,12,7", "-" + STOP, gradient=12)
    changed(data, "routes.0.legs.0", {"track": "E", "from": "4+000", "to": "1+000"})
    assert found(driven(data)) == [("BV/gradient", "FS T 3+000")]


def test_a_missed_link():
    run = driven(changed(hillared(), "atc_groups.1", None), THROUGH)
    assert (ending(run), found(run)) == (("braked", "FS Hil 21"), [("BV/link", "FS Hil 21")])
    assert events(run, "braked")[0].distance == 500 + 1300


def test_a_link_out_of_the_facility_is_not_judged():
    run = driven(with_route(hillared(), "10+500", "18+000"))
    assert (ending(run), found(run, "error", "warning")) == (("completed", None), [])
    assert "It may belong to another facility" in said(run, "BV/not-judged")


@pytest.mark.parametrize("balises", ["A4,15,1 B9,4,12", "A4,14,0 B9,4,0", "A4,14,0"])
def test_a_balise_error(balises):
    run = driven(atc_line(f"FS 1+000 {balises}", CLEAR))
    assert ending(run) == ("braked", "FS T 1+000")
    assert found(run) == [("BV/balise-error", "FS T 1+000")]


@pytest.mark.parametrize("code", [1, 2, 3, 4, 5])
def test_each_coder_fault_gives_stop_with_its_code(code):
    run = driven(route=THROUGH, faults={"K2": code})
    assert (ending(run), found(run)) == (("tripped", "HS Hil 21"), [])
    assert f"A(4,0,{code}) B(9,{code},0)" in str(events(run, "group")[-1].message)


def test_a_cut_off_distant_signal_slows_the_train_to_the_release_speed():
    run = driven(route=THROUGH, cut_off=["K1"])
    assert (ending(run), speed_at(run, 1490)) == (("completed", None), 40)


def test_an_error_telegram_that_frees_the_train_is_named():
    data = changed(hillared(), "atc_groups.0.balises.0.error", "4,14,12")
    run = driven(data, THROUGH, aspects=TO_STOP, faults={"K1": 1})
    assert ("BV/coder-fault", "FS Hil 21") in found(run, "warning")


@pytest.mark.parametrize(
    ("dead", "outcome"),
    [
        ({"FS Hil 21": ["B"]}, ("braked", "FS Hil 21")),
        ({"FS Hil 21": ["A", "B"]}, ("tripped", "HS Hil 21")),
        ({"HS Hil 21": ["A", "B"]}, ("braked", "FS Hil 21")),
    ],
)
def test_what_dead_balises_lead_to_is_no_error_of_the_design(dead, outcome):
    run = driven(route=THROUGH, dead=dead, aspects=TO_STOP)
    assert (ending(run), found(run)) == (outcome, [])


def test_raising_takes_effect_after_its_distance():
    run = driven(atc_line("HS 1+000 A4,1,14 B9,13,14", "SH 1+200 A5,7,5 B9,0,8"))
    assert [speed_at(run, at) for at in (1100, 1290, 1310)] == [40, 40, 80]


def test_boards_hold_in_their_own_direction_and_warnings_give_curves():
    groups = ("OT 1+000 A6,1,0 B9,4,12", "HT 2+000 A7,1,0 B7,1,14", "-HT 3+000 A7,1,0 B7,1,6")
    run = driven(atc_line(*groups))
    assert [speed_at(run, at) for at in (1500, 1990, 2900, 3100)] == [108, 70, 70, 100]
    assert found(run, "error", "warning") == []


def test_a_board_without_warning_or_above_the_line_speed():
    run = driven(atc_line("HT 2+000 A7,1,0 B7,1,14", "HT 3+000 A7,1,8 B7,1,14"))
    assert found(run, "warning") == [("BV/braking", "HT T 2+000")]
    assert (found(run), speed_at(run, 4000)) == ([("BV/speed", "HT T 3+000")], 110)


@pytest.mark.parametrize(
    ("balises", "train", "speed"),
    [
        ("A7,4,0", {}, 70),
        ("A7,4,0", {"category": "S"}, 91),
        ("P8,1,1 A7,10,0", {}, 108),
        ("P8,1,1 A7,10,0", {"pt": True}, 70),
    ],
)
def test_boards_by_category(balises, train, speed):
    run = driven(atc_line(f"HT 1+000 {balises} B7,1,14", train=train))
    assert speed_at(run, 3000) == speed


@pytest.mark.parametrize(
    "group",
    [
        "OTV 1+000 A6,12,3 B9,4,12",
        "GMO 1+000 A5,4,7 B3,3,8",
        "HS 1+000 A4,13,14 B9,13,14",
        "FS 1+000 A4,14,0 B9,14,3",
    ],
)
def test_an_unknown_meaning_is_never_passed_in_silence(group):
    run = driven(atc_line(group))
    assert (run.result, found(run)) == ("completed", [])
    assert {rule for rule, _ in found(run, "warning")} == {"BV/not-judged"}


def test_a_landslide_warning_stops_the_train():
    run = driven(atc_line("FSK 1+000 A5,14,0 B9,4,11", "BSK 2+000 A5,5,0 B9,4,12"))
    assert (ending(run), run.events[-1].distance) == (("braked", "FSK T 1+000"), 1975)


def test_atc_is_not_read_in_level_2_and_the_run_says_so():
    run = driven(route=THROUGH, level="L2", aspects=TO_STOP)
    assert run.result == "completed"
    assert "read only in level NTC" in said(run, "BV/not-judged")
