import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from tests.plans import changed, eurobalises, hillared, plan_of
from tests.submitting import submit

BORDER = {"km": "23+400", "inbound": "rising", "rbc": "RBC A"}
RUN = {"start": "21+500", "end": "23+600", "spacing": "1000", "rbc": "RBC B"}


def bare():
    return hillared() | {"etcs_groups": [], "signal_points": []}


@pytest.fixture
def facility(designer):
    return create_facility(designer, plan_of(bare()))


def url(facility, view):
    return reverse(f"etcs_groups:{view}", args=[facility.pk])


def test_a_border_is_previewed_and_then_saved_in_one_change(browser, facility):
    answers = BORDER | {"lto_out": "60"}
    preview = submit(browser, url(facility, "border"), answers)
    assert "Nothing is saved yet." in preview.text
    assert load_plan(facility).etcs_groups == ()
    before = facility.version
    submit(browser, url(facility, "border"), answers | {"save": preview.context["digest"]})
    groups = load_plan(facility).etcs_groups
    assert groups == tuple(group for group, _ in preview.context["groups"])
    assert [str(group.km) for group in groups[4:6]] == ["23+400", "23+460"]
    assert (len(groups), facility.version) == (7, before + 1)


def test_position_groups_lie_true_metres_apart_and_skip_taken_numbers(browser, designer, facility):
    create_facility(designer, plan_of(eurobalises({"nid_bg": 2})))
    preview = submit(browser, url(facility, "positions"), RUN).context["groups"]
    # Kilometre 22 is 980 m long.
    assert [(group.nid_bg, str(group.km), gap) for group, gap in preview] == [
        (1, "21+500", None),
        (3, "22+500", 1000),
        (4, "23+520", 1000),
    ]


def test_only_what_was_previewed_is_saved(browser, facility):
    answers = RUN | {"first_nid_bg": 1}
    answers["save"] = submit(browser, url(facility, "positions"), answers).context["digest"]
    edited = submit(browser, url(facility, "positions"), answers | {"spacing": "500"})
    assert "nothing was saved" in edited.text
    assert submit(browser, url(facility, "positions"), answers).status_code == 302
    assert "nothing was saved" in submit(browser, url(facility, "positions"), answers).text
    assert len(load_plan(facility).etcs_groups) == 3


def test_the_preview_tells_what_the_groups_would_lack(browser, designer):
    facility = create_facility(designer, plan_of(changed(bare(), "etcs.national_values", None)))
    assert "no national values" in submit(browser, url(facility, "border"), BORDER).text


@pytest.mark.parametrize(
    ("view", "answers", "cause"),
    [
        ("border", BORDER | {"inbound": ""}, "required"),
        ("border", BORDER | {"km": "22+990"}, "kilometre 22 is 980 m long"),
        ("border", BORDER | {"km": "10+100"}, "lacks line speeds"),
        ("border", BORDER | {"rt": "100"}, "must come in the order"),
        ("border", BORDER | {"taf": "500.0001"}, "three decimals at most"),
        ("border", BORDER | {"first_nid_bg": "16380"}, "7 groups are needed"),
        ("positions", RUN | {"spacing": "-20"}, "above 0"),
        ("positions", RUN | {"spacing": "15", "end": "40+000"}, "500 at most"),
    ],
)
def test_answers_that_give_no_layout_are_refused(browser, facility, view, answers, cause):
    page = submit(browser, url(facility, view), answers).text
    assert cause in page
    assert "Save the groups" not in page


def test_an_empty_facility_is_told_what_to_enter_first(browser, designer):
    facility = create_facility(designer, plan_of({"format": "balisverk-plan/1", "name": "New"}))
    page = browser.post(url(facility, "border"), BORDER).text
    assert all(need in page for need in ("need a system version", "need a track", "need an RBC"))


def test_only_a_designer_lays_out_groups(client, facility, member):
    client.force_login(member("reviewer"))
    assert client.post(url(facility, "border"), BORDER).status_code == 403
