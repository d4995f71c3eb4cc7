"""Each role against the lists of TDOK 2013:0630."""

import pytest

from telegrams.derive.design import derive
from telegrams.derive.etcs.national_values import default_national_values
from telegrams.derive.etcs.roles import ROLES
from telegrams.findings import Severity
from telegrams.plan.etcs import Role, RoleName
from tests.plans import changed, hillared, plan_of
from tests.telegrams.derive.etcs.scenes import (
    ATC,
    CLOSE,
    E2,
    OPEN,
    OTHER_WAY,
    STAY_ATC,
    STAY_E2,
    coding,
    group,
    numbers,
    one,
    refused,
    remarks,
    role,
    scene,
    sent,
)

NOW = "P41 Q_SCALE=1 D_LEVELTR=32767"
TO_E2 = f"{NOW} {E2} L_ACKLEVELTR=0 N_ITER=1 {ATC} L_ACKLEVELTR=0"
TO_ATC = f"{NOW} {ATC} L_ACKLEVELTR=0 N_ITER=0"
TO_ATC_OR_E2 = f"{NOW} {ATC} L_ACKLEVELTR=0 N_ITER=1 {E2} L_ACKLEVELTR=0"
TO_L0 = f"{NOW} M_LEVELTR=0 L_ACKLEVELTR=0 N_ITER=0"
# 12 s at 25 m/s
E2_IN_500 = f"P41 Q_SCALE=1 D_LEVELTR=500 {E2} L_ACKLEVELTR=300 N_ITER=1 {ATC} L_ACKLEVELTR=300"
ATC_IN_500 = f"P41 Q_SCALE=1 D_LEVELTR=500 {ATC} L_ACKLEVELTR=300 N_ITER=0"

LISTS = [
    ("Pos", {}, [OPEN, STAY_E2], [OPEN, STAY_E2]),
    ("RT", {}, [CLOSE, STAY_ATC], [CLOSE, STAY_ATC]),
    ("RE", {}, [OPEN, "P45 NID_MN=24021", STAY_ATC], [CLOSE, STAY_ATC]),
    ("LTA_e2/3", {"border": "In"}, [E2_IN_500, OPEN], [STAY_ATC]),
    ("aTAF", {"border": "In"}, ["P3", OPEN, "P90 Q_NEWCOUNTRY=0 NID_BG=2"], [STAY_ATC]),
    ("LTO_e2/3", {}, [TO_E2, OPEN], [STAY_ATC]),
    ("LTO_e2/3", {"stop_shunting": True}, [TO_E2, OPEN], [STAY_ATC, "P132 Q_ASPECT=0", "P135"]),
    ("LTA_stm/e1", {"border": "Out"}, [OPEN, STAY_E2], [ATC_IN_500, OPEN]),
    ("LTA_stm/e1", {"border": "Out", "open_outbound": False}, [OPEN, STAY_E2], [ATC_IN_500]),
    ("LTO_stm/e1", {}, [OPEN, STAY_E2], [TO_ATC]),
    ("LTO_stm/e1", {"keep_level": True}, [OPEN, STAY_E2], [TO_ATC_OR_E2]),
    ("LTD", {"level": "NTC:22"}, [TO_ATC], [TO_ATC]),
    ("PSA_RE", {}, [OPEN], [CLOSE]),
    ("PSA_RE", {"national_values": True}, ["P3", OPEN], [CLOSE]),
    ("PSA_LTO", {}, [OPEN, STAY_E2], [TO_L0]),
    ("Extra", {}, [STAY_ATC], [STAY_ATC]),
    ("Workshop", {}, ["P3"], []),
]


@pytest.mark.parametrize("version", ["1.1", "2.1"])
@pytest.mark.parametrize(("name", "keys", "inward", "outward"), LISTS)
def test_a_role_sends_its_list_whichever_way_it_faces(name, keys, inward, outward, version):
    for inbound, nominal in [(a, b) for a in OTHER_WAY for b in OTHER_WAY]:
        ahead, just, behind = ("5+500", "5+400", "4+500")
        if inbound == "falling":
            ahead, just, behind = ("4+500", "4+600", "5+500")
        own = role(name, inbound if "inbound" in ROLES[name].needs else None, **keys)
        border = {
            "In": [group("In", ahead, role("LTO_e2/3", inbound)), group("Last", just)],
            "Out": [group("Out", behind, role("LTO_stm/e1", inbound))],
        }.get(keys.get("border"), [])
        data = scene(group("G", "5+000", own, direction=nominal), *border, version=version)
        found = ["P3" if line.startswith("P3 ") else line for line in sent(data, "G", inbound)]
        assert found == inward
        assert sent(data, "G", OTHER_WAY[inbound]) == outward


@pytest.mark.parametrize("nominal", OTHER_WAY)
def test_an_rbc_border_names_the_rbc_that_takes_over(nominal):
    bbg = role("BBG", rbc_rising="B", rbc_falling="A")
    data = scene(group("G", "5+000", bbg, direction=nominal))
    order = "P131 Q_SCALE=1 D_RBCTR=0 NID_C=999 NID_RBC={0} NID_RADIO=0046{0} Q_SLEEPSESSION=0"
    assert sent(data, "G", "rising") == [order.format(2)]
    assert sent(data, "G", "falling") == [order.format(1)]


def test_a_version_gets_only_what_it_has():
    lto = group("G", "5+000", role("LTO_e2/3", "rising", stop_shunting=True))
    assert numbers(scene(lto, version="1.0"), "G", "falling") == [46, 132]
    re = group("G", "5+000", role("RE", "rising"))
    assert "P45 Q_NETWORKTYPE=2 NID_MN=24021" in sent(scene(re, version="3.0"), "G", "rising")
    level_3 = changed(scene(group("G", "5+000", role("Pos"))), "etcs.level", "L3")
    assert one(level_3, "G", "rising", 46).value("M_LEVELTR") == 4
    assert refused(changed(level_3, "etcs.version", "3.0"), "G") == [("0630/7.6.1", "roles.0")]


def test_the_other_system_may_be_level_1_with_atc():
    groups = group("RT", "1+000", role("RT")), group("G", "5+000", role("LTO_e2/3", "rising"))
    data = changed(scene(*groups), "etcs.other_system", ["L1", "NTC:22"])
    assert sent(data, "G", "falling") == [f"P46 M_LEVELTR=2 N_ITER=1 {ATC}"]
    assert TO_E2 in sent(data, "G", "rising")


def test_equal_packets_are_sent_once_and_know_their_clause():
    data = scene(group("G", "5+000", role("RE", "rising"), role("Extra"), packets=["P254 Q_DIR=2"]))
    first, second = coding(data, "G").emissions
    assert [
        (packet.number, packet.q_dir, origin.clause, origin.field)
        for packet, origin in zip(first.telegram.packets, first.origins, strict=True)
    ] == [
        (42, 1, "0630/7.4.1", "roles.0"),
        (45, 1, "0630/7.5", "roles.0"),
        (46, 2, "0630/7.6.2", "roles.0"),
        (42, 0, "0630/7.4.2", "roles.0"),
        (254, 2, None, "packets.0"),
    ]
    assert second.telegram.packets == first.telegram.packets
    headers = [each.telegram.header for each in (first, second)]
    assert [(h.m_dup, h.m_mcount, h.q_link) for h in headers] == [(1, 255, 1), (2, 255, 1)]


@pytest.mark.parametrize(
    "roles",
    [
        (role("Pos"), role("RT")),
        (role("RE", "rising"), role("RE", "falling")),
        (role("Pos"), role("LTO_stm/e1", "rising")),
        (role("LTD", level="L2"), role("Extra")),
        (role("RT"), role("BBG", rbc_rising="A", rbc_falling="B")),
    ],
)
def test_roles_that_contradict_each_other_are_refused(roles):
    assert {rule for rule, _ in refused(scene(group("G", "5+000", *roles)), "G")} == {
        "026/8.4.1.4:roles"
    }


def test_both_ltos_may_share_a_group():
    data = scene(group("G", "5+000", role("LTO_e2/3", "rising"), role("LTO_stm/e1", "rising")))
    assert sent(data, "G", "rising") == [TO_E2, OPEN, STAY_E2]
    assert sent(data, "G", "falling") == [TO_ATC, STAY_ATC]


@pytest.mark.parametrize(
    ("given", "clause", "key"),
    [
        (role("RE"), "0630/7.4.1", "inbound"),
        (role("aTAF", "rising"), "0630/7.9", "border"),
        (role("aTAF", "rising", border="Nowhere"), "0630/7.9", "border"),
        (role("LTD"), "0630/7.3.5", "level"),
        (role("LTD", level="ATC"), "0630/7.3.5", "level"),
        (role("LTD", level="NTC:256"), "0630/7.3.5", "level"),
        (role("BBG", rbc_rising="A"), "0630/7.10", "rbc_falling"),
        (role("BBG", rbc_rising="C", rbc_falling="A"), "0630/7.10", "rbc_rising"),
        (role("BBG", rbc_rising="A", rbc_falling="A"), "0630/7.10", "rbc_falling"),
        (role("RT", open_outbound=False), "0630/7.4.2", "open_outbound"),
        (role("PSA_LTO", "rising", timer_seconds=0), "0630/8.1.2", "timer_seconds"),
    ],
)
def test_a_missing_wrong_or_useless_key_is_refused(given, clause, key):
    assert refused(scene(group("G", "5+000", given)), "G") == [(clause, f"roles.0.{key}")]


@pytest.mark.parametrize(
    ("path", "value", "source"),
    [
        ("rbcs", [], ("0630/7.4.1", "G", "rbc")),
        ("etcs_groups.0.rbc", "C", ("0630/7.4.1", "G", "rbc")),
        ("rbcs.0.phone", "+46 1", ("0630/7.4.1", "A", "phone")),
        ("rbcs.0.nid_rbc", 16383, ("0630/7.4.1", "A", "nid_rbc")),
        ("etcs.radio_network", None, ("0630/7.5", "Test", "etcs.radio_network")),
        ("etcs.radio_network", "1234567", ("0630/7.5", "Test", "etcs.radio_network")),
        ("etcs.other_system", [], ("0630/7.6.2", "Test", "etcs.other_system")),
        ("etcs.other_system", ["L2"], ("0630/7.6.2", "Test", "etcs.other_system")),
        ("etcs.other_system", ["STM"], ("0630/7.6.2", "Test", "etcs.other_system")),
        ("etcs.national_values", None, ("0630/7.2", "Test", "etcs.national_values")),
        ("etcs.national_values.V_X", 1, ("0630/7.2", "Test", "etcs.national_values.V_X")),
        ("etcs.national_values.V_NVREL", 121, ("0630/7.2", "Test", "etcs.national_values.V_NVREL")),
    ],
)
def test_a_bad_setting_is_reported_at_the_group_and_at_its_source(path, value, source):
    data = scene(group("G", "5+000", role("RE", "rising"), role("Workshop", "rising")))
    changed(data, path, value)
    assert source in remarks(data)
    assert any(field.startswith("roles.") for _, field in refused(data, "G"))


def workshop(version, **values):
    data = scene(group("G", "5+000", role("Workshop", "rising")), version=version)
    return changed(data, "etcs.national_values", values)


def test_national_values_lie_over_the_defaults():
    common = (
        "V_NVALLOWOVTRP=0 V_NVSUPOVTRP=6 D_NVOVTRP=200 T_NVOVTRP=60 D_NVPOTRP=200 M_NVCONTACT=2 "
        "T_NVCONTACT=255 M_NVDERUN=1 D_NVSTFF=32767 Q_NVDRIVER_ADHES=0"
    )
    assert sent(workshop("2.1", V_NVSHUNT=8), "G", "rising") == [
        "P3 Q_SCALE=1 D_VALIDNV=32767 NID_C=999 N_ITER=0 V_NVSHUNT=8 V_NVSTFF=8 V_NVONSIGHT=6 "
        "V_NVLIMSUPERV=20 V_NVUNFIT=20 V_NVREL=8 D_NVROLL=2 Q_NVSBTSMPERM=1 Q_NVEMRRLS=0 "
        f"Q_NVGUIPERM=0 Q_NVSBFBPERM=0 Q_NVINHSMICPERM=0 {common} A_NVMAXREDADH1=20 "
        "A_NVMAXREDADH2=14 A_NVMAXREDADH3=14 Q_NVLOCACC=12 M_NVAVADH=0 M_NVEBCL=9 Q_NVKINT=0"
    ]
    assert sent(workshop("1.0", V_NVSHUNT=8), "G", "rising") == [
        "P3 Q_SCALE=1 D_VALIDNV=0 N_ITER=1 NID_C=999 V_NVSHUNT=8 V_NVSTFF=8 V_NVONSIGHT=6 "
        f"V_NVUNFIT=20 V_NVREL=8 D_NVROLL=2 Q_NVSBTSMPERM=1 Q_NVEMRRLS=0 {common}"
    ]


@pytest.mark.parametrize(("version", "number"), [("1.1", 203), ("2.1", 3)])
def test_a_braking_factor_holds_for_all_trains(version, number):
    packet = one(workshop(version, M_NVKVINT=30), "G", "rising", number)
    assert packet.values("Q_NVKVINTSET") == [0, 1]
    assert packet.values("M_NVKVINT") == [30, 30, 30]
    assert (packet.values("M_NVKRINT"), packet.values("M_NVKTINT")) == ([18], [22])


def test_a_national_value_that_the_version_lacks_is_refused():
    assert refused(workshop("1.0", M_NVEBCL=5), "G") == [("0630/7.2", "roles.0")]
    assert refused(workshop("1.1", Q_NVLOCACC=5), "G") == [("0630/7.2", "roles.0")]
    assert [len(default_national_values(v)) for v in ("1.0", "1.1", "2.0")] == [18, 29, 31]


def test_the_table_of_roles_covers_the_plan():
    assert set(ROLES) == set(RoleName.__args__)
    assert {key for kind in ROLES.values() for key in kind.keys} == {*Role.model_fields} - {"role"}


def changed_groups(path, value):
    before = derive(plan_of(hillared()))
    after = derive(plan_of(changed(hillared(), path, value)))
    assert before.findings == after.findings == ()
    pairs = zip(before.etcs, after.etcs, strict=True)
    return {old.group.label for old, new in pairs if old.emissions != new.emissions}


def test_a_change_reaches_every_telegram_that_depends_on_it():
    assert changed_groups("etcs_groups.4.km", "23+300") == {"LTA in"}
    assert changed_groups("etcs_groups.4.nid_bg", 205) == {"aTAF", "LTO in"}
    assert changed_groups("etcs_groups.5.km", "22+700") == {"LTA in", "LTA ut"}
    assert changed_groups("rbcs.1.phone", "00469") == {"BBG", "Pos 31"}
    everyone = {each["name"] for each in hillared()["etcs_groups"]}
    assert changed_groups("rbcs.0.phone", "00469") == everyone - {"Pos 31"}


@pytest.mark.parametrize("name", ["Pos", "RT", "Extra"])
def test_a_role_for_both_directions_may_say_which_is_inbound(name):
    plain, told = (scene(group("G", "5+000", role(name, way))) for way in (None, "falling"))
    assert sent(told, "G", "rising") == sent(plain, "G", "rising")
    assert remarks(told) == remarks(told, Severity.WARNING) == []


@pytest.mark.parametrize(("key", "value"), [("border", "G"), ("ack_seconds", 12)])
def test_a_spare_border_or_time_is_only_a_warning(key, value):
    data = scene(group("G", "5+000", role("Pos", **{key: value})))
    assert sent(data, "G", "rising") == [OPEN, STAY_E2]
    assert remarks(data, Severity.WARNING) == [("0630/7.6.1", "G", f"roles.0.{key}")]
