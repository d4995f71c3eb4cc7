"""Each claim, held and broken, at a station with points."""

import random

import pytest

from telegrams.curves.norwegian import norwegian_distance
from telegrams.derive.design import derive
from telegrams.proof.answers import Proof
from telegrams.proof.atc.claims import CLAIMS
from telegrams.proof.atc.model import AtcModel
from telegrams.proof.atc.proving import prove_atc
from telegrams.proof.exploring import explore
from telegrams.simulation.case import Case
from telegrams.simulation.closer_look import closer_look
from telegrams.simulation.counter_examples import case_of
from telegrams.simulation.overspeed import overspeeds
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests import atc_station
from tests.atc_line import group, line, planted
from tests.atc_station import station
from tests.layouts import layout, leg, network, points, track
from tests.plans import changed, findings, plan_of
from tests.recutting import cut, mirrored, outcome


def refuted(data, severity="error"):
    found = prove_atc(derive(plan_of(data))).refutations()
    cells = (e for e in found if e.remark.severity == severity and e.claim.rule != NORWEGIAN)
    return sorted((e.claim.rule, e.remark.item.label, e.remark.field) for e in cells)


def open_(data):
    return " ".join(str(each.message) for each in findings(data, "BV/not-judged"))


def driven_to(data, rule, label, field):
    design = derive(plan_of(data))
    found = prove_atc(design).refutations()
    cells = {(e.claim.rule, e.remark.item.label, e.remark.field): e for e in found}
    case = case_of(design.network, cells[rule, label, field].example)
    [run] = simulate(design.plan, [Case.model_validate(case.data())]).runs
    assert (rule, label, field) in {(f.rule, f.object, f.field) for f in run.findings}
    return run


NORWEGIAN = "BV/norwegian-distance"
B = "balises.1.telegram"


def test_the_station_is_right_and_so_is_its_standard_scope():
    assert [each for each in findings(station()) if each.severity == "error"] == []
    plan = plan_of(station())
    assert not simulate(plan, standard_cases(plan)).has_errors


@pytest.mark.parametrize(
    ("figures", "cell"),
    [
        ({"loop": 30}, ("BV/speed", "HS Ex 1", "rows.1.telegrams.A")),
        ({"raising": 275}, ("BV/speed", "SH Ex 5", B)),
        ({"board": 1}, ("BV/speed", "HT Ex 1", "balises.0.telegram")),
        ({"distant": 700, "coded_distant": 700}, ("BV/braking", "FS Ex 1", B)),
        ({"warning": 300, "coded_warning": 300}, ("BV/braking", "OT Ex 1", B)),
        ({"expect_40": 2}, ("BV/distant", "FS Ex 1", "rows.1.telegrams.A")),
        ({"coded_loop": 925}, ("BV/distance", "HS Ex 1", "rows.1.telegrams.B")),
        ({"coded_warning": 825}, ("BV/distance", "OT Ex 1", B)),
        ({"fall": 10}, ("BV/gradient", "FS Ex 1", B)),
        ({"coded_block": 725}, ("BV/link", "HS Ex 1", "rows.2.telegrams.B")),
    ],
)
def test_a_mistake_is_refuted_in_its_cell_by_a_run_that_can_be_driven(figures, cell):
    assert cell in refuted(station(**figures))
    driven_to(station(**figures), *cell)


def test_the_story_and_the_chart_of_an_overspeed():
    data, cell = station(proceed_40=4), ("BV/speed", "HS Ex 1", "rows.1.telegrams.A")
    [finding] = [each for each in findings(data, "BV/speed") if each.object == "HS Ex 1"]
    assert "passes HS Ex 1 at Kör 40 and may run 70 km/h on track 2" in str(finding.message)
    first = next(iter(overspeeds(driven_to(data, *cell).trace)))
    assert (first.start, first.highest, first.permitted) == (2200, 70, 40)


@pytest.mark.parametrize(("loop", "expect", "proceed"), [(50, 1, 2), (70, 3, 4), (100, 1, 12)])
def test_a_speed_is_judged_by_the_route_and_not_by_the_name(loop, expect, proceed):
    data = station(loop=loop, expect_40=expect, proceed_40=proceed)
    data["atc_groups"][2]["rows"][1]["leads_to"] = ["2"]
    assert refuted(data) == []


def test_a_target_that_p_moves_to_the_points_needs_room_only_to_them():
    def with_prefix(prefix):
        data = station(distant=700, coded_distant=700, repeater=False)
        distant = data["atc_groups"][0]
        distant["balises"].insert(0, {"name": "P"})
        for row, words in zip(distant["rows"], ("8,0,0", prefix, "8,0,0"), strict=True):
            row["telegrams"]["P"] = words
        return changed(data, "trains.1.delay", 7)

    assert refuted(with_prefix("8,2,8")) == []  # 200 m, where the points lie
    assert refuted(with_prefix("8,2,14")) == [("BV/speed", "FS Ex 1", "rows.1.telegrams.P")]


def test_a_distant_signal_must_be_able_to_warn_of_every_aspect():
    data = station(repeater=False)
    del data["atc_groups"][0]["rows"][1]
    assert (refuted(data), refuted(data, "warning")) == ([], [("BV/waste", "FS Ex 1", "rows")])
    del data["atc_groups"][0]["rows"][0]
    assert refuted(data) == [("BV/distant", "FS Ex 1", "rows.0.telegrams.A")]


def test_an_error_telegram_that_frees_the_train_is_refuted_with_its_fault():
    data = planted("FS Ena 102", {"balises.0.error": "4,14,12", "balises.0.default": "4,14,0"})
    cell = ("BV/distant", "FS Ena 102", "balises.0.error")
    assert refuted(data) == [cell]
    run = driven_to(data, *cell)
    assert (run.case.faults, run.result) == ({"K FS Ena 102": 1}, "tripped")


def test_a_balise_that_alone_loses_contact_must_not_lengthen_the_distance():
    data = planted("HS Ala 101", {"balises.1.default": "9,5,6"})
    cell = ("BV/distance", "HS Ala 101", "balises.1.default")
    assert refuted(data) == [cell]
    assert driven_to(data, *cell).case.lost == {"HS Ala 101": ("B",)}


def test_a_fault_may_begin_after_the_coder_has_served_an_earlier_group():
    data = planted("HS Bro 131", {"balises.0.default": "4,12,14"})
    run = driven_to(data, "BV/stop", "HS Bro 131", "balises.0.default")
    assert (run.case.faults_from, run.result) == ("HS Bro 131", "completed")


@pytest.mark.parametrize(("words", "errors"), [("4,1,0", 1), ("1,1,0", 0)])
def test_the_release_speed_follows_the_signals_protection(words, errors):
    data = changed(station(), "signal_points.2.protection", {"approach": "Kör 40/10"})
    changed(data, "atc_groups.2.rows.1.telegrams.A", words)
    assert refuted(data) == [("BV/release", "HS Ex 1", "rows.1.telegrams.A")] * errors


@pytest.mark.parametrize(("km", "rules"), [("15+800", set()), ("15+700", {"BV/distance"})])
def test_a_crossings_warning_must_not_aim_past_the_crossing(km, rules):
    crossing = {"place": "Ala", "name": "1", "track": "E", "km": km}
    assert {each[0] for each in refuted(line() | {"level_crossings": [crossing]})} == rules


def test_a_crossings_warning_must_leave_room_to_brake():
    data = planted("OTV Ala 14+800", {"km": "15+400", "balises.1.telegram": "9,2,4"})
    assert refuted(data) == [("BV/braking", "OTV Ala 14+800", B)]


def test_an_unverified_code_is_never_an_error_and_never_silent():
    data = station(loop=75, proceed_40=5)
    data["atc_groups"][2]["rows"][1]["leads_to"] = ["2"]
    assert refuted(data) == []
    assert "may run 80 km/h on track 2 at 2+200, which allows 75. It rests on" in open_(data)
    assert refuted(station(loop=70, proceed_40=5))[0][0] == "BV/speed"  # it lies above 70


def test_a_track_without_speeds_or_gradients_is_not_judged():
    data = changed(changed(station(), "tracks.1.speeds", []), "tracks.1.gradients", [])
    assert refuted(data) == []
    assert "The track has no line speeds" in open_(data)
    assert "The track has no gradients" in open_(data)


def test_without_track_ends_only_typed_routes_give_errors():
    data = planted("HT Ala 17+500", {"balises.0.telegram": "7,1,8"})
    cell = ("BV/speed", "HT Ala 17+500", "balises.0.telegram")
    assert refuted(data) == [cell]
    data["routes"] = data["routes"][2:]
    assert (refuted(data), cell in refuted(data, "warning")) == ([], True)


@pytest.mark.parametrize("start", ["11+000", "11+900", "12+100", "16+900", "17+450"])
def test_a_route_that_begins_past_a_warning_is_taken_to_have_had_it(start):
    data = line()
    legs = [leg("E", start, "12+300"), leg("2", "12+300", "13+400"), leg("E", "13+400", "19+000")]
    data["routes"].append(
        {"name": "R", "legs": legs if start < "13" else [leg("E", start, "19+000")]}
    )
    assert refuted(data) == []


@pytest.mark.parametrize(("start", "severity"), [("8+800", "warning"), ("11+000", "info")])
def test_a_first_signal_without_its_distant_signal_is_named(start, severity):
    data = line()
    data["atc_groups"].remove(group(data, "FS Ala 101"))
    data["routes"] = [{"name": "R", "legs": [leg("E", start, "13+000")]}]
    found = [each for each in findings(data, "BV/not-judged") if "HS Ala 101" in str(each.message)]
    assert severity in {each.severity for each in found if "is taken to" in str(each.message)}
    assert ("warning" in {each.severity for each in found}) == (severity == "warning")


def test_twin_distant_rows_each_announce_their_own_route():
    """Two loops with different speeds, each with its own “vänta kör 40” and “kör 40”."""
    data = station(repeater=False)
    data["tracks"] += (track("3", "2+100", "2+600", speeds=[["2+100", 70]]),)
    data["points"].append(points("23", "1", "2+100", "rising", "3", "from", "left"))
    distant, home = (each["rows"] for each in data["atc_groups"][:2])
    distant[1]["leads_to"] = home[1]["leads_to"] = ["2"]
    distant.append({"aspect": "Vänta kör 40 spår 3", "telegrams": {"A": "4,14,4"}})
    home.append({"aspect": "Kör 40 spår 3", "telegrams": {"A": "4,4,14", "B": "9,13,14"}})
    assert "BV/distant" not in {each[0] for each in refuted(data)}
    home[-1]["telegrams"]["A"] = "4,3,14"
    assert ("BV/distant", "FS Ex 1", "rows.3.telegrams.A") in refuted(data)


@pytest.mark.parametrize(("prefix", "errors"), [("8,7,8", 0), ("8,0,0", 1)])
def test_a_block_too_short_to_brake_in_needs_the_stop_moved_from_the_signal_before(prefix, errors):
    def main(name, at, metres, rows):
        rows = {"Stopp": {"A": "4,0,0"}} | rows
        rows = {aspect: {"P": "8,0,0"} | words for aspect, words in rows.items()}
        return atc_station.group("HS", name, at, {"B": atc_station.distance(metres)}, rows)

    clear = {"Kör 80, vänta stopp": {"A": "4,12,0"}, "Kör 80, vänta kör 80": {"A": "4,12,12"}}
    early = {"Kör 80, vänta kör 80, 0P": {"P": prefix, "A": "4,12,12" if errors else "4,12,1"}}
    groups = [
        main("1", 1000, 1000, clear | early),
        main("3", 2000, 400, clear),
        main("5", 2400, 5000, {"Kör 80": {"A": "4,12,14"}}),
    ]
    data = layout(
        track("1", "0+000", "2+600", speeds=[["0+000", 100]], gradients=[["0+000", 0]]),
        atc_groups=groups,
        coders=[{"name": each["coder"], "type": "OCS950"} for each in groups],
        trains=atc_station.TRAINS[:1],
    )
    assert refuted(data) == [("BV/braking", "HS Ex 3", "balises.2.telegram")] * errors


def test_the_speed_of_a_turn_in_a_slip_counts():
    ground = {"speeds": [["0+000", 80]], "gradients": [["0+000", 0]]}
    slip = {"place": "Ex", "name": "1", "track": "1", "km": "1+000", "kind": "double slip"}
    slip |= {"other": {"track": "2", "km": "1+000"}, "side": "left", "fouling": 30}
    board = atc_station.group("HT", "1", 100, {"A": "7,1,2", "B": "7,1,14"})
    tracks = [track(name, "0+000", "2+000", **ground) for name in "12"]
    data = layout(*tracks, atc_groups=[board], track_crossings=[slip | {"speed": 80}])
    assert refuted(data) == []
    changed(data, "track_crossings.0.speed", 40)
    assert ("BV/speed", "HT Ex 1", "balises.0.telegram") in refuted(data)


def test_the_work_grows_with_the_railway_also_where_its_ways_differ_in_length():
    def visited(count):
        ground = {"speeds": [["0+000", 80]], "gradients": [["0+000", 0]]}
        tracks, turnouts = [track("1", "0+000", f"{count + 2}+000", **ground)], []
        for n in range(1, count + 1):
            tracks.append(track(f"L{n}", f"{n}+200", f"{n}+800", length=600 + n * n, **ground))
            turnouts.append(points(f"a{n}", "1", f"{n}+200", "rising", f"L{n}", "from"))
            turnouts.append(points(f"b{n}", "1", f"{n}+800", "falling", f"L{n}", "to"))
        board = atc_station.group("HT", "1", 100, {"A": "7,1,2", "B": "7,1,2"})
        railway = network(layout(*tracks, points=turnouts, atc_groups=[board]))
        return explore(railway, AtcModel(railway), Proof("ATC", CLAIMS))

    assert visited(24) < 2.2 * visited(12)


def test_the_speed_of_the_points_counts_where_the_track_is_faster():
    data = station(loop=70, proceed_40=4)
    assert refuted(data) == []
    changed(changed(data, "points.0.speed", 50), "points.0.fouling", 60)
    assert refuted(data) == [("BV/speed", "HS Ex 1", "rows.1.telegrams.A")]


def test_a_curve_board_is_judged_for_each_category():
    data = station()
    data["trains"] = [atc_station.TRAINS[0] | {"name": name, "category": name} for name in "AS"]
    changed(data, "atc_groups.6.balises.0.telegram", "6,4,0")
    changed(data, "atc_groups.7.balises.0.telegram", "7,4,0")
    assert "S passes HT Ex 1 and may run 91 km/h" in open_(data)


def test_a_dispensation_waives_braking_in_the_check_and_in_the_runs_but_never_a_stop():
    data = station(distant=700, coded_distant=700)
    data["trains"] = data["trains"][1:]
    [error] = [each for each in findings(data) if each.severity == "error"]
    waiver = {"rule": error.rule, "object": error.object, "fingerprint": error.fingerprint}
    data["dispensations"] = [waiver | {"reference": "TRV 1", "reason": "Tried with the train"}]
    plan = plan_of(data)
    simulation = simulate(plan, standard_cases(plan))
    assert not simulation.has_errors
    assert "BV/braking" in {f.rule for run in simulation.runs for f in run.findings}
    changed(data, "atc_groups.3.rows.0.telegrams.A", "4,12,14")
    assert [(f.severity, f.waivable) for f in findings(data, "BV/stop")] == [("error", False)]


@pytest.mark.parametrize(
    ("speed", "target", "gradient", "seconds", "metres"),
    [(130, 0, 0, 8, 1220), (130, 0, -12, 8, 1474), (200, 80, -1, 13, 2769)],
)
def test_the_norwegian_formula(speed, target, gradient, seconds, metres):
    assert round(norwegian_distance(speed, target, gradient, seconds)) == metres


def test_a_route_that_names_aspects_is_also_run_at_the_least_restrictive():
    data = changed(line(), "routes.0.aspects", {"FS Bro 101": "Vänta stopp"})
    own = [
        each for each in standard_cases(plan_of(data)) if each.route == data["routes"][0]["name"]
    ]
    assert [each.aspects for each in own[:2]] == [{}, {"FS Bro 101": "Vänta kör 80"}]


def test_the_cases_of_k161190_come_from_the_data():
    data = line()
    data["signal_points"][2]["protection"] = {"approach": "Kör 40", "stretch": {"vehicle": 50}}
    found = [each.routes.get("Rising, loop") for each in closer_look(derive(plan_of(data)).layout)]
    assert found == [
        ["SH Ala 130 13+200"],
        None,
        ["OTV Ala 14+800"],
        ["HS Ala 133"],
        ["HS Bro 101"],
    ]


@pytest.mark.parametrize("seed", range(4))
def test_cutting_and_mirroring_change_no_finding(seed):
    chance = random.Random(seed)
    wrong = planted("HT Ala 17+500", {"balises.0.telegram": "7,1,14"})
    group(wrong, "SH Ala 130 13+200")["balises"][1]["telegram"] = "9,0,4"
    plan = plan_of((wrong, station(loop=30, fall=12, coded_block=725))[seed % 2])
    other = cut(plan, chance)
    assert outcome(mirrored(other) if seed > 1 else other, False) == outcome(plan, False)


def test_a_warning_that_lapses_does_not_move_the_signals_after_it():
    """It lies before the distant signal, and warns of a board that does not exist."""
    data = station()
    stray = {"A": "6,1,4", "B": atc_station.distance(1000)}
    data["atc_groups"].append(atc_station.group("OT", "2", 900, stray))
    assert refuted(data) == []


def test_the_prescribed_default_of_b_beside_c_brakes_a_train_and_is_no_error():
    data = station()
    [home] = [each for each in data["atc_groups"] if (each["type"], each["name"]) == ("HS", "1")]
    home["balises"].append({"name": "C"})
    for row in home["rows"]:
        x, y, z = row["telegrams"]["B"].split(",")
        row["telegrams"] |= {"B": f"{x},{y},0", "C": f"14,{z},8"}
    home["balises"][1]["default"] = "9,0,0"
    assert refuted(data) == []
