"""An object's history, going back, the search, and the notice that an object is in use."""

import json

from playwright.sync_api import expect

from tests.browser import review_steps as steps
from tests.browser.test_atc import follow, keys, save, settled
from tests.plans import atc_only


def test_a_change_is_found_read_and_taken_back_in_swedish(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    page.goto("/facilities/upload/")
    plan = json.dumps(atc_only() | {"name": "Historien"}).encode()
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": plan}
    page.locator("[type=file]").set_input_files(file)
    with page.expect_navigation():
        page.locator("main .primary").click()

    def search(text):
        page.get_by_label("Sök i anläggningen").fill(text)
        with page.expect_navigation():
            keys(page, "<Enter>")

    def look(name):
        shot(page, name)
        page.set_viewport_size({"width": 390, "height": 800})
        shot(page, f"{name}-phone")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.set_viewport_size({"width": 1366, "height": 768})

    search("KÖR 40 hs")
    expect(page.locator("main tbody tr").first).to_contain_text("Signalbesked Kör 40")
    look("search")
    follow(page, "HS Hil 21")
    group = page.url

    page.goto(group + "edit/")
    settled(page)
    page.locator(".kind-row").nth(1).locator("[data-column='20']").click()
    keys(page, "5", "<Enter>")
    save(page)
    page.locator("[name=name]").fill("23")
    page.locator("[name=direction]").select_option("falling")
    save(page)

    page.goto(group)
    follow(page, "Historik")
    expect(page.locator("main")).to_contain_text("Tidigare namn: HS Hil 21")
    rows = page.locator("main table.wide > tbody > tr")
    expect(rows).to_have_count(3)
    expect(rows.nth(0)).to_contain_text("fallande")
    expect(rows.nth(1)).to_contain_text("Signalbesked Kör 40 / Balis B")
    look("object-history")

    # The older change is reverted, and the rename stays.
    follow(page, "Ändring 2")
    follow(page, "Ta tillbaka…")
    expect(page.locator("main ins")).to_have_text("9,4,2")
    look("revert")
    follow(page, "Genomför", "button")
    expect(page.locator("main")).to_contain_text("Tar tillbaka ändring 2")
    expect(page.get_by_role("link", name="HS Hil 23")).to_be_visible()

    for _ in range(2):
        follow(page, "Ändringslogg")
        follow(page, "Ångra senaste ändringen…")
        follow(page, "Genomför", "button")
    follow(page, "Ändringslogg")
    look("audit-trail")
    page.goto(group)
    expect(page.locator("h1")).to_have_text("HS Hil 21")

    search("k2")
    follow(page, "K2")
    follow(page, "Ta bort")
    expect(page.locator("h1")).to_have_text("K2 används")
    expect(page.get_by_role("button", name="Ta bort")).to_have_count(0)
    look("in-use")
    follow(page, "HS Hil 21")

    # A removal stands in the way of reverting an edit.
    page.goto(group + "remove/")
    follow(page, "Ta bort", "button")
    follow(page, "Ändringslogg")
    follow(page, "Ändring 2")
    follow(page, "Ta tillbaka…")
    expect(page.get_by_role("alert")).to_contain_text("HS Hil 21 (har tagits bort)")
    look("conflict")


def test_an_object_and_the_draft_are_reset_to_a_release(demo, visit):
    designer, reviewer, approver = (visit(demo, n) for n in ("designer", "reviewer", "approver"))
    data = atc_only() | {"name": "Reset", "coders": [], "routes": [], "rooms": [{"name": "Old"}]}
    data["atc_groups"] = [data["atc_groups"][3] | {"place": "Res"}]
    facility = steps.new_facility(designer, visit(demo, "administrator"), data)
    steps.submit(designer, facility, "NÄ2712", "A board")
    steps.review_and_approve(demo, reviewer, approver, "Reset")

    designer.goto(facility + "rooms/")
    keys(designer, "<Tab>", "<Enter>", "Renamed", "<Enter>", "Added", "<Enter>")
    save(designer)
    follow(designer, "Renamed")
    follow(designer, "History")
    for left in (["Old", "Added"], ["Old"]):
        follow(designer, "Reset to the release…", "button")
        follow(designer, "Take it back", "button")
        designer.goto(facility + "rooms/")
        expect(designer.locator("tbody .label a")).to_have_text(left)
        follow(designer, "Audit trail")
