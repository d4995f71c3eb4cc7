from tests.plans import eurobalises
from tests.telegrams.rules.etcs.cases import (
    L0,
    L1,
    L2,
    STM,
    judged,
    listed,
    p3_v1,
    p12,
    p41,
    p42,
    p46,
    p65,
    p80,
    p88,
    p136,
    p203,
    sends,
)


def gradients(*steps):
    elements = (f"D_GRADIENT={at} Q_GDIR=0 G_A={value}" for at, value in steps)
    return f"P21 Q_DIR=1 Q_SCALE=1 {listed(*elements)}"


def speeds(*steps):
    elements = (f"D_STATIC={at} V_STATIC={value} Q_FRONT=0 N_ITER=0" for at, value in steps)
    return f"P27 Q_DIR=1 Q_SCALE=1 {listed(*elements)}"


def authority(end, start=0):
    """500 m and a danger point 50 m on, with speeds up to `end`."""
    profiles = gradients((0, 0), (550, 255)), speeds((start, 8), (end - start, 127))
    return sends(p12(danger=50), *profiles)


def text(start=0, length=100, mode=15, level=5):
    return (
        f"P72 Q_DIR=1 Q_SCALE=1 Q_TEXTCLASS=0 Q_TEXTDISPLAY=0 D_TEXTDISPLAY={start} "
        f"M_MODETEXTDISPLAY={mode} M_LEVELTEXTDISPLAY={level} L_TEXTDISPLAY={length} "
        "T_TEXTDISPLAY=10 M_MODETEXTDISPLAY=15 M_LEVELTEXTDISPLAY=5 Q_TEXTCONFIRM=0 L_TEXT=0"
    )


def old(*packets):
    return sends(*packets, version="1.1")


def new(*packets):
    return sends(*packets, version="2.3")


def announced_past_46(at):
    groups = {"packets": [p41(L2, at=at)]}, {"packets": [p46(STM)]}
    return eurobalises(*groups, version="1.0")


def two_systems(*levels):
    data = old(p41(*levels))
    data["etcs"]["other_system"] = ["NTC:22", "NTC:23"]
    return data


STOP, GO = p12(v_main=0), p12()
ON_SIGHT, SHUNT = p80((0, 0, 100)), p80((0, 1, 0))
OLD_ON_SIGHT = p80((0, 0, 100), version="1.1")
AFTER_SHUNTING = p80((0, 1, 0), (100, 0, 50))
NETWORK = "P45 Q_DIR=1 NID_MN=24021"
REVOKE = "P66 Q_DIR=1 NID_TSR=1"
GROUPS = "P49 Q_DIR=1 N_ITER=0"
FRMCS = "P32 Q_DIR=1 Q_RBC=1 NID_C=999 NID_RBC=1 Q_SLEEPSESSION=0"
P31 = "P31 Q_DIR=1 Q_SCALE=1 D_RBCTR=0 NID_C=999 NID_RBC=1 Q_SLEEPSESSION=0"
P131 = "P131 Q_DIR=1 Q_SCALE=1 D_RBCTR=0 NID_C=999 NID_RBC=1 NID_RADIO=1 Q_SLEEPSESSION=0"
TYPE = "P245 Q_DIR=1 Q_NETWORKTYPE="

test_authorities = judged(
    ("026/7.4.2.3", sends(p12(sections=1)), sends(p12(v_main=0, sections=1)), "error"),
    ("040/4.2.4.6.2", sends(STOP, ON_SIGHT), sends(STOP, p80((1, 0, 100))), "error"),
    ("040/6.2.1.2.1", sends(STOP, ON_SIGHT), old(STOP, OLD_ON_SIGHT), "error"),
    ("026/3.7.2.3", authority(550), authority(549), "error"),
    ("026/3.7.2.3", sends(STOP), sends(GO), "warning"),
    ("026/3.7.2.3", authority(600), authority(600, start=10), "warning"),
    ("026/3.6.3.2.2", authority(550), sends(speeds((0, 127), (10, 8))), "error"),
    ("026/3.6.3.2.2", authority(550), sends(gradients((0, 5))), "info"),
    (
        "040/4.2.4.6.1",
        sends(p80((0, 0, 100), (100, 2, 50))),
        sends(p80((0, 0, 101), (100, 2, 50))),
        "error",
    ),
    ("040/4.2.4.6.3", new(p80((0, 0, 50), (100, 1, 0))), new(AFTER_SHUNTING), "error"),
    ("040/4.2.4.6.3", sends(SHUNT), sends(AFTER_SHUNTING), "warning"),
    ("040/4.2.4.6.4", new(SHUNT, p41(L1)), new(SHUNT, p41(L0)), "error"),
    ("040/4.2.4.6.4", new(SHUNT, p41(STM, at=100)), new(SHUNT, p46(STM)), "error"),
    ("040/4.2.4.5.1", sends(NETWORK, p136(), GO), sends(p136(), NETWORK), "error"),
    ("040/4.2.4.5.1", sends(p136(), p41(L1)), sends(p136(), p41(L1, q_dir=2)), "error"),
    ("040/4.2.4.5.1", new(REVOKE, p136()), new(p136(), REVOKE), "error"),
    ("040/4.2.4.5.2", sends(p136(), p41(L1, at=0)), sends(p136(), p41(L1)), "error"),
)

test_combinations = judged(
    ("026/3.7.1.1", sends(GO, ON_SIGHT), sends(ON_SIGHT), "error"),
    ("026/3.7.1.1", sends(p136(), GO, ON_SIGHT), sends(GO, p136(), ON_SIGHT), "error"),
    ("026/6.5.1.7.5", old(p3_v1(999), p203()), old(p203()), "error"),
    ("040/4.2.4.3", sends(SHUNT, GROUPS), sends(ON_SIGHT, GROUPS), "error"),
    ("040/4.2.4.1", sends("P145 Q_DIR=0", GO), sends("P145 Q_DIR=2", GO), "warning"),
    ("040/4.2.4.10", sends(text(32767, 32767)), sends(text(32767, 100)), "error"),
    ("040/4.2.4.14.2", sends(text(level=3), p41(L2)), sends(text(level=2), p41(L2)), "warning"),
    ("040/4.2.4.14.2", sends(text(mode=1), ON_SIGHT), sends(text(mode=0), ON_SIGHT), "warning"),
    ("040/4.2.4.13", sends(p88(1, 0), p88(2, 10)), sends(p88(1, 0), p88(2, 9)), "error"),
    ("040/4.2.4.9", new(p65(2), REVOKE), new(p65(1), REVOKE), "error"),
    ("026/7.5.1.99", sends(REVOKE), sends("P66 Q_DIR=1 NID_TSR=255"), "warning"),
    ("040/4.2.4.16", new(FRMCS, p42(q_dir=0)), new(FRMCS, p42()), "error"),
    ("040/4.2.4.17", new(P31), new(P31, P131), "error"),
    ("026/6.5.2.4.4", new(TYPE + "0"), new(TYPE + "0", NETWORK), "error"),
    ("026/6.5.2.4.4", new(TYPE + "2", NETWORK), new(TYPE + "1"), "error"),
    ("040/6.2.1.5", old(p3_v1(999)), old(p3_v1()), "error"),
    ("026/3.18.2.5", old(p3_v1(998, 999)), old(p3_v1(998)), "warning"),
    ("040/6.2.1.3.1", sends(p41(L2), p46(L2)), old(p41(L2), p46(L2)), "error"),
    ("040/6.2.1.3.1", old(p41(L2)), old(p41(L2), p46(STM, q_dir=0)), "warning"),
    ("040/6.2.1.3.1", announced_past_46(1000), announced_past_46(1001), "error"),
    ("040/6.2.1.3", two_systems(STM, "M_LEVELTR=1 NID_NTC=23"), two_systems(STM), "warning"),
)
