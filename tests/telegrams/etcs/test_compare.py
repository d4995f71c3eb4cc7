from hypothesis import given
from hypothesis import strategies as st

from telegrams.etcs.compare import compare
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import parse_packet

STOP, GO, BACK = "P137 Q_DIR=1 Q_SRSTOP=0", "P137 Q_DIR=1 Q_SRSTOP=1", "P137 Q_DIR=0 Q_SRSTOP=0"
NETWORK = "P45 Q_DIR=1 NID_MN=24021"
LEVEL = "P46 Q_DIR=1 M_LEVELTR=3 N_ITER=0"
LEVELS = "P46 Q_DIR=1 M_LEVELTR=3 N_ITER=1 M_LEVELTR=1 NID_NTC=22"


def telegram(*texts, nid_bg=7):
    header = Header("2.1", 0, 1, 0, 255, 426, nid_bg, 1)
    return Telegram(header, tuple(parse_packet(text, "2.1") for text in texts))


def changes(before, after):
    return [
        (pair.field.name, pair.before and pair.before.raw, pair.after and pair.after.raw)
        for section in compare(before, after).sections
        for pair in section.fields
        if pair.changed
    ]


def test_only_the_variables_that_differ_are_marked():
    before, after = telegram(NETWORK, STOP), telegram(NETWORK, GO, nid_bg=8)
    assert changes(before, after) == [("NID_BG", 7, 8), ("Q_SRSTOP", 0, 1)]


def test_a_new_element_is_added_and_the_counts_change():
    assert changes(telegram(LEVEL), telegram(LEVELS)) == [
        ("L_PACKET", 31, 42),
        ("N_ITER", 0, 1),
        ("M_LEVELTR", None, 1),
        ("NID_NTC", None, 22),
    ]


def test_the_same_raw_distance_under_a_new_scale_has_changed():
    before, after = (telegram(f"P16 Q_DIR=1 Q_SCALE={scale} L_SECTION=50") for scale in (1, 2))
    assert changes(before, after) == [("Q_SCALE", 1, 2), ("L_SECTION", 50, 50)]


def test_a_packet_is_held_against_the_one_for_its_own_direction():
    _, removed, changed, _ = compare(telegram(BACK, STOP), telegram(GO)).sections
    assert removed.removed
    assert [pair.field.name for pair in changed.fields if pair.changed] == ["Q_SRSTOP"]


def test_either_side_may_be_missing():
    assert [each.added for each in compare(None, telegram(STOP)).sections] == [True] * 3
    assert [each.removed for each in compare(telegram(STOP), None).sections] == [True] * 3
    assert not compare(None, None).changed


packets = st.lists(st.sampled_from([STOP, GO, BACK, NETWORK, LEVEL, LEVELS]), max_size=4)


@given(packets, packets)
def test_nothing_is_left_out_and_any_difference_shows(old, new):
    comparison = compare(telegram(*old), telegram(*new))
    pairs = [pair for section in comparison.sections for pair in section.fields]
    assert tuple((p.before.name, p.before.raw) for p in pairs if p.before) == telegram(*old).fields
    assert tuple((p.after.name, p.after.raw) for p in pairs if p.after) == telegram(*new).fields
    assert comparison.changed == (old != new)
