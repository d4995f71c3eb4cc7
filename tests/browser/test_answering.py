"""A first release, and then one word in a board: drawings, answers, a remark, a return."""

from playwright.sync_api import expect

from tests.browser import review_steps as steps
from tests.plans import atc_only, hillared

NAME = "Svarby"
PHONE, LAPTOP = {"width": 390, "height": 800}, {"width": 1366, "height": 768}


def plan():
    data = atc_only() | {"name": NAME, "routes": hillared()["routes"][:1]}
    data["atc_groups"] = [group | {"place": "Svb"} for group in data["atc_groups"]]
    return data


def set_board_word(page, facility, z):
    page.goto(f"{facility}find/?section=atc_groups&object=HT Svb 14%2B000&field=balises.0.telegram")
    page.get_by_label("Fixed balises, AZ", exact=True).fill(z)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("is saved")).to_be_visible()


def point(page, text):
    return page.get_by_role("group").filter(has_text=text)


def test_a_reviewer_answers_only_what_the_change_touches(demo, visit, shot):
    designer, reviewer, approver = (visit(demo, n) for n in ("designer", "reviewer", "approver"))
    swedish = visit(demo, "reviewer", "sv-SE")

    def look(url, name):
        swedish.goto(url)
        for size, suffix in ((PHONE, "-phone"), (LAPTOP, "")):
            swedish.set_viewport_size(size)
            shot(swedish, f"answering-{name}{suffix}", full_page=True)
            assert swedish.evaluate("document.documentElement.scrollWidth") <= size["width"], name

    facility = steps.new_facility(designer, visit(demo, "administrator"), plan())
    designer.goto(f"{facility}revisions/submit/")
    designer.get_by_role("link", name="Attach or cite drawings").click()
    designer.get_by_label("Number, sheet and version").fill("1234-001, sheet 2")
    file = {"name": "signals.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    designer.get_by_label("File").set_input_files(file)
    designer.get_by_role("button", name="Add the drawing").click()
    designer.get_by_label("Number, sheet and version").fill("1234-002, cable plan")
    designer.get_by_role("button", name="Add the drawing").click()
    expect(designer.get_by_role("row", name="1234-002")).to_contain_text("only cited")
    first = steps.submit(designer, facility, "NÄ2712", "New signals")

    reviewer.goto(f"{first}files/Svb_002.leu/")
    expect(reviewer.locator(".site")).to_contain_text("km 12+000, track E, towards rising km")
    expect(reviewer.locator(".excerpt svg")).to_contain_text("HS Svb 21")
    expect(reviewer.locator(".claims")).to_contain_text("Proven")
    expect(reviewer.locator(".meanings")).to_contain_text("proceed 40, expect stop")
    expect(reviewer.locator("#checklist .items")).to_contain_text("T2: 3400")
    expect(point(reviewer, "the regulation's constants")).to_have_count(1)
    with reviewer.expect_download() as download:
        reviewer.get_by_role("link", name="1234-001, sheet 2").click()
    assert download.value.path().read_bytes() == b"%PDF-1.7"
    look(reviewer.url, "first-file")
    steps.review_and_approve(demo, reviewer, approver, NAME)

    set_board_word(designer, facility, "1")
    second = steps.submit(designer, facility, "Ä2720", "A lower speed at the board")
    reviewer.goto(f"{second}questions/")
    asked = reviewer.locator(".point").count()
    expect(reviewer.locator("form .point", has_text="K161136")).to_have_count(0)
    steps.answer_all_right(reviewer)
    point(reviewer, "Will the drawings be signed").get_by_label("Not applicable").check()
    reviewer.get_by_role("button", name="Save the answers").click()
    expect(point(reviewer, "Will the drawings be signed")).to_contain_text("Not applicable: ")
    reviewer.goto(f"{second}files/Svb_004.bal/")
    assert asked + reviewer.locator(".point").count() <= 12
    telegrams = point(reviewer, "Is every telegram")
    telegrams.get_by_role("radio", name="Remark").check()
    telegrams.get_by_label("Your remark").fill("The drawing has 7,2,3.")
    reviewer.get_by_role("button", name="Save the answers").click()
    expect(telegrams).to_contain_text("The remark is open.")
    steps.open_part(reviewer, "Sign or return")
    expect(reviewer.get_by_role("button", name="Sign the review")).to_have_count(0)
    steps.return_with_remarks(reviewer, "See the remark.")

    steps.take_from_inbox(designer, NAME, "Answer the remarks")
    expect(designer.get_by_text("The drawing has 7,2,3.")).to_be_visible()
    set_board_word(designer, facility, "3")
    third = steps.submit(designer, facility)
    reviewer.goto(f"{third}questions/")
    expect(point(reviewer, "Will the drawings be signed")).to_contain_text("from revision 2")
    expect(point(reviewer, "Do the changes to the plan").get_by_label("Right")).not_to_be_checked()
    steps.open_part(reviewer, "Warnings")
    expect(point(reviewer, "In the simulation of")).to_contain_text("may run 170 km/h")
    for part in ("", "questions/", "warnings/", "files/Svb_004.bal/"):
        look(third + part, part.partition("/")[0] or "changes")
    steps.tick_everything(reviewer)
    expect(reviewer.locator(".remarks")).to_contain_text("Settled by")
    look(reviewer.url, "decision")
    look(f"{facility}revisions/drawings/", "drawings")
    steps.sign_review(reviewer, demo.passwords["reviewer"])
    expect(reviewer.get_by_role("status")).to_contain_text("The review is signed")
