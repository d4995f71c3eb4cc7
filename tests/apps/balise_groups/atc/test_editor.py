"""Creating, copying and showing ATC groups."""

import csv

import pytest
from django.utils.html import strip_tags

from apps.balise_groups.atc.spelling import group_type, place_signature
from apps.facilities.editing import add_item
from telegrams.derive.templates import TEMPLATES
from telegrams.plan.atc import Coder
from tests.apps.balise_groups.atc.pages import Editor, row_of, url
from tests.shared import shared

PLACED = {"place": "hil", "name": "99", "km": "15+000", "direction": "rising"}


@pytest.mark.parametrize(
    ("typed", "known", "stored"),
    [
        (" hil ", [], "Hil"),
        ("HIL", [], "Hil"),
        ("H il", ["Hil"], "Hil"),
        ("DK. KH", [], "Dk.kh"),
        ("waga", ["Hil", "wAga"], "wAga"),
        ("wAga", ["Waga"], "wAga"),
        ("a\u030as", [], "Ås"),
    ],
)
def test_a_signature_is_taken_as_people_type_it(typed, known, stored):
    assert place_signature(typed, known) == stored


def test_every_real_signature_can_be_typed():
    with shared("data/se_trafikplatssignaturer.csv").open(encoding="utf-8") as file:
        real = [row["signatur"] for row in csv.DictReader(file)]
    assert len(real) == 1689
    assert [place_signature(each, ()) for each in real] == real


def test_a_type_gets_its_usual_capitals():
    assert [group_type(each) for each in ("rfsi : 2", "hs", "gmo")] == ["RFsi:2", "HS", "gmo"]


def test_a_copy_gets_a_new_number(browser, facility):
    editor = Editor(browser, facility, "copy", "HS Hil 21")
    assert "Another object is also called HS Hil 21." in editor.save().text
    editor.save(place="HIL ", name="23")
    copy, original = (row_of(facility, f"HS Hil {name}").item() for name in ("23", "21"))
    assert (copy.serial, copy.rows, copy.balises) == (5, original.rows, original.balises)


@pytest.mark.parametrize("key", TEMPLATES)
def test_every_template_can_be_saved_as_it_opens(browser, designer, facility, key):
    add_item(designer, facility, Coder(name="K9", type="JGN30105"))
    Editor(browser, facility, "new", query=f"?template={key}&on=K9").save(**PLACED)
    group = row_of(facility, f"{TEMPLATES[key].type} Hil 99").item()
    channels = [balise.channel for balise in group.balises if not balise.fixed]
    assert channels == [1, 2][: len(channels)]
    assert group.coder == ("K9" if channels else None)


def test_a_template_leaves_the_channels_and_inputs_that_other_groups_have(browser, facility):
    Editor(browser, facility, "new", query="?template=exit&on=K2").save(**PLACED)
    group = row_of(facility, "HS Hil 99").item()
    assert group.balises[0].channel == 3  # HS Hil 21 has channels 1 and 2, and inputs 1, 2, 4 and 5
    assert [row.inputs for row in group.rows] == [".....00.....", ".....01.....", ".....10....."]
    page = browser.get(url(facility, "new") + "?template=main&on=K1")
    assert "The group needs 2 free inputs among 1 to 3" in page.text


def test_a_template_says_why_it_does_not_fit(browser, facility):
    page = browser.get(url(facility, "new") + "?template=main&on=K2&distance=800&gradient=-10")
    assert "The group needs 3 free channels." in page.text


def test_the_page_shows_every_state_the_identities_and_the_proof(browser, facility):
    page = browser.get(url(facility, "show", "HS Hil 21"))
    text = " ".join(strip_tags(page.text).split())
    for expected in (
        "Hil_002.leu, Hil_002.bal",
        "900 ms",
        "NID_C=0, NID_BG=002, N_PIG=2",
        "4,1,0 proceed 40, expect stop",
        *(f"4,0,{code} stop" for code in range(1, 6)),
        "Kör 40 (input 5) loses input 5 and becomes Stopp",
    ):
        assert expected in text
    assert len(page.context["report"].losses) == 1 + 3 + 3


def test_an_aspect_stays_text(browser, facility):
    Editor(browser, facility, "edit", "HS Hil 21").put(2, "Aspect", "</script><i>").save()
    for view in ("show", "edit"):
        assert "</script><i>" not in browser.get(url(facility, view, "HS Hil 21")).text
    assert row_of(facility, "HS Hil 21").item().rows[1].aspect == "</script><i>"
