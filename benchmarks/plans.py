"""A seeded, invented national plan without errors, of any size.

    python -m benchmarks.plans 20000 national.json

Each line holds up to 1,000 groups: stations with ATC, then a system border, then stations with
ETCS. A station has a loop, and the next one lies 6 km on.
"""

import json
import random
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import count, islice, product
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import click

from telegrams.atc.tables import DISTANCES
from telegrams.plan.file import read_plan
from telegrams.plan.model import FORMAT, Plan

Data = dict[str, Any]

MOST_GROUPS = 2 * 16382
"""Half of them need a NID_BG of their own."""

PER_LINE = 1000
STATION_KM = 6
STATIONS_PER_RBC = 12
_BORDER_GROUPS = 7
_ETCS = {
    "version": "2.1",
    "nid_c": 997,
    "radio_network": "24021",
    "max_train_length": 750,
    "national_values": {"V_NVSHUNT": 8, "V_NVONSIGHT": 8, "D_NVROLL": 10},
}


def national_plan(groups: int, seed: int = 1) -> Plan:
    return read_plan(national_file(groups, seed))


def national_file(groups: int, seed: int = 1) -> bytes:
    return json.dumps(national_data(groups, seed), ensure_ascii=False).encode()


def national_data(groups: int, seed: int = 1) -> Data:
    """As the plan file has it: exactly so many groups, half of them ATC."""
    if not 0 <= groups <= MOST_GROUPS:
        raise ValueError(f"The plan can have 0 to {MOST_GROUPS} groups.")
    country = _Country(random.Random(seed))
    lines = -(-groups // PER_LINE)
    for number in range(lines):
        atc, etcs = ((half + number) // lines for half in (groups - groups // 2, groups // 2))
        _Line(country, f"Line {number + 1}").lay(atc, etcs)
    settings = {"format": FORMAT, "name": f"National, {groups} groups (invented)", "etcs": _ETCS}
    data: Data = json.loads(json.dumps(settings | country.lists))
    return data


def _km(metres: int) -> str:
    return f"{metres // 1000}+{metres % 1000:03}"


def _leg(track: str, start: int, end: int) -> Data:
    return {"track": track, "from": _km(start), "to": _km(end)}


class _Country:
    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.lists: dict[str, list[Data]] = defaultdict(list)
        self.places = ("".join(each).capitalize() for each in product(ascii_lowercase, repeat=3))

    def add(self, section: str, **item: Any) -> Data:
        self.lists[section].append({key: value for key, value in item.items() if value is not None})
        return self.lists[section][-1]

    def next_number(self, section: str) -> int:
        return len(self.lists[section]) + 1


class _Line:
    """Lays groups towards rising km. Each generator yields once for every group it has laid."""

    def __init__(self, country: _Country, name: str) -> None:
        self.country, self.add, self.chance = country, country.add, country.chance
        self.line = self.add("lines", name=name, irregular_km={})
        self.main = self.add("tracks", name=f"{name} main", line=name, speeds=[], gradients=[])
        self.track: str = self.main["name"]
        self.origins = count(10_000, STATION_KM * 1000)
        self.origin, self.place, self.loop, self.rbc = 0, "", "", ""

    def lay(self, atc: int, etcs: int) -> None:
        _take(self._atc_stations(), atc)
        if atc and 0 < etcs < _BORDER_GROUPS:  # too few for a border, so they get their own line
            _Line(self.country, f"{self.line['name']} E2").lay(0, etcs)
        else:
            _take(self._etcs_stations(border=etcs >= _BORDER_GROUPS), etcs)

    def _next_stretch(self, speeds: tuple[int, ...] = (130, 140, 160)) -> None:
        self.origin, self.place = next(self.origins), next(self.country.places)
        self.main["speeds"].append([self._at(0), self.chance.choice(speeds)])
        self.main["gradients"].append([self._at(0), self.chance.randint(-4, 4)])

    def _next_station(self, speeds: tuple[int, ...] = (130, 140, 160)) -> None:
        self._next_stretch(speeds)
        self.loop = f"{self.place} loop"
        if self.chance.random() < 0.2:
            self.line["irregular_km"][self.origin // 1000 + 5] = self.chance.randint(985, 1015)

    def _lay_loop(self, speed: int = 40) -> None:
        """Together with its group, so that a line that ends in mid station has no bare loop."""
        start, end = self.origin + 1200, self.origin + 2300
        profile = {"speeds": [[_km(start), speed]], "gradients": [[_km(start), 0]]}
        self.add("tracks", name=self.loop, line=self.line["name"], **profile)
        legs = [_leg(self.track, self.origin, start), _leg(self.loop, start, end)]
        self.add("routes", name=f"Into {self.loop}", legs=legs)

    def _at(self, metres: int) -> str:
        return _km(self.origin + metres)

    def _coder(self, name: str, kind: str, metres: int) -> str:
        """A room's name holds its km, so the digit after that tells the lines apart."""
        line = self.country.next_number("lines")
        km = (self.origin + metres) // 1000 % 1000
        room = f"Kiosk {km:03}{line % 9 + 1}{ascii_lowercase[line // 9]}"
        if kind == "JGN30105":
            self.add("rooms", name=room, km=self._at(metres))
        wired = kind.startswith("JGN")
        name = f"{self.place} {name}"
        self.add(
            "coders",
            name=name,
            type=kind,
            revision="R6A" if kind == "JGN30104" else None,
            room=room if wired else None,
            supply_volts=24 if wired else None,
        )
        return name

    # ATC

    def _atc_stations(self) -> Iterator[object]:
        while True:
            self._next_station((90,))
            reduced = self.chance.randint(1, 4)
            interlocking = self._coder("stlv", self.chance.choice(("OCS950", "DS")), 1500)
            for direction, odd in (("rising", 1), ("falling", 2)):
                yield from self._approach(direction, odd, interlocking, reduced)
            self._lay_loop(30 + 10 * reduced)
            yield self._exit("33", 1780, "rising", interlocking, self.loop, reduced)
            for metres in (4000, 4000 + self.chance.randrange(100, 900))[
                : self.chance.randint(1, 2)
            ]:
                balises = [{"name": name, "telegram": "7,1,4"} for name in "AB"]
                yield self._atc("HT", self._at(metres), metres, "rising", balises=balises)

    def _approach(
        self, direction: str, odd: int, interlocking: str, reduced: int
    ) -> Iterator[object]:
        """A distant signal, the home signal and the exit signal, for one direction.

        `reduced` is the speed code of Kör 40.
        """
        warning, block = self.chance.randrange(800, 1000), self.chance.randrange(760, 900)
        home, step = (1020, 1) if direction == "rising" else (2500, -1)
        yield self._distant(f"2{odd}", home - step * warning, direction, warning, reduced)
        yield self._home(f"2{odd}", home, direction, block, reduced)
        yield self._exit(f"3{odd}", home + step * block, direction, interlocking, self.track)

    def _atc(self, kind: str, name: str, metres: int, direction: str, **rest: Any) -> Data:
        place = {"track": self.track, "km": self._at(metres), "direction": direction}
        return self.add("atc_groups", type=kind, place=self.place, name=name, **place | rest)

    def _cable(self) -> Data:
        return {"length": self.chance.randrange(20, 300)}

    def _distant(self, name: str, metres: int, direction: str, distance: int, reduced: int) -> Data:
        rows = (
            ("Vänta stopp", "B00", 0),
            ("Vänta kör 40", "BB0", reduced),
            ("Vänta kör 80", "00B", 12),
        )
        return self._atc(
            "FS",
            name,
            metres,
            direction,
            coder=self._coder(f"F{name}", "JGN30104", metres),
            balises=[
                {"name": "A", "channel": 1, "error": "4,14,0", "cable": self._cable()},
                {"name": "B", "telegram": _distance(distance)},
            ],
            rows=[_row(aspect, inputs, A=f"4,14,{z}") for aspect, inputs, z in rows],
        )

    def _home(self, name: str, metres: int, direction: str, distance: int, reduced: int) -> Data:
        far, near = _distance(distance), _distance(750)
        return self._atc(
            "HS",
            name,
            metres,
            direction,
            coder=self._coder(name, "JGN30105", metres),
            balises=[
                {"name": "A", "channel": 1, "error": "4,0,K", "cable": self._cable()},
                {"name": "B", "channel": 2, "error": "9,K,0", "cable": self._cable()},
            ],
            rows=[
                _row("Stopp", "00.00", A="4,0,0", B=far),
                _row("Kör 40", "00.01", A=f"4,{reduced},0", B=near),
                _row("Kör 80, vänta stopp", "B0.10", A="4,12,0", B=far),
                _row("Kör 80, vänta kör 80", "0B.10", A="4,12,12", B=far),
            ],
        )

    def _exit(
        self, name: str, metres: int, direction: str, coder: str, track: str, code: int = 12
    ) -> Data:
        proceed = "Kör 80" if code == 12 else "Kör 40"
        return self._atc(
            "HS",
            name,
            metres,
            direction,
            track=track,
            coder=coder,
            balises=[
                {"name": "A"},
                {"name": "B", "telegram": _distance(4100)},
            ],
            rows=[_row("Stopp", "", A="4,0,0"), _row(proceed, "", A=f"4,{code},14")],
        )

    # ETCS

    def _etcs_stations(self, border: bool) -> Iterator[object]:
        self._next_stretch()
        self._next_rbc()
        if border:
            yield from self._border()
        for number in count(1):
            self._next_station()
            yield from self._station()
            if number % STATIONS_PER_RBC == 0:
                before = self.rbc
                role = {"role": "BBG", "rbc_falling": before, "rbc_rising": self._next_rbc()}
                yield self._etcs("BBG", 4950, role)

    def _next_rbc(self) -> str:
        number = self.country.next_number("rbcs")
        self.rbc = f"RBC {self.place}"
        self.add("rbcs", name=self.rbc, nid_rbc=number, phone=f"0046{number:08}")
        return self.rbc

    def _etcs(self, name: str, metres: int, *roles: Data, **rest: Any) -> Data:
        own = {
            "nid_bg": self.country.next_number("etcs_groups"),
            "name": f"{self.place} {name}",
            "track": self.track,
            "km": self._at(metres),
            "direction": "rising",
            "rbc": self.rbc,
        }
        return self.add("etcs_groups", **own | rest, roles=list(roles))

    def _border(self) -> Iterator[object]:
        def role(name: str, border: str = "") -> Data:
            named = {"border": f"{self.place} {border}"} if border else {}
            return {"role": name, "inbound": "rising"} | named

        yield self._etcs("RT", 100, {"role": "RT"})
        yield self._etcs("RE", 600, role("RE"))
        yield self._etcs("LTA in", 2500, role("LTA_e2/3", "LTO in"))
        yield self._etcs("aTAF", 3500, role("aTAF", "LTO in"))
        yield self._etcs("LTO in", 4000, role("LTO_e2/3"))
        yield self._etcs("LTO ut", 4050, role("LTO_stm/e1"))
        yield self._etcs("LTA ut", 5200, role("LTA_stm/e1", "LTO ut"))

    def _station(self) -> Iterator[object]:
        pos, chance = {"role": "Pos"}, self.chance
        yield self._etcs("Pos 1", 100, pos, {"role": "Km", "inbound": "rising"})
        yield self._board("101", 1000, "rising", self.track)
        limit = {"role": "SH_limit", "inbound": "rising", "input": 1}
        wiring: Data = (
            {"coder": self._coder("K1", "JGN30105", 1100), "channel": 1, "position_id": 1}
            if chance.random() < 0.5
            else {"coder": self._coder("stlv", "DS", 1100)}
        )
        yield self._etcs("SH limit", 1100, pos, limit, **wiring)
        yield self._board("132", 1400, "falling", self.track)
        self._lay_loop()
        yield self._board("133", 2000, "rising", self.loop)
        yield self._board("131", 2100, "rising", self.track)
        yield self._board("102", 2600, "falling", self.track)
        restriction = (
            f"P65 Q_DIR=1 Q_SCALE=1 NID_TSR={chance.randrange(100)} "
            f"D_TSR={chance.randrange(1500, 2500)} L_TSR={chance.randrange(100, 900)} "
            f"Q_FRONT=0 V_TSR={chance.randrange(8, 21)}"
        )
        yield self._etcs("Pos 2", 3500, pos, packets=[restriction])
        if chance.random() < 0.2:
            bridge = _leg(self.track, self.origin + 3800, self.origin + chance.randint(3850, 4100))
            self.add("metal_masses", name=f"{self.place} bridge", **bridge)
        yield self._etcs("Pos 3", chance.randrange(4300, 4800), pos)

    def _board(self, name: str, metres: int, direction: str, track: str) -> Data:
        room = self.chance.randrange(60, 101)
        protection = {
            "approach": "FS 40",
            "distances": {"train_route": 200},
            "stretch": {"vehicle": room, "obstacle": room},
            "danger_point": room,
            "release_speed": 40,
        }
        point = {"track": track, "km": self._at(metres), "direction": direction}
        self.add("signal_points", place=self.place, name=name, protection=protection, **point)
        before = metres - 6 if direction == "rising" else metres + 6
        return self._etcs(f"Pos {name}", before, {"role": "Pos"}, track=track)


def _take(laying: Iterator[object], groups: int) -> None:
    for _ in islice(laying, groups):
        pass


def _distance(metres: int) -> str:
    entry = DISTANCES.at_most(Decimal(metres))
    assert entry is not None
    return "9,{},{}".format(*entry.code)


def _row(aspect: str, inputs: str, **telegrams: str) -> Data:
    given = {"inputs": inputs.ljust(12, ".")} if inputs else {}
    return {"aspect": aspect, "telegrams": telegrams} | given


@click.command(help=__doc__)
@click.argument("groups", type=click.IntRange(0, MOST_GROUPS))
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--seed", default=1)
def main(groups: int, out: Path, seed: int) -> None:
    out.write_bytes(national_file(groups, seed))


if __name__ == "__main__":
    main()
