"""A change from the designer, by a return with remarks, to service and to a read-back."""

import zipfile

from playwright.sync_api import expect

from tests.browser import review_steps as steps
from tests.browser.handset_steps import Computer, board_row, open_board
from tests.handsets import K1, channel, files_in, now
from tests.plans import hillared

NAME = "Granskby"


def plan():
    """Under identities that no other facility on the shared server has."""
    data = hillared() | {"name": NAME, "routes": [], "signal_points": []}
    data["etcs"]["nid_c"] = 871
    data["etcs_groups"] = data["etcs_groups"][:7]
    data["atc_groups"] = [group | {"place": "Gby"} for group in data["atc_groups"][:2]]
    data["coders"] = data["coders"][:2]
    return data


def edit(page, facility, section, label, field, value):
    page.goto(f"{facility}find/?section={section}&object={label}&field={field}")
    page.locator("[autofocus]").fill(value)
    page.get_by_role("button", name="Save and close").click()
    expect(page.get_by_role("status")).to_contain_text("is saved")


def test_a_change_is_returned_reviewed_approved_synced_and_read_back(demo, visit, shot, tmp_path):
    designer, reviewer, approver = (visit(demo, n) for n in ("designer", "reviewer", "approver"))
    facility = steps.new_facility(designer, visit(demo, "administrator"), plan())
    steps.submit(designer, facility, "NÄ2712", "New signals, and the border to E2")
    steps.review_and_approve(demo, reviewer, approver, NAME)
    expect(approver.get_by_text("approved but not in service")).to_be_visible()
    steps.put_in_service(approver)

    field = visit(demo, "field")
    computer = Computer(demo, field, tmp_path)
    shot(field, "handset-registered")
    assert "NÄ2712, in service" in computer.sync(NAME).stdout
    stale = computer.read_backs("ETCS_871_102.bal")

    edit(designer, facility, "rbcs", "RBC A", "phone", "004600000008")
    steps.submit(designer, facility, "Ä2720", "RBC A has a new number")
    steps.take_from_inbox(reviewer, NAME, "Review it")
    expect(reviewer.get_by_text("As a consequence").first).to_be_visible()
    expect(reviewer.locator("ins").first).to_contain_text("004600000008")
    steps.return_with_remarks(reviewer, "The number ends in 9.")

    steps.take_from_inbox(designer, NAME, "Answer the remarks")
    expect(designer.get_by_text("The number ends in 9.")).to_be_visible()
    edit(designer, facility, "rbcs", "RBC A", "phone", "004600000009")
    edit(designer, facility, "coders", "K1", "revision", "R4A")
    revision = steps.submit(designer, facility)

    steps.take_from_inbox(reviewer, NAME, "Review it")
    expect(reviewer.get_by_text("The number ends in 9.")).to_be_visible()
    shot(reviewer, "review-changes")
    reviewer.get_by_role("link", name="Review the next file").click()
    expect(reviewer.locator(".sheet")).to_contain_text("UNREVIEWED")
    shot(reviewer, "review-file")
    steps.tick_everything(reviewer)
    steps.sign_review(reviewer, "a guess")
    expect(reviewer.get_by_role("alert")).to_contain_text("The password is wrong")
    shot(reviewer, "review-signing")
    steps.sign_review(reviewer, demo.passwords["reviewer"])

    steps.take_from_inbox(approver, NAME, "Approve")
    release = steps.approve(approver, demo.passwords["approver"])
    shot(approver, "release-awaiting")
    assert "NÄ2712, in service. Files: 10. Fetched: 0." in computer.sync(NAME).stdout
    steps.put_in_service(approver)

    field.goto(release)
    key = field.locator("pre").inner_text().split()[-1]
    package = steps.download_release(field)
    offline = demo.run("verify", package, "--key", key)
    assert (offline.returncode, "Ä2720, revision 3" in offline.stdout) == (0, True)
    database = demo.run("verify")
    assert (database.returncode, key in database.stdout) == (0, True), database

    assert "Ä2720, in service" in computer.sync(NAME).stdout
    released = zipfile.Path(package, "files/").iterdir()
    assert files_in(computer.folder) == {file.name: file.read_bytes() for file in released}
    coder = channel(K1 | {"Vänta kör 40": "4,14,12"}, "Gby_001.il")
    assert computer.report([*(each | {"time": now()} for each in stale), coder]).returncode == 1
    open_board(field, facility)
    expect(board_row(field, "RE, N_PIG 0")).to_contain_text("NID_RADIO reads 004600000001")
    expect(board_row(field, "Coder K1")).to_contain_text("Z reads 12, expected 1")
    expect(board_row(field, "Coder K2")).to_contain_text("Waiting")
    shot(field, "board")
    right = [*computer.read_backs("ETCS_871_102.bal"), channel(K1, "Gby_001.il")]
    assert computer.report(right).returncode == 0
    field.reload()
    expect(board_row(field, "RE, N_PIG 0")).to_contain_text("Verified")
    field.get_by_role("link", name="Coder K1").click()
    expect(field.get_by_role("heading", level=1)).to_contain_text("Verified")
    expect(field.get_by_role("row").filter(has_text="Wrong")).to_contain_text("PTE 2000")

    swedish = visit(demo, "reader", "sv-SE")
    swedish.goto(field.url)
    shot(swedish, "board-history-sv")
    swedish.get_by_role("link", name="Inkoppling", exact=True).click()
    expect(board_row(swedish, "Kodare K1")).to_contain_text("Verifierad")
    shot(swedish, "board-sv")
    swedish.goto(f"{facility}releases/")
    expect(swedish.get_by_role("row", name="NÄ2712")).to_contain_text("Ersatt")
    expect(swedish.get_by_role("row", name="Ä2720")).to_contain_text("I drift")
    shot(swedish, "releases-sv")
    swedish.goto(f"{revision}files/Gby_001.il/")
    shot(swedish, "review-file-sv", full_page=True)
