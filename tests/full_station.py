"""Mötesby with something in every list of the layout."""

import json

from tests.shared import ROOT


def _at(name, track, km, **more):
    return {"place": "Möb", "name": name, "track": track, "km": km, **more}


def motesby():
    return json.loads((ROOT / "fixtures/motesby.json").read_text("utf-8"))


def full_station():
    """Track 3 leaves track 2 for a buffer stop, 4 crosses 3, and 5 goes on from track 1."""
    data = motesby()
    for name, start, end in [
        ("3", "20+700", "21+200"),
        ("4", "20+900", "21+100"),
        ("5", "27+000", "28+000"),
    ]:
        steps = {"speeds": [[start, 30]], "gradients": [[start, 0]]}
        data["tracks"].append(
            {"name": name, "line": "Mötesbanan", "from": start, "to": end} | steps
        )
    data["tracks"][1]["length"] = 1204.5
    data["tracks"][0]["speed_sections"] = [
        {"from": "17+000", "to": "19+000", "speed": 160, "category": "S", "direction": "rising"}
    ]
    branch = {"track": "3", "end": "from"}
    data["points"].append(
        _at("103", "2", "20+700", direction="rising", branch=branch, side="right")
    )
    slip = {"kind": "single slip", "side": "right", "turn": "rising", "fouling": 20, "speed": 30}
    data["track_crossings"] = [
        _at("105", "3", "21+000", other={"track": "4", "km": "21+000"}) | slip
    ]
    ends = [{"track": "1", "end": "to"}, {"track": "5", "end": "from"}]
    data["joins"] = [{"name": "Gränsen", "ends": ends}]
    data["buffer_stops"] = [{"name": "Kajen", "track": "3", "end": "to"}]
    data["derailers"] = [_at("Sp1", "3", "20+780", direction="falling")]
    data["insulated_joints"] = [
        {"name": "S1", "track": "1", "km": "20+005"},
        {"name": "S2", "track": "2", "km": "21+245"},
    ]
    data["distant_signals"] = [_at("101", "1", "19+000", direction="rising", main="Möb 101")]
    data["signal_points"][0]["kind"] = "main signal"
    siding = {"entry": "Möb 101", "via": [{"points": "Möb 103", "leg": "right"}]}
    data["forbidden_routes"] = [{"name": "Till kajen", "route": siding, "reason": "Växling"}]
    first = {"entry": "Möb 101", "exit": "Möb 131", "via": [{"points": "Möb 101", "leg": "left"}]}
    second = {"entry": "Möb 102", "exit": "Möb 134"}
    data["simultaneous_routes"] = [{"name": "Möte", "first": first, "second": second}]
    return data
