"""The train routes that the layout gives are simulated with no route typed."""

import random

import pytest

from telegrams.network.network import network_of
from telegrams.network.routes import train_routes
from telegrams.plan.layout import Layout
from telegrams.simulation.aspects import least_restrictive
from telegrams.simulation.case import Case
from telegrams.simulation.course import Course
from telegrams.simulation.routes import standard_routes
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests.layouts import leg, motesby, signal
from tests.plans import hillared, plan_of
from tests.recutting import cut, mirrored


def test_the_standard_scope_runs_every_found_route():
    plan = plan_of(motesby())
    simulation = simulate(plan, standard_cases(plan))
    assert [run.result for run in simulation.runs] == ["completed"] * 10
    assert not simulation.refused
    lengths = {run.case.route: run.length for run in simulation.runs}
    assert lengths["Möb 101 – Möb 133"] == 25 + 1240


def test_a_route_that_is_not_run_is_a_gap():
    simulation = simulate(plan_of(motesby()), [Case(route="Möb 101 - Möb 133")])
    assert len(simulation.runs) == 1
    assert "Möb 102 – Möb 134" in str(simulation.gaps[0])


def test_typed_routes_come_first_and_forbidden_ones_are_left_out():
    data = motesby() | {
        "routes": [{"name": "Through", "legs": [leg("1", "17+000", "26+000")]}],
        "forbidden_routes": [{"name": "No", "route": {"entry": "Möb 101", "exit": "Möb 133"}}],
    }
    names = [case.route for case in standard_cases(plan_of(data))]
    assert (names[0], len(names)) == ("Through", 10)
    assert "Möb 101 – Möb 133" not in names


def test_a_plan_without_points_keeps_to_its_typed_routes():
    plan = plan_of(hillared())
    assert {case.route for case in standard_cases(plan)} == {route.name for route in plan.routes}


def test_the_signals_show_the_aspects_of_the_route():
    def group(kind, km, *rows):
        return {
            **{"type": kind, "place": "Möb", "name": "101", "track": "1", "km": km},
            **{"direction": "rising", "coder": "K", "balises": [{"name": "A", "channel": 1}]},
            "rows": [{"aspect": name, "telegrams": {"A": words}} for name, words in rows],
        }

    data = motesby() | {"coders": [{"name": "K", "type": "OCS950"}]}
    data["atc_groups"] = [
        group("RFsi", "19+990", ("Vänta kör 40", "4,14,1"), ("Vänta kör 80", "4,14,12")),
        group("HS", "20+000", ("Stopp", "4,0,0"), ("Kör 40", "4,1,14"), ("Kör 80", "4,12,14")),
    ]
    routes = standard_routes(layout := Layout(plan_of(data)))
    assert least_restrictive(Course(layout, routes["Möb 101 – Möb 131"])) == {
        "RFsi Möb 101": "Vänta kör 80",
        "HS Möb 101": "Kör 80",
    }
    assert least_restrictive(Course(layout, routes["Möb 101 – Möb 133"])) == {
        "RFsi Möb 101": "Vänta kör 40",
        "HS Möb 101": "Kör 40",
    }


def test_a_route_that_begins_just_before_a_border_is_run_through_its_approach():
    data = hillared()
    groups = {role["role"]: g for g in data["etcs_groups"] for role in g.get("roles", ())}
    km = groups["LTO_e2/3"]["km"].partition("+")[0]
    data["signal_points"].append(signal("1", "E", f"{int(km) - 1}+950"))
    [run] = simulate(plan_of(data), [Case(route="Ex 1 – Exe 101")]).runs
    assert (run.result, run.level, run.session) == ("completed", "L2", True)
    assert groups["RE"]["name"] in {mark.group for mark in run.trace.groups}


@pytest.mark.parametrize("seed", range(4))
def test_each_run_follows_its_route_also_from_a_signal_at_a_join_or_a_toe(seed):
    data = motesby()
    data["signal_points"][seed % 2 * 3]["km"] = ("20+300", "21+500")[seed % 2]
    plan = cut(plan_of(data), random.Random(seed), times=6)
    layout = Layout(mirrored(plan) if seed > 1 else plan)
    for route in train_routes(network_of(layout)).all:
        path = Course(layout, standard_routes(layout)[route.name]).path
        assert path.settings == route.settings
        assert path.length - route.path.length == (25_000 if route.entry else 0)
