"""Whole plans: the demo, and the demo damaged at random."""

import random

import pytest

from telegrams.build import build
from telegrams.codefiles.reader import read_file
from telegrams.derive.design import derive
from telegrams.derive.etcs.roles import ROLES
from telegrams.etcs.versions import ALL
from telegrams.findings import Severity
from telegrams.plan.etcs import Role
from tests.plans import changed, plan_of
from tests.telegrams.derive.etcs.scenes import exempelby, remarks


def test_the_demo_holds_every_role_and_the_usual_options():
    roles = [role for group in exempelby()["etcs_groups"] for role in group["roles"]]
    assert {role["role"] for role in roles} == set(ROLES)
    rare = {"switchable", "stop_shunting_inbound"}
    assert {key for role in roles for key in role} == set(Role.model_fields) - rare
    emissions = [e for coding in derive(plan_of(exempelby())).etcs for e in coding.emissions]
    derived = {
        packet.number
        for emission in emissions
        for packet, origin in zip(emission.telegram.packets, emission.origins, strict=True)
        if origin.clause
    }
    assert derived == {0, 3, 5, 6, 12, 21, 27, 41, 42, 45, 46, 67, 79, 90, 131, 132, 135, 137, 254}


@pytest.mark.parametrize("version", ALL)
def test_the_demo_derives_in_every_version(version):
    data = changed(exempelby(), "etcs.version", version)
    assert remarks(data | ({"covers": []} if version == "1.0" else {})) == []


def test_the_demo_builds_and_a_switchable_group_reads_back():
    built = build(plan_of(exempelby()))
    assert [each for each in built.findings if each.severity is Severity.ERROR] == []
    files = {file.name: read_file(file.name, file.content).file for file in built.files}
    assert [name for name in files if name.endswith(".leu")] == [
        "ETCS_998_205.leu",
        "ETCS_998_220.leu",
    ]
    leu, bal = files["ETCS_998_220.leu"], files["ETCS_998_220.bal"]
    assert (leu.t1, leu.balises[0].position_id) == (900, (0, 20, 1))
    assert [each.state for each in leu.emissions()][3:] == ["error4", "Stop", "Proceed"]
    assert [each.state for each in bal.emissions()] == ["fixed", "default"]


WHOLE = [0, 1, 2, 4, 9, 13, 64, 256, 1023, 16383, 999_999]
METRES = [0, 0.001, 3, 24.999, 700, 999_999]
ADDRESSES = ["0+000", "42+990", "43+400", "43+400.001", "47+000", "50+200", "400+000", "9999+999"]
TEXTS = [
    "E",
    "Yard",
    "LTO in",
    "LTO ut",
    "K11",
    "Stlv Exb",
    "From the yard",
    "RBC Syd",
    "L3",
    "{x}",
]
WAYS = ["rising", "falling"]
ROLE_KEYS = {
    "role": list(ROLES),
    "inbound": WAYS,
    "ack_seconds": METRES,
    "until": ADDRESSES,
    **dict.fromkeys(("border", "route", "level", "rbc_rising"), TEXTS),
    **dict.fromkeys(("input", "timer_seconds"), WHOLE),
    **dict.fromkeys(("short", "stop_shunting"), (True, False)),
}
GROUP_KEYS = {
    "km": ADDRESSES,
    "direction": WAYS,
    "spacing": METRES,
    "linked": [False],
    "packets": [["P0 NID_VBCMK=1"], ["P3"], ["P137 Q_DIR=2 Q_SRSTOP=1"]],
    **dict.fromkeys(("track", "coder", "rbc", "name"), TEXTS),
    **dict.fromkeys(("nid_bg", "balises", "channel", "position_id"), WHOLE),
}
LEG_KEYS = {"track": TEXTS, "from": ADDRESSES, "to": ADDRESSES}


def damaged(seed):
    rng = random.Random(seed)
    data = exempelby()
    groups = data["etcs_groups"]
    roles = [role for group in groups for role in group["roles"]]
    steps = [[], *([["0+000", 90], [km, n]] for km in ADDRESSES for n in METRES[1:])]
    legs = [leg for owner in data["routes"] + data["covers"] for leg in owner["legs"]]
    values = [{name: raw} for name in ("Q_NVLOCACC", "M_NVKVINT", "X") for raw in WHOLE]
    targets = [
        (groups, GROUP_KEYS),
        (groups, {"roles": [rng.sample(roles, 3) for _ in range(9)]}),
        (roles, ROLE_KEYS),
        (legs + data["metal_masses"], LEG_KEYS),
        (data["tracks"], {"speeds": steps, "gradients": steps, "line": ["None"]}),
        (data["lines"], {"irregular_km": [{km: n} for km in (0, 46, 50) for n in METRES[1:]]}),
        (data["covers"], {"code": WHOLE, "days": WHOLE}),
        (data["signal_points"], {"km": ADDRESSES, "direction": WAYS}),
        ([point["protection"] for point in data["signal_points"]], {"danger_point": METRES}),
        ([data["etcs"]], {"version": ALL, "nid_c": WHOLE, "national_values": [None, *values]}),
    ]
    for _ in range(rng.randint(1, 15)):
        holders, keys = rng.choice(targets)
        key = rng.choice(list(keys))
        rng.choice(holders)[key] = rng.choice(keys[key])
    return data


@pytest.mark.parametrize("seed", range(0, 200, 50))
def test_any_plan_derives_and_a_group_has_all_its_telegrams_or_an_error(seed):
    for design in (derive(plan_of(damaged(seed + n))) for n in range(50)):
        assert all(finding.message.render("sv") for finding in design.findings)
        labels = [group.label for group in design.plan.etcs_groups]
        failed = {
            each.object
            for each in design.findings
            if each.severity is Severity.ERROR and each.section == "etcs_groups"
        }
        for coding in design.etcs:
            if labels.count(coding.group.label) == 1:
                sending = {emission.balise for emission in coding.emissions}
                assert sending == (set() if coding.group.label in failed else set(coding.channels))
            assert all(len(e.origins) == len(e.telegram.packets) for e in coding.emissions)
