"""One Swedish word for one thing. docs/reference/glossary.md has the terms."""

import re
from collections import defaultdict

import pytest

from telegrams.exchange.vocabulary import HEADINGS
from telegrams.messages import speaking
from tests.test_translations import swedish

# The English term, the Swedish one, and the rivals that must not stand for it.
TERMS = [
    ("layout", "spårplan", "spåranläggning|spårlayout|\\bplanens gräns"),
    ("toe", "tungspets", "växelspets"),
    ("fouling point", "hinderfrihetspunkt", "hinderfria? punkt"),
    ("authority", "körtillstånd", "körbesked"),
    ("unverified", "obekräftad", "overifierad"),
    ("default", "defaultvärde", "standardvärde"),
    ("room", "teknikutrymme", "kodarens utrymme|har utrymmet"),
    ("known line|same line", "linje", "\\bbana\\b"),
    (
        "(the|three|its|their|fixed) words",
        "kodord",
        "(?<![-\\w])orden(s)?\\b|sina ord\\b",
    ),
    ("finding", "anmärkning", "\\bfynd"),
    ("draft", "utkast", "arbetskopia|arbetsversion"),
    ("coder", "kodare", "\\bleu:|\\bencoder"),
    ("switchable", "styrbar", "omkopplingsbar"),
    ("handset", "handdator", "handenhet|handterminal"),
    ("hash", "kontrollsumma", "\\bhash"),
    ("audit trail", "ändringslogg", "revisionslogg|granskningslogg"),
    ("password", "lösenord", "lösenfras"),
]


@pytest.fixture(scope="module")
def texts():
    """Each English text with its context and its Swedish."""
    return [
        (str(english), context, str(translation))
        for (english, context), translations in swedish().items()
        for translation in translations
    ]


@pytest.mark.parametrize(("english", "term", "rivals"), TERMS, ids=[each[1] for each in TERMS])
def test_a_term_has_one_swedish_word(texts, english, term, rivals):
    used = [
        re.sub(r"\{\w+\}|%\(\w+\)", "", sv.lower())
        for en, _, sv in texts
        if re.search(rf"\b({english})", en, re.IGNORECASE)
    ]
    assert any(term in each for each in used)
    assert [each for each in used if re.search(rivals, each)] == []


def test_a_text_is_translated_alike_whatever_its_capitals(texts):
    found = defaultdict(set)
    for english, context, translation in texts:
        found[english.lower(), context].add(translation.lower())
    assert {key: each for key, each in found.items() if len(each) > 1} == {}


@pytest.mark.parametrize(
    "key",
    ["approach", "considerable_hindrance", "expected_place", "inbound", "reason", "up_direction"],
)
def test_a_workbook_heads_a_column_as_the_pages_do(texts, key):
    on_pages = {sv for en, context, sv in texts if en == HEADINGS.title(key) and not context}
    with speaking("sv"):
        assert {HEADINGS.title(key)} == on_pages


def test_the_headings_of_older_workbooks_are_still_read():
    old = {"approach": "rorelsemotpunkten", "inbound": "inat", "up_direction": "uppriktning"}
    assert all(word in HEADINGS.spellings(key) for key, word in old.items())
