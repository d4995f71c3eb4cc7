import base64

import pytest

from telegrams.etcs.shaping import deshape, shape
from tests.shared import ROOT

# Version 2.1, NID_C 426, NID_BG 7.
HEADER = "1 0100001 0 000 001 00 11111111 0110101010 00000000000111 1"
STOP = "10001001 01 0000000011000 0"
GO = "10001001 01 0000000011000 1"
SPARE_DIRECTION = "10001001 11 0000000011000 0"
WRONG_LENGTH = "10001001 01 0000000011001 0"


def user(*packets):
    bits = "".join([HEADER, *packets]).replace(" ", "").ljust(830, "1")
    return int(bits + "00", 2).to_bytes(104)


@pytest.fixture
def inspected(browser):
    return lambda **query: browser.get("/inspector/", query)


def test_the_empty_page_is_in_the_menu_and_says_what_to_do(inspected):
    page = inspected().text
    assert '<a href="/inspector/" aria-current="page">' in page
    assert "Paste a Eurobalise telegram" in page


def test_each_field_stands_over_its_bits(inspected):
    page = " ".join(inspected(a=base64.b64encode(user(STOP)).decode()).text.split())
    assert "NID_C</b> <code>0110101010</code>" in page
    for text in ("user data, not shaped", "82 of 830 bits", "stop the train", "Only ones."):
        assert text in page


def test_it_tells_how_a_shaped_telegram_was_read(inspected):
    shaped = shape(user(STOP))
    bits = f"{int.from_bytes(shaped) >> 1:01023b}".translate(str.maketrans("01", "10"))
    page = inspected(a=f"{int(bits[37:] + bits[:37] + '0', 2):0256X}").text
    assert "37 bits to the left" in page
    assert "<dt>Inverted</dt><dd>Yes</dd>" in page
    assert f'B</dt><dd class="mono">{deshape(shaped).B}<' in page
    assert f'E</dt><dd class="mono">{deshape(shaped).E}<' in page
    assert user(STOP).hex().upper() in page


def test_a_spare_value_is_named(inspected):
    page = inspected(a=user(SPARE_DIRECTION).hex()).text
    assert "Packet 137, Q_DIR: 3 is not a value a balise may send" in page


def test_a_broken_telegram_is_shown_as_far_as_it_goes_and_is_not_compared(inspected):
    page = inspected(a=user(STOP, WRONG_LENGTH).hex(), b=user(STOP).hex())
    (_, broken), _ = page.context["telegrams"]
    assert [section.number for section in broken.sections] == [None, 137]
    assert "says 25 bits, but the packet has 24" in page.text
    assert "only when both can be read" in page.text


@pytest.mark.parametrize(
    ("text", "said"),
    [("<b>", "neither hex nor base64"), ("00" * 128, "check bits"), ("A1", "header alone")],
)
def test_what_is_no_telegram_is_refused_with_the_cause(inspected, text, said):
    assert said in inspected(a=text).text


def test_two_telegrams_are_compared_whatever_their_form(inspected):
    page = inspected(a=user(STOP).hex(), b=shape(user(GO)).hex()).text
    assert page.count("<del>") == page.count("<ins>") == 1
    assert "let the train pass" in page.partition("<ins>")[2].partition("</ins>")[0]
    same = inspected(a=user(STOP).hex(), b=shape(user(STOP)).hex()).text
    assert "Every variable is the same" in same
    assert "differ after packet 255" not in same
    filled = inspected(a=user(STOP).hex(), b=user(STOP, "11111111 0").hex()).text
    assert "differ after packet 255" in filled


def test_dumps_are_read_pasted_or_from_a_file_and_the_page_says_how(client, member):
    client.force_login(member(None))
    dumps = ROOT / "tests" / "data" / "dumps"
    with (dumps / "dump-raw.tlg").open("rb") as raw:
        form = {"a": "left from before", "a_file": raw, "b": (dumps / "dump-bits.txt").read_text()}
        page = client.post("/inspector/", form, follow=True)
    assert page.context["same_data"]
    assert "Read as 128 raw bytes" in page.text
    assert "Read as 1023 bits" in page.text
    wrapped = client.get("/inspector/", {"a": (dumps / "dump-wrapped.txt").read_text()})
    assert "Lines 1 to 8 were read as one value" in wrapped.text
    with (dumps / "dump-columns.txt").open("rb") as two:
        assert "Give one at a time" in client.post("/inspector/", {"a_file": two}).text
    glued = client.get("/inspector/", {"a": "A0027F8862697FFF\nA0027F8862697FFF"})
    assert "Lines 1 and 2 are not parts of one telegram" in glued.text
