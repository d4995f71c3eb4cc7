"""What the proposal gives, against the code tables and the placing rules."""

import pytest

from telegrams.atc.reading import read
from telegrams.build import build
from telegrams.plan.file import read_plan, write_plan
from telegrams.proposal.accepting import accept
from telegrams.proposal.proposing import propose
from tests.atc_proposals import errors, metres_of, proposed, unfinished
from tests.etcs_proposals import equipped
from tests.layouts import layout, motesby, points, signal, track
from tests.plans import changed, findings, hillared, plan_of


@pytest.fixture(scope="module")
def station():
    return proposed(motesby())


def group(plan, label):
    [found] = [each for each in plan.atc_groups if each.label == label]
    return found


def table(plan, label):
    own = group(plan, label)
    return {row.aspect: " ".join(map(str, own.sent(row).values())) for row in own.rows}


def of_kind(plan, kind, direction="rising"):
    found = (g for g in plan.atc_groups if (g.kind, g.direction) == (kind, direction))
    return sorted(found, key=lambda each: each.km)


def notes(data):
    return " ".join(str(each.message) for each in propose(plan_of(data), "atc").notes)


def line(speed, *kms, end="30+000", **lists):
    """With a rising signal at each km."""
    main = track("1", "0+000", end, speeds=[["0+000", speed]], gradients=[["0+000", 0]])
    signals = [signal(str(101 + 2 * n), "1", km) for n, km in enumerate(kms)]
    return layout(main, signal_points=signals, **lists)


def test_the_entry_signal_has_a_row_for_each_aspect_and_route(station):
    """1240 m is coded as 1225. A distance to a higher speed would be rounded up."""
    assert table(station, "HS Möb 101") == {
        "Stopp": "1,0,0 9,5,7",
        "Kör 80, vänta stopp": "1,12,0 9,5,7",
        "Kör 80, vänta kör 80": "1,12,12 9,5,7",
        "Kör 40, vänta stopp": "1,1,0 9,5,7",
        "Kör 40, vänta kör 40": "1,1,1 9,5,7",
    }
    assert [row.leads_to for row in group(station, "HS Möb 101").rows[2:4]] == [
        ("Möb 131",),
        ("Möb 133",),
    ]


def test_the_distant_signal_has_the_fall_and_aims_at_the_points(station):
    """From 130 km/h on a fall of 10 ‰ the formula gives 1376 m. The points lie 300 m further."""
    assert str(group(station, "FS Möb 101").km) == "18+600"
    assert table(station, "FS Möb 101") == {
        "Vänta stopp": "8,0,0 1,14,0 9,5,0 14,14,6",
        "Vänta kör 40": "8,2,12 1,14,1 9,5,0 14,14,6",
        "Vänta kör 80": "8,0,0 1,14,12 9,5,0 14,14,6",
    }


def test_the_curve_has_boards_both_ways_and_two_warnings(station):
    for direction, km in (("rising", "24+600"), ("falling", "25+000")):
        [board] = of_kind(station, "HT", direction)
        assert (board.name, *map(str, board.sent().values())) == (km, "7,1,2", "7,1,12")
        warnings = [read(each.sent()) for each in of_kind(station, "OT", direction)]
        assert sorted((w.board.speed.kmh, w.distance) for w in warnings) == [(80, 1050), (80, 1150)]


def test_the_speed_is_raised_after_the_points(station):
    [increase] = of_kind(station, "SH")
    assert (str(increase.km), read(increase.sent()).increase.kmh) == ("21+501", 270)


def test_the_crossing_is_warned_of_and_its_unknown_code_is_named(station):
    [warning] = of_kind(station, "OTV")
    aim = metres_of(str(warning.km)) + read(warning.sent(warning.rows[0])).distance
    assert aim == 23_500 + 15 - 150  # kilometre 22 is 1015 m
    assert "speed scale of level crossings is not known" in notes(motesby())


def test_the_check_warns_of_the_crossings_stand_in_until_it_is_replaced(station):
    data, rule = station.data(), "BV/placeholder:crossing"
    crossings = [n for n, each in enumerate(station.atc_groups) if each.type == "OTV"]
    said = [(each.severity, each.field) for each in findings(data, rule)]
    assert said == [("warning", "rows.0.telegrams.A")] * 2
    for n in crossings:
        data = changed(data, f"atc_groups.{n}.rows.0.telegrams.A", "6,13,2")
    assert findings(data, rule) == []


def test_no_loss_of_inputs_is_even_doubtful(station):
    assert findings(station.data(), "K161096") == []


def test_the_release_speed_follows_the_protection():
    data = changed(motesby(), "signal_points.0.protection", {"approach": "Kör 80"})
    assert table(proposed(data), "FS Möb 101")["Vänta stopp"].split()[1] == "4,14,0"


def test_every_value_of_a_group_has_a_reason():
    [change] = [c for c in propose(plan_of(motesby()), "atc").changes if c.label == "FS Möb 101"]
    reasons = {each.field: str(each.reason) for each in change.values}
    assert "1375.6 m" in reasons["km"]
    assert "1400 m to Möb 101" in reasons["balises.2.telegram"]
    assert "falls 8 ‰" in reasons["balises.3.telegram"]
    assert "300 m beyond" in reasons["rows.1.telegrams.P"]


def test_the_settings_move_the_groups():
    data = motesby() | {"placing": {"signal_seconds": 20, "second_warning_drop": 60}}
    done = proposed(data)
    assert (str(group(done, "FS Möb 101").km), len(of_kind(done, "OT"))) == ("18+150", 1)


def test_a_fast_line_gets_an_earlier_group_and_a_link():
    done = proposed(line(200, "3+000", "20+000"))
    kinds = [g.kind for g in sorted(done.atc_groups, key=lambda g: g.km) if g.km.km >= 3]
    assert (kinds, errors(done)) == (["HS", "LB", "FFsi", "FS", "HS"], [])


def test_a_stop_beyond_a_short_block_is_announced_by_a_p_balise():
    done = proposed(line(130, "5+000", "5+600"))
    assert table(done, "FS Ex 101")["Vänta 0P"].startswith("8,7,12 1,14,1")
    assert table(done, "HS Ex 101")["Kör 80, vänta stopp"].startswith("1,12,0")
    assert errors(done) == []


def test_without_room_for_that_the_speed_is_lowered_and_it_says_why():
    """The default train stops from 100 km/h in 540 m."""
    data = line(130, "0+300", "0+900")
    done = proposed(data)
    assert table(done, "HS Ex 101")["Kör 80, vänta stopp"].startswith("1,7,0")
    assert table(done, "HS Ex 101")["Kör 80, vänta kör 80"].startswith("1,12,12")
    assert ("lowered to 100 km/h" in notes(data), errors(done)) == (True, [])


def test_a_route_too_short_to_stop_in_is_announced_as_stop():
    data = motesby()
    data["signal_points"].append(data["signal_points"][2] | {"name": "135", "km": "21+340"})
    done = proposed(data)
    assert "Kör 40, vänta kör 40" not in table(done, "HS Möb 101")
    assert ("too short to stop in" in notes(data), errors(done)) == (True, [])


def test_points_slower_than_any_signal_code_get_a_board():
    done = proposed(changed(motesby(), "points.0.speed", 30))
    boards = [(g.track, read(g.sent()).board.speed.kmh) for g in of_kind(done, "HT")]
    assert (("2", 30) in boards, errors(done)) == (True, [])


def test_points_before_any_signal_get_a_warning_that_the_route_cancels():
    data = line(130, points=[points("1", "1", "5+000", "rising", "2", "from", speed=40)])
    branch = track("2", "5+000", "9+000", speeds=[["5+000", 40]], gradients=[["5+000", 0]])
    done = proposed(data | {"tracks": [*data["tracks"], branch]})
    assert [row.aspect for row in of_kind(done, "OT")[0].rows] == ["Varning", "Annullerad"]
    assert errors(done) == []


def test_a_speed_that_the_layout_lacks_is_left_for_the_designer():
    data = changed(motesby(), "tracks.1.speeds", None)
    assert "A" not in group(proposed(data), "HS Möb 133").rows[1].telegrams
    assert "left for the designer" in notes(data)


def test_a_moved_signal_changes_only_what_it_must(station):
    moved = changed(station.data(), "signal_points.0.km", "19+920")
    done = proposed(moved)
    assert [str(group(done, f"{kind} Möb 101").km) for kind in ("HS", "FS")] == ["19+920", "18+520"]
    assert table(done, "HS Möb 101")["Kör 80, vänta stopp"] == "1,12,0 9,5,10"

    def identities(plan):
        return [
            (g.label, g.serial, g.coder, [b.channel for b in g.balises]) for g in plan.atc_groups
        ]

    assert (identities(done), errors(done)) == (identities(station), [])
    before, after = ({f.name: f.content for f in build(plan).files} for plan in (station, done))
    stems = {f"Möb_{group(done, f'{kind} Möb 101').serial:03}" for kind in ("HS", "FS")}
    assert before.keys() == after.keys()
    assert {name.partition(".")[0] for name in before if before[name] != after[name]} <= stems


def test_a_raised_line_speed_moves_the_distant_signals_and_changes_the_boards(station):
    done = proposed(changed(station.data(), "tracks.0.speeds.0.1", 160))
    assert of_kind(done, "FFsi")[0].km < group(station, "FS Möb 101").km
    assert (read(of_kind(done, "HT")[0].sent()).opposite.speed.kmh, errors(done)) == (160, [])


def test_a_group_that_the_designer_has_moved_is_coded_for_its_place(station):
    index = station.atc_groups.index(group(station, "FS Möb 101"))
    done = proposed(changed(station.data(), f"atc_groups.{index}.km", "18+400"))
    own = group(done, "FS Möb 101")
    assert (str(own.km), read(own.sent(own.rows[0])).distance) == ("18+400", 1600)
    assert (propose(done, "atc").changes, errors(done)) == ((), [])


def test_a_typed_word_stays_and_its_difference_is_offered(station):
    index = station.atc_groups.index(group(station, "HS Möb 131"))
    plan = plan_of(changed(station.data(), f"atc_groups.{index}.rows.1.telegrams.A", "4,8,14"))
    proposal = propose(plan, "atc")
    [offer] = proposal.changes
    assert [(v.before, v.after) for v in offer.values] == [("4,8,14", "4,12,14")]
    assert (accept(plan, proposal), accept(plan, proposal, [offer.id])) == (plan, station)


def test_typed_groups_are_kept_and_get_no_twins(station):
    data = station.data()
    for item in (*data["atc_groups"], *data["coders"], *data["rooms"]):
        del item["proposed"]
    assert propose(plan_of(data), "atc").ordinary == []
    typed = plan_of(hillared())
    assert proposed(typed).atc_groups[: len(typed.atc_groups)] == typed.atc_groups


def test_a_removed_signal_takes_its_groups_along(station):
    done = proposed(changed(station.data(), "signal_points.3", None))
    assert [g.label for g in done.atc_groups if g.name == "102"] == []
    assert [c.name for c in done.coders if c.name.endswith("102")] == []


def test_track_inside_an_ertms_border_gets_no_atc():
    done = proposed(equipped(motesby(), ("1", "22+500", "rising")))
    assert max(each.km for each in done.atc_groups).km < 23
    assert (len(of_kind(done, "HS")), errors(done)) == (3, [])
    assert propose(done, "atc").changes == ()


@pytest.mark.parametrize("seed", range(12))
def test_an_unfinished_plan_gets_a_proposal_that_can_be_stored(station, seed):
    data = unfinished(station.data() if seed % 2 else motesby(), seed)
    done = proposed(data)
    assert read_plan(write_plan(done)) == done
