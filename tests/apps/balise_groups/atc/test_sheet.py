"""The code table: what it shows while it is edited, and what it stores."""

import pytest

from apps.facilities.drafts import load_plan
from apps.facilities.lifecycle import create_facility
from telegrams.plan.file import read_plan
from tests.apps.balise_groups.atc.pages import (
    DEFAULT,
    ERROR,
    FIXED,
    Editor,
    faults,
    row_of,
    url,
    words,
)
from tests.atc_line import line as ena_line
from tests.plans import changed, hillared, plan_of
from tests.shared import shared


@pytest.fixture
def main(browser, facility):
    return Editor(browser, facility, "edit", "HS Hil 21")


@pytest.fixture
def distant(browser, facility):
    return Editor(browser, facility, "edit", "FS Hil 21")


@pytest.mark.parametrize("source", ["hillared", "lysaker"])
def test_saving_an_untouched_group_changes_nothing(browser, designer, source):
    real = source == "lysaker"
    plan = (
        read_plan(shared("data/plans/lysaker.json").read_bytes()) if real else plan_of(hillared())
    )
    facility = create_facility(designer, plan)
    before, version = load_plan(facility), facility.version
    for group in before.atc_groups:
        assert Editor(browser, facility, "edit", group.label).save().status_code == 302
    assert (load_plan(facility), facility.version) == (before, version)


def test_values_become_words_and_the_rounding_is_told(main):
    line = main.type(2, "kör 50", "vänta 40, 830 m").live()[2]
    assert (words(line, "A"), words(line, "B"), line["typed"]) == ("4,2,1", "9,4,5", [])
    assert line["remarks"] == ["830 m is rounded down to 825 m."]
    assert line["shown"]["badges"] == []
    unverified = main.type(2, "kör 80").live()[2]
    assert unverified["shown"]["badges"] == [["unverified", "warning"]]


def test_a_new_row_gets_release_speed_10_where_another_has_it(main):
    line = main.put(1, "AX", "1").put(2, "AX", "", "", "").type(2, "proceed 40").live()[2]
    assert words(line, "A") == "1,1,0"


def test_values_that_are_refused_stay_and_change_nothing(main):
    line = main.type(2, "kör 30").live()[2]
    assert (words(line, "A"), line["typed"]) == ("4,1,0", ["kör 30"])
    assert "has no safe code" in faults(line)


def test_values_never_override_words_that_came_with_them(main):
    main.type(2, "kör 80").lines[2]["keep"] = [16, 17, 18]
    line = main.live()[2]
    assert words(line, "A") == "4,1,0"
    assert "These values give A 4,5,0" in faults(line)


def test_a_save_with_values_shows_their_words_before_anything_is_stored(main, facility):
    before = row_of(facility, "HS Hil 21").item()
    page = main.type(2, "kör 50").save()
    assert "Nothing was saved yet." in page.text
    assert words(page.context["sheet"]["sheet"]["lines"][2], "A") == "4,2,0"
    assert row_of(facility, "HS Hil 21").item() == before


def test_a_fixed_distance_is_entered_on_its_own_line(distant):
    assert "fixed balise B" in faults(distant.type(1, "830 m").live()[1])
    lines = distant.type(1).type(FIXED, "830 m").live()
    assert words(lines[FIXED], "B") == words(lines[3], "B", "hints") == "9,4,5"
    assert "which is switchable" in faults(distant.type(FIXED, "expect 40").live()[FIXED])


def test_a_fixed_distance_is_rounded_up_only_if_every_row_raises(distant):
    distant.type(FIXED, "830 m").put(1, "AX", "4", "1", "12")
    mixed = distant.live()[FIXED]
    assert words(mixed, "B") == "9,4,5"
    assert "rounding down is not safe" in mixed["remarks"][1]
    distant.put(2, "AY", "1", "5").put(3, "AY", "1")
    assert words(distant.live()[FIXED], "B") == "9,4,6"


def test_error_telegrams_are_derived_until_they_are_typed(main):
    lines = main.put(ERROR, "AX", *[""] * 6).put(1, "AX", "1").live()
    assert [words(lines[ERROR], name, "hints") for name in "AB"] == ["1,0,K", "9,K,0"]
    assert words(lines[DEFAULT], "A", "hints") == "1,0,5"
    assert lines[ERROR]["shown"]["badges"][0][0] == "derived"
    lines = main.put(ERROR, "BX", "9", "0", "1").live()
    assert words(lines[DEFAULT], "B", "hints") == "9,0,1"
    assert lines[ERROR]["shown"]["badges"][0][0] == "partly derived"


@pytest.mark.parametrize(
    ("line", "column", "text", "cause"),
    [
        (1, "AY", "16", "“16” is not a word"),
        (1, "AZ", "K", "“K” is not a word"),
        (1, "AZ", "٣", "is not a word"),
        (ERROR, "AX", "K", "“K” is not a word"),
        (ERROR, "AZ", "x", "neither K nor"),
        (1, "AY", "", "all three words"),
        (1, "Input 12", "00", "“00” is not 0, 1, B"),
        (1, "Aspect", "", "Give the row a name"),
        (1, "Aspect", "x" * 201, "longer than 200"),
        (1, "Aspect", "a\nb", "control character"),
        (1, "CX", "14", "no C balise"),
        (FIXED, "AX", "4", "A is switchable"),
        (ERROR, "Input 1", "1", "Only a row"),
    ],
)
def test_a_cell_that_cannot_be_used_is_named_and_kept(main, facility, line, column, text, cause):
    version = row_of(facility, "HS Hil 21").version
    sheet = main.put(line, column, text).save().context["sheet"]
    shown, number = sheet["sheet"]["lines"][line], sheet["columns"].index(column)
    assert cause in faults(shown)
    assert number in shown["faults"][0]["columns"]
    assert shown["cells"][number] == text
    assert row_of(facility, "HS Hil 21").version == version


def test_a_row_may_repeat_the_fixed_words_but_not_differ(distant):
    lines = distant.put(1, "BX", "9", "4", "12").put(2, "BX", "9", "4", "11").live()
    assert (words(lines[1], "B"), faults(lines[1])) == (",,", "")
    assert "B is fixed" in faults(lines[2])


def test_a_balise_is_not_dropped_or_unfixed_in_silence(main, distant):
    assert "Choose a kind for this balise" in main.save(**{"B-kind": ""}).text
    assert "Give the words of fixed balise B" in faults(
        distant.put(FIXED, "BX", "", "", "").live()[FIXED]
    )


def test_unfinished_work_is_saved_and_its_findings_lead_to_the_cells(main, browser, facility):
    assert main.put(2, "BX", "", "", "").save(**{"B-channel": "1"}).status_code == 302
    page = Editor(browser, facility, "edit", "HS Hil 21", "?field=rows.1.telegrams.B").page
    sheet = page.context["sheet"]
    [missing] = [each for each in sheet["findings"] if each["rule"] == "BV/make-up:rows"]
    assert (missing["line"], missing["columns"]) == (2, sheet["words"]["B"])
    assert sheet["focus"] == (2, sheet["words"]["B"][0])
    assert page.context["form"].balises["B"].notes["channel"]


def test_an_imported_pattern_that_is_too_long_is_shown_whole(browser, designer):
    plan = changed(hillared(), "atc_groups.1.rows.0.inputs", "00.00.......11")
    editor = Editor(browser, create_facility(designer, plan_of(plan)), "edit", "HS Hil 21")
    assert "“.11” is not" in faults(editor.lines[1])


@pytest.mark.parametrize("garbled", ["", "[]", "{", '[{"cells": []}]'])
def test_a_garbled_table_stores_nothing(main, facility, garbled):
    assert "The code table cannot be read" in main.save(sheet=garbled).text
    assert len(row_of(facility, "HS Hil 21").item().rows) == 4


def test_the_offer_follows_the_typed_position_and_ignores_the_group_itself(main, facility):
    own = row_of(facility, "HS Hil 21").pk
    assert main.offers(km="11+900", stored=own)["Stopp"]["text"] == "900 m"
    assert main.offers(km="13+000", stored=own) == main.offers(km="nowhere") == {}


def test_only_a_designer_edits(client, member, facility):
    client.force_login(member("reviewer"))
    assert client.get(url(facility, "show", "HS Hil 21")).status_code == 200
    assert [client.post(url(facility, v)).status_code for v in ("sheet", "offers")] == [403, 403]


def test_what_a_row_stands_for_and_leads_to_is_read_stated_and_kept(browser, designer):
    facility = create_facility(designer, plan_of(ena_line()))
    editor = Editor(browser, facility, "edit", "HS Ala 101").put(2, "Aspect", "Rad 2")
    unclear = {"means": "unclear", "leads_to": "unclear"}
    assert editor.read()[:2] == [{"means": "stop", "leads_to": "–"}, unclear]
    editor.lines[2] |= {"means": "kör 40", "leads_to": ["Rising, loop"]}
    assert editor.read()[1] == {"means": "proceed 40", "leads_to": "Ala 133"}
    assert editor.save(belongs_to="Ala 101", marker="-3").status_code == 302
    assert Editor(browser, facility, "edit", "HS Ala 101").save().status_code == 302
    group = load_plan(facility).atc_groups[3]
    assert (group.belongs_to, group.marker) == ("Ala 101", -3)
    assert (group.rows[1].means, group.rows[1].leads_to) == ("kör 40", ("Rising, loop",))
    editor.lines[2]["leads_to"] = ["x" * 300]
    assert faults(editor.live()[2])
