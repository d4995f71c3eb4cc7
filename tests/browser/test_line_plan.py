"""The line plan by mouse, by button and by keyboard."""

import json

from playwright.sync_api import expect

from tests.browser.test_main_job import downloaded, upload
from tests.diagrams import example
from tests.printouts import page_texts


def opened(demo, visit, name, nid_c=900):
    """With identities of its own, so that the demo's facilities get no findings from it."""
    page = visit(demo, "designer")
    data = example(name)
    data["etcs"]["nid_c"] = nid_c
    for cover in data.get("covers", ()):
        cover["code"] = nid_c % 64
    upload(page, json.dumps(data).encode())
    return page


def label(page, text):
    return page.locator(".drawing text").get_by_text(text, exact=True)


def symbol(page, name):
    return page.locator(f'.drawing [data-key$="/{name}"]:not([data-low])').first


def place(page, name):
    """The x of a group's symbol, once the drawing has come to rest."""
    expect(page.locator(".line-plan")).to_have_attribute("aria-busy", "false")
    return symbol(page, name).bounding_box()["x"]


def test_zooming_panning_and_selecting(demo, visit, shot):
    page = opened(demo, visit, "exempelby")
    panel = page.locator(".line-plan aside")

    def gap():
        return place(page, "BBG") - place(page, "Pos 53")

    whole = gap()
    assert page.locator(".drawing").bounding_box()["height"] > 768 * 0.65
    shot(page, "line-plan-whole")
    symbol(page, "BBG").hover()
    page.mouse.wheel(0, -240)
    expect(label(page, "201 RT")).to_have_count(0)
    assert round(gap() / whole, 1) == 2

    before = place(page, "BBG")
    page.mouse.move(700, 560)
    page.mouse.down()
    page.mouse.move(500, 560, steps=5)
    page.mouse.up()
    assert round(before - place(page, "BBG")) == 200
    page.keyboard.press("ArrowLeft")
    page.get_by_role("button", name="Pan to higher km").click()
    assert round(before - place(page, "BBG")) == 200
    page.get_by_role("button", name="Zoom in").click()
    page.keyboard.press("-")
    assert round(gap() / whole, 1) == 2

    symbol(page, "BBG").click()
    expect(panel).to_contain_text("Handover to RBC Syd")
    page.keyboard.press("n")
    expect(panel.get_by_role("heading", level=2)).to_have_text("Pos 56")
    page.keyboard.press("Escape")
    expect(panel).to_be_hidden()
    page.get_by_role("button", name="Whole line").click()
    assert round(gap() / whole, 1) == 1

    page.get_by_label("Go to a group or a km").fill("lta in")
    page.keyboard.press("Enter")
    arrow = label(page, "P41 Level transition to L2, NTC:22: 1885 m")
    expect(arrow).to_be_visible()
    shot(page, "line-plan-selected")
    assert "204 LTA in" in page_texts(downloaded(page, "this view").path().read_bytes())[0]
    page.wait_for_url("**selected=*")
    page.locator(".drawing").press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("LTA in")
    page.go_back()
    expect(arrow).to_be_visible()


def test_amsterdam_utrecht_opens_up_from_a_crowd(demo, visit, shot):
    page = opened(demo, visit, "amsterdam-utrecht", nid_c=902)
    expect(page.get_by_label("Line shown")).to_have_value("Asd-Zvg")
    shot(page, "line-plan-amsterdam")
    expect(label(page, "356")).to_have_count(0)
    page.locator(".drawing [data-low]", has_text="356,").click()
    expect(label(page, "356")).to_be_visible()
    page.get_by_label("Line shown").select_option("Ut-Rtd")
    expect(label(page, "1+000")).to_be_visible()
    with page.expect_event("load"):
        page.get_by_role("button", name="Svenska").click()
    page.get_by_label("Gå till grupp eller km").fill("139")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Visad linje")).to_have_value("Vspa-Dvaz")
    shot(page, "line-plan-swedish")
