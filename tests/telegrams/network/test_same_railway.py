"""No finding or telegram depends on where tracks are cut, or on which way the km count."""

import json
import random

import pytest

from tests.plans import changed, plan_of
from tests.recutting import cut, mirrored, outcome
from tests.shared import ROOT

FIXTURES = sorted(path.stem for path in (ROOT / "fixtures").glob("*.json"))


def fixture(name):
    return json.loads((ROOT / "fixtures" / f"{name}.json").read_text("utf-8"))


def misplaced(data, rng):
    """With mistakes, so that there are findings to lose."""
    for section in ("atc_groups", "etcs_groups"):
        groups = data.get(section, [])
        for index in rng.sample(range(len(groups)), min(2, len(groups))):
            km = groups[index]["km"].partition("+")[0]
            changed(data, f"{section}.{index}.km", f"{km}+{rng.randrange(1, 980):03}")
    return data


@pytest.mark.parametrize("name", FIXTURES)
@pytest.mark.parametrize("seed", range(6))
def test_cutting_every_track_changes_nothing(name, seed):
    rng = random.Random(seed)
    plan = plan_of(misplaced(fixture(name), rng) if seed % 2 else fixture(name))
    pieces = cut(plan, rng)
    assert len(pieces.joins) > len(plan.joins)
    assert outcome(pieces) == outcome(plan)


@pytest.mark.parametrize("name", FIXTURES)
@pytest.mark.parametrize("seed", range(4))
def test_mirroring_the_line_changes_nothing(name, seed):
    rng = random.Random(seed)
    plan = plan_of(misplaced(fixture(name), rng) if seed % 2 else fixture(name))
    other = mirrored(cut(plan, rng) if seed > 1 else plan)
    assert outcome(other, with_km=False) == outcome(plan, with_km=False)
