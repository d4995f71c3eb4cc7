from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from telegrams.atc.entry import enter, spell
from telegrams.atc.reading import read
from telegrams.atc.words import Xyz
from telegrams.messages import Refusal
from tests.telegrams.atc.samples import words


@pytest.mark.parametrize(
    ("text", "balises", "present", "result", "roundings"),
    [
        ("kör 40, vänta stopp, 830 m, 10 ‰ fall", "ABC", "", "A4,1,0 B9,4,0 C14,5,6", 1),
        ("Proceed 40 expect stop 825m 10 per mille fall", "ABC", "", "A4,1,0 B9,4,0 C14,5,6", 0),
        ("ko\u0308r 85 km/h; vänta kör 45", "AB", "", "A4,5,1", 2),
        ("10-övervakning", "AB", "A4,1,0 B9,4,4", "A1,1,0 B9,4,4", 0),
        ("release speed 30", "AB", "A4,1,0", "A1,1,0", 1),
        ("kör 270", "AB", "A1,1,3", "A1,12,3", 0),
        ("stopp", "AB", "A4,12,12", "A4,0,0", 0),
        ("vänta 40", "AB", "", "A4,14,1", 0),
        ("kör 270, inget försignalbesked", "AB", "", "A4,12,14", 0),
        ("länkning, 1 200 m", "AB", "", "A4,14,14 B9,5,6", 0),
        ("37,5 m", "AB", "", "B9,0,3", 0),
        ("kör 40, vänta 80, 830 m", "AB", "", "A4,1,5 B9,4,6", 1),
        ("höjning 60, 701 m", "AB", "", "A5,7,3 B9,4,1", 1),
        ("fall 11 promille", "ABC", "B9,4,0 C14,5,8", "B9,4,0 C14,5,5", 1),
        ("−0,1 ‰", "ABC", "B9,4,0 C14,5,8", "B9,4,0 C14,5,7", 1),
        ("+9 ‰", "ABC", "B9,4,0 C14,5,8", "B9,4,0 C14,5,9", 1),
        ("700 m", "ABC", "B9,4,0 C14,5,6", "B9,3,0 C14,14,6", 0),
        ("700 m", "ABC", "B9,0,0 C14,0,14", "B9,3,0 C14,14,0", 0),
        ("hastighet 160, motriktning 100", "AB", "", "A7,2,2 B7,1,6", 0),
        ("speed 149, opposite cancelled", "AB", "", "A7,2,0 B7,1,14", 1),
        ("90 km/h", "AB", "A7,4,2", "A7,4,4", 0),
        ("40 km/h", "AB", "A2,1,2", "A2,0,8", 0),
        ("förvarning 80", "AB", "", "A6,1,2", 0),
        ("annullerad", "AB", "A6,13,2", "A6,13,14", 0),
        ("P 8,2,3, stopp", "PAB", "", "P8,2,3 A4,0,0", 0),
        ("", "AB", "A4,1,0", "A4,1,0", 0),
    ],
)
def test_values_become_words(text, balises, present, result, roundings):
    entered = enter(text, list(balises), words(present))
    assert entered.words == words(result)
    assert len(entered.roundings) == roundings


@pytest.mark.parametrize(
    ("text", "balises", "present", "cause"),
    [
        ("kör fort", "AB", "", "“kör fort” is not understood"),
        ("kör 40,5", "AB", "", "not understood"),
        ("830 mm", "AB", "", "not understood"),
        ("-830 m", "AB", "", "not understood"),
        ("10 ‰", "ABC", "B9,4,0 C14,5,8", "not understood"),
        ("1,200 m", "AB", "A5,7,3", "two ways"),
        ("kör 40, kör 80", "AB", "", "already given"),
        ("kör 30", "AB", "", "no safe code"),
        ("vänta 400", "AB", "", "no safe code"),
        ("release speed 5", "AB", "A4,1,0", "no safe code"),
        ("12 m", "AB", "", "no safe code"),
        ("0 m", "AB", "A5,7,3", "no safe code"),
        ("11901 m", "AB", "A5,7,3", "no safe code"),
        ("800 m, 41 ‰ fall", "ABC", "", "no safe code"),
        ("800 m, 10 ‰ fall", "AB", "", "has none"),
        ("10 ‰ fall", "ABC", "", "Give the distance too"),
        ("10-övervakning", "AB", "", "message too"),
        ("80 km/h", "AB", "A4,1,0", "what the speed is for"),
        ("kör 40, hastighet 80", "AB", "", "one kind of message"),
        ("förvarning 40", "AB", "A6,12,0", "not known"),
        ("800 m", "AB", "A7,1,2", "no distance"),
        ("motriktning 80", "AB", "A4,1,0", "Only a speed board"),
        ("P 8,2,3", "AB", "", "no P balise"),
        ("A 4,1,0, kör 80", "AB", "", "contradict"),
        ("A 4,16,0", "AB", "", "0 to 15"),
    ],
)
def test_what_cannot_be_coded_safely_is_refused(text, balises, present, cause):
    with pytest.raises(Refusal, match=cause):
        enter(text, list(balises), words(present))


def test_the_type_of_the_group_settles_a_bare_speed_and_asks_for_a_main_message():
    assert enter("80 km/h", ["A", "B"], kind="HT").words == words("A7,1,2")
    with pytest.raises(Refusal, match="message too"):
        enter("vänta stopp", ["A", "B"], kind="HS")


def test_a_fixed_balise_keeps_its_words():
    present = words("A4,14,0 B9,4,12")
    assert enter("vänta 40, 1010 m", "AB", present, fixed="B").words["B"] == present["B"]
    with pytest.raises(Refusal, match="fixed balise B to 9,4,4"):
        enter("800 m", "AB", present, fixed="B")


def test_roundings_and_what_was_filled_in_are_told():
    entered = enter("kör 40, 830 m", "ABC", release=10)
    assert entered.words == words("A1,1,0 B9,4,0 C14,5,0")
    assert [str(each) for each in entered.roundings] == ["830 m is rounded down to 825 m."]
    assert len(entered.remarks) == 3
    [remark] = enter("vänta stopp", "AB", words("A4,1,5 B9,4,6")).remarks
    assert "safe side has changed" in str(remark)


@given(st.decimals(Decimal("12.5"), 11900, places=1))
def test_a_distance_is_rounded_to_the_safe_side_by_less_than_a_step(metres):
    braking = read(enter(f"vänta stopp, {metres} m", "AB").words).distance
    raising = read(enter(f"höjning 80, {metres} m", "AB").words).distance
    assert braking <= metres <= raising <= braking + 100


def test_a_row_is_spelt_in_engineering_values():
    text = spell(words("P8,3,3 A4,1,0 B9,4,0 C14,5,6"))
    assert text.render("sv") == (
        "kör 40, vänta stopp, 40-övervakning, 825 m, fall upp till 10 ‰, P 8,3,3"
    )
    assert str(spell(words("A7,2,2 B7,1,6"))) == (
        "speed 160 km/h, opposite direction: speed 100 km/h"
    )


def _any(*xs):
    word = st.integers(0, 15)
    return st.builds(Xyz, st.sampled_from(xs) | word, word, st.just(0) | word)


@given(
    st.fixed_dictionaries(
        {},
        optional={"P": _any(8), "A": _any(1, 4, 5, 6, 7), "B": _any(9, 7), "C": _any(14)},
    ),
    st.sampled_from(["", "HS", "FS", "HT", "OT", "SH"]),
)
@example(words("A4,1,5 B9,0,0 C14,1,12"), "HS")
@example(words("A6,1,14 B9,0,0 C14,1,8"), "OT")
@example(words("A7,1,14 B7,1,14"), "HT")
@example(words("A5,7,3 B9,1,1"), "SH")
@example(words("A4,14,14 B9,1,1"), "LB")
def test_the_text_of_any_row_parses_back_in_both_languages(sent, kind):
    for language in ("en", "sv"):
        text = spell(sent, kind).render(language)
        for present in ({}, sent):
            entered = enter(text, sent.keys(), present, kind=kind)
            assert (entered.words, entered.roundings) == (sent, [])


def test_every_a_telegram_parses_back_in_swedish():
    for x in range(1, 8):
        for sent in ({"A": Xyz(x, y, z)} for y in range(16) for z in range(16)):
            text = spell(sent, "HS").render("sv")
            assert enter(text, "AB", kind="HS").words == sent
            assert enter(text, "AB", sent, kind="HS").words == sent


@given(st.text("körvänta stp0123456789,.m‰-+fl/hAB", max_size=30))
def test_any_text_gives_words_or_a_refusal(text):
    try:
        result = enter(text, "ABC", words("A4,1,0 B9,4,0 C14,5,6")).words
    except Refusal as refusal:
        result = str(refusal)
    assert result


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("vänta 40, växel 190 m bortom", "P8,2,7 A4,14,1"),
        ("vänta 70, 300A", "P8,2,12 A4,14,4"),
        ("expect stop at a later signal, signal 780 m beyond", "P8,7,14 A4,14,1"),
        ("vänta stopp vid senare signal, P-bortflyttning 1000 m", "P8,8,3 A4,14,1"),
        ("vänta stopp, ingen bortflyttning", "P8,0,0 A4,14,0"),
    ],
)
def test_a_displaced_target_is_entered_rounded_down_and_spelt(text, expected):
    sent = enter(text, "PAB").words
    assert sent == words(expected)
    for language in ("en", "sv"):
        spelt = spell(sent).render(language)
        assert "P 8" not in spelt
        assert enter(spelt, "PAB").words == sent


@pytest.mark.parametrize(
    "text",
    [
        "vänta 40, signal 800 m bortom",
        "vänta stopp vid en senare signal",
        "vänta 70 vid en senare signal, 800P",
        "vänta 40, växel 400 m bortom",
        "175A, 800P",
        "hastighet 80, 175A",
    ],
)
def test_a_displacement_without_a_known_code_is_refused(text):
    with pytest.raises(Refusal):
        enter(text, "PAB")


def test_a_p_balise_that_changes_what_az_means_is_told():
    [remark] = enter("800P", "PAB", words("P8,2,7 A4,14,1")).remarks
    assert str(remark) == "AZ is kept, but now means: expect stop at a later signal."
