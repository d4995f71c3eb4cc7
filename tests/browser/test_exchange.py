"""Lists and workbooks, in and out through the pages."""

import re

from playwright.sync_api import expect

from tests.railml import FILES
from tests.shared import ROOT, shared
from tests.spreadsheets import cell, opened, saved


def send(page, name, content, button="Show a preview"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("[name=file]").set_input_files(file)
    page.get_by_role("button", name=button).click()


def test_real_lists_go_through_the_mapping_step(demo, visit, shot):
    dutch = shared("data/etcs/nl_etcs_balise_groups.csv")
    page = visit(demo, "designer")
    page.get_by_role("link", name="Import a facility").click()
    send(page, dutch.name, dutch.read_bytes())
    columns = {"Lint": "Line", "Spoornr": "Track", "Or BG": "Direction", "Or Lint": "Direction"}
    for heading, field in columns.items():
        page.get_by_label(f"Read {heading} as").select_option(label=field)
    page.get_by_label("ETCS version", exact=False).last.select_option("1.0")
    shot(page, "mapping")
    page.get_by_role("button", name="Continue").click()
    for words in ("Utrecht Z", "Amsterdam N", "Utrecht N", "Amsterdam Z"):
        rising = words in ("Utrecht Z", "Amsterdam N")
        page.get_by_label(f"Direction: {words}").select_option("rising" if rising else "falling")
    shot(page, "values")
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text(f"Added: {1 + 8 + 174 + 488}")).to_be_visible()
    page.get_by_role("button", name="Apply the import").click()
    expect(page.get_by_text("is imported")).to_be_visible()

    page.goto("/facilities/import/")
    send(page, "lysaker.csv", shared("data/atc/lysaker_runs.csv").read_bytes())
    page.get_by_label("Read run as").select_option(label="Track")
    page.get_by_label("Direction: LYS_104").select_option("falling")
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_role("button", name="Apply the import")).to_be_visible()
    shot(page, "lysaker")
    page.get_by_role("button", name="Apply the import").click()
    expect(page.get_by_text("is imported")).to_be_visible()


def test_a_workbook_is_edited_and_imported_in_swedish(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    page.get_by_role("link", name="Importera en anläggning").click()
    send(page, "a.json", (ROOT / "fixtures" / "hillared.json").read_bytes(), "Förhandsvisa")
    page.get_by_role("button", name="Genomför importen").click()
    page.get_by_role("link", name="Import och export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Arbetsbok").click()
    shot(page, "exchange")
    book = opened(download.value.path().read_bytes())
    word = cell(book["Kodtabeller"], "AZ", 3)
    word.value = 16
    send(page, "a.xlsx", saved(book), "Förhandsvisa")
    expect(page.locator("#left-out")).to_contain_text("W (AZ)")
    shot(page, "faults")
    page.get_by_role("button", name="Välj en annan fil").click()
    word.value = 3
    book["RBC"].delete_rows(3)
    page.wait_for_url("**/exchange/")
    send(page, "a.xlsx", saved(book), "Förhandsvisa")
    expect(page.locator(".differences ins")).to_have_text("4,14,3")
    shot(page, "preview")
    page.get_by_role("button", name="Genomför importen").click()
    expect(page.get_by_text("är importerad")).to_be_visible()


def test_a_list_says_in_swedish_what_it_does_to_the_telegrams(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    page.get_by_role("link", name="Importera en anläggning").click()
    send(page, "a.json", (FILES / "base-plan.json").read_bytes(), "Förhandsvisa")
    page.get_by_role("button", name="Genomför importen").click()
    page.get_by_role("link", name="Import och export").click()
    rows = "NID_BG;Grupp;Spår;Km;Riktning;Besked;A\n13;;U;7+360;;;\n14;;U;nio;;;\n"
    rows += ";HS Pby 21;;;;kör 80;4,8,14\n16;;U;9+900;fallande;;\n"
    # The empty lines make it large enough for a job.
    send(page, "a.csv", (rows + (" " * 999 + "\n") * 1100).encode(), "Förhandsvisa")
    expect(page.locator("#left-out")).to_contain_text("NID_BG 14 utelämnas", timeout=60_000)
    expect(page.locator("#files")).to_contain_text("A, Kör 80: 4,12,14 → 4,8,14")
    expect(page.get_by_role("row").filter(has_text="D_LEVELTR").first).to_contain_text("1500 m")
    text = page.locator("main").inner_text()
    assert not re.findall(r"\b(?:rising|falling|track|direction|the|and|packet|row)\b", text, re.I)
    shot(page, "effects", True)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    shot(page, "effects-phone", True)
    page.get_by_role("button", name="Importera resten").click()
    expect(page.get_by_text("är importerad")).to_be_visible(timeout=60_000)


def test_a_railml_station_comes_in_with_its_routes_compared(demo, visit, shot):
    source = shared("data/networks/jdir_simple_rtc_2.4.xml")
    page = visit(demo, "designer", "sv-SE")
    page.get_by_role("link", name="Importera en anläggning").click()
    send(page, source.name, source.read_bytes(), "Förhandsvisa")
    expect(page.get_by_text("Av filens 11 tågvägar stämmer 11")).to_be_visible()
    shot(page, "railml")
    page.get_by_role("button", name="Genomför importen").click()
    expect(page.get_by_role("link", name="Import och export")).to_be_visible()
    shot(page, "railml-imported")
