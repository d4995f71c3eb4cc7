"""The manual as a site: every link leads somewhere, and the server shows the static files."""

import re
from html.parser import HTMLParser
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

import pytest
from click.testing import CliRunner
from django.urls import reverse

from apps.manual.building import DOCS, listed, parts, site_files
from apps.manual.reading import CONTENTS, read_page, site_name
from apps.manual.topics import TOPICS, page_help, topic_of
from apps.site.cli import main
from tests.apps.site.test_access import pages
from tests.shared import ROOT


class Html(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.ids, self.links, self.loaded = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self.ids += [given["id"]] if "id" in given else []
        if address := given.get("href", given.get("src")):
            (self.links if tag == "a" else self.loaded).append(address)
        assert tag != "script" or "src" in given
        assert tag != "img" or given["alt"]


@pytest.fixture(scope="module")
def site():
    names = (name for name in site_files() if name.endswith(".html"))
    return {name: Html(site_files()[name]().decode()) for name in names}


def leads_somewhere(site, start, address):
    target, anchor = urldefrag(unquote(urljoin(f"/manual/{start}", address)))
    name = target.removeprefix("/manual/")
    return name in site_files() and (not anchor or anchor in site[name].ids)


def test_every_link_and_anchor_leads_somewhere_and_nothing_is_loaded_from_elsewhere(site):
    broken = [
        (name, address)
        for name, page in site.items()
        for address in (*page.loaded, *(each for each in page.links if not urlsplit(each).scheme))
        if not leads_somewhere(site, name, address)
    ]
    assert not broken, "\n".join(map(str, sorted(set(broken))))
    assert [name for name, page in site.items() if len(page.ids) != len(set(page.ids))] == []
    assert not leads_somewhere(site, "index.html", "reference/rules.html#no-such-rule")
    assert not leads_somewhere(site, "index.html", "../README.html")


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md"])
def test_the_links_of_the_repositorys_own_pages_lead_somewhere(site, name):
    page = Html(read_page(ROOT, name).html)
    for address in (*page.links, *page.loaded):
        if address.startswith("docs/"):
            assert leads_somewhere(site, "", address.removeprefix("docs/")), address
        else:
            assert (ROOT / address.replace(".html", ".md")).exists(), address


def test_every_page_is_in_the_menu_and_every_picture_on_a_page(site):
    in_menu = {CONTENTS, *parts(), *(each for part in parts() for each in listed(part))}
    assert in_menu == {path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*.md")}
    shown = {each.rpartition("/")[2] for page in site.values() for each in page.loaded}
    assert {path.name for path in DOCS.glob("images/*")} - shown == set()


def test_every_path_that_the_manual_or_the_code_names_exists():
    texts = [path.read_text("utf-8") for path in DOCS.rglob("*.md")]
    folders = "apps|telegrams|tests|scripts|static|templates|benchmarks|deploy|fixtures"
    named = set(re.findall(rf"`((?:{folders})/[\w./-]+)`", "".join(texts)))
    for pattern in ("apps/**/*.py", "telegrams/**/*.py", "scripts/**/*.py", "deploy/*"):
        for path in ROOT.glob(pattern):
            named.update(re.findall(r"docs/[\w/.-]+\.md", path.read_text("utf-8")))
    assert len(named) > 20
    assert [each for each in sorted(named) if not (ROOT / each).exists()] == []


def test_every_page_of_the_product_has_its_help():
    without_a_page = {"health", "metrics", "set_language", "manual"}
    topics = {name: topic_of(name) for name, _ in pages() if name not in without_a_page}
    assert [name for name, topic in topics.items() if topic is None] == []
    assert set(topics.values()) == set(TOPICS)
    assert {site_name(each) for each in TOPICS} - set(site_files()) == set()


def test_help_is_in_the_readers_language_where_that_exists():
    assert page_help("facilities", "en") == "/manual/designer/first-project.html"
    assert page_help("facilities", "sv") == "/manual/designer/first-project.sv.html"
    assert page_help("revision_file", "sv") == "/manual/review-and-field/review.html"
    assert page_help("", "en") == "/manual/"


def test_the_server_shows_the_files_that_the_command_writes(client, db, tmp_path):
    assert CliRunner().invoke(main, ["manual", "--out", str(tmp_path)]).exit_code == 0
    for name in site_files():
        assert client.get(reverse("manual", args=[name])).content == (tmp_path / name).read_bytes()
    first = client.get("/manual/")
    assert "<title>The Balisverk manual" in first.text
    assert "default-src 'self'" in first["Content-Security-Policy"]
    assert client.get("/manual/", headers={"If-None-Match": first["ETag"]}).status_code == 304
    assert client.get("/manual/operator/").status_code == 200
    for name in ("nothing.html", "README.md", "../pyproject.toml", "images/"):
        assert client.get(f"/manual/{name}").status_code == 404
    assert 'href="/manual/operator/people.html"' in client.get(reverse("login")).text


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "assets").write_text("a file")
    result = CliRunner().invoke(main, ["manual", "--out", str(tmp_path)])
    assert result.exit_code == 2
    assert str(tmp_path / "assets") in result.output
