"""From Mötesby's layout to code files, and after its entry signal has moved, up to date again."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.test_line_plan import symbol
from tests.browser.test_main_job import upload
from tests.layouts import motesby


@pytest.mark.parametrize(("system", "moved_to"), [("ATC", "19+920"), ("ERTMS", "19+913")])
def test_the_groups_follow_their_signal(demo, visit, shot, system, moved_to):
    page = visit(demo, "designer")
    upload(page, json.dumps(motesby() | {"name": f"Mötesby with {system}"}).encode())
    page.get_by_role("link", name=f"{system} proposal").click()
    expect(page.locator(".proof")).to_contain_text("Refuted: 0")
    expect(symbol(page, "Möb 101")).to_be_attached()
    shot(page, f"proposal-{system}", full_page=True)
    page.get_by_role("button", name="Accept all and generate the files").click()
    expect(page.get_by_role("link", name="Files written and read back")).to_be_visible()

    page.get_by_role("link", name="Signal points").click()
    page.get_by_role("link", name="Möb 101", exact=True).click()
    page.get_by_role("link", name="Edit").click()
    page.fill("[name=km]", "19+920")
    page.keyboard.press("Enter")  # 1
    page.get_by_role("link", name="See what follows").click()  # 2
    expect(page.locator(".proposed ins", has_text=moved_to).first).to_be_visible()
    expect(page.locator(".stale-files")).to_be_visible()
    consequences = page.url
    swedish = visit(demo, "designer", "sv-SE")
    swedish.goto(consequences)
    expect(swedish.get_by_role("button", name="Uppdatera allt och generera")).to_be_visible()
    shot(swedish, f"consequences-{system}-sv", full_page=True)
    page.get_by_role("button", name="Update all and generate the files").click()  # 3
    expect(page.get_by_role("link", name="Files written and read back")).to_be_visible()

    page.goto(consequences)
    expect(page.get_by_text("Everything is up to date.")).to_be_visible()
    expect(page.get_by_text("The code files that were last generated still hold.")).to_be_visible()


def test_a_border_is_chosen_in_swedish(demo, visit, shot):
    page = visit(demo, "designer")
    upload(page, json.dumps(motesby() | {"name": "Mötesby with a border"}).encode())
    front, page = page.url, visit(demo, "designer", "sv-SE")
    page.goto(front)
    page.get_by_role("link", name="ERTMS-förslag").click()
    page.fill("[name=track]", "1")
    page.fill("[name=km]", "20+900")
    page.select_option("[name=inbound]", "rising")
    page.get_by_role("button", name="Föreslå").click()
    expect(page.get_by_text("Där det här spåret korsar den valda gränsen.")).to_be_visible()
    expect(symbol(page, "Möb 101")).to_be_attached()
    shot(page, "proposal-border-sv")
    page.get_by_role("button", name="Godta allt", exact=True).click()
    expect(page.get_by_text("Allt är aktuellt.")).to_be_visible()
