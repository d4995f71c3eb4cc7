"""axe on a page of each route that a link leads to, in Swedish; some at phone width too."""

import re
from collections import deque
from html import unescape
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.urls import Resolver404, resolve

from tests.remote import shell
from tests.servers import Installation

ACCOUNTS = ("designer", "reviewer", "field", "administrator")
AXE = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => `${each.id}: ${each.nodes[0].html.slice(0, 200)}`)"""
TOO_WIDE = "document.documentElement.scrollWidth > document.documentElement.clientWidth"
HUBS = re.compile(r"facilit(y|ies)|inbox|jobs|revisions?|releases?|work_list|simulations|.*:list")
FOR_PHONES = ("work_list", "read_back", "board", "release", "releases", "facilities", "inbox")


def pages_for(page, tried):
    """The name and address of a page of each route that is not yet `tried`. Only the hubs are
    read more than once."""
    waiting, seen, found = deque(["/"]), {"/"}, set(tried)
    while waiting:
        address = waiting.popleft()
        try:
            name = resolve(urlsplit(address).path).view_name
        except Resolver404:
            continue
        name = re.sub(r".*:(copy|remove)$", r"\1", name)  # They are alike for every list.
        if name in found and ("?" in address or not HUBS.fullmatch(name)):
            continue
        response = page.request.get(address, timeout=240_000)
        html = "text/html" in response.headers["content-type"]
        text = response.text() if html and response.status == 200 else ""
        if name not in found and "<html" in text:
            yield name, address
        found.add(name)
        for link in re.findall(r'<a [^>]*href="([^"#]+)', text):
            if (target := urljoin(address, unescape(link))).startswith("/") and target not in seen:
                seen.add(target)
                waiting.append(target)


@pytest.mark.long
def test_axe_finds_nothing_serious(tmp_path, visit, shot):
    faults, tried = [], set()

    def examine(page, name, address):
        tried.add(name)
        page.set_viewport_size({"width": 1366, "height": 768})
        page.goto(address)
        page.evaluate(AXE_SCRIPT)
        for each in page.evaluate(AXE):
            print(address, each)
            faults.append(f"{address} {each}")
        shot(page, f"every-{name.replace(':', '-')}")
        if name in FOR_PHONES:
            page.set_viewport_size({"width": 390, "height": 800})
            faults.extend([f"{address} is too wide for a phone"] * page.evaluate(TOO_WIDE))
            shot(page, f"phone-{name}")

    with Installation(tmp_path) as site:
        assert site.run("manage", "migrate").returncode == 0
        shell(site, "from tests.browser.furnishing import furnish; furnish()")
        site.serve()
        site.passwords = dict.fromkeys(ACCOUNTS, "secret")
        for account in ACCOUNTS:
            page = visit(site, account, "sv-SE")
            again = {name for name in tried if account == "reviewer" and "revision" in name}
            for name, address in list(pages_for(page, tried - again)):
                examine(page, name, address)
        page.context.clear_cookies()
        examine(page, "login", "/login/")
    assert not faults, "\n".join(faults)
    assert tried >= {*FOR_PHONES, "atc_groups:edit", "revision_line_plan", "facility", "users"}
    assert len(tried) > 120
