"""Borders and runs of position groups from a few answers."""

from decimal import Decimal

import pytest

from telegrams.derive.design import Elsewhere
from telegrams.derive.etcs.assistant import (
    BorderAnswers,
    Spacings,
    border_spacings,
    next_free_nid_bg,
    position_groups,
    system_border,
)
from telegrams.findings import Severity
from telegrams.messages import Refusal
from telegrams.plan.km import Km
from tests.plans import changed, findings, plan_of
from tests.telegrams.derive.etcs.scenes import group, scene

AT = Km.parse


def test_default_spacings_are_the_times_of_bilaga_2_at_line_speed():
    # At 25 m/s, up to tens of metres: 15 s, 12 s, 30 s and 6 s before, 25 s inside.
    answers = BorderAnswers("E", AT("20+000"), "rising")
    assert border_spacings(plan_of(scene()), answers) == Spacings(1580, 1430, 680, 380, 50, 680)
    abroad = BorderAnswers("E", AT("20+000"), "rising", new_network=True)
    assert border_spacings(plan_of(scene()), abroad).re == 680 + 70 * 25


def test_the_highest_speed_in_the_border_area_counts():
    data = changed(scene(), "tracks.0.speeds", [["0+000", 270], ["10+000", 180], ["19+000", 90]])
    assert border_spacings(plan_of(data), BorderAnswers("E", AT("20+000"), "rising")).taf == 750


@pytest.mark.parametrize("version", ["1.0", "2.1", "3.0"])
@pytest.mark.parametrize("up", ["rising", "falling"])
@pytest.mark.parametrize(
    ("inbound", "first", "last"), [("rising", "18+400", "20+680"), ("falling", "21+580", "19+300")]
)
def test_a_laid_out_border_has_no_errors(inbound, first, last, up, version):
    line = {"name": "Main", "up_direction": up, "irregular_km": {19: 980}}
    data = scene(version=version, lines=[line])
    groups = system_border(plan_of(data), BorderAnswers("E", AT("20+000"), inbound, 100, "B"))
    assert [each.roles[0].role for each in groups] == [
        "RT",
        "RE",
        "LTA_e2/3",
        "aTAF",
        "LTO_e2/3",
        "LTO_stm/e1",
        "LTA_stm/e1",
    ]
    assert [str(groups[n].km) for n in (0, 4, 6)] == [first, "20+000", last]
    assert {(each.direction, each.rbc) for each in groups} == {(up, "B")}
    data["etcs_groups"] = [each.data() for each in groups]
    assert [each for each in findings(data) if each.severity is Severity.ERROR] == []


def test_given_spacings_need_no_line_speed():
    plan = plan_of(changed(scene(), "tracks.0.speeds", []))
    spacings = Spacings(*map(Decimal, (4000, 3000, 2000, 1000, 20, 900)))
    groups = system_border(plan, BorderAnswers("E", AT("20+000"), "rising", spacings=spacings))
    assert [str(each.km) for each in groups[::3]] == ["16+000", "19+000", "20+900"]
    with pytest.raises(Refusal, match="lacks line speeds"):
        system_border(plan, BorderAnswers("E", AT("20+000"), "rising"))


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"track": "X"}, "no track"),
        ({"km": AT("20+1000")}, "does not exist"),
        ({"km": AT("0+500")}, "lacks line speeds"),
        ({"rbc": "C"}, "no RBC"),
        ({"first_nid_bg": 16377}, "6 NID_BGs are free"),
        ({"spacings": Spacings(re=Decimal(100))}, "in the order"),
    ],
)
def test_answers_that_give_no_border_are_refused(answers, cause):
    given = {"track": "E", "km": AT("20+000"), "inbound": "rising"} | answers
    with pytest.raises(Refusal, match=cause):
        system_border(plan_of(scene()), BorderAnswers(**given))


def test_position_groups_keep_true_spacing_and_skip_taken_numbers():
    line = {"name": "Main", "up_direction": "falling", "irregular_km": {11: 900}}
    plan = plan_of(scene(group("Old", "1+000", nid_bg=11), group("14", "2+000"), lines=[line]))
    elsewhere = Elsewhere(groups=frozenset({(999, 12), (998, 13)}))
    groups = position_groups(plan, "E", AT("10+000"), AT("13+100"), 1500, 10, elsewhere=elsewhere)
    assert [(g.nid_bg, str(g.km), g.direction, g.roles[0].role) for g in groups] == [
        (10, "10+000", "falling", "Pos"),
        (13, "11+500", "falling", "Pos"),
        (15, "13+100", "falling", "Pos"),
    ]
    back = position_groups(plan, "E", AT("9+000"), AT("7+001"), 1000)
    assert [str(each.km) for each in back] == ["9+000", "8+000"]
    with pytest.raises(Refusal, match="15 m"):
        position_groups(plan, "E", AT("9+000"), AT("10+000"), 0)


def test_the_next_free_nid_bg_follows_the_highest():
    plan = plan_of(scene(group("A", "1+000"), group("B", "2+000", nid_bg=40)))
    assert (next_free_nid_bg(plan_of(scene())), next_free_nid_bg(plan)) == (1, 41)
    assert next_free_nid_bg(plan, 1) == 2
    assert next_free_nid_bg(plan, elsewhere=Elsewhere(groups=frozenset({(999, 41)}))) == 42
    full = plan_of(scene(group("A", "1+000", nid_bg=16382)))
    assert (next_free_nid_bg(full), next_free_nid_bg(full, 16382)) == (1, None)
