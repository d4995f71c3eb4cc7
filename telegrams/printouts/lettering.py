"""Text in the fonts that every PDF embeds: what they can show, and where a line breaks.

The fonts are Liberation 2.1.5, unaltered from Debian's fonts-liberation2. See fonts/LICENSE.
"""

import re
import threading
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import IO

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

REGULAR, BOLD, ITALIC = "LiberationSans-Regular", "LiberationSans-Bold", "LiberationSans-Italic"
MONO, MONO_BOLD = "LiberationMono-Regular", "LiberationMono-Bold"
FONTS = (REGULAR, BOLD, ITALIC, MONO, MONO_BOLD)

_WORD = re.compile(r"[^ ]+ *| +")
_ONE_THREAD = threading.Lock()
"""A font has one read position, which every PDF that is being saved would move."""


class LetteredCanvas(Canvas):
    """A canvas that has the fonts. The same drawing always gives the same bytes."""

    def __init__(self, target: IO[bytes], size: tuple[float, float] = A4) -> None:
        _fonts()
        super().__init__(
            target, size, invariant=True, pageCompression=True, initialFontName=REGULAR
        )
        self.setCreator("Balisverk")

    def save(self) -> None:
        with _ONE_THREAD:
            super().save()


def _fonts() -> dict[str, TTFont]:
    with _ONE_THREAD:
        return _registered()


@cache
def _registered() -> dict[str, TTFont]:
    folder = Path(__file__).with_name("fonts")
    fonts = {name: TTFont(name, folder / f"{name}.ttf", asciiReadable=False) for name in FONTS}
    for font in fonts.values():
        registerFont(font)
    return fonts


@cache
def _shown() -> frozenset[str]:
    """What all the fonts have, except scripts that run from the right, which would be reversed."""
    held = set.intersection(*(set(font.face.charToGlyph) for font in _fonts().values()))
    return frozenset("\n").union(
        each
        for each in map(chr, held)
        if each.isprintable() and unicodedata.bidirectional(each) not in ("R", "AL")
    )


def lettered(text: str) -> tuple[str, bool]:
    """The text with each character that the fonts lack as "[U+99C5]", and whether there was one."""
    composed, known = unicodedata.normalize("NFC", text), _shown()
    if known.issuperset(composed):
        return composed, False
    return "".join(each if each in known else f"[U+{ord(each):04X}]" for each in composed), True


@lru_cache(maxsize=4096)
def width(text: str, font: str, size: float) -> float:
    return max(_fonts()[font].stringWidth(line, size) for line in text.split("\n"))


def wrapped(text: str, font: str, size: float, room: float) -> list[str]:
    """Breaks after a space where it can, else inside the word. No character is dropped or added."""
    if width(text, font, size) <= room:
        return text.split("\n")
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in _WORD.findall(paragraph):
            fits = width(word.rstrip(" "), font, size) <= room
            for piece in [word] if fits else word:
                if line and used + width(piece.rstrip(" "), font, size) > room:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + piece, used + width(piece, font, size)
        lines.append(line)
    return lines
