import random
from itertools import combinations

import pytest

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.lanes import track_lanes
from telegrams.diagram.marks import Symbol
from telegrams.diagram.pdf import pdf
from telegrams.diagram.shapes import Ink, Path
from telegrams.diagram.symbols import symbol
from telegrams.plan.model import SECTIONS
from telegrams.plan.track import Located
from telegrams.printouts.document import TitleBlock
from tests.diagrams import METRE, labels, picture_of, scheme_of, texts
from tests.full_station import full_station
from tests.layouts import join, layout, motesby, points, track
from tests.plans import changed
from tests.printouts import page_texts


def lanes(scheme):
    return {name: seat.lane for name, seat in scheme.seats.items()}


def marks(scheme, section):
    return [mark for mark in scheme.order if mark.item.section == section]


def rails(picture):
    """The ends of each heavy line."""
    lines = [each for each in picture.lines if isinstance(each, Path) and each.weight == 1.6]
    return [(each.points[0], each.points[-1]) for each in lines]


def test_every_object_of_the_layout_is_drawn_and_labelled():
    scheme = scheme_of(full_station())
    drawn = {mark.item for mark in scheme.order if mark.look.built_in or mark.look.beside}
    sections = [name for name, kind in SECTIONS.items() if issubclass(kind, Located)]
    plan = scheme.design.plan
    wanted = {item for name in (*sections, "joins", "buffer_stops") for item in plan.of(name)}
    assert drawn == wanted
    assert not scheme.unplaced
    printed = "\n".join(page_texts(pdf(scheme, TitleBlock.of(plan))))
    assert all(item.label in printed for item in wanted)
    assert "Not labelled" not in printed
    assert ("Single slip" in printed, "Double slip" in printed) == (True, False)


@pytest.mark.parametrize(
    ("kind", "drawn"),
    [
        ("main signal", Symbol.SIGNAL),
        ("dwarf", Symbol.DWARF),
        ("board", Symbol.BOARD),
        ("stop lamp", Symbol.STOP_LAMP),
    ],
)
def test_a_signal_point_is_drawn_as_its_kind(kind, drawn):
    scheme = scheme_of(changed(motesby(), "signal_points.0.kind", kind))
    assert marks(scheme, "signal_points")[0].look.symbol is drawn


@pytest.mark.parametrize(
    ("direction", "side", "below"),
    [
        ("rising", "right", True),
        ("rising", "left", False),
        ("falling", "left", True),
        ("falling", "right", False),
    ],
)
def test_a_branch_lies_on_its_side_and_is_reached_from_the_toe(direction, side, below):
    rising = direction == "rising"
    branch = track("B", "2+000", "2+500") if rising else track("B", "1+500", "2+000")
    toe = points("1", "A", "2+000", direction, "B", "from" if rising else "to", side)
    scheme = scheme_of(layout(track("A", "1+000", "3+000"), branch, points=[toe]))
    assert lanes(scheme) == ({"A": 0, "B": 1} if below else {"A": 1, "B": 0})
    *level, (start, end) = rails(picture_of(scheme, 1000, 3000))
    main, side_track = level if below else level[::-1]
    assert start == (550, main[0][1])
    assert end == side_track[0 if rising else 1]
    assert (end[0] > start[0]) == rising


def test_a_short_loop_lies_inside_a_long_one():
    extents = {"Main": (0, 10**7), "Long": (10**6, 4 * 10**6), "Short": (2 * 10**6, 3 * 10**6)}
    sides = [("Main", loop, -1, at) for loop in ("Long", "Short") for at in extents[loop]]
    found = track_lanes(extents, [], sides)
    assert found == {"Long": 0, "Short": 1, "Main": 2}


def test_tracks_of_one_lane_never_overlap():
    chance = random.Random(1)
    starts = [chance.randrange(10**7) for _ in range(200)]
    extents = {str(n): (low, low + chance.randrange(10**6)) for n, low in enumerate(starts)}
    sides = [(*chance.sample(sorted(extents), 2), chance.choice((1, -1)), at) for at in starts]
    found = track_lanes(extents, [], sides)
    for one, other in combinations(sorted(extents, key=extents.get), 2):
        assert found[one] != found[other] or extents[one][1] < extents[other][0]


def test_joined_tracks_share_a_lane_and_a_buffer_stop_ends_its_rail():
    stop = {"name": "Stop", "track": "B", "end": "to"}
    data = layout(track("A", "1+000", "2+000"), track("B", "2+000", "3+000"), buffer_stops=[stop])
    assert lanes(scheme_of(data)) == {"A": 0, "B": 1}
    picture = picture_of(scheme_of(data | {"joins": [join("A", "to", "B", "from")]}), 1000, 3000)
    assert [(a[0], b[0]) for a, b in rails(picture)] == [(41, 550), (550, 1050)]


def test_where_the_km_of_one_line_jump_each_side_names_the_other():
    tracks = track("A", "1+000", "2+000"), track("B", "2+500", "3+000")
    scheme = scheme_of(layout(*tracks, joins=[join("A", "to", "B", "from")]))
    named = [(j.position / METRE, j.rising, j.to) for s in scheme.strips for j in s.joins.items]
    assert named == [(2000, True, "B"), (2500, False, "A")]
    assert [str(mark.km) for mark in marks(scheme, "joins")] == ["2+000", "2+500"]
    assert "to B" in texts(picture_of(scheme, 1000, 3000))


@pytest.mark.parametrize(
    ("turn", "along", "first", "second"),
    [
        ("rising", "rising", [(-11, 0), (8, 6.5)], None),
        ("falling", "rising", [(11, 0), (-8, -6.5)], None),
        ("rising", "falling", [(-11, 0), (8, 6.5)], [(-11, 0), (8, -6.5)]),
    ],
)
def test_a_single_slip_is_filled_between_the_legs_that_it_connects(turn, along, first, second):
    data = changed(full_station(), "track_crossings.0.turn", turn)
    data["track_crossings"][0]["other"]["direction"] = along
    found = marks(scheme_of(data), "track_crossings")
    filled = {m.track: list(list(symbol(m.look, 0, 0))[-1].points[::2]) for m in found}
    assert filled == {"3": first} | ({"4": second} if second else {})


def test_points_that_cannot_exist_are_marked_and_connect_nothing():
    scheme = scheme_of(changed(motesby(), "points.1.branch.end", "from"))
    assert [each.position / METRE for each in scheme.strips[0].joins.items] == [20300]
    assert "(×) Möb 102" in texts(picture_of(scheme, 20000, 22000))


def test_a_buffer_stop_on_an_unknown_end_is_named_not_dropped():
    stop = {"name": "Stop", "track": "A", "end": "to"}
    scheme = scheme_of(layout({"name": "A", "line": "Main"}, buffer_stops=[stop]))
    assert [item.label for item in scheme.unplaced] == ["Stop"]


def test_moved_points_are_red_where_they_were_and_green_where_they_are():
    data = changed(changed(motesby(), "points.0.km", "20+200"), "tracks.1.from", "20+200")
    scheme = scheme_of(data, motesby())
    found = [(each.position / METRE, each.change) for each in scheme.strips[0].joins.items]
    assert sorted(found) == [(20200, ChangeSign.ADDED), (20300, ChangeSign.REMOVED), (21500, None)]
    inks = {each.text: each.ink for each in labels(picture_of(scheme, 20000, 22000))}
    assert (inks["« Möb 101"], inks["» Möb 101"]) == (Ink.RED, Ink.GREEN)


def test_a_buffer_stop_moves_with_the_end_of_its_track():
    scheme = scheme_of(changed(full_station(), "tracks.2.to", "21+300"), full_station())
    found = [(str(mark.km), mark.look.change) for mark in marks(scheme, "buffer_stops")]
    assert found == [("21+200", ChangeSign.MOVED_FROM), ("21+300", ChangeSign.MOVED_TO)]


def test_a_removed_layout_is_drawn_in_red_and_an_unchanged_one_in_black():
    scheme = scheme_of(motesby(), full_station())
    removed = {m.item.label for m in scheme.order if m.look.change is ChangeSign.REMOVED}
    assert removed == {"Möb 103", "Möb 105", "Gränsen", "Kajen", "Möb Sp1", "S1", "S2"} | {
        "Fsi Möb 101"
    }
    changes = [(each.position / METRE, each.change) for each in scheme.strips[0].joins.items]
    assert [at for at, change in changes if change is ChangeSign.REMOVED] == [20700, 21000, 21000]
    same = scheme_of(full_station(), full_station())
    assert not any(each.change for each in same.strips[0].joins.items)
    assert not same.strips[0].changes


@pytest.mark.parametrize("stretch", [(0, 200_000), (16000, 28000), (20000, 21600), (20990, 21010)])
def test_labels_never_overlap(stretch):
    found = labels(picture_of(scheme_of(full_station(), motesby()), *stretch))
    names = [each for each in found if each.backed]
    assert names
    assert not any(a.box.overlaps(b.box) for a, b in combinations(names, 2))
