"""Temporary speed restrictions.

The default train brakes from 90 to 40 km/h in 4 s × 25 m/s + (25² − 11.1²) / 1.8 = 379 m. With
100 m for the driver, 5 % and 27.5 m to its front, a group must lie 531 m before the restriction.
"""

import os
import random

import pytest

from telegrams.derive.etcs.broadcast import broadcast
from telegrams.derive.etcs.restrictions import identities
from telegrams.network.editing.splitting import split_track
from telegrams.network.typed_routes import stretch_of
from telegrams.network.walking import ways
from telegrams.plan.km import Km
from telegrams.rules.engine import check
from tests.layouts import points, track
from tests.plans import changed, findings, plan_of
from tests.simulation import driven, speed_at
from tests.telegrams.derive.etcs.scenes import exempelby, group, leg, role, scene
from tests.telegrams.rules.etcs.cases import design_of, dropped, found, p65, verdict

DAYS = {"first_day": "2027-05-03", "last_day": "2027-05-28"}
FLAT = {"speeds": [["0+000", 90]], "gradients": [["0+000", 0]]}


def slow(start="5+000", end="5+300", name="Slow", **keys):
    return {"name": name, "speed": 40} | leg("E", start, end) | DAYS | keys


def pos(km, on="E", **keys):
    return group(f"{on} {km}", km, role("Pos"), track=on, **keys)


def line(*groups, restriction=None, **sections):
    return scene(*groups, speed_restrictions=[restriction or slow(direction="rising")], **sections)


def told(data):
    """By group and Q_DIR, the start and length of each derived packet 65."""
    return {
        (coding.group.label, packet.q_dir): (packet.value("D_TSR"), packet.value("L_TSR"))
        for coding in design_of(data).etcs
        for emission in coding.emissions[:1]
        for packet, origin in zip(emission.telegram.packets, emission.origins, strict=True)
        if packet.number == 65 and origin.clause
    }


def refusals(data):
    return [(each.field, str(each.message)) for each in found(data, "BV/restriction")]


def test_the_last_group_with_room_and_all_after_it_send_it_in_each_direction():
    places = ("3+000", "4+000", "4+800", "5+100", "6+000", "7+000")
    data = line(*map(pos, places), restriction=slow())
    assert told(data) == {
        ("E 4+000", 1): (1000, 300),
        ("E 4+800", 1): (200, 300),
        ("E 5+100", 1): (0, 200),
        ("E 5+100", 0): (0, 100),
        ("E 6+000", 0): (700, 300),
    }
    assert [(each.rule, each.severity) for each in findings(data) if each.object == "Slow"] == [
        ("BV/restriction:period", "info")
    ]


@pytest.mark.parametrize(("km", "enough"), [("4+469", True), ("4+471", False)])
def test_the_room_is_the_braking_distance_with_its_margins(km, enough):
    assert (("E 3+000", 1) not in told(line(pos("3+000"), pos(km)))) == enough
    assert (refusals(line(pos(km))) == []) == enough


def test_a_fall_and_a_weak_train_each_need_more_room():
    def data():
        return line(pos("2+000"), pos("4+400"))

    assert ("E 2+000", 1) not in told(data())
    assert ("E 2+000", 1) in told(changed(data(), "tracks.0.gradients", [["0+000", -25]]))
    ore = {"name": "Ore", "length": 750, "top_speed": 90, "braking": 0.9, "delay": 4}
    ore |= {"brake_percentage": 50, "brake_position": "freight-g"}
    assert ("E 2+000", 1) in told(data() | {"trains": [ore]})


def test_distances_and_speed_are_rounded_to_the_safe_side():
    restriction = slow("5+300.2", "5+000.7", speed=44, direction="rising", front_only=True)
    [coding] = design_of(line(pos("4+000"), restriction=restriction)).etcs
    packet = coding.emissions[0].telegram.packets[-1]
    names = ("D_TSR", "L_TSR", "V_TSR", "Q_FRONT")
    assert [packet.value(name) for name in names] == [1000, 301, 8, 1]


def junction(*groups, at="5+100"):
    tracks = [track("E", "0+000", "9+000", **FLAT), track("N", "3+000", at, **FLAT)]
    return line(*groups, tracks=tracks, points=[points("1", "E", at, "falling", "N", "to")])


@pytest.mark.parametrize(("at", "expected"), [("4+900", (1000, 300)), ("5+100", (1100, 200))])
def test_a_track_that_joins_before_or_within_it_is_an_approach_too(at, expected):
    assert told(junction(pos("4+000"), pos("4+000", "N"), at=at))["N 4+000", 1] == expected
    [(_, message)] = refusals(junction(pos("4+000"), at=at))
    assert "from track N" in message


def loop(*groups, restriction=None, length=None):
    side = track("N", "4+000", "4+800", **FLAT) | ({"length": length} if length else {})
    return line(
        *groups,
        restriction=restriction,
        tracks=[track("E", "0+000", "9+000", **FLAT), side],
        points=[
            points("1", "E", "4+000", "rising", "N", "from"),
            points("2", "E", "4+800", "falling", "N", "to"),
        ],
    )


def test_one_packet_holds_for_ways_of_different_lengths():
    assert told(loop(pos("3+500"), length=850)) == {("E 3+500", 1): (1500, 350)}


def test_a_group_on_a_loop_does_not_release_a_tail_that_is_still_in_the_restriction():
    whole = slow("3+900", "5+000", direction="rising")
    assert told(loop(pos("3+000"), pos("4+200", "N"), restriction=whole))["N 4+200", 1] == (0, 800)


COVER = {"name": "C", "code": 1, "legs": [leg("E", "3+900", "4+100")]} | DAYS


@pytest.mark.parametrize(
    ("keys", "sections", "repeats"),
    [
        ({}, {"covers": [COVER]}, True),
        ({}, {"metal_masses": [{"name": "Bridge"} | leg("E", "3+900", "4+100")]}, True),
        ({"balises": 1}, {}, False),
        ({"packets": [p65(n) for n in range(8)]}, {}, False),
    ],
)
def test_a_group_that_cannot_be_counted_on_is_backed_by_an_earlier_one(keys, sections, repeats):
    senders = told(line(pos("3+000"), pos("4+000", **keys), **sections))
    assert ("E 3+000", 1) in senders
    assert (("E 4+000", 1) in senders) == repeats


def test_a_train_in_atc_is_told_only_from_the_announcement_on():
    data = exempelby() | {"speed_restrictions": [slow("43+600", "43+800")]}
    assert refusals(data) == []
    assert {name for name, way in told(data) if way == 1} >= {"cTAF", "LTO in"}
    changed(data, "tracks.0.gradients", [["38+000", -45]])
    assert any("from the other system" in message for _, message in refusals(data))
    outside = exempelby() | {"speed_restrictions": [slow("40+500", "44+000")]}
    assert [field for field, _ in refusals(outside)] == ["from"]


def test_the_simulated_train_keeps_it_both_ways():
    data = exempelby() | {"speed_restrictions": [slow("47+700", "47+900")]}
    assert not [each for each in findings(data) if each.severity == "error"]
    assert speed_at(driven(data, "Into E2"), 8750) == pytest.approx(40, abs=0.1)
    assert speed_at(driven(data, "Out of E2", level="L2"), 6150) == pytest.approx(40, abs=0.1)


def test_identities_are_distinct_stable_and_clear_of_those_by_hand():
    many = [slow(name=f"Slow {n}") for n in range(126)]
    data = scene(pos("4+000", packets=[p65(7)]), speed_restrictions=many)
    assert sorted(identities(plan_of(data)).values()) == [n for n in range(127) if n != 7]
    two = identities(plan_of(scene(speed_restrictions=many[:2])))
    assert identities(plan_of(scene(speed_restrictions=many[1:2])))["Slow 1"] == two["Slow 1"]
    data["speed_restrictions"].append(slow(name="Z"))
    assert "nid_tsr" in [field for field, _ in refusals(data)]


@pytest.mark.parametrize(
    ("keys", "rule", "severity"),
    [
        ({"to": "5+000"}, "BV/restriction", "error"),
        ({"speed": 4}, "BV/restriction", "error"),
        ({"nid_tsr": 127}, "BV/restriction", "error"),
        ({"nid_tsr": 7}, "BV/restriction:identity", "error"),
        ({"last_day": "2027-05-02"}, "BV/restriction:period", "error"),
        ({"speed": 90}, "BV/restriction:effect", "warning"),
        ({"track": "Lost"}, "BV/reference", "error"),
    ],
)
def test_a_faulty_restriction_is_reported(keys, rule, severity):
    def data(**keys):
        return line(pos("4+000", packets=[p65(7)]), restriction=slow(direction="rising", **keys))

    assert verdict(data(), rule) in ("", "info")
    assert verdict(data(**keys), rule) == severity


@pytest.mark.parametrize("profile", ["speeds", "gradients"])
def test_an_approach_without_a_profile_is_refused(profile):
    [(_, message)] = refusals(changed(line(pos("4+000")), f"tracks.0.{profile}", []))
    assert "Track E lacks" in message


def test_splitting_its_track_keeps_all_of_it():
    plan = plan_of(line(pos("4+000"), restriction=slow(direction="rising", nid_tsr=3)))
    design = design_of(split_track(plan, "E", Km.parse("5+100"), "F").data())
    sent = [p for p in design.etcs[0].emissions[0].telegram.packets if p.number == 65]
    assert [(p.value("D_TSR"), p.value("L_TSR")) for p in sent] == [(1000, 100), (1100, 200)]
    assert len({p.value("NID_TSR") for p in sent}) == 2


def test_the_proof_misses_a_restriction_that_no_group_sends():
    data = exempelby() | {"speed_restrictions": [slow("48+900", "48+950", direction="rising")]}
    assert verdict(data, "BV/etcs-restriction") == ""
    silent = dropped(dropped(data, "Pos 47", 65), "Pos 48", 65)
    assert verdict(silent, "BV/etcs-restriction") == "error"


def random_station(seed):
    """A line with two loops of other lengths, groups at random, and one restriction."""
    draw = random.Random(seed)

    def km(low, high):
        return "{}+{:03}".format(*divmod(draw.randrange(low, high), 1000))

    tracks, switches, groups = [track("E", "0+000", "12+000", **FLAT)], [], []
    for name, start in (("N", 5000), ("S", draw.choice((5300, 6500)))):
        ends = km(start, start + 1), km(start + 1000, start + 1001)
        speeds = {"speeds": [["0+000", draw.choice((40, 90))]], "length": draw.choice((1000, 1040))}
        tracks.append(track(name, *ends, **FLAT | speeds))
        switches.append(points(f"{name}1", "E", ends[0], "rising", name, "from"))
        switches.append(points(f"{name}2", "E", ends[1], "falling", name, "to"))
        groups += [pos(km(start + 20, start + 980), name) for _ in range(draw.randrange(3))]
    groups += [pos(km(at + 20, at + 980)) for at in range(0, 12_000, 1000)]
    on = draw.choice("EEN")
    low, high = (4000, 8000) if on == "E" else (5010, 5990)
    restriction = slow(km(low, high), km(low, high), track=on, speed=draw.choice((20, 35)))
    return line(*groups, restriction=restriction, tracks=tracks, points=switches)


def replayed(design, way, front):
    """The metres of a way between which a train is restricted when its front is so far along."""
    held = None
    for at, passed, direction in design.network.etcs_groups.on(way):
        if at / 1000 > front:
            break
        for sent in broadcast(design).from_group(passed, direction, 65):
            start = at / 1000 + sent.packet.value("D_TSR")
            held = start, start + sent.packet.value("L_TSR")
    return held


@pytest.mark.parametrize("seed", range(int(os.environ.get("BALISVERK_RESTRICTION_SEEDS", "12"))))
def test_on_every_way_a_train_knows_it_in_time_and_keeps_it_to_the_end(seed):
    design = design_of(random_station(seed))
    rules = ("BV/restriction", "BV/etcs-restriction", "BV/etcs-braking", "BV/etcs-speed")
    assert [str(each.message) for each in check(design) if each.rule in rules] == []
    network, [slowed] = design.network, design.plan.speed_restrictions
    own = {s.edge: s for s in stretch_of(network, slowed.track, slowed.start, slowed.end).stretches}
    judged = 0
    for km, direction in (("0+000", "rising"), ("12+000", "falling")):
        for way in ways(network.heading_at("E", Km.parse(km), direction)):
            for run, stretch in ((r, s) for r, s in way.measured() if s.edge in own):
                part = own[stretch.edge]
                near, far = sorted((run + abs(at - stretch.start)) / 1000 for at in part[1:3])
                # From 40 km/h, the slowest track, the default train needs over 90 m.
                for front in (near - 90, near, (near + far) / 2, far - 0.001) if far > near else ():
                    start, end = replayed(design, way, front)
                    assert start <= max(near, front)
                    assert end >= far
                    judged += 1
    assert judged
