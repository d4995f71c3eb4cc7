"""ERTMS projecting in a browser."""

import json

from playwright.sync_api import expect

from tests.shared import ROOT


def go(page, name):
    page.locator(".side").get_by_role("link", name=name, exact=True).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).first.fill(value)


def save(page, name):
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text(f"{name} is saved.")


def announced_distance(page):
    go(page, "Eurobalise groups")
    page.get_by_role("row", name="LTA_e2/3").get_by_role("link").click()
    return page.get_by_role("row", name="D_LEVELTR").first


def generate(page):
    go(page, "Overview")
    page.get_by_role("button", name="Generate code files").click()
    expect(page.get_by_role("status")).to_contain_text("Errors: 0.")


def test_a_border_is_projected_from_nothing_and_its_announcement_follows_it(demo, visit, shot):
    page = visit(demo, "designer")
    follow(page, "New facility")
    fill(page, {"Name": "Gränsby"})
    page.get_by_role("button", name="Save").click()
    follow(page, "New line")
    fill(page, {"Name": "Main"})
    page.get_by_role("button", name="Add a row").click()
    fill(page, {"Kilometre": "22", "Length (m)": "980"})
    save(page, "Main")
    go(page, "Tracks")
    follow(page, "New track")
    page.get_by_role("button", name="Add a row").first.click()
    fill(page, {"Name": "E", "Speed (km/h)": "144"})
    page.get_by_role("table").first.get_by_label("From km").fill("10+000")
    save(page, "E")

    go(page, "Eurobalise groups")
    follow(page, "ETCS settings")
    page.get_by_label("System version").select_option("2.1")
    fill(page, {"NID_C": "997", "Radio network": "24021", "Longest train (m)": "750"})
    fill(page, {"V_NVSHUNT": "42"})
    expect(page.get_by_label("Values to send")).to_have_value("own")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name="V_NVSHUNT")).to_contain_text("not a whole step")
    shot(page, "settings", full_page=True)
    fill(page, {"V_NVSHUNT": "40"})
    save(page, "Gränsby")
    go(page, "RBCs")
    follow(page, "New RBC")
    fill(page, {"Name": "RBC A", "NID_RBC": "1", "Phone number": "004600000001"})
    save(page, "RBC A")

    go(page, "Eurobalise groups")
    follow(page, "Lay out a system border")
    fill(page, {"Km of the border": "23+400"})
    page.get_by_label("E2/E3 lies towards").select_option("rising")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Nothing is saved yet.")
    shot(page, "assistant")
    page.get_by_role("button", name="Save the groups").click()
    expect(page.get_by_role("status")).to_have_text("Groups saved: 7.")
    generate(page)
    expect(page.get_by_role("link", name="Download the unreviewed drafts")).to_be_visible()

    # 15 s and 12 s at 40 m/s, of which the short kilometre takes 20 m.
    expect(announced_distance(page)).to_contain_text("1080 m")
    expect(page.locator(".facts")).to_contain_text("22+300")
    expect(page.get_by_role("row", name="0630/7.3.1").last).to_contain_text("transition at 5")
    shot(page, "group")
    follow(page, "5")
    follow(page, "Edit")
    fill(page, {"Km": "23+425"})
    save(page, "5")
    expect(announced_distance(page)).to_contain_text("1105 m")
    generate(page)


def test_a_role_shows_its_own_keys_and_a_signal_point_takes_its_proposal(demo, visit, shot):
    plan = json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8"))
    plan["etcs"]["nid_c"], plan["covers"] = 996, []
    plan["signal_points"][0]["protection"] |= {"danger_point": 5, "release_speed": 20}
    page = visit(demo, "designer")
    follow(page, "Upload a plan")
    file = {"name": "a.json", "mimeType": "application/json", "buffer": json.dumps(plan).encode()}
    page.get_by_label("Plan file").set_input_files(file)
    page.get_by_role("button", name="Upload").click()

    go(page, "Eurobalise groups")
    follow(page, "New Eurobalise group")
    expect(page.get_by_label("NID_BG")).to_have_value("236")
    fill(page, {"Track": "E", "Km": "45+200"})
    page.get_by_role("button", name="Add a role").click()
    role, labels = page.get_by_label("Role", exact=True), page.locator("[data-role] label:visible")
    expect(role).to_be_focused()
    role.select_option("PSA_LTO")
    expect(labels).to_have_text(["Role", "Inbound", "Short connecting track"])
    page.get_by_label("Short connecting track").check()
    expect(labels).to_have_count(6)
    fill(page, {"End section timer (s)": "90"})
    shot(page, "roles")
    role.select_option("LTA_stm/e1")
    expect(page.get_by_label("End section timer (s)")).to_be_hidden()
    page.get_by_label("Inbound", exact=True).select_option("rising")
    save(page, "236")
    expect(page.locator("[data-role] .finding")).to_contain_text("needs “border”")
    fill(page, {"Border group": "LTO ut"})
    save(page, "236")
    expect(page.get_by_role("row", name="P41")).to_contain_text("Falling km")

    go(page, "Signal points")
    follow(page, "Exb 101")
    shot(page, "signal-point")
    page.get_by_role("button", name="Take the proposed values").click()
    expect(page.get_by_role("row", name="Danger point (m)")).to_contain_text("100 100")
    expect(page.get_by_role("row", name="Release speed (km/h)")).to_contain_text("40 40")


def test_a_speed_restriction_is_typed_and_a_border_made_switchable(demo, visit, shot):
    plan = json.loads((ROOT / "fixtures" / "exempelby.json").read_text("utf-8"))
    plan["etcs"]["nid_c"], plan["covers"] = 995, []
    page = visit(demo, "designer")
    follow(page, "Upload a plan")
    file = {"name": "a.json", "mimeType": "application/json", "buffer": json.dumps(plan).encode()}
    page.get_by_label("Plan file").set_input_files(file)
    page.get_by_role("button", name="Upload").click()

    go(page, "Eurobalise groups")
    follow(page, "LTA in")
    follow(page, "Edit")
    fill(page, {"NID_C": "994", "Coder": "Stlv Exb"})
    page.get_by_label("Switchable").first.check()
    save(page, "LTA in")
    expect(page.locator("main")).to_contain_text("Route over the border")
    shot(page, "switchable-lta", full_page=True)

    go(page, "Speed restrictions")
    follow(page, "New temporary speed restriction")
    fill(page, {"Name": "Culvert", "Track": "E", "From km": "54+200", "To km": "54+500"})
    fill(page, {"Speed (km/h)": "40", "First day": "2027-05-03", "Last day": "2027-05-28"})
    save(page, "Culvert")
    shot(page, "restriction-form")
    go(page, "Speed restrictions")
    follow(page, "Culvert")
    expect(page.get_by_role("row", name="Pos 52")).to_contain_text("2200")
    swedish = visit(demo, "designer", "sv-SE")
    swedish.goto(page.url)
    expect(swedish.locator("main")).to_contain_text("Grupper som sänder den")
    shot(swedish, "restriction-sv")
    go(page, "Routes")
    follow(page, "From the yard")
    expect(page.get_by_role("row", name="Pos Exb 131")).to_contain_text("Trips the train")
    shot(page, "sr-list")
