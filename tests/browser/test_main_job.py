"""From upload to download in a browser, on both set-ups."""

import json
import zipfile

import pytest
from playwright.sync_api import expect

from telegrams.build import build
from telegrams.plan.file import read_plan
from tests.plans import atc_only, changed
from tests.servers import Installation, scratch_database, service
from tests.shared import shared


@pytest.fixture(scope="module", params=["embedded", "postgresql and a worker"])
def server(request, tmp_path_factory):
    if request.param == "embedded":
        yield request.getfixturevalue("demo")
        return
    redis, folder = service("TEST_REDIS_URL"), tmp_path_factory.mktemp("services")
    with (
        scratch_database() as database,
        Installation(folder, DATABASE_URL=database, REDIS_URL=redis) as installation,
    ):
        installation.serve("--demo")
        installation.worker()
        yield installation
        assert "Job build" not in installation.log("serve")


def upload(page, content):
    page.get_by_role("link", name="Upload a plan").click()
    file = {"name": "plan.json", "mimeType": "application/json", "buffer": content}
    page.get_by_label("Plan file").set_input_files(file)
    page.get_by_role("button", name="Upload").click()


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return download.value


@pytest.mark.parametrize(
    ("source", "count"), [("amsterdam-utrecht", 488), ("lysaker", 13), ("hillared", 5)]
)
def test_a_plan_goes_in_and_its_files_come_out(server, visit, shot, source, count):
    if source == "hillared":
        content = json.dumps(atc_only()).encode()
    else:
        content = shared(f"data/plans/{source}.json").read_bytes()
    page = visit(server, "designer")
    upload(page, content)
    assert downloaded(page, "Download the plan").path().read_bytes() == content
    shot(page, f"overview-{source}")

    page.get_by_role("button", name="Generate code files").click()
    expect(page.get_by_role("status")).to_contain_text("Errors: 0.")
    expect(page.get_by_text("Unreviewed draft.")).to_be_visible()
    shot(page, f"job-{source}")
    download = downloaded(page, "Download the unreviewed drafts")
    assert download.suggested_filename.endswith("-UNREVIEWED-DRAFT.zip")
    with zipfile.ZipFile(download.path()) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert b"Do not program" in files.pop("UNREVIEWED-DRAFT.txt")
    assert len(files) == count
    built = build(read_plan(content)).files
    assert files == {f"UNREVIEWED-DRAFT/{file.name}": file.content for file in built}


def test_groups_are_searched_sorted_and_read_field_by_field(server, visit, shot):
    page = visit(server, "designer")
    upload(page, shared("data/plans/amsterdam-utrecht.json").read_bytes())
    page.locator(".side").get_by_role("link", name="Eurobalise groups").click()
    expect(page.get_by_text("1–100 of 488")).to_be_visible()
    page.get_by_role("link", name="NID_BG").click()
    page.get_by_role("link", name="NID_BG").click()
    expect(page.locator("th[aria-sort=descending]")).to_contain_text("NID_BG")
    cells = page.locator("[data-key] [aria-label=NID_BG]")
    expect(cells).to_have_count(100)
    numbers = cells.evaluate_all("cells => cells.map(cell => Number(cell.value))")
    assert numbers == sorted(numbers, reverse=True)
    shot(page, "groups")
    page.get_by_role("searchbox").fill("354")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Found: 1", exact=True)).to_be_visible()
    page.get_by_role("link", name="354").click()
    fields = page.locator(".telegram").first
    expect(fields.get_by_role("row", name="V_NVSHUNT").first).to_contain_text("40 km/h")
    shot(page, "telegram")


def test_an_error_is_shown_leads_to_its_field_and_stops_the_files(server, visit, shot):
    page = visit(server, "designer")
    upload(page, json.dumps(changed(atc_only(), "coders.0.revision", "R1")).encode())
    page.get_by_role("button", name="Generate code files").click()
    expect(page.get_by_role("status")).to_contain_text("No files were written.")
    expect(page.get_by_role("link", name="Download the unreviewed")).to_have_count(0)
    shot(page, "findings")
    page.get_by_role("row", name="K161146:t1").get_by_role("link", name="K1", exact=True).click()
    expect(page.get_by_label("Coder revision")).to_be_focused()
    shot(page, "finding-at-field")


def test_a_bad_file_is_refused_with_place_and_cause(demo, visit):
    page = visit(demo, "designer")
    upload(page, json.dumps(changed(atc_only(), "atc_groups.1.km", "12-000")).encode())
    expect(page.locator(".errorlist")).to_contain_text("atc_groups[1].km (HS Hil 21): “12-000”")


def test_a_track_is_entered_by_keyboard_and_a_stale_edit_keeps_what_was_typed(demo, visit, shot):
    page = visit(demo, "designer")
    upload(page, json.dumps(atc_only()).encode())
    page.locator(".side").get_by_role("link", name="Tracks").click()
    page.get_by_role("link", name="New track").click()
    expect(page.get_by_label("Name")).to_be_focused()
    page.keyboard.type("U")
    for _ in range(10):  # past the line, both ends, the length and the grid's buttons
        if page.evaluate("document.activeElement.name") != "speeds-0-km":
            page.keyboard.press("Tab")
    page.keyboard.type("km 10 + 5")
    page.keyboard.press("Tab")
    page.keyboard.type("120")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status").first).to_contain_text("U is saved.")
    expect(page.locator("[name=speeds-0-km]")).to_have_value("10+005")

    other = visit(demo, "designer")
    other.goto(page.url)
    other.get_by_label("Speed (km/h)").first.fill("80")
    other.get_by_role("button", name="Save and close").click()
    expect(other.get_by_role("status")).to_contain_text("U is saved.")
    page.get_by_label("Speed (km/h)").first.fill("140")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("alert").locator("del")).to_have_text("80")
    expect(page.get_by_role("alert").locator("ins")).to_have_text("140")
    expect(page.get_by_label("Speed (km/h)").first).to_have_value("140")
    shot(page, "stale")
