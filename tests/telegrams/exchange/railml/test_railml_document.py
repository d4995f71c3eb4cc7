import pytest

from telegrams.exchange.railml import document
from telegrams.messages import Refusal
from tests.railml import foreign, imported

ROOT = '<railML xmlns="https://www.railml.org/schemas/3.2">{}</railML>'


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-8", "utf-16-le"),
        ("UTF-8", "cp1252"),
        ("UTF-16", "utf-8"),
        ("ISO-8859-1", "latin-1"),
        ("ISO-8859-1", "utf-8"),
        ("IBM850", "cp850"),
    ],
)
def test_a_file_is_read_however_it_was_saved(declared, saved):
    text = "\r\n" + foreign().replace("UTF-8", declared).replace("Spår 1", " Spår 1 ")
    assert imported(text.encode(saved)).plan.tracks[0].name == "Spår 1"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "empty"),
        ("name;km", "Line 1, column 5: this is not XML"),
        (foreign()[:-10], "Line 13, .* not XML"),
        ("<html/>", "not railML 2.2 to 2.5 or 3"),
        (
            '<railml xmlns="http://www.railml.org/schemas/2009"/>',
            "not railML 2.2 to 2.5 or 3.*2009",
        ),
        (ROOT.format(""), "holds no tracks"),
        ('<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + ROOT.format("&b;"), "entities"),
        ('<!DOCTYPE r [<!ENTITY a SYSTEM "other.txt">]>' + ROOT.format("&a;"), "entities"),
        (ROOT.format("&a;"), "undefined entity"),
        (ROOT.format("<a>" * 64 + "</a>" * 64), "nested more than 64"),
    ],
    ids=lambda value: value[:30],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_what_is_not_plain_railml_is_refused(text, cause, encoding):
    with pytest.raises(Refusal, match=cause):
        imported(text.encode(encoding))


@pytest.mark.parametrize(
    ("part", "times", "cause"),
    [
        ("<a/>", 1_500_000, "more than 1500000 elements"),
        ('<a b="" c="" d="" e=""/>', 1_000_000, "more than 4000000 attributes"),
        ("text", 600_000, "longer than 1 MB"),
    ],
)
def test_too_much_is_refused(part, times, cause):
    with pytest.raises(Refusal, match=cause):
        imported(ROOT.format(part * times))


def test_a_large_file_is_refused(monkeypatch):
    monkeypatch.setattr(document, "LARGEST_FILE", 500)
    with pytest.raises(Refusal, match="larger than"):
        imported(foreign())
