"""From the product into the manual, and its search, on the server and from a disk."""

from playwright.sync_api import expect

from apps.manual.building import write_site
from tests.browser.test_grid import upload
from tests.plans import hillared


def test_help_leads_into_the_manual_which_can_be_searched(demo, visit, shot, tmp_path):
    page = visit(demo, "designer", "sv-SE")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Hjälp", exact=True).click()
    expect(opened.value.locator("article")).to_have_attribute("lang", "sv")
    shot(opened.value, "manual-tutorial-sv")
    opened.value.close()

    page.goto(upload(page, hillared()) + "signal-points/")
    page.get_by_role("link", name="Exe 101").first.click()
    link = page.locator("a[href*='rules.html#']").first
    expect(link).to_be_visible()
    shot(page, "manual-finding-sv")
    page.goto(link.get_attribute("href"))
    expect(page.locator("tr:has(:target)")).to_contain_text("0624/11")
    expect(page.locator("tr:has(:target)")).to_be_in_viewport()
    shot(page, "manual-rule")

    write_site(tmp_path)
    for start in ("/manual/", (tmp_path / "index.html").as_uri()):
        page.goto(start)
        page.get_by_role("searchbox").fill("rotate KEYS")
        best = page.locator("#found li a").first
        expect(best).to_contain_text("rotate", ignore_case=True)
        shot(page, "manual-search")
        page.locator("#found").get_by_role("link", name="\u203a Rotate the keys").click()
        expect(page.get_by_role("heading", name="Rotate the keys")).to_be_in_viewport()
        page.get_by_role("searchbox").fill("<b>zzz")
        expect(page.get_by_role("status")).to_have_text("Passages found: 0.")

    page.set_viewport_size({"width": 390, "height": 800})
    for name in ("reference/rules", "review-and-field/review"):
        page.goto(f"/manual/{name}.html")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
    shot(page, "manual-phone")
