"""Plans and runs for the tests of the simulation."""

import json

from telegrams.simulation.case import Case
from telegrams.simulation.simulator import simulate
from tests.plans import hillared, plan_of
from tests.shared import ROOT

TRAIN = {"name": "T", "length": 100, "top_speed": 200, "braking": 1, "delay": 2}


def exempelby():
    return json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8"))


def with_route(data, start, end, track="E"):
    """Adds the route "R"."""
    data["routes"].append({"name": "R", "legs": [{"track": track, "from": start, "to": end}]})
    return data


def group_of(data, name):
    return next(each for each in data["etcs_groups"] if each["name"] == name)


def atc_line(*groups, speed=108, gradient=0, end="5+000", train=None):
    """A route "R" from km 0 at 30 m/s. A group is "HS 1+000 A4,12,0 B9,4,12", named by its km."""
    track = {"name": "E", "line": "Main", "gradients": [["0+000", gradient]]}
    data = {
        "format": "balisverk-plan/1",
        "name": "Test",
        "lines": [{"name": "Main"}],
        "tracks": [track | ({"speeds": [["0+000", speed]]} if speed else {})],
        "atc_groups": [_atc_group(*each.split()) for each in groups],
        "trains": [TRAIN | (train or {})],
        "routes": [],
    }
    return with_route(data, "0+000", end)


def _atc_group(kind, km, *balises):
    return {
        "type": kind.removeprefix("-"),
        "place": "T",
        "name": km,
        "track": "E",
        "km": km,
        "direction": "falling" if kind.startswith("-") else "rising",
        "balises": [{"name": each[0], "telegram": each[1:]} for each in balises],
    }


def driven(data=None, route="R", files=None, **case):
    simulation = simulate(plan_of(data or hillared()), [Case(route=route, **case)], files)
    assert [str(each.reason) for each in simulation.refused] == []
    return simulation.runs[0]


def ending(run):
    return run.result, run.stopped_at


def found(run, *severities):
    """The rule and object of each finding of these severities, or of each error."""
    wanted = severities or ("error",)
    return [(each.rule, each.object) for each in run.findings if each.severity in wanted]


def said(run, rule):
    return " ".join(str(each.message) for each in run.findings if each.rule == rule)


def events(run, kind):
    return [each for each in run.events if each.kind == kind]


def speed_at(run, distance):
    points = run.trace.points
    index = next(n for n, point in enumerate(points) if point[0] > distance)
    (d0, v0, _), (d1, v1, _) = points[index - 1 : index + 1]
    return v0 + (v1 - v0) * (distance - d0) / (d1 - d0)
