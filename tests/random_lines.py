"""Seeded random lines as plan data: single or double track, stations, sidings and branches."""

import random

from tests.layouts import points, track


def km(metres):
    return f"{metres // 1000}+{metres % 1000:03}"


def random_line(seed):
    """The plan, and the first and last metre of each station."""
    rng = random.Random(seed)
    data = {"format": "balisverk-plan/1", "name": f"Line {seed}", "main_number": "4200"}
    data |= {key: [] for key in ("tracks", "points", "signal_points", "buffer_stops")}
    data["lines"] = [{"name": "Main", "up_direction": rng.choice(["rising", "falling"])}]
    mains, at, stations = ["U", "N"][: rng.choice([1, 1, 2])], 15_000, []
    for place in ("Aa", "Bb", "Cc")[: rng.randint(1, 3)]:
        length = rng.randrange(900, 1600, 10)
        _station(rng, data, place, mains, at, at + length)
        stations.append((at, at + length))
        at += length + rng.randrange(3500, 9000, 10)
    end = stations[-1][1] + rng.randrange(5000, 12_000, 10)
    steps = [10_000, *sorted(rng.sample(range(10_500, end - 500, 700), rng.randint(0, 3)))]
    speeds = [[km(each), rng.choice([70, 100, 130, 160, 200])] for each in steps]
    data["tracks"][:0] = [_track(name, 10_000, end) | {"speeds": speeds} for name in mains]
    kms = rng.sample(range(10, end // 1000), rng.randint(0, 3))
    data["lines"][0]["irregular_km"] = {str(each): rng.randint(1001, 1060) for each in kms}
    crossing = {"place": "Aa", "name": "V1", "track": "U", "km": km(rng.randrange(11_000, 14_000))}
    return data | {"level_crossings": [crossing]}, stations


def _track(name, start, end, speed=40, line="Main"):
    profiles = {"speeds": [[km(start), speed]], "gradients": [[km(start), 0]]}
    return track(name, km(start), km(end), line, **profiles)


def _station(rng, data, place, mains, start, end):
    def switch(on, at, direction, branch, branch_end, speed):
        name = str(101 + len(data["points"]))
        side = "right" if direction == "rising" else "left"
        given = {"place": place, "side": side, "speed": speed, "fouling": rng.choice([40, 50, 60])}
        data["points"].append(points(name, on, km(at), direction, branch, branch_end, **given))

    def signal(on, at, direction):
        name = str(101 + 2 * len(data["signal_points"]) + (direction == "falling"))
        point = {"place": place, "name": name, "track": on, "km": km(at), "direction": direction}
        data["signal_points"].append(point)

    loops, speed = [], rng.choice([40, 50, 80])
    for main in mains:
        signal(main, start - rng.randrange(330, 500), "rising")
        signal(main, end + rng.randrange(330, 500), "falling")
        if main == "U" or rng.random() < 0.5:
            loops.append(loop := f"{place} {main}2")
            data["tracks"].append(_track(loop, start, end, speed))
            if rng.random() < 0.3:
                data["tracks"][-1]["length"] = end - start + rng.randint(130, 140)
            switch(main, start, "rising", loop, "from", speed)
            switch(main, end, "falling", loop, "to", speed)
    for each in (*mains, *loops):
        signal(each, start + rng.randrange(110, 300), "falling")
        signal(each, end - rng.randrange(110, 300), "rising")
    if len(mains) == 2 and rng.random() < 0.7:
        data["tracks"].append(_track(over := f"{place} X", start - 200, start - 80, speed))
        switch("U", start - 200, "rising", over, "from", speed)
        switch("N", start - 80, "falling", over, "to", speed)
    if rng.random() < 0.5:
        at = start + 350
        data["tracks"].append(_track(stub := f"{place} S", at, at + rng.randrange(200, 700), 30))
        switch(loops[0], at, "rising", stub, "from", 30)
        data["buffer_stops"].append({"name": stub, "track": stub, "end": "to"})
    if rng.random() < 0.5:
        data["lines"].append({"name": (branch := f"{place} branch")})
        data["tracks"].append(_track(branch, 0, rng.randrange(4000, 7000), 80, branch))
        switch(mains[-1], end + 150, "rising", branch, "from", 80)
