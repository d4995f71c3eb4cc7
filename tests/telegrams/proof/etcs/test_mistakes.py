"""Mistakes planted in a right line: the listed ones, and a seeded campaign.

What is unsafe in the campaign follows from the places and roles in the plan and from TDOK
2013:0630, not from the proof. BALISVERK_CAMPAIGN=all tries all of it instead of a sample.
"""

import os
import random
from functools import cache

import pytest

from tests.telegrams.proof.etcs.lines import (
    cases,
    ertms_line,
    group,
    km,
    planted,
    serious,
    side_track,
    with_points,
)

SAMPLE = 16
AT_BOARDS = {"Pos Exb 101", "Pos Exb 102", "Pos Exb 131", "Pos Prv 101"}
NEEDED = AT_BOARDS | {"RE", "LTA in", "LTD", "LTO in", "LTO ut", "BBG"}
NEEDED |= {f"PSA {kind} {place}" for kind in ("RE", "LTO") for place in ("yard", "harbour")}
ONE_WAY = ("RE", "LTA", "aTAF", "cTAF", "LTO", "PSA")

SAFE_BETWEEN = {
    "RE": (39_500, 41_500),
    "RT": (0, 40_000),
    # 8 s at 160 km/h is 356 m.
    "LTA in": (40_000, 43_030),
    "LTO in": (42_700, 43_450),
    "LTO ut": (43_400, 44_400),
    "LTD": (42_400, 43_400),
    "BBG": (53_500, 56_500),
    # 30 s at 40 km/h is 333 m.
    "PSA RE harbour": (52_933, 99_000),
    "PSA LTO harbour": (52_300, 52_867),
    "PSA RE yard": (0, 50_150),
    "PSA LTO yard": (49_800, 50_300),
    "Extra": (0, 43_400),
    "aTAF": (40_000, 43_400),
    "cTAF": (40_000, 43_400),
    "LTA ut": (43_450, 55_000),
    "LTA ut near": (43_450, 55_000),
}
"""Km as metres. Outside these, a group is certainly misplaced."""


def metres(text):
    kilometre, _, rest = text.partition("+")
    return int(kilometre) * 1000 + int(float(rest))


def sample(trials):
    trials = list(trials)
    return (
        trials
        if os.environ.get("BALISVERK_CAMPAIGN") == "all"
        else random.Random(630).sample(trials, SAMPLE)
    )


@cache
def usual(base):
    return serious(base())


def new_findings(base, data):
    return serious(data) - usual(base)


@pytest.mark.parametrize("base", [ertms_line, with_points])
def test_the_right_line_has_no_error(base):
    assert [each for each in usual(base) if each[1] == "error"] == []


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["name"])
def test_each_listed_mistake_gets_its_answer(case):
    severities = {severity for _, severity, _ in new_findings(ertms_line, planted(case))}
    if case["expect"] == "no error":
        assert "error" not in severities
    else:
        assert severities & {"error", case["expect"]}


def unsafe_changes():
    for each in ertms_line()["etcs_groups"]:
        name, at = each["name"], metres(each["km"])
        if name in NEEDED:
            yield name, "removed"
        if name.startswith(ONE_WAY):
            yield name, "turned"
        low, high = SAFE_BETWEEN.get(name, (0, 99_000))
        if name.startswith("Pos") and each["track"] == "E":
            low, high = (55_000, 99_000) if at > 55_000 else (43_450, 55_000)
        for step in (-9010, -3010, -1210, -410, -110, -20, 20, 110, 410, 1210, 3010, 9010):
            if name in AT_BOARDS or not low < at + step < high:
                yield name, step


@pytest.mark.parametrize("base", [ertms_line, with_points])
@pytest.mark.parametrize(("name", "change"), sample(unsafe_changes()))
def test_no_unsafe_change_to_a_group_is_unremarked(base, name, change):
    data = base()
    changed = group(data, name)
    if change == "removed":
        data["etcs_groups"].remove(changed)
    elif change == "turned":
        for role in changed["roles"]:
            role["inbound"] = "falling" if role["inbound"] == "rising" else "rising"
    else:
        changed["km"] = km(metres(changed["km"]) + change)
    assert new_findings(base, data)


@pytest.mark.parametrize("name", sample(each["name"] for each in ertms_line()["etcs_groups"]))
def test_a_group_that_is_laid_the_other_way_round_still_gives_the_same_orders(name):
    data = with_points()
    group(data, name)["direction"] = "falling"
    assert "error" not in {severity for _, severity, _ in new_findings(with_points, data)}


def side_tracks():
    """With no groups of their own, and whether each is an error, needs a word, or is harmless."""
    places = [39_700, 40_500, 41_400, 41_700, 42_200, 42_550, 43_100, 43_425, 43_700, 44_200]
    places += [44_600, 45_500, 46_500, 47_200, 48_500, 49_150, 50_700, 51_500, 53_700, 55_500]
    places += [57_000, 59_000, 60_500]
    for at in places:
        # Trains leave after LTA in, or come in the other way after the last announcement.
        wrong = 41_500 < at < 43_400 or 43_450 < at < 44_000
        yield at, None, "error" if wrong else ""
        # Trains come in after the RE, or leave the other way after LTA ut.
        wrong = 40_000 < at < 43_400 or 43_450 < at < 44_900
        untold = 47_000 < at < 47_620 or 60_000 < at < 61_800
        yield None, at, "error" if wrong else "warning" if untold else ""
    for start, end in zip(places, places[3:], strict=False):
        if any(start < at < end for at in (40_000, 43_400, 43_450, 55_000)):
            yield start, end, "error"


@pytest.mark.parametrize(("leaves", "joins", "least"), sample(side_tracks()))
def test_a_side_track_is_refused_exactly_where_it_is_unsafe(leaves, joins, least):
    found = new_findings(with_points, side_track(with_points(), leaves, joins))
    severities = {severity for rule, severity, _ in found if not rule.startswith("0624/")}
    assert ("error" in severities) == (least == "error")
    assert severities or not least
