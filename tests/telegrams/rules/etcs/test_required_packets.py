"""Takes one packet at a time out of derived telegrams. The table is TDOK 2013:0630's own."""

import pytest

from tests.plans import hillared
from tests.telegrams.rules.etcs.cases import (
    L2,
    STM,
    design_of,
    dropped,
    exempelby,
    found,
    judged,
    national,
    p41,
    p42,
    p46,
    sends,
)

DEMO = design_of(exempelby())

OWED = [
    ("0630/7.2:group", 3, "aTAF", "Workshop", "PSA RE harbour"),
    ("0630/7.3.1:group", 41, "LTA in"),
    ("0630/7.3.2:group", 41, "LTA ut"),
    ("0630/7.3.3:group", 41, "LTO in"),
    ("0630/7.3.4:group", 41, "LTO ut"),
    ("0630/7.3.5:group", 41, "LTD"),
    (
        "0630/7.4.1:group",
        42,
        "Pos 47",
        "RE",
        "LTA in",
        "aTAF",
        "cTAF",
        "LTO in",
        "LTO ut",
        "LTA ut",
    ),
    ("0630/7.4.2:group", 42, "RE", "RT"),
    ("0630/7.5:group", 45, "RE"),
    ("0630/7.6.1:group", 46, "LTO ut", "LTA ut", "Pos 47"),
    ("0630/7.6.2:group", 46, "RE", "RT", "Extra", "LTA in", "LTO in", "aTAF", "cTAF"),
    ("0630/7.10:group", 131, "BBG"),
    ("0630/7.11:group", 132, "SH limit", "LTO in"),
    ("0630/8.1.1", 42, "PSA RE yard"),
    *[("0630/8.1.2.1", number, "PSA LTO harbour") for number in (41, 42, 46)],
    *[("0630/8.1.2.2:group", number, "PSA LTO yard") for number in (41, 42, 46)],
    *[("0630/8.1.2.2:authority", number, "PSA LTO yard") for number in (5, 12, 21, 27)],
]


@pytest.mark.parametrize(
    ("rule", "number", "label"),
    [(rule, number, label) for rule, number, *labels in OWED for label in labels],
)
def test_a_role_without_its_packet(rule, number, label):
    assert not found(DEMO, rule)
    findings = found(dropped(DEMO, label, number), rule)
    assert {(each.severity, each.object) for each in findings} == {("error", label)}


def by_hand(*packets):
    return national(sends(*packets))


ORDER = p41(L2, STM)

test_groups_without_roles = judged(
    ("0630/7.4.1:empty", hillared(), by_hand(), "warning"),
    ("0630/7.4.1:group", by_hand(ORDER, p42()), by_hand(ORDER), "warning"),
    ("0630/7.6.2:group", by_hand(ORDER, p46(STM, q_dir=0)), by_hand(ORDER, p42()), "warning"),
    (
        "0630/7.6.2:group",
        by_hand(p42(0, q_dir=2), p46(STM, q_dir=2)),
        by_hand(p42(0, q_dir=2)),
        "warning",
    ),
)
