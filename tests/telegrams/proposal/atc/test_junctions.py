"""Boards and increases among points, where the check must find nothing to remark on."""

from telegrams.atc.reading import read
from telegrams.proposal.proposing import propose
from tests.atc_proposals import proposed
from tests.etcs_proposals import equipped, said, with_role
from tests.layouts import layout, motesby, points, signal, track
from tests.plans import plan_of


def level(name, start, end, speed, line="Main"):
    return track(name, start, end, line, speeds=[[start, speed]], gradients=[[start, 0]])


def switch(name, on, km, direction, branch, end, speed):
    return points(name, on, km, direction, branch, end, speed=speed, fouling=50)


def remarks(plan, *rules):
    assert said(plan) == []
    return [each for each in said(plan, "warning") if each[0] in rules]


def slip():
    return proposed(
        layout(
            level("A", "10+000", "30+000", 100),
            level("B", "0+000", "5+000", 60, "B"),
            level("C", "0+000", "5+000", 60, "C"),
            points=[
                switch("1a", "A", "20+000", "falling", "B", "to", 40),
                switch("1b", "A", "20+002", "rising", "C", "from", 40),
            ],
            signal_points=[
                signal("21", "A", "19+750"),
                signal("22", "A", "20+300", "falling"),
                signal("23", "B", "4+700"),
                signal("24", "C", "0+300", "falling"),
            ],
        )
    )


def test_no_board_lies_between_the_toes_of_a_slip_or_within_slower_points():
    plan = slip()
    assert remarks(plan, "BV/speed", "BV/layout:group") == []
    assert sorted(g.track for g in plan.atc_groups if g.kind == "HT") == ["A", "A", "B", "C"]


def test_a_board_gives_way_to_the_ltos_so_that_the_proposals_settle():
    plan = equipped(slip(), ("A", "19+900", "rising"))
    assert ("B", "4+947") in with_role(plan, "LTO_stm/e1")
    assert propose(plan, "atc").changes == ()


def test_the_increase_after_a_crossover_lies_beyond_the_next_one():
    plan = proposed(
        layout(
            *(level(name, "10+000", "30+000", 200) for name in "UN"),
            level("X1", "20+000", "20+120", 80),
            level("X2", "20+200", "20+320", 80),
            points=[
                switch("1", "U", "20+000", "rising", "X1", "from", 80),
                switch("2", "N", "20+120", "falling", "X1", "to", 80),
                switch("3", "N", "20+200", "rising", "X2", "from", 80),
                switch("4", "U", "20+320", "falling", "X2", "to", 80),
            ],
            signal_points=[
                signal(f"{on}{at}", on, at, way)
                for on in "UN"
                for at, way in (("19+800", "rising"), ("22+400", "rising"), ("20+500", "falling"))
            ],
        )
    )
    assert remarks(plan, "BV/waste") == []
    increases = [g for g in plan.atc_groups if g.kind == "SH" and g.direction == "rising"]
    assert [str(g.km) > "20+200" for g in increases if g.track == "N"] == [True]


def test_an_entry_signal_counts_where_it_is_the_last_thing_on_a_track_without_ends():
    data = motesby()
    main = data["tracks"][0]
    del main["to"], main["speeds"][1:], data["level_crossings"]
    plan = proposed(data)
    assert remarks(plan, "BV/link") == []
    given = [read(g.sent()).board.speed.kmh for g in plan.atc_groups if g.kind in ("HT", "OT")]
    assert 40 not in given


def test_a_track_that_leads_to_nothing_named_gets_the_place_beside_it():
    aside = level("Aside", "18+000", "23+000", 80, "Mötesbanan")
    aside["speeds"].append(["21+000", 60])
    data = motesby()
    data["tracks"].append(aside)
    assert {g.place for g in proposed(data).atc_groups if g.track == "Aside"} == {"Möb"}


def test_the_reason_of_a_board_after_a_junction_names_the_slower_track():
    data = layout(
        level("A", "10+000", "30+000", 100),
        level("B", "0+000", "5+000", 60, "B"),
        points=[switch("1", "A", "20+000", "falling", "B", "to", 60)],
    )
    reasons = [str(each.why) for each in propose(plan_of(data), "atc").changes]
    assert "Trains from a slower track may run 100 km/h from 20+000." in reasons
