"""Text on its way through a spreadsheet.

Reading tidies what people type by accident. The rare text that tidying or Excel would alter is
written as a JSON string, in quotation marks, and so comes back exactly.
"""

import json
import re
import unicodedata

NO_VALUES = "[]"
"""An empty list, where an empty cell would mean a default that is not empty."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_ALTERED = re.compile("x[0-9A-Fa-f]{4}_|[\ufffd\ufffe\uffff]")
# What a spreadsheet that opens a CSV file would run, or take for a number, date or truth value.
_LIVE = re.compile(
    r"[=+\-@#].*|0[0-9]+|[0-9]{12,}|[0-9]*[.,][0-9]+|[0-9]+\.|[0-9.,]+ ?(e[+-]?[0-9]+|%)"
    r"|[0-9]{1,4}([-/.: ][0-9]{1,4}){1,2}|true|false|sant|falskt"
    r"|([0-9]{1,2}[-/. ]?)?(jan|feb|mar|apr|ma[yj]|jun|jul|aug|sep|o[ck]t|nov|dec)[-/. ]?[0-9]*",
    re.IGNORECASE | re.DOTALL,
)


def tidy(text: str) -> str:
    """Keeps the line breaks, which part the values of a list."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "\n".join(line for line in lines if line)


def quoted(text: str) -> str:
    return as_json(text) if _needs_quotes(text) else text


def as_json(text: str) -> str:
    return re.sub(r"[ _\[]", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text))


def unquoted(text: str) -> str:
    inner = _inside(text)
    return inner if inner is not None and _needs_quotes(inner) else text


def guarded(text: str) -> str:
    """For CSV, which has no cell types: an apostrophe keeps the text a text."""
    return f"'{text}" if _LIVE.fullmatch(text.lstrip("'")) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _LIVE.fullmatch(text.lstrip("'")) else text


def _needs_quotes(text: str) -> bool:
    if text == NO_VALUES or _ALTERED.search(text):
        return True
    return tidy(text) != text or unquoted(text) != text


def _inside(text: str) -> str | None:
    try:
        return str(json.loads(text)) if text.startswith('"') and "\\" in text else None
    except ValueError:
        return None
