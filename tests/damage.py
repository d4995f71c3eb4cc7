"""Seeded damage to plan data: what an unfinished or mistaken draft can hold."""

import copy
import random
from typing import get_args

from telegrams.plan.etcs import RoleName
from telegrams.plan.km import Km

PLACED = ("atc_groups", "etcs_groups", "signal_points")
DIRECTIONS = ("rising", "falling")
TYPES = ("HS", "FS", "RFsi", "RFsi:2", "FFsi", "LB", "HT", "OT", "SH")
PACKETS = (
    "P5 Q_DIR=1 Q_SCALE=1 D_LINK=900 Q_NEWCOUNTRY=0 NID_BG={nid_bg} Q_LINKORIENTATION=1 "
    "Q_LINKREACTION=1 Q_LOCACC=5 N_ITER=0",
    "P6 Q_DIR=1 Q_VBCO=1 NID_VBCMK={code} NID_C={nid_c} T_VBC=1",
    "P6 Q_DIR=0 Q_VBCO=0 NID_VBCMK={code} NID_C={nid_c}",
    "P41 Q_DIR=1 Q_SCALE=1 D_LEVELTR=32767 M_LEVELTR=3 L_ACKLEVELTR=0 N_ITER=0",
    "P41 Q_DIR=1 Q_SCALE=1 D_LEVELTR=1200 M_LEVELTR=3 L_ACKLEVELTR=400 N_ITER=0",
    "P41 Q_DIR=0 Q_SCALE=1 D_LEVELTR=900 M_LEVELTR=1 NID_NTC=22 L_ACKLEVELTR=400 N_ITER=0",
    "P67 Q_DIR=1 Q_SCALE=1 D_TRACKCOND=100 L_TRACKCOND=3000 N_ITER=0",
    "P90 Q_DIR=1 Q_NEWCOUNTRY=0 NID_BG={nid_bg}",
    "P137 Q_DIR=1 Q_SRSTOP=0",
    "P41 nonsense",
)


class Damage:
    """Each public method does one kind of harm, mostly by making two objects meet."""

    def __init__(self, data, seed):
        self.data, self.chance = data, random.Random(seed)
        self.choice = self.chance.choice

    def __call__(self, times):
        harms = [name for name in vars(Damage) if not name.startswith("_")]
        for _ in range(times):
            getattr(self, self.choice(harms))()
        return self.data

    def _any(self, *sections):
        return self.choice([item for section in sections for item in self.data.get(section, ())])

    def _beside(self, item, reach):
        at = Km.parse(item["km"])
        metres = max(0, at.km * 1000 + at.mm // 1000 + self.chance.randint(-reach, reach))
        return f"{metres // 1000}+{metres % 1000:03}"

    def _leg(self, reach=3000):
        item = self._any(*PLACED)
        ends = {end: self._beside(item, reach) for end in ("from", "to")}
        return {"track": item["track"], **ends}

    def _add(self, section, **item):
        name = f"{section} {self.chance.randrange(4)}"
        self.data.setdefault(section, []).append({"name": name} | item)

    def move(self):
        item, other = self._any(*PLACED), self._any(*PLACED)
        item.update(track=other["track"], km=self._beside(other, self.choice((0, 8, 25, 70, 900))))

    def crowd(self):
        item, other = self._any("atc_groups"), self._any("atc_groups")
        item.update(track=other["track"], km=self._beside(other, self.choice((0, 15, 60))))

    def turn(self):
        self._any(*PLACED)["direction"] = self.choice(DIRECTIONS)

    def misplace(self):
        item = self._any(*PLACED)
        item["km"] = f"{Km.parse(item['km']).km}+1500"

    def shorten_a_kilometre(self):
        km = Km.parse(self._any(*PLACED)["km"]).km
        self._any("lines").setdefault("irregular_km", {})[str(km)] = self.choice((15, 500, 1600))

    def remove(self):
        items = self.choice([each for each in self.data.values() if isinstance(each, list)])
        if len(items) > 2:
            del items[self.chance.randrange(len(items))]

    def duplicate(self):
        items = self.choice([each for each in self.data.values() if isinstance(each, list)])
        items.insert(self.chance.randrange(len(items)), copy.deepcopy(self.choice(items)))

    def borrow(self):
        section = self.choice((*PLACED, *PLACED, "coders", "tracks"))
        item, other = self._any(section), self._any(section)
        for key in self.chance.sample(sorted(other), self.chance.randint(1, 2)):
            item[key] = copy.deepcopy(other[key])

    def name_alike(self):
        other = self._any("atc_groups")
        label = f"{other['type']}  {other['place']} {other['name']}".upper()
        self._any("etcs_groups")["name"] = label

    def number(self):
        place = self._any("atc_groups")["place"]
        for _ in range(3):
            name = str(self.chance.randint(100, 106))
            spelled = self.choice((place, place, place.upper()))
            self._any("atc_groups", "signal_points").update(place=spelled, name=name)

    def place_a_signal(self):
        group = self._any("atc_groups")
        own = {key: group[key] for key in ("place", "name", "track", "direction")}
        self._add("signal_points", **own, km=self._beside(group, self.choice((15, 400))))

    def retype(self):
        self._any("atc_groups")["type"] = self.choice(TYPES)

    def repeat(self):
        place = self._any("atc_groups")["place"]
        for _ in range(2):
            self._any("atc_groups").update(type="RFsi", place=place, name=self.choice(("7", "7:a")))

    def renumber(self):
        place = self._any("atc_groups")["place"]
        for _ in range(2):
            self._any("atc_groups").update(place=self.choice((place, place.lower())), serial=1)

    def stretch(self):
        self._any("atc_groups")["balises"][-1]["offset"] = self.choice((-900, -45, 45, 60, 2000))

    def lengthen(self):
        for balise in self._any("atc_groups")["balises"]:
            if balise["name"] == "B" and "telegram" in balise:
                balise["telegram"] = "9,13,14"

    def share_a_cable(self):
        for name in ("Kabel 1", "kabel  1"):
            cable = {"length": 1600, "name": name, "twisted": self.chance.random() < 0.7}
            self._any("atc_groups")["balises"][0]["cable"] = cable

    def share_a_coder(self):
        self._any("atc_groups", "etcs_groups")["coder"] = self._any("coders")["name"]

    def share_a_room(self):
        for room in ("Kiosk 0011", "kiosk  0011", "Kiosk 0011"):
            self._any("coders").update(room=room, type="JGN30105")

    def share_a_position_id(self):
        self._any("atc_groups", "etcs_groups")["position_id"] = self.choice((1, 2, 1002))

    def route_a_row(self):
        group = self._any("atc_groups")
        ends = sorted((self._beside(group, 0), self._beside(group, 300)), key=Km.parse)
        ends = ends[:: 1 if group["direction"] == "rising" else -1]
        first = {"track": group["track"], "from": ends[0], "to": ends[1]}
        aspect = self.choice(group.get("rows") or [{"aspect": "None"}])["aspect"]
        aspects = {f"{group['type']} {group['place']} {group['name']}": aspect}
        self._add("routes", legs=[first, self._leg(300), self._leg(300)], aspects=aspects)

    def join(self):
        self._add("routes", legs=[self._leg(), self._leg()])

    def recast(self):
        role = {"role": self.choice(get_args(RoleName))}
        if role["role"] not in ("Pos", "RT", "LTD", "BBG", "Extra"):
            role["inbound"] = self.choice(DIRECTIONS)
        if role["role"] in ("LTA_e2/3", "LTA_stm/e1", "aTAF"):
            role["border"] = self._any("etcs_groups").get("name", "1")
        self._any("etcs_groups")["roles"] = [role]

    def enter_by_hand(self):
        values = {
            "nid_bg": self._any("etcs_groups")["nid_bg"],
            "nid_c": self.data["etcs"]["nid_c"],
            "code": self.chance.randrange(2),
        }
        group = self._any("etcs_groups")
        group["packets"] = [self.choice(PACKETS).format(**values)]
        if self.chance.random() < 0.5:
            group["roles"] = []

    def cover(self):
        days = {"first_day": "2027-01-01", "last_day": "2027-02-01"}
        self._add("covers", code=self.chance.randrange(2), legs=[self._leg()], **days)

    def add_metal(self):
        self._add("metal_masses", **self._leg(500))

    def shunt(self):
        points = [self._any("signal_points") for _ in range(2)]
        limits = [f"{point['place']} {point['name']}" for point in points]
        self._add("shunting_areas", limits=limits, legs=[self._leg()][: self.chance.randrange(2)])

    def change_settings(self):
        key, value = self.choice(
            [("version", "1.1"), ("version", "2.1"), ("radio_network", "x"), ("level", "L2")]
        )
        self.data["etcs"][key] = value


def damaged(data, seed, times):
    return Damage(copy.deepcopy(data), seed)(times)
