import pytest

from telegrams.etcs.entry import (
    FieldEntry,
    ListEnd,
    Sheet,
    values_of,
    with_element,
    without_element,
)
from telegrams.etcs.packets import END, PACKETS
from telegrams.etcs.text import parse_packet
from telegrams.messages import Refusal

GRADIENTS = "P21 Q_DIR=1 Q_SCALE=1 D_GRADIENT=1200 Q_GDIR=1 G_A=5 N_ITER=0"


def opened(text):
    packet = parse_packet(text, "2.1")
    values = values_of(packet)
    return Sheet("2.1", packet.number, values), values


def entry(sheet, name):
    return next(line for line in sheet.lines if isinstance(line, FieldEntry) and line.name == name)


def lists(sheet):
    return [line for line in sheet.lines if isinstance(line, ListEnd)]


@pytest.mark.parametrize("version", PACKETS)
def test_a_new_packet_has_no_value_and_no_field_for_a_length_or_count(version):
    for number in PACKETS[version].keys() - {END}:
        sheet = Sheet(version, number, {})
        entries = [line for line in sheet.lines if isinstance(line, FieldEntry)]
        assert not {"NID_PACKET", "L_PACKET", "N_ITER", "L_TEXT"} & {e.name for e in entries}
        assert all(each.missing for each in entries if each.kind not in ("text", "bits"))
        with pytest.raises(Refusal):
            sheet.packet()


def test_a_new_scale_keeps_the_metres():
    sheet, values = opened(GRADIENTS)
    scale, distance = entry(sheet, "Q_SCALE").key + ":named", entry(sheet, "D_GRADIENT").key
    assert "D_GRADIENT=120 " in Sheet("2.1", 21, values | {scale: "2"}).text
    assert "D_GRADIENT=12000 " in Sheet("2.1", 21, values | {scale: "0"}).text
    uneven = Sheet("2.1", 21, values | {scale: "2", distance: "1205"})
    assert "1200 m and 1210 m" in str(entry(uneven, "D_GRADIENT").problem)
    assert not uneven.complete


def test_a_conditional_field_is_not_sent_while_hidden_and_comes_back_as_it_was():
    sheet, values = opened("P46 Q_DIR=1 M_LEVELTR=1 NID_NTC=22 N_ITER=0")
    hidden = Sheet("2.1", 46, values | {entry(sheet, "M_LEVELTR").key + ":named": "3"})
    assert hidden.text == "P46 Q_DIR=1 M_LEVELTR=3 N_ITER=0"
    assert (sheet.bits, hidden.bits) == (39, 31)
    assert hidden.dormant == {entry(sheet, "NID_NTC").key: "22"}


def test_elements_are_inserted_empty_and_removed_with_their_values():
    sheet, values = opened(GRADIENTS)
    key = lists(sheet)[0].key
    values = with_element(values, key, before="1")
    assert Sheet("2.1", 21, values).text.endswith("G_A=? N_ITER=1 D_GRADIENT=1200 Q_GDIR=1 G_A=5")
    assert Sheet("2.1", 21, without_element(values, key, "2")).text == GRADIENTS
    assert Sheet("2.1", 21, without_element(values, key, "1")).dormant == {}


def test_a_list_is_full_at_31_and_is_never_cut():
    sheet, values = opened("P49 Q_DIR=1 N_ITER=31" + " Q_NEWCOUNTRY=0 NID_BG=1" * 31)
    [end] = lists(sheet)
    assert end.full
    last = {k.replace("-31.", "-32."): value for k, value in values.items() if "-31." in k}
    with pytest.raises(Refusal, match="N_ITER"):
        Sheet("2.1", 49, with_element(values, end.key) | last).packet()


def test_spare_and_barred_values_are_refused_at_their_field():
    sheet, values = opened("P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG=1")
    group = entry(sheet, "NID_BG")
    assert group.named == {}
    bad = Sheet("2.1", 90, values | {group.key: "16383", entry(sheet, "Q_DIR").key + ":named": "3"})
    assert "only packet 5" in str(entry(bad, "NID_BG").problem)
    assert "not one of the choices" in str(entry(bad, "Q_DIR").problem)
    sheet, values = opened("P66 Q_DIR=1 NID_TSR=1")
    bad = Sheet("2.1", 66, values | {entry(sheet, "NID_TSR").key: "200"})
    assert "0–126, 255" in str(entry(bad, "NID_TSR").problem)
