"""Chromium against a real server. Set SCREENSHOTS to a folder to keep what `shot` takes."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import Installation

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """One embedded server with the demo, shared by many tests: make a facility of your own."""
    with Installation(tmp_path_factory.mktemp("demo")) as installation:
        installation.serve("--demo")
        yield installation


@pytest.fixture
def visit():
    """visit(installation, "designer") gives a logged-in page. A script error fails the test."""
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if chromium is None:
        pytest.skip("Chromium is not on PATH")
    faults = []

    def log_in(installation, account, locale="en-GB"):
        context = browser.new_context(
            base_url=installation.url, locale=locale, viewport={"width": 1366, "height": 768}
        )
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line))
        page.on("response", lambda response: response.status >= 500 and faults.append(response))
        page.goto("/")
        page.fill("[name=username]", account)
        page.fill("[name=password]", installation.passwords[account])
        page.keyboard.press("Enter")
        page.wait_for_url(lambda url: "/login/" not in url)
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])
        yield log_in
        browser.close()
    assert not faults


@pytest.fixture
def shot():
    def take(page, name, full_page=False):
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}.png", full_page=full_page)

    return take
