"""Distances, acknowledgement, and what groups get from lying near a border or a board."""

import pytest

from telegrams.findings import Severity
from tests.plans import changed
from tests.telegrams.derive.etcs.scenes import (
    group,
    leg,
    numbers,
    one,
    refused,
    remarks,
    role,
    scene,
)

ENTRY = role("LTO_e2/3", "rising")
BORDER_FAULT = [("0630/7.3.1", "roles.0.border")]


def announced(start="4+000", border="5+500", *more, **keys):
    lta = group("LTA", start, role("LTA_e2/3", "rising", border="In", **keys))
    return scene(lta, group("In", border, ENTRY), *more)


def order(data):
    packet = one(data, "LTA", "rising", 41)
    return packet.value("Q_SCALE"), packet.value("D_LEVELTR"), packet.value("L_ACKLEVELTR")


def test_the_distance_follows_irregular_kilometres_and_is_rounded_down():
    data = changed(announced(border="5+500.9"), "lines.0.irregular_km", {"4": 980})
    assert order(data) == (1, 1480, 300)


def test_a_distance_is_never_taken_for_now():
    assert order(announced("0+000", "32+766")) == (1, 32766, 300)
    assert order(announced("0+000", "32+767", ack_seconds=12.1)) == (2, 3276, 31)
    assert refused(announced("0+000", "327+670"), "LTA") == BORDER_FAULT


@pytest.mark.parametrize(
    ("speeds", "length"),
    [
        ([["0+000", 160]], 534),
        ([["0+000", 180], ["5+000", 90]], 300),
        ([["0+000", 180], ["5+300", 90]], 600),
        ([["0+000", 90], ["5+400", 180], ["5+500", 270]], 600),
    ],
)
def test_acknowledgement_takes_the_highest_speed_within_its_length(speeds, length):
    assert order(changed(announced(), "tracks.0.speeds", speeds))[2] == length


@pytest.mark.parametrize("seconds", [-1, 0, 8, 24.999, 25])
def test_the_time_to_acknowledge_is_between_8_and_25_s(seconds):
    assert refused(announced(ack_seconds=seconds), "LTA") == [("0630/7.3.1", "roles.0.ack_seconds")]
    assert order(announced(ack_seconds=8.001))[2] == 201
    assert order(announced(ack_seconds=24.96))[2] == 624


def test_an_announcement_needs_line_speeds_and_a_border_ahead():
    slow = changed(announced(), "tracks.0.speeds", [["4+001", 90]])
    assert refused(slow, "LTA") == [("0630/7.3.1", "roles.0")]
    assert refused(announced("5+501"), "LTA") == BORDER_FAULT
    assert refused(announced("5+500"), "LTA") == BORDER_FAULT
    turned = changed(announced(), "etcs_groups.1.roles.0.inbound", "falling")
    assert refused(turned, "LTA") == BORDER_FAULT


def on_another_track(*routes):
    data = changed(announced(), "etcs_groups.1.track", "N")
    return data | {"routes": [{"name": f"R{n}", "legs": legs} for n, legs in enumerate(routes)]}


def test_another_track_is_reached_only_along_a_route():
    joined = [leg("E", "3+000", "5+000"), leg("N", "5+000", "6+000")]
    back = [leg("N", "6+000", "5+000"), leg("E", "5+000", "3+000")]
    assert (
        order(on_another_track(joined)) == order(on_another_track(back, joined)) == (1, 1500, 300)
    )
    assert refused(on_another_track(), "LTA") == BORDER_FAULT
    gap = [leg("E", "3+000", "4+900"), leg("N", "5+000", "6+000")]
    assert refused(on_another_track(gap), "LTA") == BORDER_FAULT


def test_every_way_to_the_border_must_have_the_announced_length():
    joined = [leg("E", "3+000", "5+000"), leg("N", "5+000", "6+000")]
    earlier = [leg("E", "3+000", "4+500"), leg("N", "4+500", "6+000")]
    data = on_another_track(joined, earlier)
    assert order(data) == (1, 1500, 300)
    data["tracks"][1] |= {"from": "4+500", "to": "6+000", "length": 1530}
    assert refused(data, "LTA") == BORDER_FAULT


def test_a_route_may_lead_onto_a_line_that_counts_the_other_way():
    data = on_another_track([leg("E", "3+000", "4+400"), leg("N", "6+000", "5+000")])
    data["lines"].append({"name": "Other"})
    changed(data, "tracks.1.line", "Other")
    assert refused(data, "LTA") == BORDER_FAULT
    assert order(changed(data, "etcs_groups.1.roles.0.inbound", "falling")) == (1, 900, 300)


def with_exit(start, *more):
    return announced(start, "5+500", group("Out", "5+550", role("LTO_stm/e1", "rising")), *more)


def test_the_lta_closes_only_beyond_the_longest_train_and_6_s():
    # 750 m and 6 s at 25 m/s
    assert one(with_exit("4+650"), "LTA", "falling", 42).value("Q_RBC") == 0
    assert numbers(with_exit("4+650.001"), "LTA", "falling") == [46]
    unknown = changed(with_exit("1+000"), "etcs.max_train_length", None)
    assert numbers(unknown, "LTA", "falling") == [46]
    assert remarks(unknown, Severity.WARNING) == [("0630/7.4.2", "LTA", "roles.0")]


def test_the_exit_of_another_border_does_not_count():
    assert numbers(with_exit("1+000", group("Next", "5+560", ENTRY)), "LTA", "falling") == [46]


def test_without_an_ataf_the_nearest_group_sends_the_national_values():
    data = announced("4+000", "5+500", group("Near", "5+000"))
    assert (numbers(data, "Near", "rising"), numbers(data, "Near", "falling")) == ([3], [])
    assert 3 not in numbers(data, "LTA", "rising")
    taf = group("TAF", "4+500", role("aTAF", "rising", border="In"))
    assert numbers(announced("4+000", "5+500", group("Near", "5+000"), taf), "Near", "rising") == []
    assert refused(changed(data, "etcs.national_values", None), "Near") == [("0630/7.2", "km")]


def test_each_way_to_the_border_gets_the_national_values():
    data = on_another_track([leg("E", "3+000", "5+000"), leg("N", "5+000", "6+000")])
    data["etcs_groups"].append(group("Side", "4+200", track="N", nid_bg=9))
    assert 3 in numbers(data, "LTA", "rising")
    assert numbers(data, "Side", "rising") == [3]
    lone = scene(group("In", "5+000", ENTRY))
    assert remarks(lone, Severity.WARNING) == [("0630/7.2", "In", "roles.0")]


def leaving(version="2.1"):
    return scene(
        group("Beyond", "0+500", role("Pos")),
        group("Out", "1+000", role("LTO_stm/e1", "rising")),
        group("Between", "1+400", role("Pos"), direction="falling"),
        group("Second", "2+000", role("LTA_stm/e1", "rising", border="Out")),
        group("First", "3+000", role("LTA_stm/e1", "rising", border="Out", ack_seconds=10)),
        group("Before", "4+000", role("Pos")),
        version=version,
    )


def test_a_position_group_after_the_first_announcement_repeats_it():
    packet = one(leaving(), "Between", "falling", 41)
    assert (packet.value("D_LEVELTR"), packet.values("L_ACKLEVELTR")) == (400, [250])
    assert numbers(leaving(), "Between", "falling") == [41, 42, 46]
    for name, direction in [("Between", "rising"), ("Before", "falling"), ("Beyond", "falling")]:
        assert numbers(leaving(), name, direction) == [42, 46]


def test_version_1_sends_no_conditional_order_beside_an_announcement():
    assert numbers(leaving("1.1"), "Between", "falling") == [41, 42]
    assert numbers(leaving("1.1"), "Between", "rising") == [42, 46]


def at_board(km, direction="rising", version="2.1", **keys):
    point = {"place": "Exe", "name": "1", "track": "E", "km": "5+010", "direction": direction}
    return scene(group("G", km), version=version, signal_points=[point | keys])


@pytest.mark.parametrize(
    ("before", "stops"),
    [(-5, False), (0, True), (3.999, False), (4, True), (7, True), (7.001, False)],
)
def test_a_group_at_a_board_stops_staff_responsible(before, stops):
    for direction, back, step in [("rising", "falling", -1), ("falling", "rising", 1)]:
        data = at_board(f"5+{10 + step * before:.3f}", direction)
        assert numbers(data, "G", direction) == [137] * stops
        assert numbers(data, "G", back) == []
    assert one(at_board("5+010"), "G", "rising", 137).value("Q_SRSTOP") == 0


def test_there_is_no_137_at_an_atc_signal_in_baseline_2_or_abroad():
    main = {"type": "HS", "place": "Exe", "name": "1", "track": "E", "km": "5+010"}
    for data in (
        at_board("5+010", protection={"approach": "Kör 40"}),
        at_board("5+010") | {"atc_groups": [main | {"direction": "rising"}]},
        at_board("5+010", version="1.1"),
        at_board("5+010") | {"national_rules": False},
    ):
        assert numbers(data, "G", "rising") == []


def test_a_137_entered_by_hand_is_not_repeated():
    data = changed(at_board("5+010"), "etcs_groups.0.packets", ["P137 Q_DIR=2 Q_SRSTOP=0"])
    assert numbers(data, "G", "rising") == [137]
    changed(data, "etcs_groups.0.packets", ["P137 Q_DIR=0 Q_SRSTOP=0"])
    assert numbers(data, "G", "rising") == numbers(data, "G", "falling") == [137]


def test_a_position_group_makes_a_board_of_a_point_that_is_approached_on_signals():
    data = at_board("5+005", protection={"approach": "Kör 80"})
    changed(data, "etcs_groups.0.roles", [role("Pos")])
    assert numbers(data, "G", "rising") == [42, 46, 137]


def resetting(km, track="E", leaves_at=None, **keys):
    """The border is at 5+500 and 5+550. Track N turns off at `leaves_at`."""
    data = with_exit("4+000", group("LTD", km, role("LTD", **keys), track=track))
    if leaves_at:
        data["routes"] = [
            {"name": "R", "legs": [leg("E", "3+000", leaves_at), leg("N", leaves_at, km)]}
        ]
    return data


@pytest.mark.parametrize(
    ("data", "level"),
    [
        (resetting("4+500"), 1),
        (resetting("6+000"), 3),
        (resetting("7+000", "N", "5+000"), 1),
        (resetting("7+000", "N", "6+000"), 3),
        (resetting("7+000", "N", border="In"), 1),
        (resetting("7+000", "N", border="Out"), 3),
        (resetting("7+000", "N"), None),
        (resetting("5+520"), None),
    ],
)
def test_an_ltd_orders_the_level_of_its_side_of_the_border(data, level):
    if level is None:
        assert refused(data, "LTD") == [("0630/7.3.5", "roles.0.level")]
    for direction in ("rising", "falling") if level else ():
        packet = one(data, "LTD", direction, 41)
        assert (packet.value("D_LEVELTR"), list(packet.values("M_LEVELTR"))) == (32767, [level])
