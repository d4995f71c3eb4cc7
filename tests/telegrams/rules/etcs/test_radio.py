from tests.plans import changed, eurobalises, hillared
from tests.telegrams.rules.etcs.cases import (
    added,
    edited,
    found,
    judged,
    lacking,
    national,
    p42,
    sends,
)


def group(*packets, network=None, **keys):
    return national(sends(*packets, **keys), **({"radio_network": network} if network else {}))


def p131(rbc=2, phone="462", at=0, q_dir=1):
    return (
        f"P131 Q_DIR={q_dir} Q_SCALE=1 D_RBCTR={at} NID_C=999 NID_RBC={rbc} NID_RADIO={phone} "
        "Q_SLEEPSESSION=0"
    )


def closing_with_train(length):
    """LTA in lies 1530 m from LTO ut, and 6 s at 160 km/h is 266.7 m."""
    data = changed(hillared(), "etcs.max_train_length", length)
    return data if length and length < 1263.4 else added(data, "LTA in", p42(0, q_dir=0))


def two_areas(between):
    pos = {"roles": [{"role": "Pos"}]}
    return national(eurobalises(pos, between, pos | {"rbc": "B"}))


SWAPPED = {"role": "BBG", "rbc_rising": "RBC A", "rbc_falling": "RBC B"}
OPEN = group(p42())
NETWORK = "P45 Q_DIR=1 NID_MN=24021"

test_sessions = judged(
    ("0630/7.4.1:sleeping", OPEN, group(p42(sleep=1)), "error"),
    ("0630/7.4.2:sleeping", group(p42(0)), group(p42(0, sleep=1)), "error"),
    ("0630/7.4.1:rbc", OPEN, group(p42(phone="462")), "error"),
    ("0630/7.4.1:rbc", group(p42(rbc=2, phone="462")), group(p42(rbc=3)), "error"),
    ("0630/7.4.1:rbc", group(p42(), rbc="A"), group(p42(), rbc="B"), "error"),
    ("0630/7.4.1:rbc", group(p42(0, rbc=16383)), group(p42(rbc=16383)), "error"),
    ("0630/7.4.1:rbc", OPEN, group(p42(nid_c=998), rbc="A"), "error"),
    ("0630/7.4.1:rbc", OPEN, group(p42(nid_c=998)), "warning"),
    ("0630/7.4.1:rbc", OPEN, group(p42(phone="short")), "warning"),
    ("0630/7.4.1:identity", OPEN, changed(group(), "rbcs.1.nid_rbc", 1), "error"),
    ("0630/7.4.1:identity", OPEN, changed(group(), "rbcs.1.phone", "461"), "warning"),
    ("0630/7.4.2:distance", closing_with_train(1263), closing_with_train(1264), "error"),
    (
        "0630/7.5:network",
        group(NETWORK, network="24021"),
        group(NETWORK, network="24022"),
        "error",
    ),
    ("0630/7.5:network", hillared(), group(NETWORK), "warning"),
)

test_handovers = judged(
    ("0630/7.10:distance", group(p131()), group(p131(at=1)), "error"),
    ("0630/7.10:rbc", group(p131()), group(p131(phone="461")), "error"),
    ("0630/7.10:rbc", group(p131(), p131(1, "461", q_dir=0)), group(p131(q_dir=2)), "error"),
    ("0630/7.4.1:area", hillared(), edited(hillared(), "Pos 31", rbc="RBC A"), "error"),
    ("0630/7.4.1:area", hillared(), edited(hillared(), "BBG", roles=[SWAPPED]), "error"),
    ("0630/7.4.1:area", hillared(), lacking(hillared(), "BBG"), "error"),
    ("0630/7.4.1:area", two_areas({"packets": [p42(0, q_dir=2)]}), two_areas({}), "error"),
)


def test_a_group_with_the_wrong_rbc_is_not_also_taken_for_a_missing_border():
    data = edited(hillared(), "Pos 101", rbc="RBC B")
    assert [each.object for each in found(data, "0630/7.4.1:area")] == ["Pos 101"]
