"""The invented line Ena - Ala - Bro, a right ATC design to plant mistakes in."""

import json

from tests.plans import changed, findings
from tests.shared import ROOT


def line():
    return json.loads((ROOT / "tests" / "data" / "atc" / "line.json").read_text("utf-8"))


def group(data, label):
    return next(g for g in data["atc_groups"] if "{type} {place} {name}".format(**g) == label)


def planted(label, changes, data=None):
    """With paths in one group changed, as by `changed`."""
    data = data or line()
    own = group(data, label)
    for path, value in changes.items():
        changed(own, path, value)
    return data


def remarks(data, rule):
    """Severity, object and field of the findings under a rule id or clause."""
    return [(each.severity.value, each.object, each.field) for each in findings(data, rule)]
