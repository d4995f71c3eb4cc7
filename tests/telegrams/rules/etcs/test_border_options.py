"""Switchable borders, barriers to shunting, straddled boards, handovers and renewed covers."""

import pytest

from telegrams.findings import Severity
from tests.plans import changed, findings
from tests.simulation import driven, said
from tests.simulation import found as failed
from tests.telegrams.derive.etcs.scenes import group, leg, numbers, one, refused, role, scene
from tests.telegrams.rules.etcs.cases import edited, exempelby, found, p42, verdict

OFF, ON = "No route over the border", "Route over the border"
POS = role("Pos")


def errors(data):
    return [(each.rule, each.object) for each in findings(data) if each.severity is Severity.ERROR]


def with_role(data, name, **keys):
    next(each for each in data["etcs_groups"] if each["name"] == name)["roles"][0].update(keys)
    return data


def switched(*names, data=None):
    data = data or exempelby()
    for name in names:
        edited(with_role(data, name, switchable=True), name, coder="Stlv Exb")
    return data


@pytest.mark.parametrize(
    ("name", "way"),
    [("LTA in", "rising"), ("LTO in", "rising"), ("LTA ut", "falling"), ("LTO ut", "falling")],
)
def test_a_switchable_group_sends_packet_41_only_with_a_route_over_the_border(name, way):
    data = switched(name)
    assert one(data, name, way, 41, ON) == one(exempelby(), name, way, 41)
    assert numbers(data, name, way, OFF) == []
    assert numbers(data, name, way, "default") == [254]
    assert 41 not in numbers(data, name, way)
    assert errors(data) == []
    assert [each.object for each in found(data, "0630/6:condition")] == [name]
    assert verdict(exempelby(), "0630/6:condition") == ""


def test_an_input_makes_it_switchable_and_a_coder_with_inputs_needs_one():
    wired = {"coder": "K11", "channel": 2}
    data = edited(with_role(exempelby(), "LTA in", input=2), "LTA in", **wired)
    assert numbers(data, "LTA in", "rising", ON) == [41]
    assert numbers(data, "LTA in", "rising", "error1") == [254]
    assert errors(data) == []
    lacking = edited(switched("LTA in"), "LTA in", **wired)
    assert refused(lacking, "LTA in") == [("0630/7.3.1", "roles.0.input")]
    unwired = with_role(exempelby(), "LTA in", switchable=True)
    assert ("0630/6", "coder") in refused(unwired, "LTA in")


def test_a_fixed_announcement_overrules_a_switchable_order():
    assert verdict(switched("LTO in"), "0630/6:announced") == "warning"
    assert verdict(switched("LTO in", "LTA in"), "0630/6:announced") == ""


def test_a_switched_order_may_not_contradict_a_fixed_packet_46():
    data = scene(
        group("G", "1+000", role("LTO_stm/e1", "rising", switchable=True), POS, coder="IL")
    )
    assert refused(data, "G") == [("026/8.4.1.4:roles", "roles.0")]


def leaving(*between, version="2.1", **sections):
    announces = role("LTA_stm/e1", "falling", border="LTO", switchable=True)
    return scene(
        group("LTA", "1+000", announces, POS, coder="IL"),
        *between,
        group("LTO", "3+000", role("LTO_stm/e1", "falling")),
        version=version,
        **sections,
    )


def test_in_version_1_packet_46_gives_way_to_a_switched_41():
    data = leaving(version="1.1")
    assert [numbers(data, "LTA", "rising", state) for state in ("fixed", OFF, ON)] == [
        [42],
        [46],
        [41],
    ]


def test_only_a_position_group_past_the_last_points_repeats_a_switched_announcement():
    turning = {"name": "Off", "legs": [leg("E", "0+500", "2+000"), leg("N", "2+000", "2+500")]}
    data = leaving(group("Early", "1+500", POS), group("Late", "2+500", POS), routes=[turning])
    assert 41 not in numbers(data, "Early", "rising")
    assert one(data, "Late", "rising", 41).value("D_LEVELTR") == 500
    assert [each.object for each in found(data, "0630/7.3.2:position")] == ["Early"]


@pytest.mark.parametrize("name", ["LTO in", "LTO ut"])
def test_shunting_is_stopped_both_ways_at_a_system_border(name):
    data = with_role(exempelby(), name, stop_shunting=True, stop_shunting_inbound=True)
    for way in ("rising", "falling"):
        assert one(data, name, way, 132).value("Q_ASPECT") == 0
        assert 135 in numbers(data, name, way)
    assert errors(data) == []


def test_a_fixed_stop_by_hand_is_allowed_only_at_a_system_border():
    barrier = ["P132 Q_DIR=1 Q_ASPECT=0", "P135 Q_DIR=1"]
    for name, expected in (("LTO in", ""), ("Pos 47", "error")):
        data = edited(exempelby(), name, packets=barrier)
        assert verdict(data, "0630/7.11:switchable") == expected


@pytest.mark.parametrize(
    ("km", "keys", "guards"),
    [
        ("0+998.5", {}, True),
        ("1+001.5", {"direction": "falling"}, True),
        ("0+997", {}, True),
        ("0+997", {"balises": 3}, True),
        ("0+998.5", {"direction": "falling"}, False),
        ("1+001.5", {}, False),
        ("0+998.5", {"balises": 1}, False),
        ("0+998.5", {"spacing": 12}, False),
    ],
)
def test_a_group_that_straddles_its_board_stops_trains_there(km, keys, guards):
    board = {"place": "Ex", "name": "1", "track": "E", "km": "1+000", "direction": "rising"}
    data = scene(group("G", km, POS, **keys), signal_points=[board])
    assert (137 in numbers(data, "G", "rising")) == guards
    assert 137 not in numbers(data, "G", "falling")
    assert verdict(data, "0630/7.13") == ("" if guards else "error")


def test_a_straddling_group_guards_the_limit_of_a_shunting_area():
    data = edited(exempelby(), "Pos Exb 102", km="48+988.5")
    assert verdict(data, "BV/balise-list:guard") == ""


@pytest.mark.parametrize(
    ("version", "severity"), [("1.0", "info"), ("1.1", "warning"), ("2.0", "")]
)
def test_a_version_without_packet_137_says_so_and_can_send_it(version, severity):
    data = changed(exempelby(), "etcs.version", version)
    assert verdict(data, "0630/7.13:version") == severity
    changed(data, "etcs.stop_in_sr", True)
    assert verdict(data, "0630/7.13:version") == ""
    assert one(data, "Pos Exb 101", "rising", 137).value("Q_SRSTOP") == 0


def test_a_border_group_that_is_a_position_group_calls_the_rbc_that_takes_over():
    data = exempelby()
    next(each for each in data["etcs_groups"] if each["name"] == "BBG")["roles"].append(POS)
    called = [one(data, "BBG", way, 42).value("NID_RBC") for way in ("rising", "falling")]
    assert called == [12, 11]
    assert findings(data) == findings(exempelby())


def test_a_call_by_hand_at_a_handover_must_name_the_rbc_that_takes_over():
    for rbc, expected in ((12, ""), (11, "error")):
        data = exempelby()
        call = p42(rbc=rbc, phone=f"0046000000{rbc}", nid_c=data["etcs"]["nid_c"])
        assert verdict(edited(data, "BBG", packets=[call]), "0630/7.10:session") == expected


def covered(start, end, renewing):
    days = {"first_day": "2027-03-01", "last_day": "2027-09-30"}
    cover = {"name": "Line", "code": 9, "legs": [leg("E", start, end)], "renew_at": [renewing]}
    return exempelby() | {"covers": [cover | days]}


def test_a_renewing_group_may_not_order_the_level_of_a_line_that_is_not_in_service():
    rule = "0630/9.2:renewal"
    assert [each.object for each in found(covered("39+800", "59+000", "Pos 50"), rule)] == [
        "Pos 50"
    ]
    assert verdict(edited(covered("39+800", "59+000", "Pos 50"), "Pos 50", roles=[]), rule) == ""
    assert verdict(covered("46+500", "48+500", "Pos 47"), rule) == ""
    assert verdict(covered("39+800", "45+000", "Extra"), rule) == "error"


def test_a_train_runs_over_a_switchable_border_by_its_code_files():
    data = switched("LTA in", "LTO in", "LTA ut", "LTO ut")
    assert errors(data) == []
    for route, start, end in (("Into E2", "NTC", "L2"), ("Out of E2", "L2", "NTC")):
        run = driven(data, route, level=start)
        assert (run.result, run.level, failed(run)) == ("completed", end, [])
    cut_off = driven(data, "Into E2", cut_off=("Stlv Exb",))
    assert "only packet 46 switches it to L2" in said(cut_off, "BV/level")
