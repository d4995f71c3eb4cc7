"""Layouts for the ATC proposal, and what a proposal makes of them."""

import random

from telegrams.derive.design import derive
from telegrams.plan.km import Km
from telegrams.proposal.accepting import accept
from telegrams.proposal.proposing import propose
from telegrams.rules.engine import check
from tests.layouts import join, motesby
from tests.plans import plan_of
from tests.random_lines import km, random_line
from tests.recutting import cut, mirrored


def proposed(plan):
    plan = plan_of(plan) if isinstance(plan, dict) else plan
    return accept(plan, propose(plan, "atc"))


def errors(plan):
    found = check(derive(plan))
    return [(f.rule, f.object, str(f.message)) for f in found if f.severity == "error"]


def random_layout(seed):
    """A random line, with falls, block signals, distant signals, slow stretches and crossings."""
    data, stations = random_line(seed)
    rng = random.Random(-seed - 1)
    mains = [each for each in data["tracks"] if each["name"] in ("U", "N")]
    last = metres_of(mains[0]["to"])
    steps = [10_000, *sorted(rng.sample(range(10_300, last, 400), rng.randint(0, 12)))]
    slopes = [(at, rng.choice([0, 0, 0, 2, -3, 6, -8, 10, -12.5, 17])) for at in steps]
    for each in data["tracks"]:
        if each["line"] == "Main":
            start, end = metres_of(each["from"]), metres_of(each["to"])
            first = [value for at, value in slopes if at <= start][-1]
            inside = [[km(at), value] for at, value in slopes if start < at < end]
            each["gradients"] = [[each["from"], first], *inside]
    if rng.random() < 0.6:
        data["trains"] = motesby()["trains"]
    if rng.random() < 0.5:
        start = rng.randrange(10_500, last - 1500)
        slow = {"from": km(start), "to": km(start + rng.randrange(100, 1200))}
        slow |= {"speed": rng.choice([20, 40, 75, 95]), "direction": rng.choice([None, "rising"])}
        rng.choice(mains)["speed_sections"] = [slow]
    data["distant_signals"] = []
    for (_, start), (end, _) in zip([(0, 10_000), *stations], [*stations, (last, 0)], strict=True):
        for main in mains:
            _between_stations(rng, data, main["name"], start + 900, end - 900)
    for number in range(rng.randint(0, 2)):
        at = km(rng.randrange(10_100, last - 100))
        data["level_crossings"].append(
            {"place": "Aa", "name": f"W{number}", "track": "U", "km": at}
        )
    plan = plan_of(data)
    plan = cut(plan, rng) if seed % 5 == 4 else plan
    return mirrored(plan) if seed % 4 == 3 else plan


def _between_stations(rng, data, track, start, end):
    for direction, step in (("rising", 1), ("falling", -1)):
        for at in rng.sample(range(start, end, 350), rng.choice([0, 0, 1, 2, 3])):
            name = f"L{len(data['signal_points'])}"
            signal = {"place": "Bl", "name": name, "track": track, "direction": direction}
            data["signal_points"].append(signal | {"km": km(at)})
            distant = at - step * rng.choice([100, 240, 310])
            if rng.random() < 0.3:
                data["distant_signals"].append(signal | {"km": km(distant), "kind": "repeater"})
    for signal in [each for each in data["signal_points"] if each["track"] == track]:
        before = (1 if signal["direction"] == "rising" else -1) * rng.randrange(800, 1500)
        at = metres_of(signal["km"]) - before
        if signal["place"] != "Bl" and start < at < end and rng.random() < 0.4:
            between = sorted((at, at + before))
            if not any(
                between[0] - 40 < metres_of(each["km"]) < between[1] + 40
                for each in data["signal_points"]
                if each is not signal and each["track"] == track
            ):
                data["distant_signals"].append(signal | {"km": km(at)})


def unfinished(data, seed):
    """Mötesby with a few things missing, misplaced, doubled or joined into a ring."""
    rng = random.Random(seed)
    for _ in range(4):
        lists = ("tracks", "points", "signal_points", "level_crossings", "atc_groups", "coders")
        items = data[rng.choice([name for name in lists if data.get(name)])]
        item, harm = rng.choice(items), rng.randrange(8)
        if harm == 0:
            items.remove(item)
        elif harm == 1:
            items.append(dict(item))
        elif harm == 2 and "km" in item:
            item["km"] = rng.choice(["0+000", "16+000", "20+300", "21+240", "27+000", "20+1500"])
        elif harm == 3 and "track" in item:
            item["track"] = rng.choice(["1", "2", "3"])
        elif harm == 4:
            data["joins"] = [join("1", "to", "1", "from")]
        elif harm == 5 and "speeds" in item:
            item["speeds"] = [["20+400", rng.choice([3, 25, 400])]]
            item["gradients"] = [["16+000", rng.choice([-45, -90, 60])]]
        else:
            item.pop(rng.choice(["from", "to", "speeds", "speed", "fouling", "proposed"]), None)
    return data


def metres_of(address):
    parsed = Km.parse(address)
    return parsed.km * 1000 + parsed.mm // 1000
