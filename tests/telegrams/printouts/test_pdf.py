import io
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from scripts.catalogues import SOURCES, read
from telegrams.messages import speaking
from telegrams.printouts.document import (
    TICK,
    Cell,
    Document,
    Heading,
    Paragraph,
    Signature,
    Table,
    TitleBlock,
    Values,
    mono,
)
from telegrams.printouts.lettering import REGULAR, lettered, width, wrapped
from telegrams.printouts.pages import MARGIN, paginate
from telegrams.printouts.pdf import pdf
from tests.printouts import pages_of

BLOCK = TitleBlock("Hillared", "3127", "Ä2714", "Hil_001.il")
SIGNED = (
    Signature("Designed by", "designer", "2027-03-01 09:00 CET", "ab" * 32),
    Signature("Reviewed by", "reviewer", "2027-03-02 10:00 CET", "cd" * 32),
)
LONG = Table(("Number", "Text"), tuple((f"row{n:04}", "x") for n in range(200)))


def document(*blocks, title_block=BLOCK):
    return Document("Title", title_block, blocks)


def test_the_same_document_gives_the_same_bytes_and_no_time_of_printing():
    assert pdf([document(LONG)]) == pdf([document(LONG)]) != pdf([document()])
    assert PdfReader(io.BytesIO(pdf([document()]))).metadata.creation_date.year == 2000


def test_a_long_table_keeps_every_row_and_repeats_its_head_and_heading():
    pages = pages_of(document(Heading("Balise A"), LONG))
    assert len(pages) > 2
    assert re.findall(r"row\d{4}", "".join(pages)) == [row[0] for row in LONG.rows]
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "Number" in page
        assert "Hillared · 3127 · Ä2714 · Title" in page
        assert ("Balise A (continued)" in page) == (number > 1)


def test_each_document_counts_its_own_pages():
    first, *_, last = pages_of(document(), document(LONG))
    assert "Page 1 of 1" in first
    assert re.search(r"Page (\d+) of \1\b", last)


@pytest.mark.parametrize("signatures", [(), BLOCK.signatures, (*SIGNED, Signature("Approved by"))])
def test_every_page_is_marked_until_every_box_is_signed(signatures):
    pages = pages_of(document(LONG, title_block=replace(BLOCK, signatures=signatures)))
    assert all("UNREVIEWED DRAFT" in page for page in pages)


def test_a_signed_printout_shows_its_signatures_and_its_status():
    block = replace(BLOCK, signatures=SIGNED, status="Superseded")
    pages = pages_of(document(LONG, title_block=block))
    assert all("DRAFT" not in page and "Superseded" in page for page in pages)
    for each in SIGNED:
        assert all(part in pages[0] for part in (each.role, each.name, each.time))
        assert each.hash in pages[0].replace("\n", "")


def test_the_marks_follow_the_language():
    with speaking("sv"):
        [page] = pages_of(document())
    assert "OGRANSKAT UTKAST" in page
    assert "Sida 1 av 1" in page


def test_a_plan_without_national_rules_says_so():
    assert "national rules" not in pages_of(document())[0]
    [page] = pages_of(document(title_block=replace(BLOCK, national_rules=False)))
    assert "national rules are turned off" in page


def test_a_256_digit_telegram_wraps_whole():
    telegram = bytes(range(128)).hex().upper()
    [page] = pages_of(document(Values((("Telegram", mono(telegram)),))))
    assert telegram not in page
    assert telegram in page.replace("\n", "")


def test_a_cell_taller_than_a_page_continues():
    words = [f"word{n:04}" for n in range(2500)]
    pages = pages_of(document(Table(("A", "B"), ((" ".join(words), "beside"),))))
    assert len(pages) > 2
    assert re.findall(r"word\d{4}", "".join(pages)) == words


def test_users_text_stays_text():
    text = r"<b>x</b> &amp; <img src='a'/> (a\) Tj {0} %s  Åäö"
    [page] = pages_of(Document(text, TitleBlock(text), (Heading(text), Paragraph(text))))
    assert page.count(text) >= 5


def test_a_character_that_the_font_lacks_is_spelled_out_and_explained():
    [page] = pages_of(document(Paragraph("Győr 駅 a\u00adb 🚂")))
    assert "Győr [U+99C5] a[U+00AD]b [U+1F682]" in page
    assert "Unicode number" in page
    [page] = pages_of(document(Paragraph("Ska\u030ap 10 ‰ “x”")))
    assert "Skåp 10 ‰ “x”" in page
    assert "Unicode number" not in page


def test_the_fonts_hold_every_character_of_our_own_texts():
    messages = [each for path in SOURCES.glob("telegrams*.po") for each in read(path) if each.id]
    assert [m.id for m in messages if lettered(f"{m.id}{m.string}")[1]] == []


def test_a_change_has_a_sign_as_well_as_a_colour():
    row = (Cell("old", change="removed"), Cell("new", change="added"))
    [page] = pages_of(document(Table(("Before", "After"), (row,))))
    assert "– old" in page
    assert "+ new" in page


def test_a_row_with_too_many_values_is_refused_rather_than_cut():
    with pytest.raises(ValueError, match="one value for each column"):
        Table(("A",), (("1", "2"),))


@given(st.text("aW0 \n", max_size=200), st.integers(12, 200))
def test_wrapping_loses_nothing(text, room):
    lines = wrapped(text, REGULAR, 8.5, room)
    assert "".join(lines) == text.replace("\n", "")
    assert all(width(line.rstrip(" "), REGULAR, 8.5) <= room + 0.01 for line in lines)


@settings(max_examples=25, deadline=None)
@given(st.lists(st.integers(0, 3000), min_size=1, max_size=12), st.integers(1, 200))
def test_nothing_is_set_outside_the_page(lengths, name):
    row = (*("W" * length for length in lengths), TICK)
    table = Table(("Head",) * len(row), (row,) * 3)
    pages = paginate(document(table, title_block=TitleBlock("駅" * name)))
    for page in pages:
        for run in page.runs:
            assert run.x + width(run.text.rstrip(), run.font, run.size) <= page.size[0] - MARGIN + 1
            assert MARGIN <= run.y <= page.size[1] - MARGIN / 2
    assert sum(run.text.count("W") for page in pages for run in page.runs) == 3 * sum(
        lengths
    ) + sum(run.text.count("W") for page in pages for run in page.runs if "DRAFT" in run.text)


SAMI = "ÁáČčĐđŊŋŠšŦŧŽž ÂâƷʒǮǯǦǧǤǥǨǩÕõʹʼ ÏïŃńÑñ"
EUROPEAN = "ĄęŁłŐűȘțĞİıĦħĖųĶļŘůÞðßŒŴ Ωλ Жї"


def test_european_letters_are_printed_in_embedded_fonts_of_every_style():
    styles = [Cell(SAMI, mono=m, bold=b) for m in (False, True) for b in (False, True)]
    table = Table(("",), tuple((each,) for each in (*styles, EUROPEAN)))
    block = TitleBlock("Čáhcesuolu", signatures=(Signature("Role", "Iŋgá Čuoŋŋá"),))
    [page] = PdfReader(io.BytesIO(pdf([Document("Title", block, (table,))]))).pages
    text = page.extract_text()
    assert text.count(SAMI) == 4
    assert all(each in text for each in (EUROPEAN, "Iŋgá Čuoŋŋá", "Čáhcesuolu"))
    assert "U+" not in text
    fonts = page["/Resources"]["/Font"].values()
    assert all("/FontFile2" in font.get_object()["/FontDescriptor"] for font in fonts)


def test_a_script_that_runs_from_the_right_is_not_printed_backwards():
    assert lettered("\u05d0") == ("[U+05D0]", True)
