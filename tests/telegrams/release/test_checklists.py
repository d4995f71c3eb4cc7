import re

import pytest

from telegrams.release.checklists import IL, LEU, checklist_of
from telegrams.release.earlier_checklists import REWORDED_QUESTIONS
from telegrams.release.impact import Topic
from telegrams.release.questions import questions_of
from tests.circuits import fitted_station
from tests.plans import atc_only, eurobalises, hillared, plan_of


def keys(points):
    return [point.key for point in points]


def test_the_checklists_have_every_item_of_k161168_and_k161171():
    for name, general, each in (("a.il", "abcdefgh", "abcde"), ("a.leu", "ab", "abcdefghij")):
        assert keys(checklist_of(name).points) == [f"1{x}" for x in general] + [
            f"2{x}" for x in each
        ]


@pytest.mark.parametrize(
    ("checklist", "lines", "compared"),
    [
        (IL, {"T1": "900", "T2": "3400", "Tmin": "180", "Tmax": "820"}, "1d 1e 1f"),
        (LEU, {"T1": "900", "T2": "3400", "Tmin": "180", "Tmax": "820"}, "2d 2e 2f 2g"),
        (LEU, {"T1": "1720", "T2": "340", "Tmin": "180"}, "2f"),
    ],
)
def test_only_a_value_that_is_the_regulations_counts_as_compared(checklist, lines, compared):
    blocks = [list(lines.items())] * 2
    assert keys(e for e in checklist.points if e.is_as_prescribed(blocks)) == compared.split()
    assert not [e for e in checklist.points if e.is_as_prescribed([*blocks, [(e.line, "1")]])]


def test_questions_come_from_the_regulations_that_concern_the_plan():
    atc, both = (keys(questions_of(plan_of(data))) for data in (atc_only(), hillared()))
    assert "K161163" in atc
    assert not [key for key in atc if key.startswith("06")]
    assert {key[:4] for key in both} == {"plan", "neig", "K161", "0630", "0624"}
    assert len(set(both)) == len(both)
    assert keys(questions_of(plan_of(eurobalises({})))) == ["plan"]


def test_only_a_plan_with_joints_is_asked_about_track_circuits():
    assert "K161243" in keys(questions_of(plan_of(fitted_station())))
    assert "K161243" not in keys(questions_of(plan_of(hillared())))


def test_every_question_says_what_it_depends_on_and_has_its_present_wording():
    questions = [q for data in (hillared(), fitted_station()) for q in questions_of(plan_of(data))]
    assert [each.key for each in questions if each.topics == Topic.ALL] == []
    for each in (*questions, *IL.points, *LEU.points):
        assert each.text not in REWORDED_QUESTIONS
        assert str(each.text).endswith(("?", "."))
        assert not re.search(r"\b(Is there|Has|does) no\b", str(each.text))
