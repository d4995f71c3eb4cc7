import json

import pytest

from telegrams.messages import Refusal
from telegrams.network.editing.splitting import split_track
from telegrams.network.network import Network
from telegrams.network.routes import train_routes
from telegrams.network.typed_routes import path_of
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from tests.full_station import full_station, motesby
from tests.plans import changed, hillared, plan_of
from tests.shared import ROOT


def split(data, track, km, name="Ny"):
    plan = split_track(plan_of(data), track, Km.parse(km), name)
    assert plan_of(plan.data()) == plan
    return plan


def leg(track, start, end):
    return {"track": track, "from": start, "to": end}


def found_routes(plan):
    network = Network(Layout(plan))
    assert network.faults == []
    return sorted(
        (
            json.dumps(route.choice.data()),
            route.path.length,
            network.profiles.speeds(route.path, "S"),
            network.profiles.gradients(route.path),
            bool(route.forbidden),
        )
        for route in train_routes(network).all
    )


def passed(plan):
    network = Network(Layout(plan))
    paths = [path_of(network, route) for route in plan.routes]
    indexes = network.atc_groups, network.etcs_groups, network.signal_points
    return [
        (path.length, [(at, each.label) for index in indexes for at, each, _ in index.on(path)])
        for path in paths
    ]


@pytest.mark.parametrize(
    ("track", "km"),
    [
        *[("1", km) for km in ("18+000", "20+000", "20+300", "21+500", "21+800", "22+1010")],
        *[("2", "20+320"), ("2", "20+700"), ("3", "21+000"), ("3", "21+010"), ("4", "21+000")],
    ],
)
def test_the_routes_are_as_before(track, km):
    data = changed(full_station(), "tracks.1.length", None)
    assert found_routes(split(data, track, km)) == found_routes(plan_of(data))


def test_steps_and_speed_sections_are_shared_out():
    lower, upper = (each.data() for each in split(full_station(), "1", "18+000").tracks[:2])
    section = {"speed": 160, "category": "S", "direction": "rising"}
    assert (lower["to"], lower["speeds"]) == ("18+000", [["16+000", 130]])
    assert lower["speed_sections"] == [{"from": "17+000", "to": "18+000"} | section]
    assert (upper["name"], upper["from"], upper["to"]) == ("Ny", "18+000", "27+000")
    assert upper["gradients"] == [["18+000", -8], ["20+000", 0]]
    assert upper["speed_sections"] == [{"from": "18+000", "to": "19+000"} | section]


def test_a_true_length_is_shared_as_the_kilometres_are():
    plan = split(full_station(), "2", "20+700")
    assert [float(track.length) for track in plan.tracks[1:3]] == [401.5, 803]
    assert [points.branch.track for points in plan.points] == ["2", "Ny", "3"]


def test_what_names_the_upper_end_follows_it():
    assert split(full_station(), "3", "21+100").buffer_stops[0].track == "Ny"
    joins = split(full_station(), "1", "26+000").joins
    assert [(j.name, j.ends[0].track, j.ends[1].track) for j in joins] == [
        ("Gränsen", "Ny", "5"),
        ("1/Ny", "1", "Ny"),
    ]


def test_legs_and_metal_masses_are_cut():
    data = motesby()
    days = {"code": 1, "first_day": "2027-01-01", "last_day": "2027-01-02"}
    data["routes"] = [{"name": "Ner", "legs": [leg("1", "19+000", "17+000")]}]
    data["covers"] = [{"name": "Arbete", "legs": [leg("1", "18+000", "18+500")]} | days]
    data["shunting_areas"] = [{"name": "Gård", "legs": [leg("1", "17+500", "18+500")]}]
    data["metal_masses"] = [{"name": "Bro"} | leg("1", "17+900", "18+100")]
    after = split(data, "1", "18+000").data()
    assert [after[key][0]["legs"] for key in ("routes", "covers", "shunting_areas")] == [
        [leg("Ny", "19+000", "18+000"), leg("1", "18+000", "17+000")],
        [leg("Ny", "18+000", "18+500"), leg("1", "18+000", "18+000")],
        [leg("1", "17+500", "18+000"), leg("Ny", "18+000", "18+500")],
    ]
    assert after["metal_masses"] == [
        {"name": "Bro"} | leg("1", "17+900", "18+000"),
        {"name": "Bro (2)"} | leg("Ny", "18+000", "18+100"),
    ]


def test_a_route_that_begins_or_ends_at_the_cut_still_passes_what_lies_there():
    ends = [("20+000", "20+200"), ("20+200", "20+000"), ("19+000", "20+000"), ("20+000", "19+000")]
    data = motesby() | {"routes": [{"name": a + b, "legs": [leg("1", a, b)]} for a, b in ends]}
    assert passed(split(data, "1", "20+000")) == passed(plan_of(data))


def test_a_track_with_unknown_ends_keeps_them_unknown():
    plan = split(hillared(), "E", "12+500")
    assert [(t.start and str(t.start), t.end and str(t.end)) for t in plan.tracks] == [
        (None, "12+500"),
        ("12+500", None),
    ]
    assert passed(plan) == passed(plan_of(hillared()))


@pytest.mark.parametrize(
    ("track", "km", "name", "cause"),
    [
        ("9", "18+000", "Ny", "exactly one track called 9"),
        ("1", "16+000", "Ny", "does not lie between the ends"),
        ("1", "27+001", "Ny", "does not lie between the ends"),
        ("1", "21+1005", "Ny", "kilometre 21 is 1000 m long"),
        ("1", "18+000", "2", "also called 2"),
        ("1", "18+000", " ", "The text is empty"),
    ],
)
def test_what_cannot_be_split_is_refused(track, km, name, cause):
    with pytest.raises(Refusal, match=cause):
        split(motesby(), track, km, name)


def test_a_track_is_not_split_where_a_route_leaves_it():
    data = json.loads((ROOT / "fixtures/exempelby.json").read_text("utf-8"))
    with pytest.raises(Refusal, match="To the branch changes track at 42"):
        split(data, "E", "42+400")


def test_the_speed_of_a_slip_without_a_fouling_point_goes_on_past_a_join():
    data = changed(
        changed(full_station(), "track_crossings.0.fouling", None), "tracks.1.length", None
    )
    changed(data, "track_crossings.0.speed", 20)
    assert found_routes(split(data, "4", "21+050")) == found_routes(plan_of(data))
