"""From a finding to its rule, a dispensation and the printouts."""

import json

import pytest
from playwright.sync_api import expect

from tests.plans import atc_only, changed
from tests.printouts import page_texts

WORDS = {
    "en-GB": ("Dispensation…", "In force", "Printouts", "UNREVIEWED DRAFT"),
    "sv-SE": ("Dispens…", "Gäller", "Utskrifter", "OGRANSKAT UTKAST"),
}


@pytest.mark.parametrize(("locale", "place"), [("en-GB", "Pra"), ("sv-SE", "Prb")])
def test_a_dispensation_frees_the_code_file_printout(demo, visit, shot, locale, place):
    offer, in_force, printouts, mark = WORDS[locale]
    data = changed(atc_only(), "atc_groups.0.balises.0.cable.length", 9000)
    for group in data["atc_groups"]:
        group["place"] = place
    page = visit(demo, "designer", locale)
    page.goto("/facilities/upload/")
    file = {
        "name": "plan.json",
        "mimeType": "application/json",
        "buffer": json.dumps(data).encode(),
    }
    page.locator("[type=file]").set_input_files(file)
    page.locator("main button").click()

    def open_printouts():
        page.locator(".side").get_by_role("link", name=printouts).click()
        shot(page, f"printouts-list-{locale}")
        page.get_by_role("link", name=f"FS {place} 21").click()

    open_printouts()
    expect(page.locator(".sheet")).to_have_count(1)
    shot(page, f"printouts-withheld-{locale}")
    page.get_by_role("link", name="K161136").click()
    expect(page.locator("tr:target")).to_contain_text("K161136")
    expect(page.locator("tr:target")).to_be_in_viewport()
    shot(page, f"traceability-{locale}")
    page.go_back()

    page.get_by_role("link", name=offer).click()
    expect(page.locator("[name=reference]")).to_be_focused()
    page.keyboard.type("TRV 2027/1")
    page.keyboard.press("Tab")
    page.keyboard.type("Measured on site")
    shot(page, f"dispensation-{locale}")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("main span.badge")).to_have_text(in_force)
    shot(page, f"dispensations-{locale}")

    open_printouts()
    page.fill("[name=note]", "Ä2714")
    page.keyboard.press("Enter")
    expect(page.get_by_role("cell", name="Ä2714", exact=True)).to_have_count(3)
    shot(page, f"printouts-{locale}", full_page=True)
    with page.expect_download() as download:
        page.locator("[name=format]").click()
    sheets = page_texts(download.value.path().read_bytes())
    assert f"FS( ) {place} 21" in sheets[1]

    # On paper, a document of several sheets has the mark on each.
    page.locator(".side").get_by_role("link", name=printouts).click()
    page.get_by_role("link", name=f"HS {place} 21").click()
    expect(page.locator(".sheet")).to_have_count(4)
    on_paper = page_texts(page.pdf(prefer_css_page_size=True))
    assert len(on_paper) > 4
    assert all(mark in " ".join(each.split()) for each in (*sheets, *on_paper))
