"""Plans for tests: the Hillared example as plain data to change, and the findings it then gives."""

import json

from telegrams.derive.design import derive
from telegrams.plan.file import read_plan
from telegrams.rules.engine import check
from telegrams.rules.proofs import NOT_JUDGED, TALLY
from tests.shared import ROOT


def hillared():
    """ATC groups: 0 FS on a JGN30104, 1 HS on a JGN30105, 2 HS on an OCS950, 3 a fixed HT."""
    return json.loads((ROOT / "fixtures" / "hillared.json").read_text("utf-8"))


def atc_only():
    dropped = ("etcs", "rbcs", "etcs_groups", "signal_points", "routes")
    return {key: value for key, value in hillared().items() if key not in dropped}


def eurobalises(*groups, version="2.1"):
    """A plan without national rules; each group is a dict laid over a plain position group."""
    return {
        "format": "balisverk-plan/1",
        "name": "Test",
        "national_rules": False,
        "etcs": {"version": version, "nid_c": 999},
        "lines": [{"name": "Main"}],
        "tracks": [{"name": "E", "line": "Main"}],
        "etcs_groups": [
            {"nid_bg": n, "track": "E", "km": f"{n}+000", "direction": "rising"} | group
            for n, group in enumerate(groups, 1)
        ],
    }


def plan_of(data):
    return read_plan(json.dumps(data).encode())


def findings(data, rule=""):
    """The findings of one rule id, or of all ids under one clause, or all but the proof's notes."""
    design = derive(plan_of(data))
    found = check(design)
    if not rule:
        return [e for e in found if e.rule not in (TALLY, NOT_JUDGED) or e.severity != "info"]
    return [each for each in found if rule in (each.rule, each.rule.partition(":")[0])]


def changed(data, path, value):
    """Set a value by a path such as "atc_groups.0.rows.1.inputs"; None removes it."""
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    holder = data
    for step in steps:
        holder = holder[step]
    if value is None:
        del holder[last]
    else:
        holder[last] = value
    return data
