from telegrams.release.checklists import checklist_of, questions_of
from tests.circuits import fitted_station
from tests.plans import atc_only, eurobalises, hillared, plan_of


def keys(points):
    return [point.key for point in points]


def test_the_checklists_have_every_item_of_k161168_and_k161171():
    for name, general, each in (("a.il", "abcdefgh", "abcde"), ("a.leu", "ab", "abcdefghij")):
        assert keys(checklist_of(name).points) == [f"1{x}" for x in general] + [
            f"2{x}" for x in each
        ]


def test_questions_come_from_the_regulations_that_concern_the_plan():
    atc, both = (keys(questions_of(plan_of(data))) for data in (atc_only(), hillared()))
    assert "K161163" in atc
    assert not [key for key in atc if key.startswith("06")]
    assert {key[:4] for key in both} == {"plan", "K161", "0630", "0624"}
    assert len(set(both)) == len(both)
    assert keys(questions_of(plan_of(eurobalises({})))) == ["plan"]


def test_only_a_plan_with_joints_is_asked_about_track_circuits():
    assert "K161243" in keys(questions_of(plan_of(fitted_station())))
    assert "K161243" not in keys(questions_of(plan_of(hillared())))
