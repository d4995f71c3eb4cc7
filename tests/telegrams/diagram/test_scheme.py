from itertools import combinations

import pytest

from telegrams.diagram.changes import ChangeSign
from telegrams.diagram.lanes import packed, track_lanes
from telegrams.diagram.marks import Symbol
from telegrams.diagram.strips import LaneJoin
from telegrams.findings import Severity
from tests.diagrams import METRE, example, mark_of, revised, scheme_of
from tests.plans import changed, eurobalises, hillared


def spans(row):
    return [(each.low / METRE, each.high / METRE, str(each.text)) for each in row.items]


def band(scheme, kind):
    return next(spans(each.pieces) for each in scheme.strips[0].bands if each.kind == kind)


def test_stretches_share_a_lane_unless_they_overlap():
    assert packed([(0, 10), (5, 20), (12, 30), (25, 40)]) == [0, 1, 0, 1]
    assert packed([(0, 10), (12, 30)], gap=5) == [0, 1]


def test_a_track_keeps_the_lane_of_the_one_it_continues():
    extents = {"AC1": (0, 10**6), "UP": (10**5, 10**6), "X": (11 * 10**5, 3 * 10**6)}
    lanes = track_lanes(extents | {"AC2": (2 * 10**6, 3 * 10**6)}, [])
    assert lanes == {"AC1": 0, "AC2": 0, "UP": 1, "X": 1}
    ends = {"A": (0, 10**6), "B": (10**6, 2 * 10**6)}
    assert track_lanes(ends, [("B", "A")]) == {"A": 0, "B": 0}
    assert track_lanes(ends, []) == {"A": 0, "B": 1}


def test_amsterdam_utrecht_has_an_axis_for_each_line_and_few_lanes():
    scheme = scheme_of(example("amsterdam-utrecht"))
    assert (len(scheme.strips), len(scheme.seats), len(scheme.order)) == (8, 174, 488)
    assert max(len(strip.lanes) for strip in scheme.strips) <= 10
    for lane in (lane for strip in scheme.strips for lane in strip.lanes):
        assert all(a.high < b.low for a, b in combinations(lane.tracks.items, 2))


def test_a_track_reaches_as_far_as_its_routes_and_is_joined_where_they_say():
    """Kilometres 42, 47 and 48 are 15, 20 and 10 m short."""
    strip = scheme_of(example("exempelby")).strips[0]
    assert spans(strip.lanes[1].tracks)[:2] == [(42400, 42900, "Branch"), (49455, 50255, "Yard")]
    assert strip.joins.items == [
        LaneJoin(42400 * METRE, True, 0, 1),
        LaneJoin(50255 * METRE, True, 1, 0),
        LaneJoin(52255 * METRE, True, 0, 1),
    ]


def test_a_route_onto_another_line_is_named_on_both():
    data = eurobalises({}, {"track": "F"})
    data["lines"].append({"name": "Side"})
    data["tracks"].append({"name": "F", "line": "Side"})
    legs = [{"track": "E", "from": "1+000", "to": "1+500"}]
    legs.append({"track": "F", "from": "3+000", "to": "2+000"})
    main, side = scheme_of(data | {"routes": [{"name": "Over", "legs": legs}]}).strips
    assert main.joins.items == [LaneJoin(1500 * METRE, True, 0, "F")]
    assert side.joins.items == [LaneJoin(3000 * METRE, True, 0, "E")]


def test_bands_borders_and_konnektioner_of_hillared():
    scheme = scheme_of(hillared())
    assert spans(scheme.strips[0].breaks) == [(22980, 22980, "km 22 is 980 m")]
    assert band(scheme, "speeds") == [(10000, 14000, "100"), (14000, 31480, "160")]
    assert [text for *_, text in band(scheme, "gradients")] == ["0", "+5", "0"]
    assert band(scheme, "rbc") == [(23380, 29980, "RBC A"), (29980, 30980, "RBC B")]
    borders = [text for *_, text in spans(scheme.strips[0].lanes[0].borders)]
    assert borders == ["L2 >", "< NTC:22", "< RBC A | RBC B >"]


def test_a_cover_and_a_metal_mass_lie_on_their_tracks():
    main, side = scheme_of(example("exempelby")).strips[0].lanes
    assert spans(main.zones) == [(47385, 47605, "Exempelby bridge")]
    assert spans(side.zones) == [(59495, 60995, "Cover New siding")]


@pytest.mark.parametrize(
    ("balises", "symbol", "letters", "text"),
    [
        ({"A": "4,1,0", "B": "9,4,4"}, Symbol.ATC, "", ""),
        ({"A": "1,1,0", "B": "9,4,4"}, Symbol.ATC_10, "", ""),
        ({"A": "7,1,2", "B": "7,1,6"}, Symbol.TWO_WAY, "", " (<100 80>)"),
        ({"C": "14,3,6", "A": "4,1,0", "B": "9,4,0", "P": "8,8,4"}, Symbol.ATC, "PC", ""),
    ],
)
def test_the_symbols_of_k161993(balises, symbol, letters, text):
    given = [{"name": name, "telegram": words} for name, words in balises.items()]
    mark = mark_of(scheme_of(changed(hillared(), "atc_groups.3.balises", given)), "HT Hil 14+000")
    assert (mark.look.symbol, mark.look.letters) == (symbol, letters)
    assert mark.text == f"HT Hil 14+000{text}"


def test_a_eurobalise_group_shows_its_identity_and_its_n_pig_direction():
    mark = scheme_of(eurobalises({"name": "Pos", "direction": "falling", "balises": 3})).order[0]
    assert (mark.text, mark.look.rising, mark.look.letters) == ("1 Pos", False, "3")


def test_a_group_is_marked_for_its_own_findings_and_its_coders():
    assert mark_of(scheme_of(hillared()), "FS Hil 21").look.severity is None
    for path, value in (("atc_groups.0.rows.0.inputs", "x"), ("coders.0.supply_volts", 230)):
        scheme = scheme_of(changed(hillared(), path, value))
        assert mark_of(scheme, "FS Hil 21").look.severity is Severity.ERROR


def test_what_has_no_place_is_named_not_dropped():
    scheme = scheme_of(eurobalises({}, {"track": "Nowhere"}, {"km": "3+1500"}))
    assert [item.label for item in scheme.unplaced] == ["2", "3"]


def test_each_kind_of_change():
    scheme = scheme_of(revised(), hillared())
    found = [(m.item.label, m.look.change) for m in scheme.order if m.look.change]
    assert found == [
        ("HS Hil 21", ChangeSign.CHANGED),
        ("HT Hil 14+000", ChangeSign.REMOVED),
        ("RT", ChangeSign.MOVED_TO),
        ("RT", ChangeSign.MOVED_FROM),
        ("Pos 27", ChangeSign.ADDED),
        ("BBG", ChangeSign.TELEGRAMS),
        ("Pos 31", ChangeSign.TELEGRAMS),
    ]
    assert not any(mark.look.change for mark in scheme_of(hillared(), hillared()).order)


def test_a_removed_line_is_drawn_with_all_that_lay_on_it():
    before = eurobalises({}, {"track": "F"})
    before["lines"].append({"name": "Side"})
    before["tracks"].append({"name": "F", "line": "Side"})
    side = scheme_of(eurobalises({}), before).strips[1]
    assert side.lanes[0].tracks.items[0].change is ChangeSign.REMOVED
    assert side.marks.items[0].look.change is ChangeSign.REMOVED
