"""The packet editor and the telegram inspector in a browser."""

import json

from playwright.sync_api import expect

from telegrams.etcs.codec import user_data
from telegrams.etcs.shaping import shape
from telegrams.etcs.telegram import Header, Telegram
from telegrams.etcs.text import parse_packet
from tests.browser.test_main_job import upload
from tests.plans import eurobalises

SPEEDS = (
    "P27 Q_DIR=1 Q_SCALE=2 D_STATIC=0 V_STATIC=16 Q_FRONT=0 N_ITER=1 Q_DIFF=0 NC_CDDIFF=3 "
    "V_DIFF=18 N_ITER=1 D_STATIC=123 V_STATIC=127 Q_FRONT=0 N_ITER=0"
)
GAUGES = (
    "P70 Q_DIR=1 Q_SCALE=1 Q_TRACKINIT=0 D_SUITABILITY=5 Q_SUITABILITY=0 M_LINEGAUGE=5 N_ITER=0"
)
MESSAGE = (
    "P72 Q_DIR=1 Q_SCALE=1 Q_TEXTCLASS=0 Q_TEXTDISPLAY=0 D_TEXTDISPLAY=0 M_MODETEXTDISPLAY=15 "
    "M_LEVELTEXTDISPLAY=5 L_TEXTDISPLAY=32767 T_TEXTDISPLAY=30 M_MODETEXTDISPLAY=15 "
    "M_LEVELTEXTDISPLAY=5 Q_TEXTCONFIRM=0 L_TEXT=0"
)


def test_a_packet_is_built_field_by_field(demo, visit, shot):
    page = visit(demo, "designer")
    plan = eurobalises({"name": "By hand", "packets": ["P45 Q_DIR=1 NID_MM=24021"]})
    upload(page, json.dumps(plan).encode())
    page.get_by_role("link", name="Eurobalise groups").first.click()
    page.get_by_role("link", name="By hand").click()
    group = page.url
    page.goto(group + "packets/new/")
    text = page.get_by_label("Packet as text")

    def field(name, nth=0):
        return page.get_by_label(name, exact=True).nth(nth)

    field("Packet").select_option("27")
    field("Q_DIR").select_option("1")
    field("Q_SCALE").select_option("1")
    field("D_STATIC").fill("0")
    field("V_STATIC").fill("82")
    expect(page.get_by_text("The nearest values are 80 km/h and 85 km/h")).to_be_visible()
    expect(field("V_STATIC")).to_be_focused()
    page.keyboard.press("Backspace")
    page.keyboard.type("0")
    field("Q_FRONT").select_option("0")
    page.get_by_role("button", name="Add an element with V_DIFF").click()
    expect(field("Q_DIFF")).to_be_focused()
    field("Q_DIFF").select_option("0")
    field("NC_CDDIFF").select_option("3")
    field("V_DIFF").fill("90")
    page.get_by_role("button", name="Add an element with D_STATIC").dblclick()
    page.get_by_role("button", name="Remove the element").nth(3).click()
    expect(page.get_by_label("D_STATIC", exact=True)).to_have_count(2)
    field("D_STATIC", 1).press_sequentially("1230", delay=190)
    field("Special value of V_STATIC", 1).select_option("127")
    field("Q_FRONT", 1).select_option("0")
    field("Q_SCALE").select_option("2")
    expect(text).to_have_value(SPEEDS)
    expect(field("D_STATIC", 1)).to_have_value("1230")
    expect(page.locator("#usage")).to_have_text("At least 157 of 830 bits")
    shot(page, "packet-editor")
    field("V_DIFF").press("Enter")
    expect(page.get_by_text("By hand is saved.")).to_be_visible()
    expect(text).to_have_value(SPEEDS)

    page.goto(group + "packets/0/edit/")
    shot(page, "packet-unreadable")
    text.fill(GAUGES)
    expect(field("GB")).to_be_checked()
    field("GA").check()
    expect(text).to_have_value(GAUGES.replace("GAUGE=5", "GAUGE=7"))
    shot(page, "packet-gauges")
    text.fill(MESSAGE)
    field("X_TEXT").fill("Spår")
    page.keyboard.press("Control+s")
    expect(page.get_by_text("By hand is saved.")).to_be_visible()
    assert text.input_value().endswith("L_TEXT=4 X_TEXT=83 X_TEXT=112 X_TEXT=229 X_TEXT=114")
    page.get_by_role("button", name="Svenska").click()
    expect(page.locator("#usage")).to_have_text("281 av 830 bitar")
    shot(page, "packet-editor-sv")
    page.get_by_role("button", name="Spara och stäng").click()
    page.wait_for_url(group + "#packets")
    shot(page, "packet-list-sv")


def test_two_telegrams_are_inspected_and_compared(demo, visit, shot):
    def data(*texts):
        packets = tuple(parse_packet(text, "2.1") for text in texts)
        return user_data(Telegram(Header("2.1", 0, 1, 1, 255, 426, 7, 1), packets))

    page = visit(demo, "designer")
    page.get_by_role("link", name="Telegram inspector").click()
    page.get_by_label("Telegram A").fill(shape(data(SPEEDS, GAUGES)).hex())
    page.get_by_role("button", name="Inspect").click()
    expect(page.get_by_text("a long shaped telegram")).to_be_visible()
    shot(page, "inspector", full_page=True)
    page.get_by_label("Telegram B").fill(data(SPEEDS.replace("V_DIFF=18", "V_DIFF=20")).hex())
    page.get_by_role("button", name="Inspect").click()
    expect(page.locator("ins")).to_have_text("20 (100 km/h)")
    page.get_by_role("button", name="Svenska").click()
    expect(page.get_by_text("Skillnader från A till B")).to_be_visible()
    shot(page, "comparison-sv")
