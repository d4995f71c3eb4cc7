"""Mistakes planted one at a time in a right design. The cases are model-written and model-labelled.

The campaign runs a seeded sample, and all of it with BALISVERK_CAMPAIGN=all.
"""

import json
import os
import random

import pytest

from telegrams.atc.reading import read
from telegrams.atc.restrictive import Restrictiveness, compare
from telegrams.derive.design import derive
from telegrams.proof.atc.proving import prove_atc
from telegrams.simulation.counter_examples import case_of
from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests.atc_line import line
from tests.plans import findings, plan_of
from tests.shared import ROOT
from tests.simulation import speed_at

CASES = (ROOT / "tests" / "data" / "atc" / "cases.jsonl").read_text("utf-8").splitlines()
CASES = [json.loads(each) for each in CASES]
SAMPLE = None if os.environ.get("BALISVERK_CAMPAIGN") == "all" else 40


def label(item):
    keys = ("type", "place", "name") if "place" in item else ("name",)
    return " ".join(item[key] for key in keys if key in item)


def with_case(case):
    data = line()
    for section, labels in case.get("remove", {}).items():
        data[section] = [each for each in data[section] if label(each) not in labels]
    for section, items in case.get("put", {}).items():
        data[section] = list({label(each): each for each in (*data[section], *items)}.values())
    return data


def remarks(data):
    return {(f.severity, f.rule, f.object, f.field) for f in findings(data)}


@pytest.fixture(scope="module")
def of_the_base():
    return remarks(line())


def test_the_base_has_no_error_and_is_only_shorter_than_norway_would_build_it(of_the_base):
    assert {each[:2] for each in of_the_base} == {("warning", "BV/norwegian-distance")}
    total = prove_atc(derive(plan_of(line()))).total
    assert (total.refuted, total.proven > 20 * total.not_judged) == (0, True)


def test_the_standard_scope_of_the_base_stops_at_every_main_signal_without_an_error():
    plan = plan_of(line())
    simulation = simulate(plan, standard_cases(plan))
    assert (simulation.has_errors, simulation.gaps, simulation.refused) == (False, (), ())
    mains = {group.label for group in plan.atc_groups if group.kind == "HS"}
    assert {run.stopped_at for run in simulation.runs if run.result == "braked"} == mains
    assert "tripped" not in {run.result for run in simulation.runs}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_each_case_gets_its_answer_and_each_refutation_can_be_driven(case, of_the_base):
    data = with_case(case)
    assert case["expect"] in {severity for severity, *_ in remarks(data) - of_the_base}
    design = derive(plan_of(data))
    errors = [each for each in prove_atc(design).refutations() if each.remark.severity == "error"]
    cases = [case_of(design.network, each.example) for each in errors]
    runs = simulate(design.plan, cases).runs if cases else ()
    for each, run in zip(errors, runs, strict=True):
        driven = {(f.rule, f.object, f.field) for f in run.findings if f.severity == "error"}
        wanted = each.claim.rule, each.remark.item.label, each.remark.field
        assert wanted in driven or "BV/link" in {rule for rule, _, _ in driven}


def word_changes(data):
    for index, group in enumerate(data["atc_groups"]):
        cells = [
            ("balises", n, "telegram") for n, b in enumerate(group["balises"]) if "telegram" in b
        ]
        for number, row in enumerate(group.get("rows", ())):
            cells += [("rows", number, "telegrams", name) for name in row["telegrams"]]
        for cell in cells:
            yield from ((index, "word", cell, word, step) for word in range(3) for step in (-1, 1))


def changes():
    data = line()
    found = list(word_changes(data))
    for index in range(len(data["atc_groups"])):
        found += [(index, "move", metres) for metres in (-300, -60, 60, 300)]
        found += [(index, "turn"), (index, "remove")]
    return random.Random(12).sample(found, SAMPLE) if SAMPLE else found


def with_change(index, kind, *details):
    """None if the word leaves its range."""
    data = line()
    group = data["atc_groups"][index]
    if kind == "word":
        (*steps, last), word, step = details
        holder = group
        for key in steps:
            holder = holder[key]
        words = [int(each) for each in holder[last].split(",")]
        words[word] += step
        holder[last] = ",".join(map(str, words))
        return data if 0 <= words[word] <= 15 else None
    if kind == "move":
        ahead = 1 if group["direction"] == "rising" else -1
        metres = int(group["km"].replace("+", "")) + ahead * details[0]
        group["km"] = f"{metres // 1000}+{metres % 1000:03}"
    elif kind == "turn":
        group["direction"] = "rising" if group["direction"] == "falling" else "falling"
    else:
        del data["atc_groups"][index]
    return data


def is_less_restrictive(data, index, kind, *details):
    """By the words alone, or by the kind of group: not by anything that the proof computes."""
    old = plan_of(line()).atc_groups[index]
    if kind == "word":
        new = plan_of(data).atc_groups[index]
        rows = zip(old.rows or [None], new.rows or [None], strict=True)
        pairs = [(old.sent(before), new.sent(after)) for before, after in rows]
        live = [(before, after) for before, after in pairs if not read(after).stop]
        return any(compare(*pair).outcome is Restrictiveness.UNSAFE for pair in live)
    if kind == "move":
        earlier = details[0] < 0
        return {"SH": earlier, "HT": True, "HS": True}.get(old.kind, not earlier)
    return True


def supervised(data):
    """The speed at every 10 m of every route, at the least restrictive aspects and against stop."""
    runs = simulate(plan_of(data), standard_cases(plan_of(data))).runs
    return [
        [speed_at(run, at) for at in range(5, int(run.trace.points[-1][0]), 10)] for run in runs
    ]


@pytest.mark.parametrize("change", changes(), ids=lambda change: "-".join(map(str, change)))
def test_no_less_restrictive_change_goes_unremarked(change, of_the_base):
    """One that lets no train run faster anywhere is less restrictive in its words alone."""
    data = with_change(*change)
    if data and is_less_restrictive(data, *change) and not remarks(data) - of_the_base:
        for before, after in zip(supervised(line()), supervised(data), strict=True):
            assert all(new <= old + 0.2 for old, new in zip(before, after, strict=False))
