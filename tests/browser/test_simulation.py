"""Running all routes, reading a run, and seeing it go stale."""

import re

from playwright.sync_api import expect

from tests.servers import Installation


def menu(page, name):
    page.locator(".side").get_by_role("link", name=name, exact=True).click()


def test_all_routes_are_run_and_a_run_goes_stale(tmp_path, visit, shot):
    """On a server of its own, since it edits the demo."""
    with Installation(tmp_path) as installation:
        installation.serve("--demo")
        page = visit(installation, "designer")
        page.get_by_role("link", name="Hillared").click()
        menu(page, "Simulation")
        page.get_by_role("button", name="Run all routes").click()
        expect(page.get_by_role("row", name="completed")).to_have_count(8)
        expect(page.get_by_role("row", name="unverified speed code").first).to_contain_text(
            "Not judged"
        )
        shot(page, "simulation-runs")

        page.locator("b", has_text="Into E2").first.click()
        row, point = page.locator("tr.chosen"), page.locator(".point-of-event.chosen circle")
        page.locator(".flag.is-warning").click()
        expect(row).to_contain_text("Packet 90 comes")
        expect(row).to_be_in_viewport()
        shot(page, "simulation-etcs")
        page.get_by_role("link", name="8×").click()
        expect(page.get_by_role("link", name="8×")).to_have_attribute("aria-current", "true")
        expect(point).to_be_in_viewport()
        shot(page, "simulation-zoomed")
        page.get_by_role("cell", name="The route ends.").click()
        expect(point).to_be_in_viewport()
        page.keyboard.press("ArrowUp")
        expect(row).not_to_contain_text("The route ends.")
        with page.expect_download() as download:
            page.get_by_role("link", name="Track file").click()
        assert download.value.path().read_text("utf-8").startswith("Balisverk track file")
        expect(page.get_by_text("Stale")).to_have_count(0)
        first_run = page.url

        menu(page, "Routes")
        page.get_by_role("link", name="Through Hillared").click()
        page.get_by_label("Aspect of HS Hil 21").select_option("Kör 80, vänta stopp")
        page.get_by_label("Aspect of HS Hil 31").select_option("Stopp")
        page.get_by_role("button", name="Save the aspects").click()
        expect(page.get_by_role("status")).to_contain_text("is saved")
        shot(page, "simulation-route")
        page.goto(first_run)
        expect(page.get_by_role("status")).to_contain_text("Stale")

        page.get_by_role("link", name="Change and run again").click()
        shot(page, "simulation-case")
        page.get_by_label("Route", exact=True).select_option("Through Hillared")
        page.get_by_label("Aspect of FS Hil 21").select_option("Vänta kör 40")
        page.get_by_label("Aspect of HS Hil 21").select_option("Kör 40")
        page.get_by_role("button", name="Run the case").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text(
            "braked to a stop at HS Hil 31"
        )
        page.locator(".group text", has_text="HS Hil 21").click()
        expect(row).to_contain_text("proceed 40")
        shot(page, "simulation-run")

        swedish = visit(installation, "reader", "sv-SE")
        swedish.goto(page.url)
        expect(swedish.get_by_role("heading", level=1)).to_contain_text("bromsad till stopp")
        assert not re.search(r'(x|y|width)="\d+,\d', swedish.locator("#chart").inner_html())
        shot(swedish, "simulation-run-sv", full_page=True)
