"""Plans that keep or break one ETCS rule, and designs with telegrams that no plan would give."""

import json
from dataclasses import replace

import pytest

from telegrams.derive.design import Design, derive
from telegrams.etcs.codec import make_packet
from telegrams.etcs.text import parse_packet
from telegrams.rules.engine import check
from tests.plans import eurobalises, plan_of
from tests.shared import ROOT

L0, L1, L2, STM = "M_LEVELTR=0", "M_LEVELTR=2", "M_LEVELTR=3", "M_LEVELTR=1 NID_NTC=22"


def design_of(subject):
    return subject if isinstance(subject, Design) else derive(plan_of(subject))


def found(subject, rule):
    return [each for each in check(design_of(subject)) if each.rule == rule]


def verdict(subject, rule):
    """The severities of one rule's findings, such as "error"; empty if it has none."""
    return " ".join(sorted({each.severity.value for each in found(subject, rule)}))


def judged(*cases):
    """A test of (rule, a plan that keeps it, a plan that breaks it, the severity then)."""

    @pytest.mark.parametrize("case", cases, ids=[case[0] for case in cases])
    def test(case):
        rule, keeps, breaks, severity = case
        good, bad = design_of(keeps), design_of(breaks)
        assert not good.findings
        assert not bad.findings
        assert verdict(good, rule) == ""
        assert verdict(bad, rule) == severity

    return test


def sends(*packets, version="2.1", **group):
    """One group, without national rules."""
    return eurobalises({"packets": list(packets)} | group, version=version)


def at_speed(data, speed):
    data["tracks"][0]["speeds"] = [["0+000", speed]]
    return data


def national(data, **etcs):
    data["etcs"] |= etcs
    rbcs = [
        {"name": "A", "nid_rbc": 1, "phone": "461"},
        {"name": "B", "nid_rbc": 2, "phone": "462"},
    ]
    return data | {"national_rules": True, "rbcs": rbcs}


def listed(*elements):
    first, *rest = elements
    return " ".join([first, f"N_ITER={len(rest)}", *rest])


def p41(*levels, at=32767, ack=0, q_dir=1):
    choices = listed(*(f"{level} L_ACKLEVELTR={ack}" for level in levels))
    return f"P41 Q_DIR={q_dir} Q_SCALE=1 D_LEVELTR={at} {choices}"


def p42(q_rbc=1, rbc=1, phone="461", sleep=0, nid_c=999, q_dir=1):
    return (
        f"P42 Q_DIR={q_dir} Q_RBC={q_rbc} NID_C={nid_c} NID_RBC={rbc} NID_RADIO={phone} "
        f"Q_SLEEPSESSION={sleep}"
    )


def p46(*levels, q_dir=1):
    return f"P46 Q_DIR={q_dir} {listed(*levels)}"


def p12(v_main=8, sections=0, length=500, danger=None):
    point = "Q_DANGERPOINT=0" if danger is None else f"Q_DANGERPOINT=1 D_DP={danger} V_RELEASEDP=4"
    return (
        f"P12 Q_DIR=1 Q_SCALE=1 V_MAIN={v_main} V_EMA=0 T_EMA=1023 N_ITER={sections} "
        + "L_SECTION=100 Q_SECTIONTIMER=0 " * sections
        + f"L_ENDSECTION={length} Q_SECTIONTIMER=0 Q_ENDTIMER=0 {point} Q_OVERLAP=0"
    )


def p80(*modes, version="2.1"):
    """Each mode is (distance from the one before, M_MAMODE, length)."""
    last = "" if version < "2" else " Q_MAMODE=0"
    elements = (
        f"D_MAMODE={at} M_MAMODE={mode} V_MAMODE=127 L_MAMODE={length} L_ACKMAMODE=50{last}"
        for at, mode, length in modes
    )
    return f"P80 Q_DIR=1 Q_SCALE=1 {listed(*elements)}"


def p65(nid_tsr):
    return f"P65 Q_DIR=1 Q_SCALE=1 NID_TSR={nid_tsr} D_TSR=10 L_TSR=10 Q_FRONT=0 V_TSR=8"


def p88(nid_lx, at):
    return f"P88 Q_DIR=1 Q_SCALE=1 NID_LX={nid_lx} D_LX={at} L_LX=10 Q_LXSTATUS=0"


def p136(nid_bg=2, q_dir=1):
    return f"P136 Q_DIR={q_dir} Q_NEWCOUNTRY=0 NID_BG={nid_bg}"


def p3_v1(*countries, shunting=6):
    return (
        f"P3 Q_DIR=1 Q_SCALE=1 D_VALIDNV=0 N_ITER={len(countries)} "
        + "".join(f"NID_C={each} " for each in countries)
        + f"V_NVSHUNT={shunting} V_NVSTFF=8 V_NVONSIGHT=6 V_NVUNFIT=20 V_NVREL=8 D_NVROLL=2 "
        "Q_NVSBTSMPERM=1 Q_NVEMRRLS=0 V_NVALLOWOVTRP=0 V_NVSUPOVTRP=6 D_NVOVTRP=200 T_NVOVTRP=60 "
        "D_NVPOTRP=200 M_NVCONTACT=2 T_NVCONTACT=255 M_NVDERUN=1 D_NVSTFF=32767 Q_NVDRIVER_ADHES=0"
    )


def p203(factors="Q_NVKINT=0"):
    return (
        "P203 Q_DIR=1 Q_NVGUIPERM=0 Q_NVSBFBPERM=0 Q_NVINHSMICPERM=0 A_NVMAXREDADH1=20 "
        f"A_NVMAXREDADH2=14 A_NVMAXREDADH3=14 M_NVAVADH=0 M_NVEBCL=9 {factors}"
    )


def exempelby():
    """The demo with every role."""
    return json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8"))


def edited(data, label, **keys):
    next(group for group in data["etcs_groups"] if group["name"] == label).update(keys)
    return data


def lacking(data, *labels):
    return data | {"etcs_groups": [g for g in data["etcs_groups"] if g["name"] not in labels]}


def tampered(subject, label, change):
    """The design, with `change` applied to each emission of one group. None drops it."""
    design = design_of(subject)

    def changed(coding):
        emissions = tuple(filter(None, map(change, coding.emissions)))
        assert emissions != coding.emissions
        return replace(coding, emissions=emissions)

    codings = (changed(each) if each.group.label == label else each for each in design.etcs)
    return replace(design, etcs=tuple(codings))


def with_header(subject, label, balises, **values):
    def change(emission):
        header = emission.telegram.header._replace(**values)
        telegram = emission.telegram._replace(header=header)
        return replace(emission, telegram=telegram) if emission.balise in balises else emission

    return tampered(subject, label, change)


def with_packets(subject, label, change, only=""):
    """`only` names a balise or a state."""

    def changed(emission):
        if only not in ("", emission.balise, emission.state):
            return emission
        telegram = emission.telegram._replace(packets=tuple(change(emission.telegram.packets)))
        return replace(emission, telegram=telegram, origins=())

    return tampered(subject, label, changed)


def dropped(subject, label, number, only=""):
    return with_packets(subject, label, lambda old: (p for p in old if p.number != number), only)


def added(subject, label, text, only=""):
    return with_packets(subject, label, lambda old: (*old, parse_packet(text, "2.1")), only)


def rewritten(subject, label, number, only="", **values):
    def rewrite(packet):
        fields = [(name, values.get(name, raw)) for name, raw in packet.fields[1:]]
        return make_packet(packet.version, number, [f for f in fields if f[0] != "L_PACKET"])

    return with_packets(
        subject, label, lambda old: (rewrite(p) if p.number == number else p for p in old), only
    )
