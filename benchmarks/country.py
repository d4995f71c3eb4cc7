"""A seeded, invented country: one connected railway, equipped by the proposal.

    python -m benchmarks.country 20000 country.json

Half of its stations have ATC and half ERTMS, with one system border between them. In each half a
line leaves an earlier one at a junction, and every other line has double track. A station has
loops, and may have a crossover and a siding.
"""

import json
import random
from collections import defaultdict
from itertools import product
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple

import click

from telegrams.plan.file import read_plan, write_plan
from telegrams.plan.model import FORMAT, Plan
from telegrams.proposal.accepting import accept
from telegrams.proposal.etcs.choices import Border, EtcsChoices
from telegrams.proposal.proposing import propose

Data = dict[str, Any]

STATIONS_PER_LINE = 12
GROUPS_PER_STATION = 21.8
"""About, over both systems."""
_BORDER_LINE = "Border line"
_BORDER = Border.model_validate({"track": _BORDER_LINE, "km": "15+000", "inbound": "rising"})
_TRAINS = [
    {"name": "Persontåg", "length": 200, "top_speed": 160, "braking": 0.9, "delay": 4},
    {"name": "Godståg", "length": 630, "top_speed": 100, "braking": 0.6, "delay": 10},
]


def country(groups: int, seed: int = 1) -> Plan:
    """With about so many groups."""
    return equipped(railway(groups, seed))


def country_file(groups: int, seed: int = 1) -> bytes:
    return write_plan(country(groups, seed))


def equipped(plan: Plan) -> Plan:
    plan = accept(plan, propose(plan, "etcs", EtcsChoices(borders=(_BORDER,))))
    return accept(plan, propose(plan, "atc"))


def railway(groups: int, seed: int = 1) -> Plan:
    """The layout alone."""
    builder = _Builder(random.Random(seed))
    stations = max(1, round(groups / GROUPS_PER_STATION / 2))
    builder.track(_BORDER_LINE, _BORDER_LINE, 0, 30_000, 130)
    builder.add("lines", name=_BORDER_LINE)
    for end in ("from", "to"):
        ends = [{"track": builder.region(stations), "end": "from"}]
        builder.add(
            "joins", name=f"Border {end}", ends=[*ends, {"track": _BORDER_LINE, "end": end}]
        )
    settings = {"format": FORMAT, "name": f"Country, {groups} groups (invented)", "trains": _TRAINS}
    return read_plan(json.dumps(settings | builder.lists).encode())


class _Junction(NamedTuple):
    """A place in a station where a line may leave."""

    place: str
    track: str
    at: int


def _km(metres: int) -> str:
    return f"{metres // 1000}+{metres % 1000:03}"


class _Builder:
    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.lists: dict[str, list[Data]] = defaultdict(list)
        self.places = ("".join(each).capitalize() for each in product(ascii_lowercase, repeat=3))
        self.numbers: dict[tuple[str, str], int] = defaultdict(int)

    def add(self, section: str, **item: Any) -> Data:
        self.lists[section].append(item)
        return item

    def region(self, stations: int) -> str:
        """Returns the track at whose start the region is entered."""
        junctions: list[_Junction] = []
        entrances = []
        for number, first in enumerate(range(0, stations, STATIONS_PER_LINE)):
            origin = junctions.pop(self.chance.randrange(len(junctions))) if junctions else None
            count = min(STATIONS_PER_LINE, stations - first)
            entrances.append(self._line(count, number % 2 == 0, junctions))
            if origin:
                self._points(*origin, entrances[-1], "from", "right", 80)
        return entrances[0]

    def _line(self, stations: int, double: bool, junctions: list[_Junction]) -> str:
        """Double track begins at points in the line's first kilometres."""
        chance, name = self.chance, f"Line {len(self.lists['lines'])}"
        line = self.add("lines", name=name, irregular_km={})
        mains, at, speeds, gradients = [f"{name} U", f"{name} N"][: 1 + double], 9000, [], []
        for number in range(stations):
            place, end = next(self.places), at + chance.randrange(1000, 1600, 10)
            if double and not number:
                self._points(place, mains[0], 4000, mains[1], "from", "right", 80)
                self._signal(place, mains[0], 3600, "rising")
                for main in mains:
                    self._signal(place, main, 4400, "falling")
            self._station(place, name, mains, at, end)
            junctions.append(_Junction(place, mains[-1], end + 150))
            speeds.append([_km(end + 2500), chance.choice([110, 130, 160])])
            gradients.append([_km(end + 2000), chance.choice([0, 0, 2, -3, 6, -8])])
            if chance.random() < 0.2:
                line["irregular_km"][str(end // 1000 + 4)] = chance.randint(1001, 1040)
            at = end + chance.randrange(6000, 10_000, 10)
        for main, start in zip(mains, (0, 4000), strict=False):
            track = self.track(main, name, start, at, 130)
            track["speeds"] += speeds
            track["gradients"] += gradients
        return mains[0]

    def _station(self, place: str, line: str, mains: list[str], start: int, end: int) -> None:
        chance, loops = self.chance, []
        speed = chance.choice([40, 50, 80])
        for main in mains:
            self._signal(place, main, start - chance.randrange(330, 500), "rising")
            self._signal(place, main, end + chance.randrange(330, 500), "falling")
            if not loops or chance.random() < 0.5:
                loops.append(loop := f"{place} {len(loops) + 3}")
                self.track(loop, line, start, end, speed)
                sides = ("left", "right") if main == mains[0] else ("right", "left")
                self._points(place, main, start, loop, "from", sides[0], speed)
                self._points(place, main, end, loop, "to", sides[1], speed)
        for each in (*mains, *loops):
            self._signal(place, each, start + chance.randrange(200, 300), "falling")
            self._signal(place, each, end - chance.randrange(200, 300), "rising")
        if len(mains) == 2 and chance.random() < 0.7:
            self.track(over := f"{place} X", line, start - 200, start - 80, speed)
            self._points(place, mains[0], start - 200, over, "from", "right", speed)
            self._points(place, mains[1], start - 80, over, "to", "right", speed)
        if chance.random() < 0.3:
            self.track(stub := f"{place} S", line, start + 400, start + 700, 30)
            self._points(place, loops[0], start + 400, stub, "from", "left", 30)
            self.add("buffer_stops", name=stub, track=stub, end="to")

    def track(self, name: str, line: str, start: int, end: int, speed: int) -> Data:
        profiles = {"speeds": [[_km(start), speed]], "gradients": [[_km(start), 0]]}
        ends = {"from": _km(start), "to": _km(end)}
        return self.add("tracks", name=name, line=line, **ends, **profiles)

    def _points(
        self, place: str, on: str, at: int, branch: str, end: str, side: str, speed: int
    ) -> None:
        self.add(
            "points",
            place=place,
            name=str(100 + self._next(place, "points")),
            track=on,
            km=_km(at),
            direction="rising" if end == "from" else "falling",
            branch={"track": branch, "end": end},
            side=side,
            speed=speed,
            fouling=50,
        )

    def _signal(self, place: str, on: str, at: int, direction: str) -> None:
        name = str(100 + 2 * self._next(place, direction) - (direction == "rising"))
        self.add("signal_points", place=place, name=name, track=on, km=_km(at), direction=direction)

    def _next(self, place: str, series: str) -> int:
        self.numbers[place, series] += 1
        return self.numbers[place, series]


@click.command(help=__doc__)
@click.argument("groups", type=click.IntRange(1, 30_000))
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--seed", default=1)
def main(groups: int, out: Path, seed: int) -> None:
    out.write_bytes(country_file(groups, seed))


if __name__ == "__main__":
    main()
