import json

import pytest

from telegrams.derive.design import derive
from telegrams.messages import Refusal
from telegrams.network.editing.connecting import (
    MeetingAnswers,
    connect_meetings,
    far_ends,
    open_meetings,
)
from telegrams.network.network import Network
from telegrams.plan.layout import Layout
from telegrams.rules.engine import check
from tests.plans import plan_of
from tests.shared import ROOT


def leg(track, start, end):
    return {"track": track, "from": start, "to": end}


def points(name, **more):
    return {"place": "Exe", "name": name, "side": "left"} | more


def connected(data, *meetings, ends=()):
    answers = MeetingAnswers.model_validate({"meetings": meetings, "ends": ends})
    plan = connect_meetings(plan_of(data), answers)
    network = Network(Layout(plan))
    assert (plan_of(plan.data()), network.faults, open_meetings(network)) == (plan, [], [])
    return plan


def exempelby():
    return json.loads((ROOT / "fixtures/exempelby.json").read_text("utf-8"))


THREE = [{"points": [points(name)]} for name in "123"]


def double_track():
    """Both tracks go on where the routes change between them."""
    steps = {"A": [["0+000", 5]], "B": [["0+000", -3]]}
    return {
        **{"format": "balisverk-plan/1", "name": "Två spår", "lines": [{"name": "L"}]},
        "tracks": [
            {"name": name, "line": "L", "from": "0+000", "to": "5+000", "gradients": gradients}
            | {"speeds": [["0+000", 100]]}
            for name, gradients in steps.items()
        ],
        "routes": [
            {"name": "Ner", "legs": [leg("B", "3+000", "2+000"), leg("A", "2+000", "1+000")]},
            {"name": "Upp", "legs": [leg("A", "1+000", "2+000"), leg("B", "2+000", "3+000")]},
        ],
    }


def crossing_over(on_b, on_a):
    return {"name": "X", "points": [points("2", km=on_b), points("1", km=on_a)]}


def test_a_track_that_ends_at_another_becomes_the_branch_of_points():
    plan = connected(exempelby(), *THREE)
    assert [
        (p.track, str(p.km), p.direction, p.branch.track, p.branch.end) for p in plan.points
    ] == [
        ("E", "42+400", "rising", "Branch", "from"),
        ("E", "50+300", "falling", "Yard", "to"),
        ("E", "52+300", "rising", "Harbour", "from"),
    ]
    assert plan.tracks[3].data()["speeds"] == [["52+300", 40]]
    assert (plan.tracks[3].end, plan.routes) == (None, plan_of(exempelby()).routes)


def test_telegrams_and_findings_are_as_before():
    before, after = derive(plan_of(exempelby())), derive(connected(exempelby(), *THREE))
    assert [each.emissions for each in after.codings] == [each.emissions for each in before.codings]
    old = {(each.rule, each.object, str(each.message)) for each in check(before)}
    new = {(each.rule, each.object, str(each.message)): each for each in check(after)}
    [(rule, _, note)] = old - new.keys()
    assert (rule, "since the plan has no points" in note) == ("BV/not-judged", True)
    assert [each for key, each in new.items() if key not in old and each.severity == "error"] == []


def test_two_tracks_that_end_at_each_other_get_a_join():
    data = double_track()
    data["tracks"] = [{"name": name, "line": "L"} for name in "AB"]
    plan = connected(data, {"name": "Gräns"})
    assert plan.joins[0].data()["ends"] == [
        {"track": "B", "end": "from"},
        {"track": "A", "end": "to"},
    ]
    assert (str(plan.tracks[0].end), str(plan.tracks[1].start)) == ("2+000", "2+000")


def test_two_tracks_that_go_on_get_a_crossover_with_what_the_routes_had():
    plan = connected(double_track(), crossing_over("2+040", "1+950"))
    assert plan.tracks[2].data() == {
        **{"name": "X", "line": "L", "from": "1+950", "to": "2+040", "speeds": [["1+950", 100]]},
        "gradients": [["1+950", 5], ["2+000", -3]],
    }
    assert [(p.track, p.direction, p.branch.end) for p in plan.points] == [
        ("B", "falling", "to"),
        ("A", "rising", "from"),
    ]
    assert plan.routes[1].data()["legs"] == [
        leg("A", "1+000", "1+950"),
        leg("X", "1+950", "2+040"),
        leg("B", "2+040", "3+000"),
    ]


def test_a_far_end_is_taken_only_if_it_leaves_all_on_the_track():
    asked = far_ends(Network(Layout(plan_of(exempelby()))))
    assert [(end.track, end.end) for end in asked][2:] == [
        ("Branch", "to"),
        ("Yard", "from"),
        ("Harbour", "to"),
    ]
    end = {"track": "Harbour", "end": "to", "km": "54+000"}
    assert str(connected(exempelby(), *THREE, ends=[end]).tracks[3].end) == "54+000"
    for wrong, cause in [
        ({"km": "53+000"}, "uses it as far as 53"),
        ({"end": "from"}, "not asked"),
    ]:
        with pytest.raises(Refusal, match=cause):
            connected(exempelby(), *THREE, ends=[end | wrong])


SIGNAL = {"place": "Exe", "name": "21", "track": "A", "km": "1+990", "direction": "rising"}


@pytest.mark.parametrize(
    ("data", "answers", "cause"),
    [
        (exempelby(), THREE[:2], "Each of the 3 meetings"),
        (exempelby(), [THREE[0]] * 3, "also called Exe 1"),
        (exempelby(), [{"name": "J"}, *THREE[1:]], "needs one set of points"),
        (double_track(), THREE[:1], "two sets of points with their km"),
        (double_track(), [crossing_over("1+990", "1+950")], "On track B, the toe must lie"),
        (double_track(), [crossing_over("2+000", "2+000")], "needs its toes apart"),
        (double_track(), [crossing_over("2+040", "0+500")], "Ner would not run as it does"),
        (double_track() | {"signal_points": [SIGNAL]}, [crossing_over("2+040", "1+950")], "Ner"),
        (double_track() | {"routes": []}, [], "nothing to turn"),
    ],
)
def test_nothing_is_guessed_or_lost(data, answers, cause):
    with pytest.raises(Refusal, match=cause):
        connected(data, *answers)
