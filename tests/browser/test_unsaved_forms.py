"""What is typed survives a reload, Back, a login that runs out and a lost connection."""

import json

from playwright.sync_api import expect

from tests.browser.review_steps import new_facility, submit
from tests.browser.test_atc import aspects, cell, edit, follow, keys, save, settled, uploaded, words
from tests.browser.test_drawing_editor import click_on_track
from tests.browser.test_line_plan import symbol
from tests.browser.test_main_job import upload
from tests.layouts import motesby
from tests.plans import atc_only, eurobalises, hillared

BROUGHT_BACK = "has been brought back. It is still unsaved"


def log_in(page, demo, account="designer"):
    page.fill("[name=username]", account)
    page.fill("[name=password]", demo.passwords[account])
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "/login/" not in url)


def log_in_beside(page, demo, account="designer"):
    tab = page.context.new_page()
    tab.goto("/login/")
    log_in(tab, demo, account)
    tab.close()


def expire(page):
    page.context.clear_cookies(name="sessionid")


def leaving(page):
    page.on("dialog", lambda dialog: dialog.accept())
    return page


def kept(page):
    return page.evaluate("JSON.stringify({ ...sessionStorage, ...localStorage })")


def test_a_code_table_is_never_lost(demo, visit, shot):
    page = leaving(uploaded(visit, demo))
    edit(page, "HS Hil 21")
    address, km = page.url, page.locator("[name=km]")
    stored_km, stored = km.input_value(), aspects(page)

    keys(page, "<Tab>")
    expect(page.get_by_role("link", name="Skip to the code table")).to_be_focused()
    keys(page, "<Enter>")
    expect(page.locator("table.sheet [data-column]:focus")).to_have_count(1)

    def shows(address_km, *first):
        settled(page)
        assert (km.input_value(), aspects(page)) == (address_km, [*first, *stored[len(first) :]])

    def type_aspect(row, text):
        page.locator(".kind-row [data-column='0']").nth(row).click()
        keys(page, text)

    # A reload in the middle of a cell, and Back.
    km.fill("20+001")
    type_aspect(0, "Halt")
    page.reload()
    expect(page.get_by_text(BROUGHT_BACK)).to_be_visible()
    shows("20+001", "Halt")
    follow(page, "Overview")
    page.go_back()
    shows("20+001", "Halt")
    follow(page, "Throw it away", "button")
    shows(stored_km)
    assert "Halt" not in kept(page)

    # The login runs out, and Save leads through the login page back to the form.
    km.fill("20+002")
    type_aspect(0, "Halt")
    keys(page, "<Enter>")
    settled(page)
    expire(page)
    save(page)
    log_in(page, demo)
    shows("20+002", "Halt")

    # It runs out again, and is renewed in another tab.
    expire(page)
    before = words(page, "Row 2", "A")
    cell(page, "Row 2, Values").click()
    keys(page, "proceed 70, expect stop", "<Enter>")
    expect(page.get_by_role("alert")).to_contain_text("Your login has run out")
    shot(page, "login-run-out")
    log_in_beside(page, demo)
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(cell(page, "Row 2, AY")).to_have_value("4")
    typed = words(page, "Row 2", "A")
    assert typed != before

    # Without a connection, Save stays on the page.
    page.context.set_offline(True)
    keys(page, "<Control+s>")
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")
    page.context.set_offline(False)
    expect(page.get_by_role("alert")).to_have_count(0)
    save(page)
    expect(page.get_by_role("status")).to_contain_text("is saved")
    page.reload()
    shows("20+002", "Halt")
    assert words(page, "Row 2", "A") == typed
    expect(page.locator(".unsaved")).to_have_count(0)

    # Someone saves the group while a change of it is kept.
    km.fill("20+003")
    follow(page, "Overview")
    other = page.context.new_page()
    other.goto(address)
    other.locator("[name=km]").fill("20+004")
    save(other)
    page.go_back()
    page.reload()
    expect(page.get_by_text("the saved version has changed since")).to_be_visible()
    shows("20+003", "Halt")
    save(page)
    expect(page.get_by_role("alert").locator("del")).to_have_text("20+004")
    other.reload()
    expect(other.locator("[name=km]")).to_have_value("20+004")
    other.close()

    # Another user sees none of it, in the open page or after it.
    log_in_beside(page, demo, "reviewer")
    expect(page.get_by_role("alert")).to_contain_text("Another user has logged in")
    expect(km).to_be_hidden()
    page.goto("/")
    assert "20+003" not in kept(page)


def test_roles_packets_and_plain_forms_are_kept(demo, visit, shot):
    page = leaving(visit(demo, "designer"))
    upload(page, json.dumps(eurobalises({"name": "Kept", "roles": [{"role": "Pos"}]})).encode())
    page.wait_for_url(lambda url: "upload" not in url)
    follow(page, "Eurobalise groups")
    keys(page, "<Tab>")
    expect(page.get_by_role("link", name="Skip to the table")).to_be_focused()
    keys(page, "<Enter>")
    expect(page.locator("main table :focus")).to_have_count(1)
    page.goto(page.get_by_role("link", name="Kept").first.get_attribute("href"))
    group = page.url

    # One role is removed and another added.
    page.goto(group + "edit/")
    page.get_by_role("button", name="Add a role").click()
    page.locator("[name=roles-1-role]").select_option("LTA_e2/3")
    page.locator("[name=roles-1-inbound]").select_option("falling")
    page.get_by_role("button", name="Remove the role").first.click()
    page.reload()
    expect(page.locator("[data-role]")).to_have_count(1)
    expect(page.locator("[name=roles-1-inbound]")).to_be_visible()
    expect(page.locator("[name=roles-1-inbound]")).to_have_value("falling")

    # The connection is lost as the form is sent.
    page.route("**/edit/", lambda route: route.abort())
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url("chrome-error://**")
    page.unroute("**/edit/")
    page.goto(group + "edit/")
    expect(page.locator("[name=roles-1-role]")).to_have_value("LTA_e2/3")
    page.context.clear_cookies()
    save(page)
    log_in(page, demo)
    save(page)
    expect(page.locator("[name=roles-0-role]")).to_have_value("LTA_e2/3")
    expect(page.locator(".unsaved")).to_have_count(0)

    # A packet with an added element, and a value that is refused.
    page.goto(group + "packets/new/")
    cell(page, "Packet").select_option("27")
    page.get_by_role("button", name="Add an element with V_DIFF").click()
    cell(page, "Q_DIFF").select_option("0")
    cell(page, "V_DIFF").fill("90")
    cell(page, "V_STATIC").fill("82")
    page.reload()
    expect(cell(page, "V_DIFF")).to_have_value("90")
    expect(cell(page, "Q_DIFF")).to_have_value("0")
    expect(page.get_by_text("The nearest values are 80 km/h and 85 km/h")).to_be_visible()
    expire(page)
    log_in_beside(page, demo)
    cell(page, "V_STATIC").fill("80")
    expect(page.get_by_text("The nearest values")).to_have_count(0)
    follow(page, "Cancel")
    assert "V_DIFF" not in kept(page)

    # What has no form any longer is shown as text.
    page.goto(group + "edit/")
    page.locator("[name=name]").fill("Renamed <b>")
    page.goto(group + "remove/")
    follow(page, "Remove", "button")
    page.goto(group + "edit/")
    expect(page.locator(".unsaved pre")).to_contain_text("Renamed <b>")
    shot(page, "unsaved-without-form")

    page.goto("/password/")
    page.locator("[type=password]").first.fill("a secret word")
    token = page.locator("main [name=csrfmiddlewaretoken]").input_value()
    page.reload()
    expect(page.locator("[type=password]").first).to_have_value("")
    assert "secret" not in kept(page)
    assert token not in kept(page)


def test_grids_remarks_and_roles_are_kept(demo, visit, shot):
    page, administrator = leaving(visit(demo, "designer")), leaving(visit(demo, "administrator"))
    facility = new_facility(page, administrator, atc_only() | {"name": "Kept at length"})

    # Nothing tells the server that this form is outdated, so the user is asked.
    box = administrator.get_by_label("reader: Approver")
    administrator.get_by_label("Main menu").get_by_role("link", name="Roles").click()
    follow(administrator, "Kept at length")
    box.check()
    administrator.reload()
    expect(box).to_be_checked()
    beside = administrator.context.new_page()
    beside.goto(administrator.url)
    withdrawn = "input[type=checkbox][value=field]:checked"
    beside.locator(withdrawn).uncheck()
    follow(beside, "Save", "button")
    administrator.reload()
    expect(administrator.get_by_text("may undo that change")).to_be_visible()
    expect(box).not_to_be_checked()
    expect(administrator.locator(withdrawn)).to_have_count(0)
    administrator.get_by_role("button", name="Put it back").click()
    expect(box).to_be_checked()

    # A list that is edited in place.
    page.goto(facility + "coders/")
    keys(page, "<Tab>", "<Enter>")
    expect(page.locator("main table [data-column]:focus")).to_have_value("K1")
    keys(page, "K9")
    page.reload()
    expect(page.locator("#unsaved-rows")).to_contain_text("1 changed")
    expire(page)
    save(page)
    log_in(page, demo)
    save(page)
    expect(page.get_by_role("link", name="K9")).to_be_visible()
    expect(page.locator(".unsaved")).to_have_count(0)

    # A row that is added to a table in a form.
    page.goto(facility + "tracks/")
    page.goto(page.get_by_role("link", name="E", exact=True).get_attribute("href") + "edit/")
    page.locator("[data-rows]").first.locator("[data-row] [data-column='0']").last.click()
    keys(page, "15+000", "<Tab>", "12")
    page.reload()
    expect(page.get_by_text(BROUGHT_BACK)).to_be_visible()
    shot(page, "brought-back")
    save(page)
    expect(page.locator("[name=speeds-2-km]")).to_have_value("15+000")
    expect(page.locator("[name=speeds-2-speed]")).to_have_value("12")

    # The remarks of a return, whose form goes to another address than its page.
    page.goto(facility + "history/undo/")
    follow(page, "Take it back", "button")
    reviewer = leaving(visit(demo, "reviewer"))
    reviewer.goto(submit(page, facility, "Ä2712", "New") + "decision/")
    reviewer.locator("[name=remarks]").fill("The cable is too long.")
    expire(reviewer)
    follow(reviewer, "Return with remarks", "button")
    log_in(reviewer, demo, "reviewer")
    expect(reviewer.locator("[name=remarks]")).to_have_value("The cable is too long.")
    follow(reviewer, "Return with remarks", "button")
    assert "too long" not in kept(reviewer)


def test_the_line_plan_and_a_refusal_on_another_page_keep_what_was_typed(demo, visit, shot):
    page = leaving(visit(demo, "designer"))
    upload(page, json.dumps(motesby()).encode())
    editor, km = page.locator(".editor"), page.get_by_label("Move to km")

    # The form in the panel opens again, with what a click filled in.
    page.locator(".tools").get_by_role("link", name="Siding").click()
    expect(editor.get_by_label("Leaves track")).to_be_focused()
    click_on_track(page, "2", 0.4)
    expect(editor.get_by_label("Leaves track")).to_have_value("2")
    page.reload()
    expect(editor.get_by_text(BROUGHT_BACK)).to_be_visible()
    expect(editor.get_by_label("Leaves track")).to_have_value("2")
    shot(page, "panel-brought-back")
    editor.get_by_role("button", name="Cancel").click()

    # A km that is typed for one object is never offered for another.
    symbol(page, "Möb 133").click()
    km.fill("21+200")
    symbol(page, "Möb 101").click()
    expect(page.locator("[data-move] [name=label]")).to_have_value("Möb 101")
    expect(page.locator(".unsaved")).to_have_count(0)
    symbol(page, "Möb 133").click()
    expect(km).to_have_value("21+200")

    # The server refuses with a message on the next page, and the choice is still there.
    page = leaving(uploaded(visit, demo, hillared()))
    follow(page, "Routes")
    page.goto(page.get_by_role("link", name="Through Hillared").get_attribute("href"))
    other = page.context.new_page()
    other.goto(page.url)
    for tab, aspect in ((other, "Kör 40"), (page, "Stopp")):
        tab.get_by_label("Aspect of HS Hil 21").select_option(aspect)
        follow(tab, "Save the aspects", "button")
    expect(page.get_by_role("status")).to_contain_text("Nothing was saved")
    expect(page.get_by_label("Aspect of HS Hil 21")).to_have_value("Stopp")

    # What is kept ends with the tab, so closing it asks first.
    with other.expect_event("dialog") as asked:
        other.on("dialog", lambda dialog: dialog.dismiss())
        other.get_by_label("Aspect of HS Hil 21").click()
        keys(other, "<ArrowDown>", "<Enter>")
        other.wait_for_function("() => Object.keys(sessionStorage).some(k => /^unsaved/.test(k))")
        other.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"

    # A choice is completed from its first letters, but a number is not made longer.
    page.goto(page.url.split("routes/")[0] + "signal-points/")
    choice = page.locator("[data-cells] tr").last.get_by_label("Direction", exact=True)
    choice.evaluate("field => field.list.append(new Option('', 'Kör 40'))")
    choice.click()
    field = page.locator("[data-cells] tr").nth(page.locator("[data-cells] tr").count() - 1)
    for typed, stored in (("Kör 4", "Kör 4"), ("Kö", "Kör 40")):
        keys(page, typed, "<ArrowRight>", "<ArrowLeft>")
        expect(field.get_by_label("Direction", exact=True)).to_have_value(stored)
