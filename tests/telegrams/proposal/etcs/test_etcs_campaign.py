"""The proof passes the ERTMS proposals of real and random layouts. ALL_LAYOUTS=1 runs all 200."""

import os
import random

import pytest

from telegrams.build import build
from telegrams.messages import Refusal
from telegrams.proposal.proposing import propose
from tests.atc_proposals import proposed
from tests.etcs_proposals import equipped, said, with_role
from tests.plans import plan_of
from tests.railml import imported
from tests.random_lines import km, random_line
from tests.recutting import cut
from tests.shared import shared

ALL = range(200) if os.environ.get("ALL_LAYOUTS") else None


def passes(plan):
    result = build(plan)
    assert [each.data() for each in result.findings if each.severity == "error"] == []
    assert len(result.files) >= len(plan.etcs_groups) > 0


def eidsvoll():
    data = imported(shared("data/networks/eidsvoll.railml").read_bytes()).plan.data()
    for track in data["tracks"]:
        main = track["name"] in ("[t1]", "[t99]")
        track |= {"speeds": [["0+000", 70 if main else 40]], "gradients": [["0+000", 0]]}
    for each in data["points"]:
        each |= {"fouling": 50, "speed": 40}
    return data


def with_border(plan, stations, rng):
    """Within 900 m of a station. A place that is refused for lack of room gives way to another."""
    for _ in range(3):
        start, end = rng.choice(stations)
        border = "U", km(rng.randrange(start - 900, end + 900)), rng.choice(["rising", "falling"])
        try:
            return equipped(plan, border), border
        except Refusal as refusal:
            if "no room" not in str(refusal):
                raise
    pytest.fail("Three places in a row were refused.")


def test_eidsvoll():
    passes(plan := equipped(eidsvoll()))
    assert all(each.protection.release_speed for each in plan.signal_points)


def test_eidsvoll_with_a_border_through_its_tracks():
    passes(plan := equipped(eidsvoll(), ("[t1]", "1+700", "rising")))
    assert {track for track, _ in with_role(plan, "LTO_e2/3")} >= {"[t1]", "[t2]", "[t5]", "[t99]"}


@pytest.mark.parametrize("seed", ALL or (3, 33, 48))
def test_a_random_line(seed):
    data, stations = random_line(seed)
    rng, plan = random.Random(seed), plan_of(data)
    passes(equipped(plan))
    bordered, (_, at, _) = with_border(plan, stations, rng)
    passes(bordered)
    mains = {each.name for each in plan.tracks} & {"U", "N"}
    assert {track for track, _ in with_role(bordered, "LTO_e2/3")} >= mains, at
    assert said(equipped(cut(plan, rng, 2))) == []


def test_eidsvoll_on_top_of_atc():
    passes(equipped(atc := proposed(eidsvoll())))
    passes(equipped(atc, ("[t1]", "1+700", "rising")))


@pytest.mark.parametrize("seed", ALL or (1, 18, 138, 196))
def test_a_random_line_on_top_of_atc(seed):
    data, stations = random_line(seed)
    atc = proposed(data)
    passes(waiting := equipped(atc))
    assert waiting.atc_groups == atc.atc_groups
    bordered, _ = with_border(atc, stations, random.Random(seed))
    passes(bordered)
    assert propose(bordered, "atc").ordinary == []


def test_a_join_where_the_kilometres_turn():
    def track(name, start, end):
        steps = {"speeds": [[start, 110]], "gradients": [[start, 0]]}
        return {"name": name, "line": name, "from": start, "to": end} | steps

    data = {
        "format": "balisverk-plan/1",
        "name": "Turning",
        "lines": [{"name": "A"}, {"name": "B"}],
        "tracks": [track("A", "10+000", "20+000"), track("B", "50+000", "60+000")],
        "joins": [{"name": "J", "ends": [{"track": each, "end": "to"} for each in "AB"]}],
        "signal_points": [
            {"place": "Ab", "name": "1", "track": "A", "km": "17+000", "direction": "rising"},
            {"place": "Ab", "name": "2", "track": "B", "km": "57+000", "direction": "rising"},
        ],
    }
    passes(equipped(plan_of(data)))
