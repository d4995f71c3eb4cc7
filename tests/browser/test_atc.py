"""Projecting ATC in a browser: the code table, the proof and the test bench."""

import json
import zipfile

from playwright.sync_api import expect

from telegrams.build import build
from tests.atc_line import planted
from tests.plans import atc_only, plan_of


def keys(page, *steps):
    """A step in angle brackets is a key, and any other is typed."""
    for step in steps:
        if step.startswith("<"):
            page.keyboard.press(step[1:-1])
        else:
            page.keyboard.type(step)


def tabbed(page, *texts):
    """Type each text and a Tab."""
    for text in texts:
        keys(page, text, "<Tab>")


def follow(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.press("Enter")


def save(page):
    with page.expect_navigation():
        keys(page, "<Control+s>")


def settled(page):
    expect(page.locator("#sheet")).to_have_attribute("aria-busy", "false")


def cell(page, name):
    return page.get_by_label(name, exact=True)


def words(page, line, balise):
    settled(page)
    return ",".join(cell(page, f"{line}, {balise}{word}").input_value() for word in "XYZ")


def aspects(page):
    fields = page.locator(".kind-row [data-column='0']").all()
    return [field.input_value() for field in fields]


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    keys(page, "<Control+v>")


def uploaded(visit, demo, plan=None):
    page = visit(demo, "designer")
    follow(page, "Upload a plan")
    content = json.dumps(plan or atc_only()).encode()
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": content}
    page.get_by_label("Plan file").set_input_files(file)
    follow(page, "Upload", "button")
    return page


def edit(page, group):
    follow(page, "ATC groups")
    follow(page, group)
    follow(page, "Edit")
    settled(page)


def code_files(page):
    follow(page, "Overview")
    follow(page, "Generate code files", "button")
    expect(page.get_by_role("status")).to_contain_text("Errors: 0.")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the unreviewed drafts").press("Enter")
    with zipfile.ZipFile(download.value.path()) as archive:
        return {n.partition("/")[2]: archive.read(n) for n in archive.namelist() if "/" in n}


def new_group(page, fields, *balises):
    """From the first field, by Tab alone, to the first cell of the code table."""
    follow(page, "ATC groups")
    follow(page, "New ATC group")
    expect(page.get_by_label("Type", exact=True)).to_be_focused()
    tabbed(page, *fields, *[""] * 5)  # no owner, markör, position ID, analysis or P balise
    for balise in balises:
        if balise == "fixed":
            tabbed(page, "f", "")
        else:
            tabbed(page, "s", "", *balise, "", "", "", "", "")
    tabbed(page, "", "")  # no C or N balise
    settled(page)
    while not page.evaluate("'column' in document.activeElement.dataset"):
        keys(page, "<Tab>")  # past the buttons


def test_the_focus_leaves_a_cell_that_a_late_answer_closes(demo, visit):
    page, held = uploaded(visit, demo), []
    follow(page, "ATC groups")
    follow(page, "New ATC group")
    settled(page)
    page.route("**" + page.locator("#sheet").get_attribute("data-live"), lambda r: held.append(r))
    page.locator("[name=A-kind]").select_option("switchable")
    cell(page, "Fixed balises, AX").focus()
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(cell(page, "Fixed balises, BX")).to_be_focused()


def test_hillared_typed_from_nothing_gives_the_files_of_the_imported_plan(demo, visit, shot):
    page = visit(demo, "designer")
    follow(page, "New facility")
    tabbed(page, "Hillared", "3127")
    save(page)
    follow(page, "New line")
    keys(page, "Main")
    save(page)
    follow(page, "Tracks")
    follow(page, "New track")
    tabbed(page, "E", "", "", "", "")  # the only line, and no ends or length
    for steps in (
        [("10+000", "100"), ("14+000", "160")],
        [],
        [("10+000", "0"), ("16+000", "5"), ("18+000", "0")],
    ):
        keys(page, "<Enter>")  # on “Add a row”
        for step in steps:
            tabbed(page, *step)
        keys(page, "<Escape>", "<Tab>")
    save(page)
    for coder in (
        ("K1", "S:", "R6A", "Skåp 0111a", "24"),
        ("K2", "S2", "", "Kiosk 0121", "24"),
        ("U1", "O", "", "Kiosk 0121"),
    ):
        follow(page, "Coders")
        follow(page, "New coder")
        tabbed(page, *coder)
        save(page)

    # Engineering values, with the inputs one by one
    new_group(page, ("fs", " hil ", "21", "", "km 11 + 0", "R", "K1"), ("1", "40"), "fixed")
    shot(page, "atc-new", full_page=True)
    tabbed(page, "", "", "", "1000 m")
    for aspect, inputs, values in (
        ("Vänta stopp", "b00", "vänta stopp"),
        ("Vänta kör 40", "BB0", "vänta 40"),
        ("Vänta kör 80", "00B", "expect 270"),
    ):
        tabbed(page, aspect, *inputs, *[""] * 12, values)
    settled(page)
    expect(page.get_by_text("No release speed is given, so 40 km/h is coded.")).to_have_count(3)
    save(page)
    expect(page.get_by_role("status")).to_contain_text("FS Hil 21 is saved.")

    # Raw words, and whole patterns
    new_group(page, ("HS", "HIL", "21", "", "12+000", "R", "K2"), ("1", "120"), ("2", "123"))
    for aspect, inputs, *telegrams in (
        ("Stopp", "00.00.......", "4", "0", "0", "9", "4", "4"),
        ("Kör 40", "00.01.......", "4,1,0", "", "", "9,4,2", "", ""),
        ("Kör 80, vänta stopp", "B0.10.......", "4,12,0", "", "", "9,4,4", "", ""),
        ("Kör 80, vänta kör 80", "0B.10.......", "4,12,12", "", "", "9,4,4", "", ""),
    ):
        tabbed(page, aspect, inputs, *[""] * 11, *telegrams, "")
    expect(cell(page, "Row 2, Values")).to_have_value(
        "proceed 40, expect stop, release speed 40, 750\xa0m"
    )
    save(page)

    new_group(page, ("HS", "", "31", "", "12+800", "R", "U1"), ("", ""), "fixed")
    tabbed(page, "9", "7", "14", "", "Stopp", "4", "0", "0", "", "Kör 80", "4", "12", "14")
    save(page)

    new_group(page, ("HT", "", "14+000", "", "14+000", "R", ""), "fixed", "fixed")
    tabbed(page, *[""] * 6)
    keys(page, "speed 160, opposite 100")
    save(page)  # with the values not even committed
    assert words(page, "Fixed balises", "B") == "7,1,6"
    shot(page, "atc-fixed")

    typed = code_files(page)
    assert typed == code_files(uploaded(visit, demo))
    assert typed == {file.name: file.content for file in build(plan_of(atc_only())).files}
    assert len(typed) == 5


def test_the_two_lamp_fault_is_refused_with_its_counter_example(demo, visit, shot):
    page = uploaded(visit, demo)
    edit(page, "HS Hil 21")
    page.locator("td", has=cell(page, "Row 2, Input 4")).click()
    keys(page, "1", "<Enter>", "<ArrowLeft>", "<ArrowLeft>", "<ArrowLeft>", "0")
    save(page)
    example = "Kör 40 (inputs 4 and 5) loses input 5 and becomes Kör 80, vänta stopp"
    row = page.locator(".sheet tbody", has=cell(page, "Row 2, Aspect"))
    expect(row.locator(".finding.error")).to_contain_text(example)
    shot(page, "atc-two-lamps")
    follow(page, "Save and close", "button")
    expect(page.locator("#losses tbody tr").first).to_contain_text(example)
    expect(page.locator("#losses tbody tr").first).to_contain_text("less restrictive")
    shot(page, "atc-group", full_page=True)
    follow(page, "Overview")
    follow(page, "Generate code files", "button")
    expect(page.get_by_role("status")).to_contain_text("No files were written.")
    page.get_by_role("row", name=example).get_by_role("link", name="HS Hil 21").click()
    expect(cell(page, "Row 2, Input 1")).to_be_focused()


def test_the_code_table_pastes_copies_moves_and_undoes(demo, visit, shot):
    page = uploaded(visit, demo)
    edit(page, "HS Hil 21")
    before = aspects(page)
    cell(page, "Row 5, Aspect").click()
    block = [
        ['"Kör 40, ""kort"""', *"BB.01.......", "", "", "", "4", "1", "0", "9", "3", "1"],
        ["Fel", *"0x.01.......", "", "", "", "4", "16", "0"],
    ]
    paste(page, "".join("\t".join(line) + "\r\n" for line in block))
    assert aspects(page) == [*before[:4], 'Kör 40, "kort"', "Fel", ""]
    expect(cell(page, "Row 5, Values")).to_have_value(
        "proceed 40, expect stop, release speed 40, 537.5\xa0m"
    )
    expect(page.get_by_text("AY: “16” is not a word from 0 to 15.")).to_be_visible()
    expect(page.get_by_text("Input 2: “x” is not 0, 1, B or a dot.")).to_be_visible()
    keys(page, "<Control+s>")
    expect(page.get_by_text("Nothing was saved. Correct the marked cells.")).to_be_visible()
    shot(page, "atc-bad-paste", full_page=True)
    keys(page, "<Control+z>")
    assert aspects(page) == before
    keys(page, "<Control+y>")
    assert len(aspects(page)) == 7
    keys(page, "<Control+z>")

    cell(page, "Row 1, Values").click()
    paste(page, "stop\ttoo far")
    expect(page.get_by_text("no place in the table: “too far” (line 1, column 2)")).to_be_visible()

    keys(page, "<Home>", "<Control+d>", "Copy", "<Alt+ArrowDown>", "<Control+Enter>")
    assert aspects(page) == ["Stopp", "Kör 40", "", "Copy", *before[2:]]
    keys(page, "<Shift+ArrowDown>", "<Control+Delete>")
    assert aspects(page) == before
    keys(page, "oops", "<Escape>", "<Shift+Space>", "<Control+c>")
    settled(page)
    copied = page.evaluate("navigator.clipboard.readText()").split("\t")
    assert copied[:13] == [before[2], *"B0.10......."]
    assert copied[16:22] == ["4", "12", "0", "9", "4", "4"]

    # The whole table goes out and comes back
    keys(page, "<Control+a>", "<Control+x>")
    assert not any(aspects(page))
    keys(page, "<Control+v>")
    assert aspects(page) == before
    assert words(page, "Row 4", "A") == "4,12,12"
    assert words(page, "Error telegrams 1–4", "B") == "9,K,0"

    cell(page, "Row 2, Values").click()
    expect(page.get_by_role("button", name="Use 800 m, to balise A of HS Hil 31")).to_be_enabled()
    keys(page, "<Alt+m>")
    assert words(page, "Row 2", "B") == "9,4,4"
    keys(page, "<Control+z>")
    assert words(page, "Row 2", "B") == "9,4,2"


def test_a_save_waits_for_the_words_and_a_stale_one_keeps_them(demo, visit, shot):
    page = uploaded(visit, demo)
    edit(page, "HS Hil 21")
    held = []
    page.route("**/sheet/", lambda route: held.append(route))
    cell(page, "Row 2, Values").click()
    with page.expect_request("**/sheet/"):
        keys(page, "kör 50", "<Enter>")
    keys(page, "<ArrowUp>", "730 m", "<Control+s>")
    expect(cell(page, "Row 2, AY")).to_have_value("1")
    page.unroute("**/sheet/")
    expect(page.get_by_text("730 m is rounded down to 725 m.")).to_be_visible()
    expect(page.get_by_text("Nothing was saved yet.")).to_be_visible()
    assert len(held) == 1
    assert (words(page, "Row 2", "A"), words(page, "Row 2", "B")) == ("4,2,0", "9,4,1")
    shot(page, "code-table")

    other = visit(demo, "designer", locale="sv-SE")
    other.goto(page.url)
    other.get_by_label("Rad 2, Värden").click()
    keys(other, "kör 60")
    save(other)
    expect(other.get_by_label("Rad 2, Värden")).to_be_focused()
    shot(other, "atc-swedish")
    save(page)
    changes = page.get_by_role("alert").get_by_role("row", name="Aspect Kör 40 / Balise A")
    expect(changes.locator("del")).to_have_text("4,3,0")
    expect(changes.locator("ins")).to_have_text("4,2,0")
    assert words(page, "Row 2", "A") == "4,2,0"

    page.route("**/sheet/", lambda route: route.abort())
    cell(page, "Row 2, Values").click()
    keys(page, "kör 40", "<Control+s>")
    expect(page.get_by_text("The server did not answer")).to_be_visible()
    page.unroute("**/sheet/")
    with page.expect_navigation():
        page.get_by_role("button", name="Save", exact=True).click()
    assert words(page, "Row 2", "A") == "4,1,0"


def test_a_template_and_the_test_bench(demo, visit, shot):
    page = uploaded(visit, demo)
    follow(page, "ATC groups")
    follow(page, "New ATC group")
    page.get_by_label("Template").select_option("repeater")
    page.get_by_label("On coder").select_option("K1")
    page.get_by_label("Distance (m)").fill("510")
    page.get_by_label("Gradient").fill("-8")
    follow(page, "Start from the template", "button")
    expect(page.get_by_text("510 m is rounded down to 500 m.")).to_be_visible()
    expect(cell(page, "Error telegrams 1–4, AY")).to_have_attribute("placeholder", "14")
    tabbed(page, "", "", "21", "", "11+490", "R")
    cell(page, "Error telegrams 1–4, AY").click()
    keys(page, "15", "<Tab>", "k", "<Enter>")
    assert words(page, "Error telegrams 1–4", "A") == "1,15,K"
    shot(page, "atc-template", full_page=True)
    follow(page, "Save and close", "button")
    follow(page, "Test bench")

    def sent(group):
        return page.locator("#outcome tbody", has=page.get_by_role("link", name=group, exact=True))

    expect(page.locator(".channels > div").nth(1)).to_contain_text("RFsi Hil 21, A")
    expect(sent("FS Hil 21")).to_contain_text("No row has these inputs.")
    page.get_by_role("radiogroup", name="Input 3").get_by_label("flashing").check()
    expect(sent("FS Hil 21")).to_contain_text("4,14,12")
    shot(page, "atc-bench")
    page.get_by_label("Inject a fault").select_option("4")
    expect(sent("RFsi Hil 21")).to_contain_text("1,15,4")
    expect(sent("FS Hil 21")).to_contain_text("4,14,0")
    follow(page, "Cables")
    shot(page, "atc-cables")
    follow(page, "FS Hil 21, A")
    expect(page.get_by_label("Cable length (m)")).to_have_value("40")
    shot(page, "atc-cable")

    swedish = visit(demo, "designer", locale="sv-SE")
    swedish.goto(page.url)
    for link in ("Kablar", "HS Hil 21", "Provbänk"):
        follow(swedish, link)
        assert swedish.evaluate("document.documentElement.scrollWidth") <= 1366
        shot(swedish, f"atc-swedish-{link}")


def test_an_unclear_row_is_asked_about_and_stated(visit, demo, shot):
    page = uploaded(visit, demo, planted("HS Ala 101", {"rows.2.aspect": "Rad 3"}))
    edit(page, "HS Ala 101")
    expect(cell(page, "Row 2, leads to")).to_have_attribute("placeholder", "Ala 133")
    expect(cell(page, "Row 3, stands for")).to_have_attribute("placeholder", "unclear")
    shot(page, "atc-unclear-row")
    cell(page, "Row 3, stands for").fill("kör 80, vänta stopp")
    cell(page, "Row 3, Aspect").click()
    keys(page, "<Alt+ArrowDown>")
    expect(cell(page, "Row 4, stands for")).to_have_value("kör 80, vänta stopp")
    expect(cell(page, "Row 4, leads to")).to_have_attribute("placeholder", "Ala 131")
    cell(page, "Row 2, leads to").fill("Rising, loop; 2")
    save(page)
    expect(cell(page, "Row 2, leads to")).to_have_value("Rising, loop; 2")
    expect(cell(page, "Row 4, stands for")).to_have_value("kör 80, vänta stopp")
    follow(page, "ATC groups")
    follow(page, "HS Ala 101")
    expect(page.locator("#meanings-read")).to_contain_text("proceed 80, expect stop stated")
    shot(page, "atc-rows-read")
