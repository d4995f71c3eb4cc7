"""Plans with signal points, and what the rules for them find."""

from telegrams.derive.design import derive
from telegrams.derive.signals.protection import assess
from telegrams.rules.registry import all_rules
from tests.plans import eurobalises, plan_of

WAIVER = {
    "reference": "TRV 1",
    "agreed_with_traffic_control": True,
    "sight_distance": 100,
    "expected_place": True,
    "considerable_hindrance": True,
}


def board(name, km, direction, track="E"):
    return {"place": "A", "name": name, "track": track, "km": km, "direction": direction}


def protected(approach, version="2.1", **protection):
    point = board("1", "1+000", "rising") | {"protection": {"approach": approach} | protection}
    return eurobalises(version=version) | {"national_rules": True, "signal_points": [point]}


def assessment(approach, **protection):
    plan = plan_of(protected(approach, **protection))
    return assess(plan.signal_points[0], plan.etcs)


def both(metres):
    return {"vehicle": metres, "obstacle": metres}


def area(*groups, limits=("A 22", "A 21"), legs=()):
    """A 22 at km 1 and A 21 at km 5 face away from each other. A group is its km, or a dict."""
    groups = [{"km": group} if isinstance(group, str) else group for group in groups]
    data = eurobalises(*({"name": group["km"]} | group for group in groups))
    data["tracks"].append({"name": "S", "line": "Main"})
    return data | {
        "rbcs": [{"name": name, "nid_rbc": n, "phone": "46"} for n, name in enumerate("XY")],
        "signal_points": [
            board("22", "1+000", "falling"),
            board("L3", "3+000", "rising"),
            board("L6", "3+000", "falling"),
            board("21", "5+000", "rising"),
            board("S1", "4+000", "rising", "S"),
        ],
        "shunting_areas": [{"name": "TSA", "limits": list(limits), "legs": list(legs)}],
    }


def remarks(data, rule_id):
    (rule,) = (each for each in all_rules() if each.id == rule_id)
    design = derive(plan_of(data))
    return list(rule.check(design))


def summary(data, rule_id):
    found = remarks(data, rule_id)
    return [(each.severity, each.field.removeprefix("protection.")) for each in found]
