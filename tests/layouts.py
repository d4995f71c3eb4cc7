"""Small layouts for tests, as plan data."""

import json

from telegrams.network.network import network_of
from telegrams.plan.layout import Layout
from tests.plans import plan_of
from tests.shared import ROOT


def motesby():
    return json.loads((ROOT / "fixtures" / "motesby.json").read_text("utf-8"))


def track(name, start, end, line="Main", **more):
    return {"name": name, "line": line, "from": start, "to": end} | more


def join(one, one_end, other, other_end):
    ends = [{"track": one, "end": one_end}, {"track": other, "end": other_end}]
    return {"name": f"{one}/{other}", "ends": ends}


def points(name, on, km, direction, branch, end, side="right", **more):
    place = {"place": "Ex", "name": name, "track": on, "km": km, "direction": direction}
    return place | {"branch": {"track": branch, "end": end}, "side": side} | more


def signal(name, on, km, direction="rising"):
    return {"place": "Ex", "name": name, "track": on, "km": km, "direction": direction}


def leg(on, start, end):
    return {"track": on, "from": start, "to": end}


def layout(*tracks, **lists):
    lines = [{"name": name} for name in dict.fromkeys(each["line"] for each in tracks)]
    return {"format": "balisverk-plan/1", "name": "Test", "lines": lines, "tracks": tracks} | lists


def network(data):
    return network_of(Layout(plan_of(data)))
