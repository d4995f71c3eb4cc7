"""Field staff with a phone: the work list, a read-back, the approved papers, and no draft."""

from playwright.sync_api import expect

from tests.browser import review_steps as steps
from tests.plans import hillared
from tests.printouts import page_texts
from tests.shared import ROOT

NAME = "Čuoŋŋá"
PHONE = {"width": 390, "height": 844}


def plan():
    """Under identities that no other facility on the shared server has."""
    data = hillared() | {"name": NAME, "routes": [], "signal_points": [], "etcs_groups": []}
    data["atc_groups"] = [group | {"place": "Cuo"} for group in data["atc_groups"][:2]]
    data["coders"] = data["coders"][:2]
    return data


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return " ".join(page_texts(download.value.path().read_bytes()))


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_field_staff_work_from_a_release_and_see_no_draft(demo, visit, shot):
    designer, reviewer, approver = (visit(demo, n) for n in ("designer", "reviewer", "approver"))
    facility = steps.new_facility(designer, visit(demo, "administrator"), plan())
    revision = steps.submit(designer, facility, "NÄ2712", "New signals")

    field = visit(demo, "field", "sv-SE")
    for address in (f"{revision}files/Cuo_001.il/", f"{facility}printouts/", f"{facility}jobs/"):
        assert field.goto(address).status == 403
        expect(field.get_by_text("Fältpersonal ser bara det som är fastställt")).to_be_visible()
    shot(field, "field-refused-sv")

    field.goto(steps.review_and_approve(demo, reviewer, approver, NAME))
    shot(field, "field-release-sv", full_page=True)
    for paper in ("Kodtabeller", "Besiktningsprotokoll"):
        text = downloaded(field, paper)
        assert (NAME in text, "FS Cuo 21" in text, "OGRANSKA" in text) == (True, True, False)

    laptop = field.viewport_size
    field.set_viewport_size(PHONE)
    field.goto(facility)
    assert fits(field)
    shot(field, "board-phone-sv")
    field.get_by_role("link", name="Arbetslista").click()
    field.set_viewport_size(laptop)
    expect(field.locator(".work h2")).to_contain_text(["Programmera FS Cuo 21", "HS Cuo 21"])
    shot(field, "work-list-sv")
    field.set_viewport_size(PHONE)
    balise = field.locator(".work > li").first.locator(".part").filter(has_text="Balis B")
    balise.get_by_role("link", name="Ange återläsning").click()
    for words, answer in (("9,4,11", "avviker från"), ("9 4 12", "stämmer med")):
        field.get_by_label("Serienummer").fill("B-1041")
        field.get_by_label("Fast telegram").fill(words)
        field.get_by_role("button", name="Jämför och spara").click()
        expect(field.get_by_role("status")).to_contain_text(answer)
        assert fits(field)
        shot(field, f"read-back-phone-{answer.split()[0]}-sv")
    field.get_by_role("link", name="Till arbetslistan").click()
    expect(balise).to_contain_text("Verifierad")
    assert fits(field)
    shot(field, "work-list-phone-sv", full_page=True)
    assert "HS Cuo 21" in downloaded(field, "som PDF").replace("\n", " ")
    field.emulate_media(media="print")
    expect(balise).to_be_visible()
    expect(balise.get_by_role("link")).to_be_hidden()

    designer.get_by_role("link", name="Telegram inspector").click()
    designer.get_by_label("File for A").set_input_files(ROOT / "tests/data/dumps/dump-raw.tlg")
    designer.get_by_role("button", name="Inspect").click()
    expect(designer.get_by_role("status")).to_contain_text("128 raw bytes")
    expect(designer.get_by_text("a long shaped telegram")).to_be_visible()
    shot(designer, "inspector-file")
