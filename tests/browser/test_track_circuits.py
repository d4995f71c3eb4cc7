"""From the joints to a named and fitted track circuit."""

import json

import pytest
from playwright.sync_api import expect

from tests.circuits import fitted_station
from tests.plans import changed

WORDS = {
    "en-GB": ("Track circuits", "Name it", "Total length (m)"),
    "sv-SE": ("Spårledningar", "Namnge", "Total längd (m)"),
}


@pytest.mark.parametrize("locale", WORDS)
def test_a_track_circuit_is_named_from_the_list(demo, visit, shot, locale):
    menu, name_it, length = WORDS[locale]
    data = changed(fitted_station(), "track_circuits.1", None) | {"name": menu + " Åby"}
    page = visit(demo, "designer", locale)
    page.goto("/facilities/upload/")
    plan = {"name": "p.json", "mimeType": "application/json", "buffer": json.dumps(data).encode()}
    page.locator("[type=file]").set_input_files(plan)
    page.locator("main button").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(data["name"])

    def open_list():
        page.locator(".side").get_by_role("link", name=menu, exact=True).click()
        expect(page.get_by_role("columnheader", name=length)).to_be_visible()

    open_list()
    shot(page, f"circuits-list-{locale}")
    page.get_by_role("link", name=name_it, exact=True).click()
    for key, value in {"place": "Åby", "name": "1011", "feed__track": "1"}.items():
        page.fill(f"main [name={key}]", value)
    page.fill("[name=feed__km]", "0+800")
    shot(page, f"circuits-form-{locale}", full_page=True)
    with page.expect_navigation():
        page.press("[name=feed__km]", "Enter")
    open_list()
    expect(page.get_by_role("row", name="Åby 1011")).to_contain_text("240")
    page.get_by_role("link", name="Åby 1012").click()
    expect(page.locator("main")).to_contain_text("1+059")
    shot(page, f"circuits-entry-{locale}", full_page=True)
