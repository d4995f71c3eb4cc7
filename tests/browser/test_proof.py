"""From a mistake to its story, its cell, its simulation and its chart."""

import json

from playwright.sync_api import expect

from tests import refuted


def upload(page, data):
    page.goto("/facilities/upload/")
    content = json.dumps(data).encode()
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": content}
    page.set_input_files("[type=file]", file)
    page.locator("main form button").click()
    page.wait_for_url(lambda url: "upload" not in url)


def test_a_mistake_is_followed_from_the_check_to_the_chart(demo, visit, shot):
    page = visit(demo, "designer")
    upload(page, refuted.full_speed_into_the_loop())
    page.get_by_role("button", name="Check", exact=True).click()
    proof = page.get_by_role("region", name="Proof")
    expect(proof.locator(".badge.error")).to_contain_text("Refuted")
    story = page.get_by_role("row").filter(has_text="BV/speed").first
    expect(story).to_contain_text("passes HS Ala 101 at")
    expect(story).to_contain_text("which allows 40")
    check = page.url
    shot(page, "proof-check")

    story.get_by_role("link", name=refuted.SIGNAL).click()
    expect(page.locator(":focus")).to_have_attribute("aria-label", "Row 2, AX")
    shot(page, "proof-cell")

    page.goto(check)
    story.get_by_role("link", name="Simulate the counter-example").click()
    expect(page.locator(".story")).to_contain_text("passes HS Ala 101 at")
    expect(page.locator(".overspeed").first).to_contain_text("km/h, where 40 is permitted")
    expect(page.locator(".plot .above").first).to_be_in_viewport()
    shot(page, "proof-counter-example")
    example = page.url
    page.get_by_role("link", name="2×").click()
    expect(page.get_by_role("link", name="2×")).to_have_attribute("aria-current", "true")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    page.get_by_role("button", name="Keep among the simulations").click()
    expect(page.get_by_role("link", name="Track file")).to_be_visible()
    expect(page.locator(".plot .above").first).to_be_visible()
    shot(page, "proof-kept-run")

    swedish = visit(demo, "designer", "sv-SE")
    swedish.goto(check)
    expect(swedish.get_by_role("region", name="Bevis")).to_contain_text("Motbevisat")
    shot(swedish, "proof-check-sv")
    swedish.goto(example)
    expect(swedish.locator("#chart")).to_contain_text("Övervakad över tillåten")
    shot(swedish, "proof-counter-example-sv")
