import pytest

from tests.telegrams.rules.etcs.cases import (
    edited,
    exempelby,
    found,
    judged,
    listed,
    p12,
    p42,
    p65,
    p80,
    p88,
    p136,
    p203,
    sends,
    verdict,
)


def p66(nid_tsr):
    return f"P66 Q_DIR=1 NID_TSR={nid_tsr}"


def p6(code, nid_c=999):
    return f"P6 Q_DIR=1 Q_VBCO=0 NID_VBCMK={code} NID_C={nid_c}"


def factors(sets=(0,), steps=1, lengths=1, first_speed=0, first_length=0):
    speeds = listed(*(f"V_NVKVINT={first_speed + n} M_NVKVINT=35" for n in range(steps)))
    kv = (f"Q_NVKVINTSET={kind} {speeds}" for kind in sets)
    kr = listed(*(f"L_NVKRINT={first_length + n} M_NVKRINT=18" for n in range(lengths)))
    return sends(p203(f"Q_NVKINT=1 {listed(*kv)} {kr} M_NVKTINT=22"), version="1.1")


def second_set(speed):
    freight = "Q_NVKVINTSET=0 V_NVKVINT=0 M_NVKVINT=35 N_ITER=0"
    passenger = (
        f"Q_NVKVINTSET=1 A_NVP12=1 A_NVP23=2 V_NVKVINT={speed} M_NVKVINT=35 M_NVKVINT=35 N_ITER=0"
    )
    kr = "L_NVKRINT=0 M_NVKRINT=18 N_ITER=0 M_NVKTINT=22"
    return sends(p203(f"Q_NVKINT=1 {listed(freight, passenger)} {kr}"), version="1.1")


def profile(number, element):
    return lambda n: f"P{number} Q_DIR=1 Q_SCALE=1 Q_TRACKINIT=0 {listed(*[element] * n)}"


def axle_speeds(n):
    speeds = " M_AXLELOADCAT=1 V_AXLELOAD=8" * n
    return profile(51, f"D_AXLELOAD=1 L_AXLELOAD=1 Q_FRONT=0 N_ITER={n}{speeds}")(1)


DATA = "P44 Q_DIR=1 NID_XUSER=1 DATA=1"
SPAN = "D_TRACKCOND=1 L_TRACKCOND=1"
LINK = "D_LINK=1 Q_NEWCOUNTRY=0 NID_BG=2 Q_LINKORIENTATION=1 Q_LINKREACTION=0 Q_LOCACC=1"
BRAKING = profile(52, "D_PBD=1 Q_GDIR=0 G_PBDSR=0 Q_PBDSR=0 D_PBDSR=1 L_PBDSR=1")

test_repeats = judged(
    ("026/8.4.1.4", sends(p42(), p42(q_dir=0)), sends(p42(), p42()), "error"),
    ("026/8.4.1.4", sends(DATA, DATA), sends(p42(q_dir=0), p42(q_dir=2)), "error"),
    ("026/8.4.1.4.2", sends(p65(255), p65(255), p65(1)), sends(p65(1), p65(1)), "error"),
    ("026/8.4.1.4.3", sends(p66(1), p66(2)), sends(p66(1), p66(1)), "error"),
    ("026/8.4.1.4.4", sends(p136(), p136(3, q_dir=0)), sends(p136(), p136()), "error"),
    ("026/8.4.1.4.5", sends(p88(1, 0), p88(2, 50)), sends(p88(1, 0), p88(1, 50)), "error"),
    ("026/8.4.1.4.9", sends(p6(1), p6(2), p6(1, 998)), sends(p6(1), p6(1)), "error"),
    ("040/4.3.2.1:packets", sends(*map(p6, range(10))), sends(*map(p6, range(11))), "error"),
    ("026/3.13.2.3.7.11", factors(steps=5), factors(steps=6), "error"),
    ("026/3.13.2.3.7.11", factors(lengths=5), factors(lengths=6), "error"),
    ("026/3.13.2.3.7.11", factors(), factors(sets=(0, 0)), "error"),
    ("026/3.13.2.3.7.11:first", factors(steps=2), factors(first_speed=1), "error"),
    ("026/3.13.2.3.7.11:first", factors(lengths=2), factors(first_length=1), "error"),
    ("026/3.13.2.3.7.11:first", second_set(0), second_set(1), "error"),
)


@pytest.mark.parametrize(
    ("packet", "most", "version"),
    [
        (lambda n: f"P5 Q_DIR=1 Q_SCALE=1 {listed(*[LINK] * n)}", 30, "2.1"),
        (lambda n: p12(sections=n), 5, "2.1"),
        (lambda n: f"P49 Q_DIR=1 N_ITER={n}" + " Q_NEWCOUNTRY=0 NID_BG=1" * n, 15, "2.1"),
        (profile(51, "D_AXLELOAD=1 L_AXLELOAD=1 Q_FRONT=0 N_ITER=0"), 15, "2.1"),
        (axle_speeds, 3, "2.1"),
        (axle_speeds, 13, "3.0"),
        (BRAKING, 3, "2.1"),
        (BRAKING, 6, "3.0"),
        (lambda n: f"P67 Q_DIR=1 Q_SCALE=1 {listed(*[SPAN] * n)}", 5, "2.1"),
        (profile(68, f"{SPAN} M_TRACKCOND=0"), 20, "2.1"),
        (profile(206, f"{SPAN} M_TRACKCONDBC=0"), 20, "1.1"),
        (profile(69, f"{SPAN} M_PLATFORM=0 Q_PLATFORM=0"), 5, "2.1"),
        (profile(70, "D_SUITABILITY=1 Q_SUITABILITY=0 M_LINEGAUGE=1"), 3, "2.1"),
        (profile(207, "D_SUITABILITY=1 Q_SUITABILITY=0 M_LINEGAUGE=1"), 3, "1.1"),
        (lambda n: p80(*[(10, 0, 5)] * n), 3, "2.1"),
    ],
)
def test_longest_lists(packet, most, version):
    assert verdict(sends(packet(most), version=version), "040/4.3.2.1") == ""
    assert verdict(sends(packet(most + 1), version=version), "040/4.3.2.1") == "error"


def test_a_packet_by_hand_is_blamed_when_it_repeats_a_switched_one():
    data = edited(exempelby(), "cTAF", packets=["P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG=208"])
    [finding] = found(data, "026/8.4.1.4")
    assert (finding.object, finding.field) == ("cTAF", "packets.0")
