"""The rules together, on a station whose objects are moved at random."""

import random
from decimal import Decimal

import pytest

from telegrams.derive.design import derive
from telegrams.network.circuit_table import circuit_table
from tests.circuits import fitted_station, joints, km, named, points, spot, track
from tests.plans import plan_of
from tests.recutting import cut, mirrored, outcome

NEAR = [0, 0, 0, 1, 3, 4.5, 5, 5.5, 6, 10, 48, 54.5, 60]


def with_siding():
    """It leaves the loop, has a derailer and a slip, and ends at a buffer stop."""
    data = fitted_station()
    data["tracks"].append(track("3", 1200, 1600))
    data["points"].append(points("103", 1200, "rising", "3", on="2", operation="central"))
    data["insulated_joints"] += joints(1270, 1597.5, track="3")
    data["derailers"] = [named("104", 1265, "3", direction="falling", operation="central")]
    data["tracks"].append(track("4", 1300, 1500))
    slip = {"kind": "double slip", "other": spot(1400, "4"), "side": "left", "fouling": 20}
    data["track_crossings"] = [named("105", 1400, "3", **slip)]
    data["insulated_joints"] += joints(1375.5, 1430, track="3") + joints(1370, 1425, track="4")
    data["buffer_stops"] = [{"name": "B", "track": "3", "end": "to"}]
    data["signal_points"].append(named("136", 1270, "3", direction="falling"))
    return data


def disturbed(rng):
    """Objects land on one another, on the toes and on the limits of the rules."""
    data = with_siding()
    ends = {"1": (0, 3000), "2": (1000, 1800), "3": (1200, 1600), "4": (1300, 1500)}
    spots = [s for c in data["track_circuits"] if "feed" in c for s in (c["feed"], *c["relays"])]
    movable = [*data["insulated_joints"], *data["signal_points"], *data["derailers"], *spots]
    for item in rng.sample(movable, 14):
        whole, rest = item["km"].split("+")
        at = int(whole) * 1000 + Decimal(rest) + rng.choice([-1, 1]) * Decimal(rng.choice(NEAR))
        low, high = ends[item["track"]]
        item |= spot(min(max(at, low), high), item["track"])
    for section in ("insulated_joints", "track_circuits"):
        for _ in range(rng.randrange(3)):
            data[section].pop(rng.randrange(len(data[section])))
    data["derailers"][0]["operation"] = rng.choice(["central", "local", None])
    data["interlocking"] = rng.choice(["relay", "85", None])
    data["tracks"][0]["to"] = km(rng.choice([3000, 6000]))
    return plan_of(data)


def lengths(plan):
    rows = circuit_table(derive(plan).network)
    return sorted((r.detection, r.extent or 0, r.length or 0, r.points, r.blocks) for r in rows)


@pytest.mark.parametrize("seed", range(40))
def test_cutting_and_mirroring_change_nothing(seed):
    rng = random.Random(seed)
    plan = disturbed(rng)
    pieces, expected = cut(plan, rng, times=6), outcome(plan, with_km=False)
    assert expected[0]
    assert outcome(pieces) == outcome(plan)
    for other in (mirrored(plan), mirrored(pieces)):
        assert outcome(other, with_km=False) == expected
    assert lengths(pieces) == lengths(mirrored(pieces)) == lengths(plan)
