"""The trains of a facility, through their pages."""

from django.urls import reverse

from apps.facilities.drafts import load_plan

FORM = {"name": "X2", "length": "165", "top_speed": "200", "braking": "1.07", "delay": "0"}


def test_a_train_is_stored_as_typed_and_listed(browser, facility):
    form = FORM | {"category": "S", "pt": "on"}
    assert browser.post(reverse("trains:new", args=[facility.pk]), form).status_code == 302
    assert [train.data() for train in load_plan(facility).trains] == [
        {"name": "X2", "length": 165, "top_speed": 200, "braking": 1.07, "delay": 0}
        | {"category": "S", "pt": True}
    ]
    listed = browser.get(reverse("trains:list", args=[facility.pk])).context["listing"].rows[-1]
    assert (listed.texts["category"][0], listed.texts["pt"]) == ("S", "Yes")


def test_a_train_that_cannot_brake_is_refused(browser, facility):
    form = FORM | {"category": "A", "braking": "0"}
    assert "more than 0" in browser.post(reverse("trains:new", args=[facility.pk]), form).text
    assert load_plan(facility).trains == ()


def test_the_data_for_braking_curves_is_stored(browser, facility):
    form = FORM | {"category": "A", "emergency_build_up": "3", "service_build_up": "4.5"}
    form |= {"service_interface": "on", "brake_steps": "0", "brake_steps-0-speed": "0"}
    form |= {"brake_steps-0-emergency": "1.2", "brake_steps-0-service": "0.9"}
    assert browser.post(reverse("trains:new", args=[facility.pk]), form).status_code == 302
    [train] = load_plan(facility).trains
    assert train.data()["brake_steps"] == [{"speed": 0, "emergency": 1.2, "service": 0.9}]
    assert (train.service_build_up, train.service_interface) == (4.5, True)
