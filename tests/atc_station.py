"""An invented station with points and ATC for rising trains, with its figures as parameters."""

from telegrams.atc.tables import DISTANCES
from tests.layouts import layout, points, signal, track

RIGHT = {
    "line": 100,
    "loop": 40,
    "fall": 0,
    "distant": 1000,
    "coded distant": 1000,
    "expect 40": 1,
    "proceed 40": 1,
    "coded block": 1000,
    "coded loop": 900,
    "repeater": True,
    "raising": 300,
    "restriction": 70,
    "board": 0,
    "warning": 800,
    "coded warning": 800,
}
TRAINS = [
    {"name": "Quick", "length": 100, "top_speed": 160, "braking": 0.9, "delay": 4},
    {"name": "Heavy", "length": 600, "top_speed": 90, "braking": 0.6, "delay": 8},
]
HOME, LOOP, BOARD = 2000, (2200, 3200), 4600


def km(metres):
    return f"{metres // 1000}+{metres % 1000:03}"


def distance(metres):
    return "9,{},{}".format(*DISTANCES.at_most(metres).code)


def group(kind, name, at, fixed, rows=None, on="1"):
    """`fixed` and each row give words by balise."""
    names = sorted(
        {*fixed, *(name for row in (rows or {}).values() for name in row)}, key="PABC".index
    )
    found = {"type": kind, "place": "Ex", "name": name, "track": on, "km": km(at)}
    found["balises"] = [{"name": n} | ({"telegram": fixed[n]} if n in fixed else {}) for n in names]
    if rows:
        found["coder"] = f"{kind} {name}"
        found["rows"] = [{"aspect": aspect, "telegrams": words} for aspect, words in rows.items()]
    return found | {"direction": "rising"}


def distant(kind, at, metres, reduced):
    codes = {"Vänta stopp": 0, "Vänta kör 40": reduced, "Vänta kör 80": 12}
    rows = {aspect: {"A": f"4,14,{code}"} for aspect, code in codes.items()}
    return group(kind, "1", at, {"B": distance(metres)}, rows)


def station(**figures):
    """Keys are those of RIGHT, with _ for a space. Falling trains may run 30 km/h only."""
    it = RIGHT | {key.replace("_", " "): value for key, value in figures.items()}
    block, loop = distance(it["coded block"]), distance(it["coded loop"])
    home = {
        "Stopp": {"A": "4,0,0", "B": loop},
        "Kör 40": {"A": f"4,{it['proceed 40']},0", "B": loop},
        "Kör 80, vänta stopp": {"A": "4,12,0", "B": block},
        "Kör 80, vänta kör 80": {"A": "4,12,12", "B": block},
    }
    link = {"B": distance(5000)}
    groups = [
        distant("FS", HOME - it["distant"], it["coded distant"], it["expect 40"]),
        *([distant("RFsi", HOME - 300, 300, it["expect 40"])] if it["repeater"] else []),
        group("HS", "1", HOME, {}, home),
        group("HS", "3", 3000, link, {"Stopp": {"A": "4,0,0"}, "Kör 80": {"A": "4,12,14"}}),
        group("HS", "5", 2900, link, {"Stopp": {"A": "4,0,0"}, "Kör 40": {"A": "4,1,14"}}, "2"),
        group("SH", "5", 2920, {"A": "5,7,12", "B": distance(it["raising"])}, on="2"),
        group("OT", "1", BOARD - it["warning"], {"A": "6,1,0", "B": distance(it["coded warning"])}),
        group("HT", "1", BOARD, {"A": f"7,1,{it['board']}", "B": "7,1,14"}),
    ]
    slow = [{"from": "0+000", "to": "5+000", "speed": 30, "direction": "falling"}]
    speeds = [["0+000", it["line"]], [km(BOARD), it["restriction"]]]
    gradients = [["0+000", -it["fall"]]]
    return layout(
        track("1", "0+000", "5+000", speeds=speeds, gradients=gradients, speed_sections=slow),
        track("2", *map(km, LOOP), speeds=[["2+200", it["loop"]]], gradients=[["2+200", 0]]),
        points=[
            points("21", "1", km(LOOP[0]), "rising", "2", "from"),
            points("22", "1", km(LOOP[1]), "falling", "2", "to", "left"),
        ],
        signal_points=[
            signal("1", "1", km(HOME)),
            signal("3", "1", "3+000"),
            signal("5", "2", "2+900"),
        ],
        atc_groups=groups,
        coders=[{"name": each["coder"], "type": "OCS950"} for each in groups if "coder" in each],
        trains=[dict(each) for each in TRAINS],
        national_rules=False,
    )
