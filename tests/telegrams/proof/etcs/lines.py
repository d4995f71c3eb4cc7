"""The invented ERTMS line that is right, with and without points, and ways to spoil it."""

import json

from tests.layouts import points, track
from tests.plans import findings
from tests.shared import ROOT

FAULTS = ROOT / "tests" / "data" / "faults"
LINE = "Exempelbanan"


def ertms_line():
    return json.loads((FAULTS / "ertms-line.json").read_text("utf-8"))


def with_points():
    """The same line, where ends and points say what its routes only suggest."""
    data = ertms_line()
    ends = {
        "E": ("38+000", "63+000"),
        "Branch": ("42+400", "44+000"),
        "Yard": ("49+500", "50+300"),
        "Harbour": ("52+300", "53+500"),
        "New": ("59+000", "62+000"),
    }
    for each in data["tracks"]:
        each["from"], each["to"] = ends[each["name"]]
    data["points"] = [
        points("1", "E", "42+400", "rising", "Branch", "from"),
        points("2", "E", "50+300", "falling", "Yard", "to"),
        points("3", "E", "52+300", "rising", "Harbour", "from"),
    ]
    return data


def km(metres):
    return f"{metres // 1000}+{metres % 1000:03}"


def side_track(data, leaves=None, joins=None, speed=70):
    """Track "Side" leaves E towards rising km, joins it, or both. The places are km as metres."""
    start, end = leaves or joins - 2500, joins or leaves + 2500
    start, end = (at - at % 1000 if at % 1000 > 975 else at for at in (start, end))
    profiles = {"speeds": [[km(start), speed]], "gradients": [[km(start), 0]]}
    data["tracks"].append(track("Side", km(start), km(end), LINE, **profiles))
    if leaves:
        data["points"].append(points("8", "E", km(leaves), "rising", "Side", "from"))
    if joins:
        data["points"].append(points("9", "E", km(joins), "falling", "Side", "to"))
    return data


def group(data, name):
    return next(each for each in data["etcs_groups"] if each["name"] == name)


def adding(data, name, on, at, *roles, **keys):
    number = max(each["nid_bg"] for each in data["etcs_groups"]) + 1
    place = {"nid_bg": number, "name": name, "track": on, "km": at, "direction": "rising"}
    data["etcs_groups"].append(place | {"roles": list(roles)} | keys)
    return data


def sending(data, name, *packets):
    group(data, name)["packets"] = list(packets)
    return data


def covering(start, end):
    """With one more cover, on track E."""
    data = with_points()
    legs = [{"track": "E", "from": start, "to": end}]
    data["covers"].append(data["covers"][0] | {"name": "More", "code": 3, "legs": legs})
    del data["covers"][1]["renew_at"]
    return data


def planted(case):
    """The line with one mistake of ertms-cases.jsonl."""

    def label(each):
        return f"{each['place']} {each['name']}" if "place" in each else each["name"]

    data = ertms_line()
    for section, labels in case.get("remove", {}).items():
        data[section] = [each for each in data[section] if label(each) not in labels]
    for section, put in case.get("put", {}).items():
        data[section] = [e for e in data[section] if label(e) not in map(label, put)] + put
    return data


def cases():
    return list(map(json.loads, (FAULTS / "ertms-cases.jsonl").read_text("utf-8").splitlines()))


def serious(data):
    """The rule, severity and object of each error and warning."""
    return {(f.rule, f.severity.value, f.object) for f in findings(data) if f.severity != "info"}
