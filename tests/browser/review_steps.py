"""The steps of a change's life in the browser. Each takes the page of the person who acts."""

import json
import re

from playwright.sync_api import expect

ROLES = ("reviewer", "approver", "field", "reader")


def new_facility(designer, administrator, plan):
    """Uploads the plan and gives the demo's accounts their roles. Gives the facility's URL."""
    designer.goto("/facilities/upload/")
    file = {
        "name": "plan.json",
        "mimeType": "application/json",
        "buffer": json.dumps(plan).encode(),
    }
    designer.get_by_label("Plan file").set_input_files(file)
    designer.get_by_role("button", name="Upload").click()
    expect(designer.get_by_role("heading", name=plan["name"])).to_be_visible()
    give_roles(administrator, plan["name"])
    return re.match(r".*/facilities/\d+/", designer.url)[0]


def give_roles(page, facility_name):
    page.get_by_label("Main menu").get_by_role("link", name="Roles").click()
    page.get_by_role("link", name=facility_name).click()
    for role in ROLES:
        row = page.get_by_role("row").filter(has=page.get_by_text(role, exact=True))
        row.locator(f"[type=checkbox][value={role}]").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("saved")


def submit(page, facility, note=None, description=None):
    """What is not given must be on the form from last time. Gives the revision's URL."""
    page.goto(facility)
    page.locator(".side").get_by_role("link", name="Review", exact=True).click()
    page.get_by_role("link", name="Submit for review").click()
    if note:
        page.get_by_label("Change note").fill(note)
        page.get_by_label("Description").fill(description)
        page.get_by_label("Your company").fill("Design AB")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_role("status").last).to_contain_text("frozen and submitted")
    return page.url


def take_from_inbox(page, facility_name, task):
    page.get_by_role("link", name="Inbox").click()
    page.get_by_role("row", name=facility_name).get_by_role("link", name=task).click()


def open_part(page, name):
    page.get_by_role("navigation", name="Parts of the revision").get_by_role(
        "link", name=name
    ).click()


def return_with_remarks(page, remarks):
    open_part(page, "Sign or return")
    page.get_by_label("Your remarks").fill(remarks)
    page.get_by_role("button", name="Return with remarks").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Returned")


def answer_all_right(page):
    """On this page. A reviewer has no such button."""
    page.locator(".point [value=right]").evaluate_all("all => all.forEach(each => each.click())")
    with page.expect_navigation():
        page.get_by_role("button", name="Save the answers").click()


def tick_everything(page):
    """Saving a file's answers leads to the next file, and after the last to the decision."""
    open_part(page, "Sign or return")
    left = page.locator(".notice.warning a")
    expect(left.first).to_be_visible()
    while left.count():
        with page.expect_navigation():
            left.first.click()
        answer_all_right(page)
        while "/files/" in page.url:
            expect(page.get_by_role("alert")).to_have_count(0)
            answer_all_right(page)
        with page.expect_navigation():
            open_part(page, "Sign or return")


def sign_review(page, password):
    page.get_by_label("Your company").fill("Review AB")
    page.get_by_label("Your password").fill(password)
    page.get_by_role("button", name="Sign the review").click()


def approve(page, password):
    """Ends on the packed release, and gives its URL."""
    open_part(page, "Sign or return")
    page.get_by_label("Your password").fill(password)
    page.get_by_role("button", name="Sign and approve").click()
    expect(page.get_by_role("link", name="Download the release")).to_be_visible()
    return page.url


def put_in_service(page):
    page.get_by_label("has been commissioned").check()
    page.get_by_role("button", name="Put it in service").click()
    expect(page.get_by_role("status")).to_contain_text("is now in service")


def download_release(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the release").click()
    return download.value.path()


def review_and_approve(installation, reviewer, approver, facility_name):
    take_from_inbox(reviewer, facility_name, "Review it")
    tick_everything(reviewer)
    sign_review(reviewer, installation.passwords["reviewer"])
    expect(reviewer.get_by_role("status")).to_contain_text("The review is signed")
    take_from_inbox(approver, facility_name, "Approve")
    return approve(approver, installation.passwords["approver"])
