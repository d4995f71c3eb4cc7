"""Whole layouts, judged by the check. ALL_LAYOUTS=1 runs all 200 random ones."""

import os

import pytest

from telegrams.atc.reading import read
from telegrams.build import build
from telegrams.derive.aspects import row_meanings
from telegrams.derive.design import derive
from telegrams.derive.signal_ways import ways_from
from telegrams.exchange.formats import format_of
from telegrams.exchange.transfer import Options
from telegrams.plan.trains import trains_of
from telegrams.proposal.proposing import propose
from tests.atc_proposals import proposed, random_layout
from tests.layouts import motesby
from tests.plans import plan_of
from tests.shared import shared

SEEDS = range(200) if os.environ.get("ALL_LAYOUTS") else (4, 10, 19, 34, 139, 199)


def judged(plan):
    done = proposed(plan)
    built = build(done)
    errors = [(f.rule, f.object, str(f.message)) for f in built.findings if f.severity == "error"]
    assert errors == []
    assert len(built.files) >= len(done.atc_groups) > 0
    assert propose(done, "atc").changes == ()
    return done


def held_back(plan, tracks):
    """The main signals and the stretches of the through tracks that keep trains below the line
    speed with every signal clear, though each train could stop within the block."""
    network, found = derive(plan).network, []
    for through in (t for t in network.through_tracks if tracks(t.start.track)):
        for path in (through, through.backwards()):
            speeds, board, since = network.profiles.speeds(path), None, 0
            for at, group, direction in network.atc_groups.on(path):
                facing, reading = group.direction == direction, read(group.sent())
                given = reading.board if facing else reading.opposite
                if group.kind == "HT" and given and given.speed:
                    slow = [min(b, at) - max(a, since) for a, b, v in speeds if board and v > board]
                    found += [group.label] * (sum(max(each, 0) for each in slow) > 150_000)
                    board, since = given.speed.kmh, at
                elif group.kind == "HS" and facing and is_lowered(network, group):
                    found.append(group.label)
    return found


def is_lowered(network, group):
    way = ways_from(network, group)[0]
    speed = float(network.profiles.top_speed(way.path))
    fall = float(min([0, *(each.value for each in network.profiles.gradients(way.path))]))
    for train in trains_of(network.plan):
        v, rate = min(speed, float(train.top_speed)) / 3.6, float(train.braking) + fall / 100
        if way.group and v * float(train.delay) + v * v / (2 * rate) > way.path.length / 1000:
            return False
    rows = [each.row for each in row_meanings(network, group) if way in each.ways]
    return max(read(group.sent(row)).main.kmh for row in rows) < speed


def test_motesby():
    assert held_back(judged(plan_of(motesby())), "1".__eq__) == []


@pytest.mark.parametrize(("line", "side"), [(70, 40), (130, 60), (160, 80)])
def test_eidsvoll(line, side):
    path = shared("data/networks/eidsvoll.railml")
    data = format_of(path.name).read(path.read_bytes(), Options("Eidsvoll"), None).plan.data()
    for track in data["tracks"]:
        track["speeds"] = [["0+000", line if track["name"] in ("[t1]", "[t99]") else side]]
    for points in data["points"]:
        points |= {"fouling": 45, "speed": side}
    done = judged(plan_of(data))
    assert sum(group.kind == "HS" for group in done.atc_groups) == 14
    assert held_back(done, "[t1]".__eq__) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_layout(seed):
    done = judged(random_layout(seed))
    early = {f.object for f in propose(done, "atc").notes if "early" in str(f.message)}
    assert early or held_back(done, lambda name: name[0] in "UN") == []
