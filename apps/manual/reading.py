"""Reads the manual's Markdown as a git host does, so that a page looks the same in both places."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.anchors import anchors_plugin

CONTENTS = "README.md"
"""The page of a folder that lists its other pages."""

_MARKDOWN = MarkdownIt("commonmark").enable("table").use(anchors_plugin, max_level=6)


@dataclass
class ManualPassage:
    """A heading and the plain text up to the next one."""

    level: int
    anchor: str
    heading: str
    text: str = ""


@dataclass(frozen=True)
class ManualPage:
    """`source` and `links` are paths below docs/. Each link has the heading above it."""

    source: str
    html: str
    passages: list[ManualPassage]
    links: list[tuple[str, str]]

    @property
    def title(self) -> str:
        return self.passages[0].heading

    @property
    def language(self) -> str:
        return "sv" if self.source.endswith(".sv.md") else "en"


def site_name(source: str) -> str:
    """The name in the site of a file in docs/."""
    if posixpath.basename(source) == CONTENTS:
        return source.removesuffix(CONTENTS) + "index.html"
    return source.removesuffix(".md") + ".html" if source.endswith(".md") else source


def read_page(docs: Path, source: str) -> ManualPage:
    tokens = _MARKDOWN.parse((docs / source).read_text("utf-8"))
    passages: list[ManualPassage] = []
    links = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and before.type == "heading_open":
            passages.append(
                ManualPassage(int(before.tag[1]), str(before.attrs["id"]), _plain(token))
            )
        elif passages and (text := _plain(token)):
            passages[-1].text += f"{text} "
        for path in _relink(token):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(source), path))
            links.append((passages[-1].heading if len(passages) > 1 else "", target))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return ManualPage(source, html, passages or [ManualPassage(1, "", source)], links)


def _plain(token: Token) -> str:
    if token.children:
        return "".join(map(_plain, token.children))
    return " " if token.type in ("softbreak", "html_inline") else token.content


def _relink(token: Token) -> Iterator[str]:
    """Points each link to a Markdown page at its HTML, and yields the path as it was written."""
    for child in token.children or ():
        if child.type == "link_open":
            address = urlsplit(str(child.attrs["href"]))
            if not address.scheme and address.path.endswith(".md"):
                child.attrs["href"] = address._replace(path=site_name(address.path)).geturl()
                yield address.path
