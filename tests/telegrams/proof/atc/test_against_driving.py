"""On small random stations, the proof agrees with driving every path at every combination."""

import os
import random

import pytest

from telegrams.derive.design import derive
from telegrams.proof.atc.proving import prove_atc
from telegrams.simulation.case import Case
from telegrams.simulation.simulator import simulate
from tests.atc_station import RIGHT, TRAINS, station
from tests.layouts import leg
from tests.plans import plan_of

SEEDS = range(150 if os.environ.get("BALISVERK_CAMPAIGN") == "all" else 6)
CHOICES = {
    "line": (90, 100, 130),
    "loop": (30, 40, 70),
    "fall": (0, 4, 20),
    "distant": (500, 700, 1200),
    "coded distant": (500, 700, 1200),
    "expect 40": (1, 2, 12),
    "proceed 40": (1, 4, 12),
    "coded block": (900, 1100),
    "coded loop": (800, 1000),
    "repeater": (False, True),
    "raising": (100, 275, 400),
    "restriction": (60, 80),
    "board": (0, 2),
    "warning": (300, 600),
    "coded warning": (300, 1000),
}
MAIN = [leg("1", "0+000", "5+000")]
LOOP = [leg("1", "0+000", "2+200"), leg("2", "2+200", "3+200"), leg("1", "3+200", "5+000")]
STOP = "Vänta stopp"


def combinations(repeater):
    """Written out from how the signals work. A signal may clear after its warning is passed."""
    beyond = [
        (MAIN, STOP, {"HS Ex 1": "Stopp"}),
        (LOOP, "Vänta kör 40", {"HS Ex 1": "Kör 40", "HS Ex 5": "Stopp"}),
        (LOOP, "Vänta kör 40", {"HS Ex 1": "Kör 40", "HS Ex 5": "Kör 40"}),
        (MAIN, "Vänta kör 80", {"HS Ex 1": "Kör 80, vänta stopp", "HS Ex 3": "Stopp"}),
        (MAIN, "Vänta kör 80", {"HS Ex 1": "Kör 80, vänta stopp", "HS Ex 3": "Kör 80"}),
        (MAIN, "Vänta kör 80", {"HS Ex 1": "Kör 80, vänta kör 80", "HS Ex 3": "Kör 80"}),
    ]
    for legs, told, mains in beyond:
        for first, second in dict.fromkeys([(told, told), (STOP, told), (STOP, STOP)]):
            if repeater or first == second:
                yield legs, mains | {"FS Ex 1": first} | ({"RFsi Ex 1": second} if repeater else {})


def is_physically_unsafe(run):
    """By the motion alone, which the proof does not compute."""
    too_fast = (
        speed > limit + 0.5
        for at, speed, _ in run.trace.points
        for start, end, limit in run.trace.line_speeds
        if start < at < end
    )
    return run.result == "tripped" or any(too_fast)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_proof_finds_what_driving_finds_and_no_more(seed):
    chance = random.Random(seed)
    figures = {key: chance.choice(CHOICES[key]) for key in chance.sample(sorted(CHOICES), seed % 4)}
    design = derive(plan_of(station(**figures)))
    cases = [
        Case(route="R", legs=legs, aspects=aspects, train=train["name"])
        for legs, aspects in combinations((RIGHT | figures)["repeater"])
        for train in TRAINS
    ]
    runs = simulate(design.plan, cases).runs
    assert len(runs) == len(cases)
    found = [each for each in prove_atc(design).refutations() if each.remark.severity == "error"]
    proven = {(e.claim.rule, e.remark.item.label, e.remark.field) for e in found if not e.degraded}
    driven = {
        (f.rule, f.object, f.field) for r in runs for f in r.findings if f.severity == "error"
    }
    cut_short = any(rule == "BV/link" for rule, _, _ in driven)
    assert driven <= proven if cut_short else driven == proven, figures
    assert [r.case for r in runs if is_physically_unsafe(r) and not proven] == [], figures
    assert figures or not proven
