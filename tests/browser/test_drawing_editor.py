"""The layout made and changed in the line plan, by mouse and by keyboard."""

import json

from playwright.sync_api import expect

from tests.browser.test_line_plan import label, place, symbol
from tests.browser.test_main_job import downloaded, upload
from tests.layouts import motesby


def plan_of(page):
    return json.loads(downloaded(page, "Download the plan").path().read_bytes())


def click_on_track(page, name, share):
    expect(page.locator(".line-plan")).to_have_attribute("aria-busy", "false")
    box = page.locator(f'.drawing [data-track="{name}"]').bounding_box()
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)


def test_adding_and_moving_by_mouse_and_by_keyboard(demo, visit, shot):
    page = visit(demo, "designer")
    upload(page, json.dumps(motesby()).encode())
    editor, panel = page.locator(".editor"), page.locator(".line-plan aside")
    expect(label(page, "Möb 133")).to_be_visible()
    shot(page, "editor-station")

    page.locator(".tools").get_by_role("link", name="Siding").click()
    expect(editor.get_by_label("Leaves track")).to_be_focused()
    page.wait_for_timeout(200)
    click_on_track(page, "2", 0.4)
    expect(editor.get_by_label("Leaves track")).to_have_value("2")
    click_on_track(page, "2", 0.6)
    expect(editor.get_by_label("Km of its other end")).not_to_have_value("")
    editor.get_by_label("Side").select_option("right")
    answers = {"Name of the new track": "2", "Speed": "30", "Name of the points": "103"}
    for name, value in answers.items():
        editor.get_by_label(name).fill(value)
    page.keyboard.press("Enter")
    expect(editor.get_by_role("alert")).to_contain_text("Another object is also called 2.")
    shot(page, "editor-form")
    editor.get_by_label("Name of the new track").fill("3")
    page.keyboard.press("Enter")
    expect(panel.get_by_role("heading", level=2)).to_have_text("Möb 103")

    symbol(page, "Möb 133").click()
    expect(panel.get_by_label("Move to km")).to_have_value("21+240")
    x, y = place(page, "Möb 133") + 8, symbol(page, "Möb 133").bounding_box()["y"] + 6
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 20, y, steps=3)
    page.mouse.up()
    expect(panel.get_by_label("Move to km")).to_be_focused()
    dropped = panel.get_by_label("Move to km").input_value()
    assert "21+100" < dropped < "21+240"
    shot(page, "editor-dragged")
    page.keyboard.press("Enter")
    expect(panel).to_contain_text(f"Track 2, km {dropped}")

    page.keyboard.press("a")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(editor.get_by_label("Track")).to_be_focused()
    for text, key in (("1", "Tab"), ("25+000", "Tab"), ("", "Tab"), ("112", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(panel.get_by_role("heading", level=2)).to_have_text("Möb 112")
    page.keyboard.press("e")
    page.keyboard.type("30+000\n")
    expect(page.locator(".problem")).to_contain_text("does not lie between the ends of track 1")
    panel.get_by_label("Move to km").fill("-80")
    page.keyboard.press("Enter")
    expect(panel).to_contain_text("Track 1, km 24+920")

    plan = plan_of(page)
    assert plan["signal_points"][2]["km"] == dropped
    assert [each["km"] for each in plan["level_crossings"]] == ["23+500", "24+920"]
    assert "20+560" < plan["tracks"][2]["from"] < plan["tracks"][2]["to"] < "21+240"

    page.get_by_label("Route to light").select_option("Möb 101 – Möb 133")
    expect(page.locator(".line-plan .route")).to_contain_text("Möb 101 right")
    shot(page, "editor-route")
    before = place(page, "Möb 133")
    page.locator(".drawing").press("s")
    expect(page.get_by_label("Schematic")).not_to_be_checked()
    assert place(page, "Möb 133") != before
    assert b"TRACKS" in downloaded(page, "DXF").path().read_bytes()

    swedish = visit(demo, "designer", "sv-SE")
    swedish.goto(page.url)
    swedish.get_by_role("link", name="Växelförbindelse").click()
    expect(swedish.get_by_label("Utgår från spår")).to_be_focused()
    shot(swedish, "editor-swedish")
    swedish.keyboard.press("Escape")
    expect(swedish.locator(".editor")).to_be_hidden()
