"""Short ways to write ATC words, groups and changes to the Hillared example."""

from copy import deepcopy

from telegrams.atc.words import Xyz
from tests.plans import atc_only, changed, findings, plan_of

FS, HS, OCS, HT = (f"atc_groups.{index}" for index in range(4))


def words(text):
    """From "A4,1,0 B9,4,4"."""
    return {each[0]: Xyz.parse(each[1:]) for each in text.split()}


def row(aspect, inputs, text):
    given = {"inputs": inputs.ljust(12, ".")} if inputs else {}
    return {"aspect": aspect, "telegrams": {each[0]: each[1:] for each in text.split()}} | given


def fixed(kind, name, km, text, **more):
    balises = [{"name": each[0], "telegram": each[1:]} for each in text.split()]
    place = {"place": "Hil", "track": "E", "km": km, "direction": "rising"}
    return {"type": kind, "name": name, "balises": balises} | place | more


def switched(kind, rows, text="", name="1", km="5+000", **errors):
    """On coder K1. `text` gives the fixed balises, and `errors` error telegrams by balise."""
    group = fixed(kind, name, km, text, coder="K1", rows=rows)
    for channel, balise in enumerate(rows[0]["telegrams"], 1):
        error = {"error": errors[balise]} if balise in errors else {}
        group["balises"].append({"name": balise, "channel": channel} | error)
    return group


def long_table(rows):
    """A home signal whose rows each have other inputs flashing, most of them many."""
    patterns = (f"{4095 - n:012b}".replace("1", "B") for n in range(rows))
    table = [row(f"R{n}", each, f"A4,{n % 13},0") for n, each in enumerate(patterns)]
    return switched("HS", table, "B9,4,4")


def only(*groups):
    """Hillared's tracks and coders with other groups."""
    return atc_only() | {"atc_groups": list(groups)}


def group_of(data):
    return plan_of(only(data)).atc_groups[0]


def edited(changes):
    data = atc_only()
    for path, value in changes.items():
        changed(data, path, deepcopy(value))
    return data


def found(data, rule):
    """Severity, object and field of each finding with exactly this rule id."""
    return [
        (each.severity.value, each.object, each.field)
        for each in findings(data, rule)
        if each.rule == rule
    ]


def severities(data, rule):
    return [severity for severity, _, _ in found(data, rule)]
