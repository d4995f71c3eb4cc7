"""Designations as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from telegrams.plan.atc import GROUP_TYPES
from telegrams.plan.serials import place_key


def place_signature(typed: str, known: Iterable[str]) -> str:
    """Both "hil" and "HIL" become a known place, else "Hil". The capital of "wAga" is meant."""
    text = re.sub(r" ?\. ?", ".", " ".join(unicodedata.normalize("NFC", typed).split()))
    plain = text in (text.lower(), text.upper())
    if not plain and text != text.capitalize():
        return text
    same = (each for each in known if _letters(each) == _letters(text))
    return next(same, text.capitalize())


def group_type(typed: str) -> str:
    """A known type gets its usual capitals: "rfsi:2" becomes "RFsi:2"."""
    bare, colon, number = (part.strip() for part in " ".join(typed.split()).partition(":"))
    known = (each for each in GROUP_TYPES if each.lower() == bare.lower())
    return next(known, bare) + colon + number


def _letters(place: str) -> str:
    return place_key(place).replace(" ", "")
