"""Real files against routes that others have found in them, and the topology of small ones."""

import csv
import re

import pytest

from telegrams.network.routes import train_routes
from tests.full_station import full_station
from tests.layouts import motesby, network
from tests.plans import plan_of
from tests.railml import exported, imported, notes
from tests.shared import shared

REAL = (
    "networks/eidsvoll.railml",
    "networks/jdir_simple_rtc_2.4.xml",
    "networks/jdir_simple_rtc_3.2.xml",
    "railml31_example_4.railml",
)


def real(name):
    return imported(shared(f"data/{name}").read_bytes())


def routes(plan):
    """Entry, exit, metres and point positions. An end of the layout is None."""
    return [
        (
            *(each and each.name.split()[-1] for each in (route.entry, route.exit)),
            route.path.length / 1000,
            " ".join(f"{each.name.split()[-1]}:{each.leg}" for each in route.settings),
        )
        for route in train_routes(network(plan.data())).all
    ]


def test_eidsvoll_gives_the_routes_that_railml2dgraph_finds():
    plan = real(REAL[0]).plan
    with shared("data/networks/eidsvoll_routes.csv").open(encoding="utf-8") as file:
        theirs = [
            (*(each if each.startswith("sig") else None for each in row[:2]), int(row[2]), row[3])
            for row in list(csv.reader(file))[1:]
        ]
    ours = routes(plan)
    assert len(theirs) == 24
    assert [each for each in theirs if each not in ours] == []
    assert sorted(each[1:3] for each in ours if each not in theirs) == [
        (None, 646),
        (None, 648),
        (None, 653),
    ]
    assert len({each.label for each in plan.signal_points}) == 14


def test_both_generations_of_the_directorates_example_give_the_same_routes():
    old, new = real(REAL[1]), real(REAL[2])
    assert sorted(routes(old.plan), key=str) == sorted(routes(new.plan), key=str)
    for result in (old, new):
        assert "Of the file's 11 routes, 11 agree" in notes(result)
        assert [each.kind for each in result.plan.track_crossings] == ["double slip"]


@pytest.mark.parametrize("name", REAL)
def test_a_real_file_comes_in_whole_and_outlives_an_export_and_a_second_import(name):
    result = real(name)
    data = result.plan.data()
    assert "Left out." not in notes(result)
    assert not network(data).faults
    assert imported(shared(f"data/{name}").read_bytes(), data).plan == result.plan
    back = imported(exported(data)).plan
    for section in ("tracks", "points", "track_crossings", "joins", "signal_points"):
        assert back.of(section) == result.plan.of(section)


@pytest.mark.parametrize("control", ["swiIL18", "croIL33a", "croIL33b"])
def test_a_route_with_points_or_half_a_slip_in_the_other_position_differs(control):
    text = shared(f"data/{REAL[2]}").read_text("utf-8")
    asked = f'inPosition="(left|right)"(?=[^>]*>\\s*<refersToSwitch ref="{control}")'
    turned = {"left": 'inPosition="right"', "right": 'inPosition="left"'}
    text, count = re.subn(asked, lambda found: turned[found[1]], text)
    said = notes(imported(text))
    assert count
    assert re.search("route .* differs: It asks for", said)


def station(switch="", more="", routes="", version="2.2"):
    """railML 2: a siding leaves the main track at 500 m, and ends at a buffer stop."""
    switch = switch or '<connection id="c" ref="d" course="left" orientation="outgoing"/>'
    return f"""<railml xmlns="http://www.railml.org/schemas/2013" version="{version}">
<infrastructure id="i"><tracks><track id="m" name="1"><trackTopology>
<trackBegin id="b" pos="0" absPos="4000"/><trackEnd id="e" pos="900" absPos="4900"/>
<connections><switch id="v" name="Ex 1" pos="500">{switch}</switch></connections></trackTopology>
<trackElements><speedChanges><speedChange id="s0" pos="0" vMax="80" dir="up"/></speedChanges>
<levelCrossings><levelCrossing id="l" name="Ex Vägen" pos="50"/></levelCrossings></trackElements>
<ocsElements><signals><signal id="s1" name="Ex A" pos="100" dir="up" type="main"/>
<signal id="s2" name="Ex A" pos="800" dir="up" type="main"/>{more}</signals>
<trainDetectionElements><trackCircuitBorder id="j" pos="105"/></trainDetectionElements>
</ocsElements></track><track id="t" name="2"><trackTopology>
<trackBegin id="b2" pos="0"><connection id="d" ref="c"/></trackBegin>
<trackEnd id="e2" pos="200"><bufferStop id="x"/></trackEnd></trackTopology><ocsElements>
<derailers><derailer id="r" name="Ex Sp" pos="60" dir="down"/></derailers></ocsElements></track>
</tracks><routes>{routes}</routes></infrastructure></railml>"""


def test_railml_2_gives_its_topology():
    plan = imported(station()).plan
    assert routes(plan) == [
        (None, "s1", 100, ""),
        (None, None, 900, "1:right"),
        ("s1", "s2", 700, "1:right"),
        ("s1", None, 600, "1:left"),
        ("s2", None, 100, ""),
    ]
    fittings = (*plan.points, *plan.derailers, *plan.insulated_joints, *plan.level_crossings)
    assert [(each.label, each.track, str(each.km)) for each in fittings] == [
        ("Ex 1", "1", "4+500"),
        ("Ex Sp", "2", "4+560"),
        ("j", "1", "4+105"),
        ("Ex Vägen", "1", "4+050"),
    ]
    assert [each.label for each in plan.signal_points] == ["Ex A s1", "Ex A s2"]
    assert [(each.track, each.end) for each in plan.buffer_stops] == [("2", "to")]


@pytest.mark.parametrize(
    ("entry", "goal", "course", "said"),
    [
        ("s1", "s2", "straight", "1 routes, 1 agree"),
        ("s1", "x", "left", "1 routes, 1 agree"),
        ("s1", "s2", "left", "R differs: It asks for Ex 1 left, but .* has Ex 1 right"),
        ("s2", "s1", "left", "R differs: Ex A s1 is not the next signal point"),
        ("v", "s2", "left", "R differs: It does not begin at a signal point"),
    ],
)
def test_the_files_routes_are_compared_with_ours(entry, goal, course, said):
    position = f'<switchAndPosition switchRef="v" switchPosition="{course}"/>'
    route = f'<route id="R" entryRef="{entry}" exitRef="{goal}">{position}</route>'
    assert re.search(said, notes(imported(station(routes=route))))


def test_a_switch_that_leads_nowhere_costs_only_itself():
    result = imported(station('<connection id="c" ref="nothing" orientation="outgoing"/>'))
    assert (len(result.plan.tracks), len(result.plan.signal_points)) == (2, 2)
    assert not result.plan.points
    assert "connection c: ref is “nothing”" in notes(result)


def test_a_side_that_the_file_lacks_is_assumed_aloud_and_never_replaces_the_facilitys():
    text = station('<connection id="c" ref="d" orientation="outgoing"/>')
    assert "Right is assumed. This concerns 1: Ex 1" in notes(imported(text))
    assert imported(text, imported(station()).plan.data()).plan.points[0].side == "left"


def test_dismantled_points_take_their_branch_with_them():
    text = exported(motesby())
    own = re.search('<switchIS id="([^"]*)"', text)[1]
    states = (
        f'<infrastructureStates><infrastructureState><elementState refersToElement="{own}" '
        'value="dismantled"/></infrastructureState></infrastructureStates></infrastructure>'
    )
    plan = imported(text.replace("</infrastructure>", states)).plan
    assert plan.points == plan_of(motesby()).points[1:]
    assert plan.tracks == plan_of(motesby()).tracks


def test_the_topology_needs_none_of_our_own_designators():
    data = full_station()
    text = re.sub('<designator register="_Balisverk(?!Side|Place)[^>]*>', "", exported(data))
    assert routes(imported(text).plan) == routes(plan_of(data))


def test_a_place_that_is_taken_from_a_name_is_noted():
    assert re.search("first word of these names .*Ex 1", notes(imported(station())))


def crossed(kind, passable=("true", "true"), orientation="incoming"):
    """railML 2: W and E meet across track 1, from its right to its left."""

    def track(name, length, begin="", end="", more=""):
        return (
            f'<track id="{name}"><trackTopology><trackBegin pos="0">{begin}</trackBegin><trackEnd '
            f'pos="{length}">{end}</trackEnd><connections>{more}</connections></trackTopology></track>'
        )

    crossing = (
        f'<crossing id="K" pos="400" type="{kind}"><connection id="i" ref="w" course="left" '
        f'orientation="{orientation}" passable="{passable[0]}"/><connection id="o" ref="e" '
        f'course="left" orientation="outgoing" passable="{passable[1]}"/></crossing>'
    )
    tracks = (
        track("1", 1000, more=crossing),
        track("W", 10, end='<connection id="w" ref="i"/>'),
        track("E", 30, begin='<connection id="e" ref="o"/>'),
    )
    return (
        '<railml xmlns="http://www.railml.org/schemas/2013" version="2.2"><infrastructure><tracks>'
        f"{''.join(tracks)}</tracks></infrastructure></railml>"
    )


@pytest.mark.parametrize(
    ("kind", "passable", "read", "lengths"),
    [
        ("simpleCrossing", ("true", "true"), "diamond", {40, 1000}),
        ("simpleSwitchCrossing", ("false", "true"), "single slip", {40, 430, 1000}),
        ("simpleSwitchCrossing", ("true", "false"), "single slip", {40, 610, 1000}),
        ("doubleSwitchCrossing", ("true", "true"), "double slip", {40, 430, 610, 1000}),
    ],
)
def test_a_railml_2_crossing_gives_just_its_ways(kind, passable, read, lengths):
    plan = imported(crossed(kind, passable)).plan
    assert [(each.kind, each.track, each.side) for each in plan.track_crossings] == [
        (read, "1", "left")
    ]
    assert {each[2] for each in routes(plan)} == lengths


def test_the_turns_of_a_slip_are_not_guessed():
    result = imported(crossed("doubleSwitchCrossing", orientation="unknown"))
    assert not result.plan.track_crossings
    assert "crossing K: The connections of a slip must be" in notes(result)
