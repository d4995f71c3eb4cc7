"""A change from the designer, by a return with remarks, to being in service."""

from playwright.sync_api import expect

from tests.browser import review_steps as steps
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


def test_a_change_is_returned_reviewed_approved_and_put_in_service(demo, visit, shot):
    designer, reviewer, approver = (visit(demo, n) for n in ("designer", "reviewer", "approver"))
    facility = steps.new_facility(designer, visit(demo, "administrator"), plan())
    steps.submit(designer, facility, "NÄ2712", "New signals, and the border to E2")
    steps.review_and_approve(demo, reviewer, approver, NAME)
    expect(approver.get_by_text("approved but not in service")).to_be_visible()
    steps.put_in_service(approver)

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
    steps.put_in_service(approver)

    field = visit(demo, "field")
    field.goto(release)
    key = field.locator("pre").inner_text().split()[-1]
    offline = demo.run("verify", steps.download_release(field), "--key", key)
    assert (offline.returncode, "Ä2720, revision 3" in offline.stdout) == (0, True)
    database = demo.run("verify")
    assert (database.returncode, key in database.stdout) == (0, True), database

    swedish = visit(demo, "reader", "sv-SE")
    swedish.goto(f"{facility}releases/")
    expect(swedish.get_by_role("row", name="NÄ2712")).to_contain_text("Ersatt")
    expect(swedish.get_by_role("row", name="Ä2720")).to_contain_text("I drift")
    shot(swedish, "releases-sv")
    swedish.goto(f"{revision}files/Gby_001.il/")
    shot(swedish, "review-file-sv", full_page=True)
