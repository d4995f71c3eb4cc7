import pytest

from telegrams.derive.design import derive
from tests.plans import changed, hillared, plan_of
from tests.telegrams.rules.etcs.cases import (
    design_of,
    dropped,
    edited,
    exempelby,
    found,
    judged,
    national,
    rewritten,
    sends,
)

DEMO = design_of(exempelby())
STOP = "P132 Q_DIR=0 Q_ASPECT=0"


def at_board(km, version="2.1"):
    """The board stands at 26+000."""
    return changed(edited(hillared(), "Pos 101", km=km), "etcs.version", version)


def signal(km, approach="shunting route", **keys):
    data = hillared()
    point = {"place": "Hil", "name": "55", "track": "E", "km": km, "direction": "rising"}
    data["signal_points"].append(point | {"protection": {"approach": approach}} | keys)
    return data


def by_hand(label, *packets):
    return edited(hillared(), label, packets=list(packets))


def yard(only="Proceed", **values):
    return rewritten(DEMO, "PSA LTO yard", 12, only, **values)


test_shunting = judged(
    ("0630/7.11:switchable", by_hand("LTO in", STOP), by_hand("Pos 31", STOP), "error"),
    (
        "0630/7.11:switchable",
        DEMO,
        rewritten(DEMO, "SH limit", 132, only="default", Q_ASPECT=1),
        "error",
    ),
    ("0630/7.12", by_hand("LTO in", STOP, "P135 Q_DIR=0"), by_hand("LTO in", STOP), "error"),
    ("0630/7.12", national(sends(STOP, version="1.0")), dropped(DEMO, "SH limit", 135), "error"),
)

test_boards = judged(
    ("0630/7.13", at_board("25+993"), at_board("25+992.9"), "error"),
    ("0630/7.13", at_board("25+996"), at_board("25+996.1"), "error"),
    ("0630/7.13", at_board("26+000"), at_board("26+000.1"), "error"),
    ("0630/7.13", at_board("25+000", "1.1"), at_board("25+000"), "error"),
    ("0630/7.13", DEMO, dropped(DEMO, "Pos Exb 102", 137), "error"),
    (
        "0630/7.13",
        by_hand("Pos 101", "P137 Q_DIR=1 Q_SRSTOP=0"),
        by_hand("Pos 101", "P137 Q_DIR=1 Q_SRSTOP=1"),
        "error",
    ),
    ("0630/7.13", signal("12+500"), signal("27+000"), "error"),
    ("0630/7.13", signal("12+500", "FS 40"), signal("27+000", "Kör 80"), "error"),
    ("0630/7.13", signal("27+000", kind="dwarf"), signal("12+500", kind="board"), "error"),
    ("0630/7.13:board", DEMO, by_hand("Pos 101", "P137 Q_DIR=0 Q_SRSTOP=0"), "warning"),
)

test_psa = judged(
    ("0630/8.1.2.2:authority", DEMO, yard(T_ENDTIMER=1023), "error"),
    ("0630/8.1.2.2:authority", DEMO, yard("default", V_MAIN=8), "error"),
)


def test_a_board_without_a_group_is_the_object_of_the_finding():
    [finding] = found(at_board("25+000"), "0630/7.13")
    assert (finding.object, finding.field, finding.waivable) == ("Exe 101", "km", True)


@pytest.mark.parametrize(
    ("keys", "stops"),
    [
        ({"protection": {"approach": "FS 40"}}, True),
        ({}, True),
        ({"protection": {"approach": "Kör 80"}}, False),
        ({"kind": "main signal"}, False),
    ],
)
def test_a_group_at_the_border_stops_at_its_signal_point_unless_that_is_no_board(keys, stops):
    data = hillared()
    point = {"place": "Exe", "name": "9", "track": "E", "km": "23+400", "direction": "rising"}
    data["signal_points"].append(point | keys)
    [coding] = (each for each in derive(plan_of(data)).etcs if each.group.label == "LTO in")
    sent = {packet.number for each in coding.emissions for packet in each.telegram.packets}
    assert (137 in sent) == stops
