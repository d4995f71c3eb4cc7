"""The known faults of lists and railML in other spellings and layouts. All is model-written."""

import re

import pytest

from telegrams.plan.file import read_plan
from tests import railml
from tests.spreadsheets import faults, imported, notes

BASE = read_plan((railml.FILES / "base-plan.json").read_bytes())
LINE = (railml.FILES / "merge-line.railml").read_text("utf-8")
SPLIT = "NID_BG;Spår;Km;Tillägg;Riktning\n1;1;12;345;stigande\n2;1;13;5;fallande"
BOARD = "Grupp;Spår;Riktning;Balis;Km;X;Y;Z\nHT Pby 3;1;stigande;A;3+000;7;1;8\n;;;B;3+003;7;1;14\n"


def kms(result):
    return [str(group.km) for group in result.plan.etcs_groups]


def test_the_advice_on_an_unknown_column_of_metres_gives_the_right_places():
    assert "If column D (Tillägg) holds the metres" in faults(SPLIT)
    assert kms(imported(SPLIT, columns={"Tillägg": "metres"})) == ["12+345", "13+005"]


@pytest.mark.parametrize(
    "text",
    [
        SPLIT.replace("Tillägg", "Plusmeter"),
        SPLIT.replace("Km;Tillägg;Riktning", "Läge;;Riktning\n;;km;m;"),
        "NID_BG;Spår;Läge (km);Riktning\n1;1;12,345;stigande\n2;1;13+005;fallande",
    ],
)
def test_other_layouts_of_a_position(text):
    assert kms(imported(text)) == ["12+345", "13+005"]


def test_a_state_may_say_since_when():
    states = ["Slopad 2019", "demolished", "Rivs 2999", "Ur bruk"]
    rows = "".join(f"\n{n};1;{n}+000;stigande;{state}" for n, state in enumerate(states, 1))
    result = imported(f"NID_BG;Spår;Km;Riktning;Status{rows}")
    assert kms(result) == ["3+000", "4+000"]
    assert "read as built: Rivs 2999 (4), Ur bruk (5)." in notes(result)


@pytest.mark.parametrize("name", ["Koer 80", "”Kör 80”", "Kör 080", "Kör (80)", "Kör 80 kmh"])
def test_more_spellings_of_an_aspect(name):
    [group] = imported(f"Grupp;Besked;A\nHS Pby 21;{name};4,8,14", BASE).plan.atc_groups
    assert [str(row.telegrams["A"]) for row in group.rows] == ["4,0,0", "4,8,14"]


def test_dashes_stand_for_a_balise_that_the_group_lacks():
    head = "Grupp;Spår;Km;Riktning;A;CX;CY;CZ\nHT Pby 3;1;3+000;stigande;7,1,8"
    result = imported(f"{head};-;–;-")
    assert [each.name for each in result.plan.atc_groups[0].balises] == ["A"]
    assert "Dashes for words" in notes(result)
    assert "(CY)" in faults(f"{head};14;-;3")


def test_a_nameless_row_far_away_is_no_balise_of_the_group_above():
    assert "row 4, column E (Km): The row names no group" in faults(f"{BOARD};;;C;5+003;14;1;14")


def test_a_footer_is_a_fault_of_its_own_row():
    said = faults(f"{BOARD}Utskriven 2026-01-01")
    assert "row 4, column A (Grupp)" in said
    assert "No column tells" not in said


def test_a_new_group_on_top_of_the_plans_is_named():
    text = "Grupp;Spår;Km;Riktning;A\nHS Pby 021;U;1+000;stigande;4,0,0"
    assert "HS Pby 021 (HS Pby 21)" in notes(imported(text, BASE))
    assert "just where" not in notes(imported(text.replace("1+000", "2+000"), BASE))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("(?s)<tracks>.*</tracks>", "", "n1 → U"),
        ('<name name="U" language="sv"/>', "", "t → U"),
        ("<linearLocation", '<length value="abc"/><linearLocation', "length is not read"),
        (
            "</linearPositioningSystems>",
            r'<linearPositioningSystem id="miles" units="mi"/>\g<0>',
            "Left out. Line 3, linearPositioningSystem miles",
        ),
    ],
)
def test_a_track_that_is_nameless_or_odd_moves_no_group(old, new, said):
    result = railml.imported(re.sub(old, new, LINE), BASE.data())
    assert result.plan == BASE
    assert said in railml.notes(result)


def test_a_track_of_another_name_lies_on_the_line_of_its_groups():
    result = railml.imported(LINE.replace('"U"', '"Upp"'), BASE.data())
    assert (result.plan.lines, result.plan.tracks[1].line) == (BASE.lines, "Norra banan")
    assert "Pos (U → Upp)" in railml.notes(result)


def test_a_broken_track_costs_only_what_lies_on_it():
    element = re.search("(?s)<netElement .*</netElement>", LINE)[0].replace('"n1', '"n2')
    part = '<linearLocation><associatedNetElement netElementRef="n2"/></linearLocation>'
    text = LINE.replace("</netElements>", f"{element}</netElements>")
    text = text.replace("</tracks>", f'<track><name name="{"N" * 300}"/>{part}</track></tracks>')
    result = railml.imported(text.replace('"n1" intr', '"n2" intr'), BASE.data())
    assert result.plan == BASE
    assert "longer than 200" in str(result.left_out[1])
    assert "baliseGroup g: It lies on NNN" in str(result.left_out[0])


@pytest.mark.parametrize(
    ("end", "kept", "said"),
    [
        ("31.12.2019", [], "no longer valid"),
        ("2019-12-31T00:00:00+01:00", [], "no longer valid"),
        ("12/31/2999", ["9+000"], "passed over. This concerns 1: 14 (12/31/2999)"),
        ("0001-01-01T00:00:00", ["9+000"], "passed over"),
    ],
)
def test_an_end_of_validity_is_read_as_a_date(end, kept, said):
    result = railml.imported(LINE.replace("<applicationT", f'<isValid to="{end}"/><applicationT'))
    assert kms(result) == kept
    assert said in railml.notes(result)
