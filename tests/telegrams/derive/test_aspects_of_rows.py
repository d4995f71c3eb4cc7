"""Which ways a row leads onto, and what the distance offer makes of them."""

import pytest

from telegrams.derive.aspects import announced_rows, row_meanings
from telegrams.derive.targets import offer
from tests.atc_line import line, remarks
from tests.layouts import layout, leg, network, points, signal, track
from tests.telegrams.atc.samples import fixed, row

TRACKS = {"1": ("31", "2+000", 130), "2": ("33", "1+900", 40), "3": ("35", "1+800", 70)}


def station(*names, **lists):
    """An entry signal with those rows, before three tracks. A row may be a name and its keys."""
    rows = []
    for number, name in enumerate(names):
        aspect, keys = (name, {}) if isinstance(name, str) else name
        rows.append(row(aspect, None, f"A4,{number},0") | keys)
    entry = fixed("HS", "21", "1+000", "B9,4,4", place="Ex", track="1", coder="U", rows=rows)
    entry["balises"].append({"name": "A"})
    exits = [
        fixed("HS", name, km, "A4,0,0 B9,1,1", place="Ex", track=on)
        for on, (name, km, _) in TRACKS.items()
    ]
    starts = {"1": "0+000", "2": "1+100", "3": "1+200"}
    return layout(
        *(track(on, km, "2+500", speeds=[[km, TRACKS[on][2]]]) for on, km in starts.items()),
        points=[points(on, "1", starts[on], "rising", on, "from") for on in "23"],
        signal_points=[signal("21", "1", "1+000")]
        + [signal(name, on, km) for on, (name, km, _) in TRACKS.items()],
        coders=[{"name": "U", "type": "OCS950"}],
        atc_groups=[entry, *exits],
        **lists,
    )


def led(data):
    """For each row the tracks that it leads onto, or None."""
    net = network(data)
    return [
        None if each.ways is None else "".join(sorted(way.path.end.track for way in each.ways))
        for each in row_meanings(net, net.plan.atc_groups[0])
    ]


def into(on, aspect):
    toe = {"2": "1+100", "3": "1+200"}[on]
    legs = [leg("1", "0+500", toe), leg(on, toe, "2+100")]
    return {"name": f"In, {on}", "legs": legs, "aspects": {"HS Ex 21": aspect}}


@pytest.mark.parametrize(
    ("rows", "ways"),
    [
        (("Stopp", "Kör 40", "Kör 80"), ["", "23", "1"]),
        (("Kör 40", "Kör 70", "Kör"), ["2", "3", "1"]),
        (("Stopp", "Kör 80"), ["", "123"]),
        (("40/0", "40/K", "K/0"), ["23", "23", "1"]),
        (("Kör 40 spår 3", "K40 (sp 2)", "Kör"), ["3", "2", "1"]),
        (("Kör 40 till Ex 35", "Kör 40", "Kör"), ["3", "2", "1"]),
        (("Kör 40 a", "Kör 40 b", "Kör"), [None, None, "1"]),
        (("Kör 40 spår 9", "Kör"), [None, "1"]),
        (("Rad 2", "Kör"), [None, "1"]),
        ((("Rad 2", {"means": "kör 40"}), "Kör"), ["23", "1"]),
    ],
)
def test_the_name_and_the_layout_tell_the_ways(rows, ways):
    assert led(station(*rows)) == ways


@pytest.mark.parametrize(
    "name", ["3", "spår 3", "Ex 35", "35", "HS Ex 35", "Ex 21 - Ex 35", "In, 3"]
)
def test_a_way_is_stated_by_track_signal_or_route(name):
    data = station(("Kör 40 a", {"leads_to": [name]}), "Kör 40 b", "Kör")
    data["routes"] = [into("3", "Kör 40 a") | {"aspects": {}}]
    assert led(data) == ["3", "2", "1"]
    assert remarks(data, "BV/aspect") == remarks(data, "BV/reference") == []


def test_a_typed_route_settles_twins_and_counts_against_what_is_stated():
    assert led(station("K40 a", "K40 b", "K", routes=[into("3", "K40 a")])) == ["3", "2", "1"]
    data = station("K40", ("K", {"leads_to": ["1"]}), routes=[into("2", "K")])
    assert led(data) == ["3", "12"]
    assert remarks(data, "BV/aspect") == [("warning", "HS Ex 21", "rows.1.leads_to")]


def test_a_forbidden_route_is_no_way():
    ban = {"route": {"entry": "Ex 21", "exit": "Ex 33"}, "name": "Not into 2"}
    assert led(station("Kör 40", "Kör", forbidden_routes=[ban])) == ["3", "1"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            ("Kör 40 a", "Kör 40 b"),
            [("warning", "rows.0.leads_to"), ("warning", "rows.1.leads_to")],
        ),
        ((("Kör 40", {"leads_to": ["9"]}),), [("error", "rows.0.leads_to")]),
        ((("Kör 40", {"leads_to": ["2"]}),), [("warning", "rows")]),
        (("Rad 2",), [("warning", "rows.0.means")]),
        ((("Kör 40", {"means": "gult"}),), [("error", "rows.0.means")]),
    ],
)
def test_what_is_unclear_is_asked_for(rows, expected):
    found = remarks(station(*rows, "Kör"), "BV/aspect")
    assert [(severity, field) for severity, _, field in found] == expected


def test_a_distant_row_announces_the_rows_of_its_aspect():
    net = network(line())
    rows = row_meanings(net, net.layout.atc_groups["FS Ala 101"])
    assert [[o.row.aspect for o in announced_rows(net, r, r.ways[0])] for r in rows] == [
        ["Stopp"],
        ["Kör 40"],
        ["Kör 80, vänta stopp", "Kör 80, vänta kör 80"],
    ]


def test_the_offer_takes_the_nearest_signal_and_the_steepest_fall_of_a_rows_ways():
    data = station("Kör 40", "Kör")
    data["atc_groups"][0]["balises"].append({"name": "C", "telegram": "14,1,8"})
    falls = [[["0+000", -2]], [["1+100", -4], ["1+300", -15], ["1+400", 0]], [["1+200", -8]]]
    for each, gradients in zip(data["tracks"], falls, strict=True):
        each["gradients"] = gradients
    net = network(data)
    offers = [offer(net, net.plan.atc_groups[0], aspect) for aspect in ("Kör 40", "Kör")]
    assert [(each.target.group.label, str(each.text)) for each in offers] == [
        ("HS Ex 35", "800 m, fall up to 15 ‰"),
        ("HS Ex 31", "1000 m, fall up to 2 ‰"),
    ]


def test_a_distance_is_judged_on_each_way_of_its_row():
    data = station("Stopp", "Kör 40", "Kör")
    assert remarks(data, "BV/distance") == []
    data["atc_groups"][0]["balises"][0]["telegram"] = "9,4,5"  # 825 m
    assert remarks(data, "BV/distance") == [("error", "HS Ex 21", "balises.0.telegram")]


@pytest.mark.parametrize(
    ("distant", "main", "expected"),
    [
        (("-/40", "-/K"), ("Kör 40", "Kör 70", "Kör"), [["Kör 40", "Kör 70"], ["Kör"]]),
        (("-/40", "-/70"), ("Kör 40", "Kör 70", "Kör"), [["Kör 40"], ["Kör 70"]]),
        (("-/70",), ("Kör 40", "Kör 70"), [["Kör 70"]]),
        (("-/80", "-/160"), ("Kör 80", "Kör 160"), [["Kör 80"], ["Kör 160"]]),
        (("-/0P", "-/K"), ("K/0", "K/K"), [["K/0"], ["K/K"]]),
        (("V 40 sp 2", "V 40 sp 3"), ("K40 sp 3", "K40 sp 2"), [["K40 sp 2"], ["K40 sp 3"]]),
        (("-/40 (a)", "-/40 (b)"), ("K40 sp 3", "K40 sp 2"), [["K40 sp 2"], ["K40 sp 3"]]),
    ],
)
def test_the_nearest_figure_or_the_route_pairs_distant_and_main_rows(distant, main, expected):
    data = station(*main)
    rows = [row(name, None, f"A4,14,{number}") for number, name in enumerate(distant, 1)]
    group = fixed("FS", "21", "0+600", "B9,2,4", place="Ex", track="1", coder="U", rows=rows)
    group["balises"].append({"name": "A"})
    data["atc_groups"].append(group)
    named = zip("23", distant, strict=False)
    data["routes"] = [into(on, "") | {"aspects": {"FS Ex 21": name}} for on, name in named]
    net = network(data)
    own = row_meanings(net, net.plan.atc_groups[-1])
    assert [[o.row.aspect for o in announced_rows(net, r, r.ways[0])] for r in own] == expected


def test_an_unclear_row_is_judged_straight_on():
    data = station("Stopp", "Rad 1")
    for words, expected in (("9,4,12", set()), ("9,4,13", {"error"})):  # 1000 m and 1025 m
        data["atc_groups"][0]["balises"][0]["telegram"] = words
        assert {severity for severity, _, _ in remarks(data, "BV/distance")} == expected
