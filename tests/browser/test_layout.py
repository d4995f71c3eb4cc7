"""A plan without points gets them, and the line plan follows each edit."""

from playwright.sync_api import expect

from tests.browser.test_line_plan import label, opened, symbol


def preview_and_save(page, shot, name, swedish=False):
    page.get_by_role("button", name="Visa vad" if swedish else "Show what changes").click()
    expect(page.locator("main .notice.success")).to_be_in_viewport()
    shot(page, name, full_page=True)
    page.get_by_role("button", name="Spara" if swedish else "Save").click()
    expect(page.locator("[name=apply]")).to_have_count(0)


def test_meetings_become_points_that_are_drawn_moved_and_split_from(demo, visit, shot):
    page = opened(demo, visit, "exempelby", nid_c=901)
    expect(symbol(page, "BBG")).to_be_attached()
    front = page.url.partition("?")[0].partition("#")[0]
    page.goto(front + "points/")
    shot(page, "layout-offer")
    page.get_by_role("link", name="Turn meetings into points").click()
    for number, side in enumerate(("left", "right", "right")):
        page.fill(f"[name=m{number}_0_place]", "Exe")
        page.fill(f"[name=m{number}_0_name]", f"10{number}")
        page.select_option(f"[name=m{number}_0_side]", side)
    preview_and_save(page, shot, "layout-meetings")

    page.goto(front)
    symbol(page, "Exe 100").click()
    expect(page.locator(".line-plan aside")).to_contain_text("km 42+400")
    expect(page.locator(".line-plan")).to_have_attribute("aria-busy", "false")
    branch, points = label(page, "(i) Branch"), symbol(page, "Exe 100")
    assert branch.bounding_box()["y"] < points.bounding_box()["y"]
    shot(page, "layout-points")

    page = visit(demo, "designer", "sv-SE")
    page.goto(front)
    symbol(page, "Exe 100").click()
    page.locator(".line-plan aside [data-open]").click()
    page.get_by_role("link", name="Flytta").click()
    page.fill("[name=km]", "42+390")
    preview_and_save(page, shot, "layout-move-sv", swedish=True)
    page.goto(front + "tracks/")
    page.get_by_role("link", name="Branch", exact=True).click()
    page.get_by_role("link", name="Dela").click()
    page.fill("[name=km]", "42+700")
    page.fill("[name=new_name]", "Gren")
    preview_and_save(page, shot, "layout-split-sv", swedish=True)
    page.goto(front)
    symbol(page, "Exe 100").click()
    expect(page.locator(".line-plan aside")).to_contain_text("km 42+390")
    expect(symbol(page, "Gren")).to_be_attached()

    page.goto("/")
    page.get_by_role("link", name="Mötesby (invented)").first.click()
    expect(symbol(page, "Möb 134")).to_be_attached()
    shot(page, "layout-motesby-sv", full_page=True)
