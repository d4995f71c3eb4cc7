"""The manual as the files of a static site. The server shows these same files."""

import json
import posixpath
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from django.template import Context, Engine

from apps.manual.reading import CONTENTS, ManualPage, read_page, site_name
from apps.resources import RESOURCES

DOCS = RESOURCES / "docs"
_ASSETS = ("icon.svg", "manual/manual.css", "manual/search.js")


@cache
def site_files() -> dict[str, Callable[[], bytes]]:
    """What makes each file, by its name in the site. A page is read when it is first asked for."""
    files: dict[str, Callable[[], bytes]] = {"assets/passages.js": _search_index}
    for name in _ASSETS:
        files[f"assets/{Path(name).name}"] = (RESOURCES / "static" / name).read_bytes
    for source in _sources():
        is_page = source.endswith(".md")
        files[site_name(source)] = partial(_html, source) if is_page else (DOCS / source).read_bytes
    return files


def write_site(folder: Path) -> int:
    """Returns the number of files."""
    for name, make in site_files().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(make())
    return len(site_files())


@cache
def page(source: str) -> ManualPage:
    return read_page(DOCS, source)


@cache
def parts() -> list[str]:
    """The contents page of each reader's part, in the order of the first page's links."""
    linked = (target for _, target in page(CONTENTS).links if target in _sources())
    return list(dict.fromkeys(each for each in linked if each.endswith(f"/{CONTENTS}")))


def listed(contents: str) -> dict[str, str]:
    """The pages of its own folder that a contents page links to, each with its heading there."""
    found: dict[str, str] = {}
    for heading, target in page(contents).links:
        if target in _sources() and posixpath.dirname(target) == posixpath.dirname(contents):
            found.setdefault(target, heading)
    return found


@cache
def _sources() -> list[str]:
    return sorted(path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*") if path.is_file())


@cache
def _html(source: str) -> bytes:
    shown = page(source)
    context = {
        "page": shown,
        "root": "../" * source.count("/"),
        "parts": [_in_menu(contents, source) for contents in parts()],
        "headings": [each for each in shown.passages if each.level == 2],
    }
    # An engine of its own needs no settings, so the site can be written without an installation.
    template = Engine(dirs=[str(RESOURCES / "templates")]).get_template("manual/page.html")
    return template.render(Context(context)).encode()


def _in_menu(contents: str, shown: str) -> dict[str, Any]:
    def link(source: str) -> dict[str, Any]:
        return {"title": page(source).title, "url": site_name(source), "current": source == shown}

    pages = listed(contents) if posixpath.dirname(contents) == posixpath.dirname(shown) else {}
    return link(contents) | {"pages": [link(each) | {"group": pages[each]} for each in pages]}


@cache
def _search_index() -> bytes:
    """A script, since a page that is opened from a disk may not fetch JSON."""
    passages = [
        {
            "url": f"{site_name(source)}#{each.anchor}",
            "page": page(source).title,
            "heading": each.heading,
            "text": " ".join(each.text.split()),
        }
        for source in _sources()
        if source.endswith(".md")
        for each in page(source).passages
    ]
    return f"window.manualPassages = {json.dumps(passages)};".encode()
