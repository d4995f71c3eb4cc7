"""Real and invented lines pass, and no plan makes a rule raise."""

import json
import random
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

from telegrams.etcs.codec import from_fields
from telegrams.etcs.text import packet_text
from telegrams.etcs.versions import ALL
from telegrams.messages import LANGUAGES
from telegrams.rules.registry import all_rules
from tests.plans import changed, findings, hillared
from tests.shared import ROOT, shared
from tests.telegrams.rules.etcs.cases import exempelby

RULES = {
    rule.id for rule in all_rules() if rule.check.__module__.startswith("telegrams.rules.etcs")
}


def remarks(data):
    return [each for each in findings(data) if each.rule in RULES]


def mirrored(data):
    """Every group turned round, in a line whose up direction is turned too."""
    for group in data["etcs_groups"]:
        group["direction"] = "falling"
    data["lines"][0]["up_direction"] = "falling"
    return data


def test_amsterdam_to_utrecht_has_no_remark():
    data = json.loads(shared("data/plans/amsterdam-utrecht.json").read_text("utf-8"))
    assert remarks(data) == []


@pytest.mark.parametrize("plan", [hillared, exempelby])
@pytest.mark.parametrize("version", ["2.0", "2.1", "2.2", "2.3", "3.0"])
def test_derived_telegrams_have_no_remark(plan, version):
    assert remarks(changed(plan(), "etcs.version", version)) == []


@pytest.mark.parametrize("plan", [hillared, exempelby])
def test_orientation_makes_no_error(plan):
    assert {each.rule for each in remarks(mirrored(plan()))} <= {"040/4.1.1.4"}


@pytest.mark.parametrize(("plan", "version"), [(hillared, "1.0"), (exempelby, "1.1")])
def test_baseline_2_only_warns_of_packets_41_and_46_in_opposite_directions(plan, version):
    found = remarks(changed(changed(plan(), "etcs.version", version), "etcs.stop_in_sr", True))
    assert {(each.rule, each.severity) for each in found} == {("040/6.2.1.3.1", "warning")}


def test_every_rule_has_a_test():
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("test_*.py"))
    assert {rule for rule in RULES if f'"{rule}"' not in tests} == set()


@cache
def valid_packets():
    """Random packets of every number, by version."""
    packets = defaultdict(list)
    for line in (ROOT / "tests/data/etcs/generated.jsonl").read_text("utf-8").splitlines():
        for packet in from_fields(json.loads(line)["fields"]).packets:
            packets[packet.version].append(packet_text(packet))
    return packets


def random_packet(draw, version):
    """Often bent to name the plan's own groups, at distances that reach them."""
    text = draw.choice(valid_packets()[version])
    if draw.random() < 0.7:
        text = re.sub(r"NID_C=\d+", "NID_C=999", text)
        text = re.sub(r"NID_BG=\d+", lambda _: f"NID_BG={draw.randint(201, 236)}", text)
        lengths = (0, 1, 500, 1900, 32767)
        text = re.sub(r"\b(D_\w+)=\d+", lambda m: f"{m[1]}={draw.choice(lengths)}", text)
    return text


def random_plan(seed):
    draw = random.Random(seed)
    version = ALL[seed % len(ALL)]
    data = changed(exempelby(), "etcs.version", version)
    others = {
        "balises": (0, 1, 3, 8, 999_999),
        "spacing": (0, 2, 999_999),
        "linked": (False,),
        "direction": ("falling",),
        "track": ("E", "Yard", "Lost"),
        "km": ("0+000", "42+990", "43+400", "47+500", "9999+000"),
        "name": ("LTO in", "BBG"),
        "nid_bg": (208, 16383),
        "roles": ([], [], draw.choice(data["etcs_groups"])["roles"]),
    }
    for group in data["etcs_groups"]:
        group["packets"] = [random_packet(draw, version) for _ in range(draw.randrange(5))]
        for key, values in others.items():
            if draw.random() < 0.05:
                group[key] = draw.choice(values)
    for path in (
        "etcs.national_values",
        "etcs.max_train_length",
        "tracks.0.speeds",
        "rbcs",
        "etcs",
    ):
        if draw.random() < 0.08:
            changed(data, path, None)
    return data


@pytest.mark.parametrize("seed", range(42))
def test_no_rule_raises_on_random_plans(seed):
    found = findings(random_plan(seed))
    assert found
    assert all(each.message.render(language) for each in found for language in LANGUAGES)
