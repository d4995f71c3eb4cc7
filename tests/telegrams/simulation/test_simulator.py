"""Scope, code files, refusals and stored runs."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telegrams.build import build
from telegrams.simulation.case import Case
from telegrams.simulation.run import Simulation
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import plan_hash, simulate
from tests.plans import changed, hillared, plan_of
from tests.simulation import TRAIN, atc_line, driven, ending, exempelby, found, said

THROUGH = "Through Hillared"


def files_of(data):
    return {file.name: file.content for file in build(plan_of(data)).files}


def standard(data):
    plan = plan_of(data)
    return simulate(plan, standard_cases(plan))


@pytest.mark.parametrize(
    ("data", "starts"),
    [(hillared(), "NTC NTC L2"), (exempelby(), "NTC L2 NTC L2 L0 L0")],
)
def test_the_examples_complete_from_the_level_where_each_route_begins(data, starts):
    simulation = standard(data)
    plain = simulation.runs[: len(data["routes"])]
    assert [run.case.level for run in plain] == starts.split()
    assert {run.result for run in plain} == {"completed"}
    assert not simulation.has_errors
    assert not simulate(plan_of(data), [Case(route=r["name"]) for r in data["routes"]]).has_errors


@pytest.mark.parametrize(("kilometre", "level"), [(21, "NTC"), (27, "L2")])
def test_a_route_that_begins_at_an_ltd_without_a_level_starts_on_its_side(kilometre, level):
    data = hillared()
    ltd = {"name": "LTD", "nid_bg": 999, "km": f"{kilometre}+100", "roles": [{"role": "LTD"}]}
    data["etcs_groups"].append(data["etcs_groups"][0] | ltd)
    leg = {"track": "E", "from": f"{kilometre}+000", "to": f"{kilometre}+500"}
    data["routes"] = [{"name": "Past the LTD", "legs": [leg]}]
    assert {case.level for case in standard_cases(plan_of(data))} == {level}


def test_the_train_reads_the_files_and_not_the_plan():
    files = files_of(hillared())
    assert driven(route=THROUGH, files=files) == driven(route=THROUGH)
    other = changed(hillared(), "atc_groups.3.balises.0.telegram", "7,1,8")
    run = driven(route=THROUGH, files=files | {"Hil_004.bal": files_of(other)["Hil_004.bal"]})
    assert (run.events[-1].speed, driven(route=THROUGH).events[-1].speed) == (110, 160)


def test_a_changed_eurobalise_file_changes_the_run():
    moved = files_of(changed(hillared(), "etcs_groups.2.km", "21+800"))
    assert found(driven(route="Into E2", files=moved)) == [("BV/border", "LTA in")]


def test_a_damaged_or_missing_file_is_an_error():
    files = files_of(hillared())
    files["Hil_004.bal"] = files["Hil_004.bal"].replace(b"7,2,2", b"7,2,3")
    del files["Hil_003.bal"]
    run = driven(route=THROUGH, files=files)
    assert found(run)[:2] == [("BV/code-file", "HS Hil 31"), ("BV/code-file", "HT Hil 14+000")]
    assert "checksum" in said(run, "BV/code-file")


def test_a_plan_with_errors_still_runs_and_both_are_reported():
    simulation = standard(changed(hillared(), "etcs_groups.2.roles.0.ack_seconds", 30))
    assert "0630/7.3.1" in {finding.rule for finding in simulation.findings}
    assert [found(run) for run in simulation.runs[:2]] == [[], [("BV/code-file", "LTA in")]]


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"route": "Gone"}, "no route called “Gone”"),
        ({"train": "Gone"}, "no train called"),
        ({"aspects": {"HS Hil 31": "Kör 40"}}, "It has: Stopp, Kör 80."),
        ({"aspects": {"RE": "Kör 40"}}, "passes no group “RE”"),
        ({"dead": {"HS Hil 31": ["C"]}}, "no balise “C”"),
        ({"faults": {"U1": 2}}, "is an interlocking"),
        ({"cut_off": ["K9"]}, "No coder “K9”"),
        ({"balise_list": []}, "needs mode SR or SH"),
        ({"mode": "SH", "shunting_area": "Gone"}, "no shunting area"),
    ],
)
def test_a_case_that_cannot_run_is_refused_and_the_others_run(case, cause):
    cases = [Case(**{"route": THROUGH} | case), Case(route=THROUGH)]
    simulation = simulate(plan_of(hillared()), cases)
    assert cause in str(simulation.refused[0].reason)
    assert len(simulation.runs) == 1


def test_the_scope_has_the_trains_of_k161196_and_names_what_it_lacks():
    data = atc_line("HT 1+000 A7,4,0 B7,1,14", "HT 2+000 P8,1,1 A7,10,0 B7,1,14")
    data["trains"] = [
        TRAIN | {"name": name, "top_speed": speed, "category": category}
        for name, speed, category in (
            ("a", 90, "A"),
            ("A", 100, "A"),
            ("S", 180, "S"),
            ("B", 200, "B"),
        )
    ]
    simulation = standard(data)
    assert [run.train.name for run in simulation.runs] == ["B", "A", "S"]
    assert [str(gap) for gap in simulation.gaps] == [
        "R: It has a PT restriction, but the plan has no PT train."
    ]
    del data["trains"]
    assert [c.train for c in standard_cases(plan_of(data))] == [
        "Default",
        "Default S",
        "Default PT",
    ]


def test_routes_and_groups_that_were_left_out_are_named():
    assert standard(hillared()).gaps == ()
    routes, stops, groups = simulate(plan_of(hillared()), [Case(route="Into E2")]).gaps
    assert "Through Hillared (Default), Out of E2 (Default)." in str(routes)
    assert "against stop" in str(stops)
    assert "FS Hil 21" in str(groups)


def test_a_simulation_is_deterministic_and_survives_json():
    simulation = standard(exempelby())
    stored = json.loads(json.dumps(simulation.to_json(), allow_nan=False))
    assert stored == standard(exempelby()).to_json() == Simulation.from_json(stored).to_json()
    assert simulation.plan_hash == plan_hash(plan_of(exempelby()))
    assert simulation.plan_hash != plan_hash(plan_of(changed(exempelby(), "name", "Other")))


_WORD = st.sampled_from([0, 1, 4, 7, 12, 13, 14, 15])
_WORDS = st.tuples(st.sampled_from([1, 4, 4, 5, 6, 7, 9, 9, 14]), _WORD, _WORD)
_GROUP = st.tuples(
    st.sampled_from(["HS", "RFsi", "-HT"]),
    st.sampled_from(["0+000", "0+400", "0+401", "1+500", "2+000"]),
    st.dictionaries(st.sampled_from("AABBCP"), _WORDS),
)


@settings(max_examples=60, deadline=None)
@given(st.lists(_GROUP, max_size=4), st.sampled_from([0, -150]), st.sampled_from([None, 0.3]))
def test_any_words_give_a_run_that_only_moves_forward(groups, gradient, acceleration):
    texts = [
        " ".join([kind, km, *(f"{name}{x},{y},{z}" for name, (x, y, z) in balises.items())])
        for kind, km, balises in groups
    ]
    train = {"acceleration": acceleration}
    run = driven(atc_line(*texts, gradient=gradient, end="2+000", train=train))
    distances = [event.distance for event in run.events]
    assert distances == sorted(distances)
    assert ending(run)[0] != "completed" or distances[-1] >= 1980
