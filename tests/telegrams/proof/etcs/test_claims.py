"""Each claim holds on the right line and is refuted by a mistake, and the run shows the same."""

import json
import random

import pytest

from telegrams.derive.design import derive
from telegrams.proof.answers import Answer
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.proving import prove_etcs
from telegrams.simulation.counter_examples import case_of
from telegrams.simulation.simulator import simulate
from tests.layouts import join, points, track
from tests.plans import changed, findings, hillared, plan_of
from tests.railml import FILES
from tests.recutting import cut, mirrored, outcome
from tests.shared import shared
from tests.telegrams.proof.etcs.lines import (
    LINE,
    adding,
    covering,
    ertms_line,
    group,
    sending,
    serious,
    side_track,
    with_points,
)
from tests.telegrams.rules.etcs.cases import L2, STM, dropped, lacking, p41, p46, rewritten

POS = {"role": "Pos"}
FREIGHT = {"name": "Freight", "length": 700, "top_speed": 100, "braking": 0.7, "delay": 4}
LAMBDA = FREIGHT | {"brake_percentage": 80, "brake_position": "freight-p"}


def without(*names):
    return lacking(with_points(), *names)


def moved(name, km):
    data = with_points()
    group(data, name)["km"] = km
    return data


def tsr(ahead, number=2, speed=8):
    return f"P65 Q_DIR=1 Q_SCALE=1 NID_TSR={number} D_TSR={ahead} L_TSR=300 Q_FRONT=0 V_TSR={speed}"


def p27(speed, length=600, category=""):
    """From Pos 50, where the track allows 130 km/h."""
    others = f"N_ITER=1 Q_DIFF=0 NC_CDDIFF=2 V_DIFF={category}" if category else "N_ITER=0"
    return (
        f"P27 Q_DIR=1 Q_SCALE=1 D_STATIC=0 V_STATIC={speed} Q_FRONT=0 {others} N_ITER=1 "
        f"D_STATIC={length} V_STATIC=127 Q_FRONT=0 N_ITER=0"
    )


def typed(name, *packets, trains=()):
    return sending(with_points(), name, *packets) | {"trains": list(trains)}


def yard(number=12, **values):
    return rewritten(with_points(), "PSA LTO yard", number, "Proceed", **values)


def by_hand(name, *packets):
    data = typed(name, *packets)
    group(data, name)["roles"] = []
    return data


def signal_on_e2(**keys):
    data = with_points()
    point = {"place": "Exb", "name": "9", "track": "E", "km": "54+000", "direction": "rising"}
    data["signal_points"].append(point | keys)
    return data


def no_border():
    border = [each["name"] for each in hillared()["etcs_groups"][:7]]
    return lacking(hillared(), *border) | {"routes": []}


def past_the_cover_order():
    """A siding with a group of its own, whose order to lay the cover is taken out."""
    data = with_points()
    data["tracks"].append(track("Siding", "59+000", "59+400", LINE))
    data["points"].append(points("7", "New", "59+400", "falling", "Siding", "to"))
    return dropped(adding(data, "Siding 1", "Siding", "59+100", POS, rbc="RBC Syd"), "Siding 1", 6)


def restricted():
    period = {"first_day": "2027-01-01", "last_day": "2027-02-01", "direction": "rising"}
    works = {"name": "Works", "track": "E", "from": "54+000", "to": "54+300", "speed": 70}
    return with_points() | {"speed_restrictions": [works | period]}


def never_told():
    design = derive(plan_of(restricted()))
    senders = {
        c.group.label
        for c in design.etcs
        for e in c.emissions
        for p in e.telegram.packets
        if p.number == 65
    }
    for name in senders - {"Pos 60"}:
        design = dropped(design, name, 65)
    return design


def no_first_kilometre():
    data = with_points()
    group(data, "Pos Exb 101")["roles"] = [POS]
    return data


MISTAKES = [
    (
        claims.LEVEL,
        "error",
        "Stray",
        lambda: adding(with_points(), "Stray", "E", "54+000", packets=[p46(STM)]),
    ),
    (claims.LEVEL, "error", "Pos 101", no_border),
    (claims.LEVEL, "warning", "Exb 9", lambda: signal_on_e2(kind="main signal")),
    (claims.POSITION, "warning", "Pos Prv 101", lambda: by_hand("Pos Prv 101")),
    (claims.RESET, "error", "LTD", lambda: by_hand("LTD", p41(L2, q_dir=2))),
    (claims.ENTRY_ANNOUNCED, "error", "LTO in", lambda: side_track(with_points(), joins=42_200)),
    (claims.EXIT_ANNOUNCED, "error", "LTO ut", lambda: side_track(with_points(), leaves=43_700)),
    (
        claims.ENTRY_DISTANCE,
        "error",
        "LTA in",
        lambda: by_hand("LTA in", p41(L2, STM, at=1900, ack=600)),
    ),
    (
        claims.EXIT_DISTANCE,
        "error",
        "Pos 47",
        lambda: typed("Pos 47", p41(STM, at=500, ack=400, q_dir=0)),
    ),
    (claims.ENTRY_TIME, "error", "LTA in", lambda: moved("LTA in", "43+100")),
    (
        claims.EXIT_TIME,
        "error",
        "LTA ut",
        lambda: changed(without("LTA ut near", "Pos 44"), "etcs_groups.9.km", "43+700"),
    ),
    (claims.CANCELLED, "error", "LTA in", lambda: without("LTD")),
    (claims.RE_PASSED, "error", "LTO in", lambda: side_track(with_points(), joins=40_500)),
    (claims.PSA_RE_PASSED, "error", "PSA LTO harbour", lambda: without("PSA RE harbour")),
    (claims.SESSION, "error", "PSA LTO harbour", lambda: moved("PSA RE harbour", "52+900")),
    (claims.SESSION, "error", "PSA RE harbour", lambda: without("PSA LTO harbour")),
    (claims.RIGHT_RBC, "error", "Pos 56", lambda: side_track(with_points(), 54_000, 56_000)),
    (claims.TAIL, "error", "RE", lambda: changed(with_points(), "etcs.max_train_length", 3300)),
    (claims.VALUES, "error", "LTO in", lambda: side_track(with_points(), 42_550, 43_100)),
    (claims.COUNTRY, "warning", "aTAF", lambda: rewritten(with_points(), "aTAF", 3, NID_C=5)),
    (claims.KILOMETRE, "warning", "Pos 56", lambda: side_track(with_points(), 50_700, 51_500)),
    (
        claims.METAL,
        "warning",
        "Exempelby bridge",
        lambda: changed(side_track(with_points(), 46_500, 47_200), "tracks.5.length", 750),
    ),
    (claims.COVER, "error", "New 2", past_the_cover_order),
    (claims.BOARD, "error", "Prv 101", lambda: without("Pos Prv 101")),
    (claims.BOARD, "error", "Prv 101", lambda: side_track(with_points(), joins=57_997)),
    (
        claims.SHUNTING,
        "error",
        "SH limit",
        lambda: rewritten(with_points(), "SH limit", 132, "default", Q_ASPECT=1),
    ),
    (claims.LISTED, "warning", "Exempelby station", lambda: without("Pos Exb 102")),
    (claims.END_POINT, "warning", "Exb 9", signal_on_e2),
    (claims.AUTHORITY, "error", "PSA LTO yard", lambda: yard(L_ENDSECTION=860)),
    (claims.AUTHORITY, "error", "PSA LTO yard", lambda: yard(L_ENDSECTION=800)),
    (claims.AUTHORITY, "error", "PSA LTO yard", lambda: yard(D_DP=61)),
    (claims.AUTHORITY, "error", "PSA LTO yard", lambda: yard(V_RELEASEDP=9)),
    (claims.AUTHORITY, "error", "PSA LTO yard", lambda: yard(V_EMA=4)),
    (claims.TIMER, "warning", "PSA LTO yard", lambda: yard(T_ENDTIMER=25)),
    (claims.TIMER, "warning", "PSA LTO yard", lambda: yard(T_ENDTIMER=600)),
    (claims.SPEEDS, "error", "PSA LTO yard", lambda: yard(V_MAIN=27)),
    (claims.SPEEDS, "error", "Pos 50", lambda: typed("Pos 50", p27(27))),
    (claims.SPEEDS, "error", "Pos 50", lambda: typed("Pos 50", p27(26, category=27))),
    (claims.SPEEDS, "error", "Pos 50", lambda: typed("Pos 50", p27(26, length=2000))),
    (claims.SPEEDS, "warning", "Pos 53", lambda: typed("Pos 53", tsr(1300, speed=33))),
    (claims.GRADIENTS, "error", "PSA LTO yard", lambda: yard(21, Q_GDIR=1)),
    (claims.BRAKING, "error", "Pos 53", lambda: typed("Pos 53", tsr(1200))),
    (claims.BRAKING, "error", "Pos 50", lambda: typed("Pos 50", p27(8))),
    (claims.BRAKING, "error", "Pos 53", lambda: typed("Pos 53", tsr(600), trains=[LAMBDA])),
    (
        claims.RESTRICTION,
        "error",
        "Pos 53",
        lambda: sending(typed("Pos 52", tsr(2500)), "Pos 53", tsr(2500)),
    ),
    (
        claims.RESTRICTION,
        "warning",
        "Pos 53",
        lambda: sending(typed("Pos 52", tsr(2500)), "Pos 53", "P66 Q_DIR=1 NID_TSR=2"),
    ),
    (claims.RESTRICTION, "error", "Works", never_told),
    (claims.RESTRICTION, "warning", "RT", lambda: typed("RT", tsr(2000))),
    (
        claims.RESTRICTION,
        "warning",
        "Pos Exb 101",
        lambda: typed("Pos Exb 101", tsr(4000).replace("Q_DIR=1", "Q_DIR=0")),
    ),
    (claims.SPEEDS, "warning", "Pos 52", lambda: typed("Pos 52", tsr(4000).replace("=300", "=0"))),
    (claims.BOARD, "error", "Pos Prv 101", lambda: covering("57+000", "59+000")),
    (claims.CANCELLED, "error", "LTA in", lambda: covering("43+300", "43+420")),
    (claims.CANCELLED, "error", "LTA in", lambda: lacking(ertms_line(), "LTD")),
    (claims.KILOMETRE, "warning", "Pos Exb 101", no_first_kilometre),
    (claims.SHUNTING, "error", "SH limit", lambda: covering("49+200", "49+400")),
]


def design_of(subject):
    return derive(plan_of(subject)) if isinstance(subject, dict) else subject


def refuted(subject):
    found = prove_etcs(design_of(subject)).refutations()
    return {(each.claim, each.remark.severity.value, each.remark.item.label) for each in found}


def test_the_right_line_proves_every_claim_and_each_has_a_mistake():
    proof = prove_etcs(design_of(with_points()))
    assert proof.refutations() == []
    assert {
        claim for claim, answers in proof.answers.items() if Answer.PROVEN in answers.values()
    } == set(claims.ALL)
    assert {claim for claim, *_ in MISTAKES} == set(claims.ALL)


@pytest.mark.parametrize("mistake", MISTAKES, ids=[each[0].rule for each in MISTAKES])
def test_a_mistake_refutes_its_claim(mistake):
    assert mistake[:3] in refuted(mistake[3]())


@pytest.mark.parametrize(
    "right",
    [
        # 4 s at 160 km/h and braking to 40 km/h at 0.9 m/s² take 178 m and 1029 m.
        lambda: typed("Pos 53", tsr(1207)),
        lambda: typed("Pos 53", tsr(600), trains=[FREIGHT]),
        lambda: sending(typed("Pos 52", tsr(1600)), "Pos 53", tsr(100)),
        lambda: typed("Pos 50", p27(26)),
        lambda: moved("PSA RE harbour", "52+940"),
        lambda: side_track(with_points(), 45_200, 45_700),
        lambda: adding(
            side_track(with_points(), 42_200),
            "LTD 2",
            "Side",
            "42+300",
            {"role": "LTD", "level": "NTC:22"},
        ),
        restricted,
    ],
)
def test_a_right_design_is_not_refuted(right):
    assert refuted(right()) == set()


def test_a_train_in_level_2_must_not_pass_an_atc_signal():
    assert refuted(hillared()) == set()
    data = no_border()
    for each in data["atc_groups"]:
        each["direction"] = "falling"
    assert (claims.LEVEL, "error", "HS Hil 31") in refuted(data)


def test_a_border_built_for_entry_alone_warns_of_the_train_that_leaves():
    data = json.loads((FILES / "base-plan.json").read_bytes())
    assert refuted(data) == {(claims.LEVEL, "warning", "LTO")}
    changed(data, "atc_groups.0.direction", "falling")
    assert (claims.LEVEL, "error", "LTO") in refuted(data)
    changed(data, "atc_groups.0.direction", "rising")
    changed(data, "etcs_groups.5.km", "6+500")
    assert (claims.LEVEL, "error", "LTA") in refuted(data)


def test_a_switchable_lta_needs_no_ltd_and_is_named():
    data = without("LTD")
    data["coders"].append({"name": "Stlv A", "type": "DS"})
    group(data, "LTA in")["coder"] = "Stlv A"
    group(data, "LTA in")["roles"][0]["switchable"] = True
    assert refuted(data) == set()
    assert any("switchable LTA" in str(f.message) for f in findings(data, "BV/not-judged"))


def test_what_a_cover_hides_is_proven_too():
    data = with_points()
    group(data, "New 2")["rbc"] = "RBC Nord"
    design = design_of(data)
    [refutation] = prove_etcs(design).refutations()
    assert refutation.remark.item.label == "New 2"
    assert case_of(design.network, refutation.example).covers == {"New siding": "lifted"}


def test_a_hidden_border_is_not_told_as_a_branch():
    [found] = prove_etcs(design_of(covering("43+300", "43+420"))).refutations(claims.CANCELLED)
    assert "hides the border group LTO in" in str(found.remark.message)


def test_a_way_into_a_cover_with_no_group_to_lay_it_is_named():
    assert ("BV/not-judged", "warning", "New 2") in serious(without("New 1"))
    assert "BV/not-judged" not in {rule for rule, *_ in serious(with_points())}


def test_a_psa_does_not_stop_the_build_of_a_level_3_line():
    found = refuted(changed(with_points(), "etcs.level", "L3"))
    assert {each[:2] for each in found} == {(claims.LEVEL, "warning")}


def test_a_group_without_telegrams_puts_no_blame_on_others():
    assert refuted(changed(with_points(), "etcs.national_values", None)) == set()
    assert refuted(typed("Pos 53", "P42 Q_DIR=1")) == set()


def test_a_ring_without_ends_is_followed():
    data = with_points() | {"points": [], "routes": [], "covers": [], "shunting_areas": []}
    data["joins"] = [join("New", "to", "New", "from")]
    group(data, "New 4")["rbc"] = "RBC Nord"
    assert (claims.RIGHT_RBC, "error", "New 4") in refuted(data)


SHOWN_AS = {
    claims.LEVEL: "BV/level",
    claims.RESET: "BV/level",
    claims.ENTRY_ANNOUNCED: "BV/border",
    claims.EXIT_ANNOUNCED: "BV/border",
    claims.ENTRY_DISTANCE: "BV/border",
    claims.EXIT_DISTANCE: "BV/border",
    claims.CANCELLED: "BV/border",
    claims.ENTRY_TIME: "BV/acknowledgement",
    claims.EXIT_TIME: "BV/acknowledgement",
    claims.SESSION: "BV/session",
    claims.RIGHT_RBC: "BV/session",
    claims.TAIL: "BV/session",
    claims.KILOMETRE: "BV/kilometre",
    claims.POSITION: None,
    claims.END_POINT: None,
    claims.LISTED: None,
}
TAMPERING = {"rewritten", "yard", "dropped"}
IN_THE_PLAN = [each for each in MISTAKES if TAMPERING.isdisjoint(each[3].__code__.co_names)]
"""The others change telegrams after deriving, so no code file has them."""


@pytest.mark.parametrize("mistake", IN_THE_PLAN, ids=[each[0].rule for each in IN_THE_PLAN])
def test_the_simulation_drives_the_counter_example_to_the_same_fault(mistake):
    claim, _, label, make = mistake
    design = design_of(make())
    refutation = next(
        r for r in prove_etcs(design).refutations(claim) if r.remark.item.label == label
    )
    [run] = simulate(design.plan, [case_of(design.network, refutation.example)]).runs
    rule = SHOWN_AS.get(claim, claim.rule)
    assert rule is None or rule in {f.rule for f in run.findings if f.severity != "info"}


@pytest.mark.parametrize("index", [0, 5, 11, 14, 16, 21, 24, 38, 41, 44])
def test_cutting_and_mirroring_change_no_refutation(index):
    plan = plan_of(MISTAKES[index][3]())
    pieces = cut(plan, random.Random(index))
    assert outcome(pieces) == outcome(plan)
    assert outcome(mirrored(pieces), with_km=False) == outcome(plan, with_km=False)


def test_amsterdam_to_utrecht_says_how_little_could_be_judged():
    data = json.loads(shared("data/plans/amsterdam-utrecht.json").read_text("utf-8"))
    total = prove_etcs(design_of(data)).total
    assert (total.refuted, serious(data)) == (0, set())
    assert total.not_judged > 480 > 10 > total.proven
