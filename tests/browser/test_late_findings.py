import json
import re

import pytest
from playwright.sync_api import expect

from apps.facilities.late_findings import MOST_CHECKED_AT_ONCE
from benchmarks.plans import national_data


@pytest.fixture
def opened(demo, visit):
    """opened(locale) gives the page of a faulty group in a large draft, and the requests for its
    findings, which are held back."""

    def open_group(locale):
        data = national_data(MOST_CHECKED_AT_ONCE)
        group = next(each for each in data["atc_groups"] if each["name"] == "21" and each["rows"])
        group["track"] = "Nowhere"
        group["balises"][0]["cable"] = {"length": 9000}
        group["rows"][1]["inputs"] = group["rows"][0]["inputs"]
        page, held = visit(demo, "designer", locale), []
        # The first page's line plan would have the draft checked.
        page.route(re.compile(r"/line-plan/"), lambda route: route.fulfill(status=204))
        page.goto("/facilities/upload/")
        content = json.dumps(data).encode()
        file = {"name": "plan.json", "mimeType": "application/json", "buffer": content}
        page.set_input_files("[type=file]", file)
        page.locator("main form button").click()
        page.wait_for_url(lambda url: "upload" not in url)
        home = page.url
        page.route(
            "**/atc-groups/**",
            lambda route: (
                held.append(route) if "await-check" in route.request.headers else route.continue_()
            ),
        )
        with page.expect_request(lambda request: "await-check" in request.headers):
            page.goto(home + "atc-groups/")
        page.get_by_role("link", name=f"{group['type']} {group['place']} 21").click()
        page.wait_for_url(re.compile(r"/atc-groups/\d+/$"))
        page.wait_for_selector("#checking")
        held[:] = [each for each in held if each.request.url == page.url]  # not the list's own
        return page, held

    return open_group


def release(page, held):
    for _ in range(600):
        if not held:
            page.wait_for_timeout(50)
    held.pop().continue_()


def test_findings_and_telegrams_arrive_after_the_page(opened, shot):
    page, held = opened("sv-SE")
    expect(page.locator("#checking")).to_contain_text("Utkastet kontrolleras")
    shot(page, "being-checked")
    release(page, held)
    expect(page.locator("table.findings")).to_contain_text("Nowhere")
    expect(page.locator("#telegrams")).to_be_visible()
    expect(page.locator("#checking")).to_have_count(0)
    shot(page, "checked")


def test_late_findings_find_their_fields_and_spare_what_is_typed(opened, shot):
    page, held = opened("en-GB")
    page.goto(page.url + "edit/")
    held[:] = [each for each in held if each.request.url.endswith("edit/")]
    page.fill("[name=analysis]", "Typed meanwhile")
    page.locator(".sheet tbody").nth(1).locator("[data-column='0']").click()
    page.locator("[data-do=insert]").click()
    shot(page, "form-being-checked")
    release(page, held)
    expect(page.locator("[data-checked=group]")).to_contain_text("Nowhere")
    expect(page.locator("[data-checked=balise-A]")).to_contain_text("9000")
    expect(page.locator("[name=analysis]")).to_have_value("Typed meanwhile")
    shot(page, "form-checked", full_page=True)
    late = notes_by_aspect(page)
    assert any(late.values())
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.locator("#checking")).to_have_count(0)
    assert notes_by_aspect(page) == late


def notes_by_aspect(page):
    script = """rows => rows.map(row => [
        row.querySelector("[data-column='0']").value,
        [...row.querySelectorAll(".finding")].map(each => each.textContent)])"""
    return dict(page.locator(".sheet tbody").evaluate_all(script))


def test_a_form_that_someone_has_changed_gets_no_findings(opened):
    page, held = opened("en-GB")
    page.goto(page.url + "edit/")
    held[:] = [each for each in held if each.request.url.endswith("edit/")]
    other = page.context.new_page()
    other.goto(page.url)
    other.fill("[name=analysis]", "Theirs")
    other.get_by_role("button", name="Save and close").click()
    expect(other.locator("table.findings")).to_be_visible()
    release(page, held)
    expect(page.locator("#checking [data-state=changed]")).to_be_visible()
    expect(page.locator(".finding")).to_have_count(0)
