"""Adding and moving from the line plan, lighting a route, and DXF."""

import io

import ezdxf
import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from apps.facilities.models import Facility
from telegrams.network.network import Network
from telegrams.plan.layout import Layout
from tests.layouts import layout, leg, motesby, track
from tests.plans import changed, plan_of

STATION = {"place": "Möb", "track": "1", "first_toe": "20+300", "last_toe": "21+500"}
STATION |= {"loops": "right", "loop_speed": 40, "fouling": 50, "to_entry": 300, "to_exit": 260}
THROUGH = {"line": "Mötesbanan", "start": "16+000", "end": "27+000", "speed": 130, "gradient": 0}
BRANCH = {"track": "1", "km": "18+000", "end": "18+800", "side": "left", "name": "9", "speed": 40}
BRANCH |= {"place": "X", "points": "1", "far_points": "2"}
OBJECT = {"track": "2", "km": "21+000", "place": "X", "name": "1", "direction": "rising"}


@pytest.fixture
def station(designer):
    return create_facility(designer, plan_of(motesby()))


def stored(facility):
    return load_plan(Facility.objects.get(pk=facility.pk))


def add(browser, facility, kind, answers):
    address = reverse("line_plan_add", args=[facility.pk, kind])
    return browser.post(f"{address}?panel", answers).json()


def move(browser, facility, section, label, was, km):
    given = {"section": section, "label": label, "was": was, "km": km}
    return browser.post(reverse("line_plan_move", args=[facility.pk]), given).json()


def ask(browser, facility, **query):
    return browser.get(reverse("line_plan", args=[facility.pk]), query)


def test_the_standard_station_is_motesby(browser, designer):
    facility = create_facility(designer, plan_of({"format": "balisverk-plan/1", "name": "New"}))
    add(browser, facility, "station", STATION | THROUGH)
    made, wanted = stored(facility), plan_of(motesby())
    assert (made.points, made.signal_points) == (wanted.points, wanted.signal_points)
    assert made.tracks[1] == wanted.tracks[1]


def test_a_second_station_has_a_loop_on_each_side_and_tracks_of_its_own(browser, station):
    answers = {"place": "Ny", "first_toe": "17+000", "last_toe": "18+000", "loops": "right left"}
    assert "saved" in add(browser, station, "station", STATION | answers)
    plan = stored(station)
    ends = [(t.name, str(t.start), str(t.end), t.gradients[0][1]) for t in plan.tracks[2:]]
    assert ends == [("Ny 2", "17+000", "18+000", -8), ("Ny 3", "17+050", "17+950", -8)]
    assert (len(plan.signal_points), Network(Layout(plan)).faults) == (14, [])


@pytest.mark.parametrize(
    ("kind", "answers", "points"),
    [
        ("siding", {}, [("1", "rising", "left")]),
        ("siding", {"end": "17+500"}, [("1", "falling", "left")]),
        ("loop", {}, [("1", "rising", "left"), ("1", "falling", "right")]),
        (
            "crossover",
            {"km": "21+000", "end": "20+900", "other": "2"},
            [("1", "falling", "left"), ("2", "rising", "left")],
        ),
    ],
)
def test_a_branch_is_connected(browser, station, kind, answers, points):
    assert add(browser, station, kind, BRANCH | answers)["saved"] == "points/1/X 1"
    plan = stored(station)
    assert [(each.track, each.direction, each.side) for each in plan.points[2:]] == points
    network = Network(Layout(plan))
    [edge] = network.edges["9"]
    far = "buffer stop" if kind == "siding" else "points"
    assert ({node.kind for node in edge.nodes.values()}, network.faults) == ({"points", far}, [])


@pytest.mark.parametrize(
    ("kind", "section", "answers"),
    [
        ("signal", "signal_points", {}),
        ("distant-signal", "distant_signals", {}),
        ("level-crossing", "level_crossings", {}),
        ("diamond", "track_crossings", {"other_track": "1", "other_km": "21+000", "side": "left"}),
    ],
)
def test_an_object_is_added_and_selected(browser, station, kind, section, answers):
    key = add(browser, station, kind, OBJECT | answers)["saved"]
    assert str(stored(station).of(section)[-1].km) == "21+000"
    assert ask(browser, station, selected=key).json()["selected"] == key


@pytest.mark.parametrize(
    ("kind", "answers", "cause"),
    [
        ("signal", OBJECT | {"km": "25+000"}, "does not lie between the ends of track 2"),
        ("signal", OBJECT | {"track": "<b>"}, "exactly one track called &lt;b&gt;"),
        ("signal", OBJECT | {"place": "Möb", "name": "131"}, "also called Möb 131"),
        ("signal", OBJECT | {"km": "x"}, "is not a km address"),
        ("track", THROUGH | {"name": "7", "end": "15+000"}, "must end at a higher km"),
        ("track", THROUGH | {"name": "7", "end": "22+1015"}, "kilometre 22 is 1015 m long"),
        ("loop", BRANCH | {"end": "18+000"}, "needs its ends apart"),
        ("loop", BRANCH | {"far_points": "1"}, "also called X 1"),
        ("loop", BRANCH | {"speed": "-4"}, "speed"),
        ("crossover", BRANCH | {"other": "1"}, "another track of the same line"),
        ("station", STATION | {"last_toe": "20+700"}, "more than 520 m beyond the first"),
        ("station", STATION | {"to_exit": 50}, "inside the fouling points"),
        ("station", STATION | {"first_toe": "16+100"}, "goes on only 100 m"),
    ],
)
def test_what_cannot_be_built_is_refused_whole(browser, station, kind, answers, cause):
    before = stored(station)
    assert cause in add(browser, station, kind, answers)["form"]
    assert stored(station) == before


def test_points_are_not_added_where_they_would_part_tracks_that_routes_connect(browser, designer):
    route = {"name": "Over", "legs": [leg("1", "16+000", "19+000"), leg("B", "19+000", "20+000")]}
    tracks = track("1", "16+000", "19+000"), track("B", "19+000", "20+000")
    facility = create_facility(designer, plan_of(layout(*tracks, routes=[route])))
    assert "Turn the meetings into points first" in add(browser, facility, "loop", BRANCH)["form"]


def test_a_move_counts_true_metres_and_takes_a_branch_along(browser, station):
    move(browser, station, "level_crossings", "Möb 111", "1 23+500", "-600")
    move(browser, station, "points", "Möb 101", "1 20+300", "20+250")
    plan = stored(station)
    assert (str(plan.level_crossings[0].km), str(plan.tracks[1].start)) == ("22+915", "20+250")


def test_what_someone_else_has_moved_or_removed_is_not_moved(browser, station):
    before = stored(station)
    for label, word in (("Möb 101", "changed"), ("Gone", "removed")):
        answer = move(browser, station, "signal_points", label, "1 19+990", "+80")
        assert f"Someone has {word} this" in answer["problem"]
    assert stored(station) == before


def test_only_a_designer_is_offered_the_tools(browser, facility, member, client):
    assert "data-tool" in browser.get(facility.get_absolute_url()).text
    assert "data-move" in ask(browser, facility, move="next").json()["panel"]
    client.force_login(member("reviewer"))
    assert "data-tool" not in client.get(facility.get_absolute_url()).text
    assert "data-move" not in ask(client, facility, move="next").json()["panel"]


def test_a_route_is_told_of_and_one_that_is_gone_is_let_go(browser, station, facility):
    answer = ask(browser, station, route="Möb 101 – Möb 133", move="route").json()
    assert "1240 m · 40 km/h · Möb 101 right" in answer["summary"]
    assert "No balise group lies on it" in answer["summary"]
    assert answer["moved"]
    assert ask(browser, station, route="Gone").json()["route"] == ""
    answer = ask(browser, facility, route=ask(browser, facility).json()["routes"][0]).json()
    assert "that of a simulated run" in answer["summary"]
    assert "Supervised speed, km/h" in answer["svg"]


def test_the_dxf_has_the_sheet_in_millimetres_and_names_stay_text(browser, designer):
    data = changed(motesby(), "signal_points.0.name", "%%d^J")
    content = ask(browser, create_facility(designer, plan_of(data)), part="dxf").getvalue()
    document = ezdxf.read(io.StringIO(content.decode()))
    assert not document.audit().errors
    space = document.modelspace()
    edge = [(round(x), round(y)) for x, y in space.query("LWPOLYLINE").first.vertices()]
    assert edge == [(0, 297), (420, 297), (420, 0), (0, 0)]
    written = {each.dxf.text for each in space.query("TEXT")}
    assert {"Möb 133", "Möb %%%%%%d^ J"} <= written
    assert any("UNREVIEWED DRAFT" in text for text in written)
    assert len(space.query('LWPOLYLINE[layer=="TRACKS"]')) >= 4
