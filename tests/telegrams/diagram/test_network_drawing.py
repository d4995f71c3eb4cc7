"""One connected drawing: several lines, crossings, crossovers and the schematic scale."""

import random
from itertools import chain, combinations, pairwise

import pytest

from telegrams.diagram.drawing import draw
from telegrams.diagram.scales import Scale, schematic
from telegrams.diagram.search import sought
from telegrams.diagram.shapes import Path
from telegrams.diagram.window import Window
from tests import railml
from tests.diagrams import METRE, mark_of, picture_of, scheme_of, texts
from tests.full_station import full_station
from tests.layouts import join, layout, motesby, points, track
from tests.plans import changed, hillared
from tests.shared import shared


def whole(scheme, selected=None):
    [strip] = scheme.strips
    return draw(scheme, 0, Window.over(strip.low, strip.high, 1500, 800), selected)


def segments(picture):
    rails = [each for each in picture.lines if isinstance(each, Path) and each.weight == 1.6]
    return [(a, b) for each in rails for a, b in pairwise(each.points) if a != b]


def side_of(line, point):
    (x, y), (far_x, far_y) = line
    area = (far_x - x) * (point[1] - y) - (far_y - y) * (point[0] - x)
    return 0 if abs(area) < 0.01 else area


def crossings(picture):
    def parts(line, other):
        return side_of(line, other[0]) * side_of(line, other[1]) < 0

    return sum(parts(a, b) and parts(b, a) for a, b in combinations(segments(picture), 2))


def pieces(picture):
    """How many unconnected parts the rails make."""

    def touches(line, other):
        (x, y), (far_x, far_y) = line
        return any(
            not side_of(line, p) and (p[0] - x) * (p[0] - far_x) + (p[1] - y) * (p[1] - far_y) < 1
            for p in other
        )

    found = []
    for line in segments(picture):
        met = [part for part in found if any(touches(line, o) or touches(o, line) for o in part)]
        found = [part for part in found if part not in met] + [[line, *chain(*met)]]
    return len(found)


def imported(name):
    return railml.imported(shared(name).read_text("utf-8")).plan.data()


@pytest.mark.parametrize("spread", [False, True])
def test_eidsvoll_is_one_drawing_in_which_no_rails_cross(spread):
    scheme = scheme_of(imported("data/networks/eidsvoll.railml"), schematic=spread)
    assert len(scheme.design.plan.lines) == 8
    picture = whole(scheme)
    assert (pieces(picture), crossings(picture)) == (1, 0)


def test_the_order_of_the_plans_lists_does_not_move_a_track():
    data = imported("data/networks/eidsvoll.railml")
    seats = scheme_of(data).seats
    for name in ("lines", "tracks", "points"):
        random.Random(1).shuffle(data[name])
    assert scheme_of(data).seats == seats


def test_the_railml_example_is_one_drawing():
    scheme = scheme_of(imported("data/railml31_example_4.railml"), schematic=True)
    assert pieces(whole(scheme)) == 1
    assert len(scheme.strips[0].lanes) <= 8


def branch_counting_backwards():
    data = layout(
        track("A", "1+000", "3+000"),
        track("B", "7+000", "7+500", "Other"),
        points=[points("1", "A", "2+000", "rising", "B", "to", "right")],
    )
    signal = {"place": "X", "name": "9", "track": "B", "km": "7+200", "direction": "rising"}
    return data | {"signal_points": [signal]}


def test_a_line_that_counts_the_other_way_is_turned_with_what_stands_on_it():
    scheme = scheme_of(branch_counting_backwards())
    mark, picture = mark_of(scheme, "X 9"), whole(scheme)
    assert (mark.position, mark.look.rising) == (2300 * METRE, False)
    assert {"B (own km, rising leftwards)", "7+200"} <= set(texts(picture))
    assert pieces(picture) == 1


def test_the_axis_goes_on_in_the_km_of_a_joined_line():
    tracks = track("A", "1+000", "3+000"), track("B", "40+000", "41+000", "Other")
    scheme = scheme_of(layout(*tracks, joins=[join("A", "to", "B", "from")]))
    assert {"km of Main", "2+000", "km of Other", "40+500"} <= set(texts(whole(scheme)))
    assert sought(scheme, 0, "40+500") == 3500 * METRE


def test_a_crossover_slants_from_toe_to_toe():
    data = layout(
        *(track(name, "1+000", "3+000") for name in "UN"),
        track("X", "2+000", "2+100"),
        points=[
            points("1", "U", "2+000", "rising", "X", "from", "right"),
            points("2", "N", "2+100", "falling", "X", "to", "right"),
        ],
    )
    scheme = scheme_of(data)
    picture = picture_of(scheme, 1000, 3000)
    upper, lower, slant = segments(picture)
    assert slant == ((550, upper[0][1]), (600, lower[0][1]))
    assert (scheme.seats["U"].lane, scheme.seats["N"].lane) == (0, 1)
    assert "X" in texts(picture)


@pytest.mark.parametrize(("side", "downwards"), [("right", True), ("left", False)])
def test_rails_cross_at_a_crossing(side, downwards):
    scheme = scheme_of(changed(full_station(), "track_crossings.0.side", side))
    before, after = (scheme.seats[scheme.rails.at("4", m * METRE)].lane for m in (20950, 21050))
    straight = scheme.seats["3"].lane
    assert (before < straight < after) if downwards else (after < straight < before)
    assert pieces(whole(scheme)) == 1


def test_the_schematic_scale_gives_a_station_room_and_tells_true_km():
    def share(**options):
        scheme = scheme_of(motesby(), **options)
        toes = [m.position for m in scheme.order if m.item.section == "points"]
        return (toes[1] - toes[0]) / (scheme.strips[0].high - scheme.strips[0].low)

    assert share() < 0.12
    assert share(schematic=True) > 0.25
    scheme = scheme_of(motesby(), schematic=True)
    for mark in scheme.order:
        assert scheme.strips[0].axis_at(mark.position).address(mark.position) == mark.km
        assert sought(scheme, 0, str(mark.km)) == mark.position


def test_a_scale_keeps_the_order_and_finds_its_way_back():
    places = random.Random(1).sample(range(10**8), 50)
    scale = schematic(places)
    assert sorted(places, key=scale) == sorted(places)
    assert [scale.back(scale(each)) for each in places] == places
    turned = Scale([(100, 0), (0, 200)], turned=True)
    assert [turned(at) for at in (110, 50, -10)] == [-10, 100, 210]


def test_a_signal_and_its_group_share_a_label_while_they_stand_together():
    data = hillared()
    group = data["atc_groups"][1]
    signal = {key: group[key] for key in ("place", "name", "track", "km", "direction")}
    data["signal_points"].append(signal)
    name, label = f"{group['place']} {group['name']}", "{type} {place} {name}".format(**group)
    scheme = scheme_of(data)
    at = mark_of(scheme, name).position // METRE
    found = texts(picture_of(scheme, at - 300, at + 300))
    assert f"{name} · {group['type']}" in found
    assert label not in found
    assert {name, label} <= set(texts(picture_of(scheme, at - 300, at + 300, label)))
    signal["km"] = str(scheme.strips[0].axes[0].address((at + 80) * METRE))
    assert {name, label} <= set(texts(picture_of(scheme_of(data), at - 300, at + 300)))
