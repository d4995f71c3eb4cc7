import pytest
from django.urls import reverse

from apps.facilities.drafts import load_plan
from apps.facilities.models import Route


@pytest.fixture
def route(facility):
    return Route.objects.get(facility=facility, label="Through Hillared")


def choose(client, route, aspects):
    data = {f"aspect:{group}": aspect for group, aspect in aspects.items()}
    url = reverse("routes:aspects", args=[route.facility_id, route.pk])
    return client.post(url, data | {"version": route.version}, follow=True)


def test_the_page_lists_the_switchable_groups_in_running_order(browser, route):
    page = browser.get(route.get_absolute_url())
    rows = page.context["aspects"].rows()
    assert [each.group.label for each, _ in rows] == ["FS Hil 21", "HS Hil 21", "HS Hil 31"]
    assert rows[2][0].aspects == ["Stopp", "Kör 80"]
    assert "Least restrictive: Kör 80, vänta kör 80" in page.text


def test_aspects_are_saved_and_cleared(browser, facility, route):
    choose(browser, route, {"FS Hil 21": "Vänta stopp", "HS Hil 21": "Stopp"})
    route.refresh_from_db()
    choose(browser, route, {"FS Hil 21": "Vänta stopp", "HS Hil 21": ""})
    assert load_plan(facility).routes[0].aspects == {"FS Hil 21": "Vänta stopp"}


def test_nothing_is_saved_from_a_stale_page_or_with_an_unknown_name(browser, facility, route):
    for aspects in ({"HS Hil 21": "Purple"}, {"HS Hil 99": "Stopp"}):
        assert "Nothing was saved" in choose(browser, route, aspects).text
    choose(browser, route, {"HS Hil 21": "Stopp"})
    assert "Nothing was saved" in choose(browser, route, {"HS Hil 21": "Kör 40"}).text
    assert load_plan(facility).routes[0].aspects == {"HS Hil 21": "Stopp"}


def test_what_the_route_names_in_vain_is_shown_and_kept(browser, facility, route):
    named = {"HS Hil 21": "Purple", "Gone": "Stopp"}
    Route.objects.filter(pk=route.pk).update(aspects=named)
    page = choose(browser, route, {"HS Hil 21": "Purple", "HS Hil 31": "Stopp"}).text
    assert "Purple (no such row)" in page
    assert "for Gone, which is no switchable group" in page
    assert load_plan(facility).routes[0].aspects == named | {"HS Hil 31": "Stopp"}


def test_a_reader_sees_the_aspects_and_cannot_choose(client, member, route):
    client.force_login(member("reader"))
    page = client.get(route.get_absolute_url()).text
    assert ("Least restrictive: Kör 80" in page, "<select" in page) == (True, False)
    assert choose(client, route, {}).status_code == 403
