"""From the list of train routes to a demand that the layout cannot meet, and the route table."""

import json

import pytest
from playwright.sync_api import expect

from tests.stations import LOOP, station

WORDS = {
    "en-GB": ("Train routes", "Demand both at once", "cannot be locked at once", "Route table"),
    "sv-SE": ("Funna tågvägar", "Kräv båda samtidigt", "kan inte låsas samtidigt", "Tågvägstabell"),
}


@pytest.mark.parametrize("locale", WORDS)
def test_a_short_distance_shows_and_a_demand_makes_it_an_error(demo, visit, shot, locale):
    routes, demand, refused, table = WORDS[locale]
    page = visit(demo, "designer", locale)
    page.goto("/facilities/upload/")
    content = json.dumps(station(150)).encode()
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": content}
    page.locator("[type=file]").set_input_files(file)
    page.locator("main button").click()
    menu = page.locator(".side a[href$='/train-routes/']")
    expect(menu).to_have_text(routes)
    menu.click()
    shot(page, f"train-routes-{locale}")
    page.get_by_role("link", name=LOOP).click()
    shot(page, f"train-route-{locale}")
    page.get_by_role("link", name=demand).click()
    page.locator("main [name=name]").fill("Samtidig infart")
    page.locator("main button.primary").first.click()
    expect(page.locator("main")).to_contain_text(refused)
    menu.click()
    page.get_by_role("link", name=table).click()
    expect(page.locator(".sheet")).to_contain_text(LOOP)
    shot(page, f"route-table-{locale}", full_page=True)
