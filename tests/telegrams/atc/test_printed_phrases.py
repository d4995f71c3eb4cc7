"""Whatever is printed of a group's words, or of a row's aspect, is taken as input."""

import re
from itertools import product

import pytest

from telegrams.atc import tables
from telegrams.atc.aspect_names import PROCEED, REDUCED, STOP, Aspect, Order, Subject, read_name
from telegrams.atc.entry import enter
from telegrams.atc.meanings import describe, meaning_text, summary
from telegrams.atc.reading import MessageKind, kind_of
from telegrams.atc.words import Xyz
from telegrams.messages import LANGUAGES, Refusal
from tests.telegrams.atc.samples import words

EVERY = [Xyz(*each) for each in product(range(16), repeat=3)]
TYPES = {MessageKind.BOARD: "HT", MessageKind.WARNING: "OT", MessageKind.CROSSING: "OTV"}
UNSETTLED = "does not settle the words"


def groups():
    """Each balise with all its 4,096 words, beside those that its meaning depends on."""
    board, signal, falling = words("A7,1,2"), words("A4,14,1"), words("A4,14,0 B9,4,0 C14,5,6")
    for each in EVERY:
        yield {"A": each}
        yield (board if each.x in (2, 3, 6, 7) else signal) | {"B": each}
        if each.x not in (2, 3, 6, 7):
            yield falling | {"B": each}
        yield falling | {"C": each}
        yield signal | {"P": each}
        yield signal | {"N": each}
    for p, x, y, z in product(("8,0,0", "8,2,7", "8,7,4"), (1, 4), range(16), range(16)):
        yield words(f"P{p}") | {"A": Xyz(x, y, z)}


@pytest.fixture(scope="module")
def printed():
    """One group for each text, kind and X of A."""
    return list({(summary(g), kind_of(g["A"]), g["A"].x): g for g in groups()}.values())


def test_a_row_takes_all_that_is_printed_of_it_and_keeps_its_meaning(printed):
    assert len(printed) > 2000
    for sent in printed:
        whole = summary(sent)
        texts = {whole.text, meaning_text(whole), *map(meaning_text, describe(sent).values())}
        for text in (each.render(language) for each in texts for language in LANGUAGES):
            entered = enter(text, sent.keys(), sent)
            filled_in = "C" in sent and sent["C"].z == 15 and entered.remarks  # no known gradient
            assert summary(entered.words).text == whole.text or filled_in, text
            assert not entered.roundings


def why_not_anew(sent):
    """Why a printed text cannot give the words of an empty row, or None if it must."""
    text, a = str(summary(sent).text), sent["A"]
    vague = "error|no known|not known|no distance|kilometre mark|direction: (warning|level)"
    if re.search(vague, text):
        return UNSETTLED
    if "direction: cancelled message, category V" in text:
        return "No code is known for category V"
    if "later signal" in text and a.z not in tables.LATER_SIGNAL_SPEEDS:
        return "at a later signal is not known"
    return None


def test_an_empty_row_gets_the_printed_meaning_or_is_told_why_not(printed):
    coded = 0
    for sent, language in product(printed, LANGUAGES):
        text, kind = summary(sent).text, TYPES.get(kind_of(sent["A"]), "")
        if cause := why_not_anew(sent):
            with pytest.raises(Refusal, match=cause):
                enter(text.render(language), sent.keys(), kind=kind)
        else:
            entered = enter(text.render(language), sent.keys(), kind=kind)
            assert (str(summary(entered.words).text), entered.roundings) == (str(text), [])
            coded += 1
    assert coded > 3000


@pytest.mark.parametrize(
    ("text", "present", "result", "remarks"),
    [
        # K161158: at a warning board for a road, X is 2 or 6, Y is 12 to 14, and Z 0 to 6.
        ("vägskydd, kategori V1", "", "A6,12,0", 1),
        ("vägskydd, kategori V1", "A2,14,5", "A2,12,5", 0),
        ("vägskydd, kategori V3", "A6,12,14", "A6,14,0", 1),
        ("level crossing, speed code 6 (80 km/h or less), category V2", "", "A6,13,6", 0),
        ("annullerat besked, kategori V2", "A6,12,0", "A6,13,14", 0),
        ("skredvarning: stopp", "", "A5,5,0", 0),
        ("landslide: expect stop", "", "A5,14,0", 0),
        ("hastighet 80, motriktning 100, kategori K1", "", "A7,1,2 B7,4,6", 0),
        ("kategori K2", "A7,1,2", "A7,7,2", 0),
        ("speed 80, all trains", "A7,4,2", "A7,1,2", 0),
    ],
)
def test_categories_crossings_and_landslides(text, present, result, remarks):
    entered = enter(text, "AB", words(present))
    assert (entered.words, len(entered.remarks)) == (words(result), remarks)


@pytest.mark.parametrize(
    ("text", "present", "cause"),
    [
        ("vägskydd", "", "V1, V2 or V3"),
        ("vägskydd, kategori K1", "A6,12,0", "V1, V2 or V3"),
        ("vägskydd, hastighetskod 14, kategori V1", "", "0 to 13"),
        ("vägskydd, hastighetskod 9 (högst 80 km/h), kategori V1", "", "0 to 6"),
        ("hastighet 80, kategori V1", "", "No code is known"),
        ("kategori K1", "A3,1,2", "No code is known"),
        ("kör 40, kategori K1", "", "A category belongs"),
        ("kör 40, main code 13", "", "one kind of message"),
        ("skredvarning: stopp, kör 40", "", "one kind of message"),
        ("150 m till höjningen", "A4,1,5", "no safe code"),
        ("balisfel", "A4,12,12", UNSETTLED),
    ],
)
def test_what_a_phrase_leaves_open_is_refused(text, present, cause):
    with pytest.raises(Refusal, match=cause):
        enter(text, "AB", words(present))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_printed_aspect_is_read_as_itself(language):
    orders = [STOP, PROCEED, REDUCED, *(Order(n, n < 80) for n in range(20, 275, 5))]
    aspects = [(Aspect(protected=each), Subject.CROSSING) for each in (True, False)]
    aspects += [(Aspect(distant=each), Subject.DISTANT) for each in orders]
    aspects += [
        (Aspect(main, distant), Subject.MAIN) for main in orders for distant in (None, *orders)
    ]
    aspects += [(Aspect(main, dark=True), Subject.MAIN) for main in (None, STOP)]
    aspects += [(Aspect(distant=each, dark=True), Subject.MAIN) for each in orders]
    for aspect, subject in aspects:
        assert read_name(aspect.text.render(language), subject) == (aspect,)
    pair = Aspect(PROCEED, STOP), Aspect(Order(40, True))
    assert read_name("; ".join(each.text.render(language) for each in pair), Subject.MAIN) == pair
