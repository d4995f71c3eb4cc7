"""Editing many at once: the lists and a track's tables, by keyboard and from Excel."""

import json
import re

from playwright.sync_api import expect

from apps.facilities.late_findings import MOST_CHECKED_AT_ONCE
from benchmarks.plans import national_data
from tests.browser.test_atc import follow, keys, paste, save, words
from tests.layouts import motesby
from tests.plans import atc_only


def upload(page, data):
    """Gives the address of the new facility."""
    page.route(re.compile(r"/line-plan/"), lambda route: route.fulfill(status=204))
    page.goto("/facilities/upload/")
    file = {"name": "p.json", "mimeType": "application/json", "buffer": json.dumps(data).encode()}
    page.set_input_files("[type=file]", file)
    page.locator("main form button").click()
    page.wait_for_url(lambda url: "upload" not in url)
    return page.url


def stored(page, home):
    return page.request.get(home + "plan.json").json()


def row(page, name):
    return page.locator("[data-cells] tr").filter(has=page.get_by_text(name, exact=True))


def cell(page, name, column):
    return row(page, name).get_by_label(column, exact=True)


def column(table, title):
    return [each.input_value() for each in table.get_by_label(title, exact=True).all()]


def test_a_list_is_pasted_into_mended_filled_and_thinned(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    home = upload(page, motesby())
    page.goto(home + "signal-points/")
    count = len(motesby()["signal_points"])

    page.get_by_role("button", name="Lägg till en rad").click()
    paste(
        page,
        "Möb\t801\t1\t17+000\tStigande km\r\n"
        "Möb\t802\t1\t17,100\tfalling\r\n"
        "Möb\t803\t9\t17+200\tFallande km\r\n",
    )
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.locator("#unsaved-rows")).to_contain_text("Tillagda: 3")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Ny rad 2, Km:")
    expect(cell(page, "Ny rad 2", "Km")).to_be_focused()
    expect(cell(page, "Ny rad 3", "Km")).to_have_value("17+200")
    shot(page, "list-refused", full_page=True)
    keys(page, "17+100")
    save(page)  # with the cell half typed
    expect(page.get_by_role("status")).to_contain_text("Tillagda: 3")

    faulty = row(page, "Möb 803")
    expect(cell(page, "Möb 803", "Spår").locator("..")).to_have_class(re.compile("error"))
    cell(page, "Möb 803", "Namn").click()
    keys(page, "<Home>", "<Shift+Tab>", "<Enter>")
    expect(faulty.locator(".finding.error").first).to_be_visible()
    shot(page, "list-findings")
    cell(page, "Möb 803", "Spår").click()
    keys(page, "1", "<Enter>")
    expect(faulty.locator("summary")).to_be_hidden()  # those were of the saved row

    cell(page, "Möb 801", "Riktning").click()
    keys(page, "<Tab>", "dv", "<Enter>", "<ArrowUp>", "<ArrowRight>")
    keys(page, "<Shift+ArrowDown>", "<Shift+ArrowDown>", "<Alt+Enter>")
    kind = page.locator("[data-cells] tr:last-child [data-column='5']").get_attribute("aria-label")
    expect(cell(page, "Möb 803", kind)).to_have_value("Dvärgsignal")
    keys(page, "<Control+z>")
    expect(cell(page, "Möb 803", kind)).to_have_value("")
    keys(page, "<Control+y>")
    row(page, "Möb 802").get_by_role("checkbox").check()
    page.get_by_role("button", name="Ta bort markerade rader").click()
    expect(row(page, "Möb 802")).to_contain_text("tas bort")
    cell(page, "Möb 801", "Namn").click()
    paste(page, "811\r\n812\r\n")
    expect(page.locator("[data-notice]")).to_contain_text("en rad som ska tas bort")
    paste(page, "\t".join("x" * 40))
    expect(page.locator("[data-notice]")).to_contain_text("sista kolumnen")
    shot(page, "list-edited")
    page.set_viewport_size({"width": 390, "height": 800})
    shot(page, "list-phone", full_page=True)
    keys(page, "<Escape>", "<Tab>")
    expect(page.locator("[data-cells] :focus")).to_have_count(0)
    save(page)
    expect(page.get_by_role("status")).to_contain_text("ändrade: 2, borttagna: 1")
    added = stored(page, home)["signal_points"][count:]
    assert [(each["name"], each["track"], each["kind"]) for each in added] == [
        ("801", "1", "dwarf"),
        ("803", "1", "dwarf"),
    ]


def test_a_tracks_tables_take_rows_from_excel_and_another_track_follows(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    home = upload(page, motesby())
    page.goto(home + "tracks/new/")
    page.fill("[name=name]", "3")
    speeds = page.get_by_role("table", name="Hastigheter", exact=True)
    speeds.get_by_label("Från km").click()
    paste(
        page, "Från km\tHastighet (km/h)\n16+000\t130\n18+000\t70 km/h\n17+000\tfort\n19+000\t9\n"
    )
    assert column(speeds, "Från km") == ["16+000", "18+000", "17+000", "19+000", ""]
    keys(page, "<ArrowDown>", "<Alt+ArrowDown>", "<ArrowDown>", "<Control+Delete>")
    assert column(speeds, "Från km") == ["16+000", "17+000", "18+000", ""]
    page.locator("[name=speed_sections-0-from]").click()
    keys(page, "16+500", "<Tab>", "16+600", "<Tab>", "40", "<Tab>", "f", "<Enter>")
    page.locator("[name=gradients-0-km]").click()
    paste(page, "18+000\t−2,5\n16+000\t10 ‰\n")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(speeds.get_by_label("Från km")).to_have_count(4)
    save(page)
    expect(speeds.locator("[data-fault]")).to_contain_text("Hastighet (km/h): ")
    shot(page, "track-refused", full_page=True)
    keys(page, "100")
    save(page)
    expect(page.get_by_role("status")).to_contain_text("3 har sparats")
    gradients = page.get_by_role("table", name="Lutningar")
    expect(gradients.locator(".finding").first).to_be_visible()
    shot(page, "track-findings", full_page=True)
    page.set_viewport_size({"width": 390, "height": 800})
    shot(page, "track-phone", full_page=True)

    follow(page, "Spara och lägg till fler", "button")
    expect(page.locator("[name=name]")).to_be_focused()
    expect(page.locator("[name=name]")).to_have_value("")
    expect(page.locator("[name=line]")).to_have_value("Mötesbanan")
    track = stored(page, home)["tracks"][-1]
    assert track["speeds"] == [["16+000", 130], ["17+000", 100], ["18+000", 70]]
    assert track["gradients"] == [["18+000", -2.5], ["16+000", 10]]
    assert track["speed_sections"][0]["direction"] == "falling"


def test_a_large_list_gets_its_findings_late_and_spares_what_is_typed(demo, visit, shot):
    data = national_data(MOST_CHECKED_AT_ONCE)
    group = data["atc_groups"][1]
    group["track"] = "Nowhere"
    first, faulty = (
        " ".join(g[key] for key in ("type", "place", "name")) for g in data["atc_groups"][:2]
    )
    page, held = visit(demo, "designer", "sv-SE"), []
    home = upload(page, data)
    page.route(
        "**/atc-groups/",
        lambda route: (
            held.append(route) if "await-check" in route.request.headers else route.continue_()
        ),
    )
    page.goto(home + "atc-groups/")
    expect(page.locator("#checking")).to_contain_text("Utkastet kontrolleras")
    cell(page, first, "Namn").click()
    keys(page, "99", "<Enter>")
    while not held:
        page.wait_for_timeout(50)
    held.pop().continue_()
    expect(row(page, faulty).locator("summary")).to_contain_text("Fel")
    expect(cell(page, faulty, "Spår")).to_have_attribute("title", re.compile("Nowhere"))
    expect(cell(page, first, "Namn")).to_have_value("99")
    expect(page.locator("#checking")).to_have_count(0)
    shot(page, "list-large")


def test_templates_printed_phrases_and_the_cables_of_the_new_groups(demo, visit, shot):
    page = visit(demo, "designer", "sv-SE")
    home = upload(page, atc_only())

    def start(title, name, **values):
        page.select_option("#start_template", label=title)
        for field, value in values.items():
            (page.select_option if field == "on" else page.fill)(f"#start_{field}", value)
        follow(page, "Börja från mallen", "button")
        for field, value in {"name": name, "km": "13+000"}.items():
            page.fill(f"form[data-guard] [name={field}]", value)

    page.goto(home + "atc-groups/new/")
    start("Orienteringstavla", "13+000", speed="80", distance="1000")
    assert words(page, "Fasta baliser", "A") == "6,1,2"
    follow(page, "Spara och lägg till fler", "button")
    start("Utfartssignal", "41", on="K2", distance="900")
    used = [
        n
        for n in range(1, 13)
        if page.get_by_label(f"Rad 1, Ingång {n}", exact=True).input_value() == "0"
    ]
    assert used == [6, 7]  # HS Hil 21 has 1, 2, 4 and 5
    shot(page, "exit-signal", full_page=True)
    follow(page, "Spara och lägg till fler", "button")
    start("Orienteringstavla för väg", "V1", on="K1", distance="900")
    page.get_by_label("Rad 2, Värden").click()
    keys(page, "vägskydd, kategori V1", "<Enter>")
    expect(page.get_by_text("så den lägsta, 0, kodas")).to_be_visible()
    assert words(page, "Rad 2", "A") == "6,12,0"
    save(page)

    page.goto(home + "cables/")
    cell(page, "HS Hil 41, A", "Kabellängd (m)").click()
    paste(page, "1\n2\n3\n")
    expect(page.locator("[data-notice]")).to_contain_text("förbi tabellens sista rad")
    paste(page, "3100\n75\n")
    save(page)
    expect(page.get_by_role("status")).to_contain_text("Tillagda: 2")
    expect(row(page, "HS Hil 41, A").locator("summary")).to_contain_text("Fel")
    shot(page, "cables")
