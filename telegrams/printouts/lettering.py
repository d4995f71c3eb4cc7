"""Text in the PDF's standard fonts: what they can show, and where a line breaks."""

import re
import unicodedata
from functools import lru_cache

from reportlab.pdfbase.pdfmetrics import stringWidth

_SHOWN = frozenset(
    character
    for character in bytes(range(256)).decode("cp1252", errors="ignore")
    if character.isprintable() or character == "\n"
)
_WORD = re.compile(r"[^ ]+ *| +")


def lettered(text: str) -> tuple[str, bool]:
    """The text with each character that the fonts lack as "[U+0151]", and whether there was one."""
    if _SHOWN.issuperset(text):
        return text, False
    composed = unicodedata.normalize("NFC", text)
    shown = "".join(each if each in _SHOWN else f"[U+{ord(each):04X}]" for each in composed)
    return shown, shown != composed


@lru_cache(maxsize=4096)
def width(text: str, font: str, size: float) -> float:
    return max(stringWidth(line, font, size) for line in text.split("\n"))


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
