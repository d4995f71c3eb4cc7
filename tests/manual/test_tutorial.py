"""The tutorial sets buttons and fields in bold, and they are named as the pages name them."""

import re

from scripts.catalogues import SOURCES, read
from tests.shared import ROOT


def bold_names(page):
    text = " ".join((ROOT / "docs/designer" / page).read_text("utf-8").split())
    return re.findall(r"\*\*(.+?)\*\*", text)


def test_both_languages_name_the_same_real_buttons_in_the_same_order():
    translations = {(each.id, each.string) for path in SOURCES.glob("*.po") for each in read(path)}
    english, swedish = bold_names("first-project.md"), bold_names("first-project.sv.md")
    assert "Sign and approve" in english
    assert [pair for pair in zip(english, swedish, strict=True) if pair not in translations] == []
