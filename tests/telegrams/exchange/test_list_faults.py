"""Lists that were once misread, and their twins. Files and right results are model-written."""

import pytest

from telegrams.plan.file import read_plan
from tests.plans import changed, plan_of
from tests.railml import FILES
from tests.spreadsheets import faults, imported, notes, refused

BASE = read_plan((FILES / "base-plan.json").read_bytes())
BOARD = [("HT Pby 3+000", "3+000", "rising", [("A", "7,1,8"), ("B", "7,1,14")])]


def file(name):
    return (FILES / f"{name}.csv").read_text("utf-8")


def atc(result):
    return [
        (g.label, str(g.km), g.direction, [(b.name, str(b.telegram)) for b in g.balises])
        for g in result.plan.atc_groups
    ]


def etcs(result):
    return [(g.nid_bg, str(g.km), g.direction) for g in result.plan.etcs_groups]


def table(result, index=0):
    rows = result.plan.atc_groups[index].rows
    return {row.aspect: {k: str(v) for k, v in row.telegrams.items()} for row in rows}


@pytest.mark.parametrize(
    "name", ["kör 80", "KÖR80", "Kor 80", "Kör 80 km/h", "Kjør 80", "Proceed 80", "Fahrt 80"]
)
def test_an_aspect_in_another_spelling_gets_the_new_words(name):
    result = imported(file("aspect").replace("kör 80", name), BASE)
    assert table(result) == {"Stopp": {"A": "4,0,0"}, "Kör 80": {"A": "4,8,14"}}
    assert f"“{name}” → “Kör 80”" in notes(result)
    assert "keep their words: HS Pby 21: Stopp" in notes(result)


@pytest.mark.parametrize("name", ["Kör 8", "Kör 80*", "Kör 80 spår 2"])
def test_another_aspect_is_added_and_named(name):
    result = imported(file("aspect").replace("kör 80", name), BASE)
    assert list(table(result)) == ["Stopp", "Kör 80", name]
    assert f"rows were added: HS Pby 21: {name}" in notes(result)


def test_two_spellings_of_one_aspect_must_agree():
    assert "Row 2 says 4,8,14" in faults(file("aspect") + "HS Pby 21;KÖR 80;4;9;14", BASE)


def positions(heading, *values):
    rows = "".join(f"{n};1;{value};stigande\n" for n, value in enumerate(values, 1))
    return f"NID_BG;Spår;{heading};Riktning\n{rows}"


@pytest.mark.parametrize(
    ("text", "row", "value"),
    [
        (file("km-mixed"), 4, "13500"),
        (positions("Km", "12345", "12.900", "13500"), 3, "12.900"),
        (positions("Km", "12345", "12,9", "13500"), 3, "12,9"),
        (positions("Km", "12345", "13", "13500"), 3, "13"),
        (positions("Km", "0,345", "0,900", "950"), 4, "950"),
        (positions("Läge (m)", "3000", "3,500", "4000"), 3, "3,500"),
        (positions("Läge (m)", "3,000", "950"), 2, "3,000"),
        (positions("Posisjon (km)", "12,3", "13500", "14"), 3, "13500"),
        (positions("Position (km)", "0,3", "950", "1,4"), 3, "950"),
    ],
)
def test_a_value_in_another_unit_refuses_the_list(text, row, value):
    [problem] = refused(text).problems
    assert (problem.row, f"“{value}”" in str(problem.cause)) == (row, True)


@pytest.mark.parametrize("heading", ["Km", "Läge (m)"])
def test_metres_from_the_start_of_a_line_are_not_odd(heading):
    result = imported(positions(heading, "0", "950", "4500", "13500"))
    assert [km for _, km, _ in etcs(result)] == ["0+000", "0+950", "4+500", "13+500"]


@pytest.mark.parametrize(
    "headings",
    [
        "NID_BG;Spår;Km-tal;Meter;Riktning",
        "NID_BG;Spor;Km;m;Retning",
        "NID_BG;Gleis;Kilometer;+m;Richtung",
        "NID_BG;Track;Position (km);Position (m);Direction",
    ],
)
def test_kilometre_and_metres_in_two_columns(headings):
    result = imported(headings + "\n" + file("km-split").partition("\n")[2])
    assert etcs(result) == [(1, "12+345", "rising"), (2, "13+005", "falling")]
    assert "were read together" in notes(result)


def test_the_same_place_in_two_columns_is_not_joined():
    assert "not a kilometre and the metres" in str(refused(positions("Km;Meter", "12;12345")))
    assert "row 3" in faults(positions("Km;Meter", "12;345", "13;", "14;0"))


@pytest.mark.parametrize(
    "text",
    [
        file("filldown"),
        file("filldown").replace(";;;B", '-"-;dito;;B'),
        "Type,Sted,Navn,Spor,Balise,Km,Telegram\nHT,Pby,3+000,1,A,3+000,7 1 8\n,,,,B,3+003,7 1 14",
        file("tworow"),
        file("tworow").replace("A-balis;;;B-balis;;", ";Balise A;;;Balise B;"),
        "Gruppe;Gleis;Km;Richtung;B;;;A;;\n;;;;X;Y;Z;X;Y;Z\n"
        "HT Pby 3+000;1;3+000;steigend;7;1;14;7;1;8",
        "Titel\n;;;;A;B\nGrupp;Spår;Km;Riktning;Kodord;Kodord\n"
        "HT Pby 3+000;1;3+000;stigande;7,1,8;7,1,14",
        "Grupp;Spår;Läge;Retning;X (A);Y (A);Z (A);B-balis X;B-balis Y;B-balis Z\n"
        "HT Pby 3+000;1;3+000;stigende;7;1;8;7;1;14",
    ],
)
def test_a_group_in_any_layout_has_both_its_balises(text):
    result = imported(text)
    assert (atc(result), result.left_out) == (BOARD, ())


def test_a_row_that_continues_a_group_is_noted_and_filtered_with_it():
    assert "part of the group above: 3" in notes(imported(file("filldown")))
    text = "Etapp;" + file("filldown").replace("\nHT", "\n2;HT").replace("\n;", "\n;;")
    assert atc(imported(text, only={"Etapp": "2"})) == BOARD


def test_words_without_their_balises_get_no_advice_to_drop_some():
    text = str(refused(file("tworow").partition("\n")[2]))
    assert "AX is X of balise A" in text
    assert "Choose one" not in text


CODES = "Grupp;Spår;Km;Riktning;Besked;Balis;Kodord\nHS Pby 22;1;1+000;stigande;Stopp;A;4,0,0\n"


def test_an_aspect_on_its_first_row_only():
    result = imported(CODES + ";;;;;B;9,0,0\n;;;;Kör;A;4,12,14\n;;;;;B;9,7,14")
    assert table(result) == {
        "Stopp": {"A": "4,0,0", "B": "9,0,0"},
        "Kör": {"A": "4,12,14", "B": "9,7,14"},
    }
    fixed = imported(CODES + ";;;;Kör;A;4,12,14\n;;;;;B;9,7,14")
    assert atc(fixed)[0][3] == [("A", "None"), ("B", "9,7,14")]
    assert "read as fixed telegrams: 4" in notes(fixed)
    assert "may belong to the aspect “Stopp”" in faults(CODES + ";;;;;B;9,0,0")
    assert "needs an aspect" in faults("Grupp;A\nHS Pby 21;4,12,14", BASE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (file("npig"), ("12+000", "rising", 3, 3000)),
        (file("npig").replace("N_PIG", "Balise"), ("12+000", "rising", 3, 3000)),
        ("NID_BG;N_PIG;Km\n31;1;11+997,5\n31;0;12+000", ("12+000", "falling", 2, 2500)),
        ("NID_BG;PIG;Km;Richtung\n31;0;12+000;fallend\n;1;;", ("12+000", "falling", 2, 3000)),
        ("NID_BG;N_PIG;Km;Riktning\n31;0;12+000;stigande", ("12+000", "rising", 1, 3000)),
        ("NID_BG;N_TOTAL;Km;Riktning\n31;3;12+000;stigande", ("12+000", "rising", 4, 3000)),
    ],
)
def test_a_row_for_each_eurobalise(text, expected):
    result = imported(text)
    [group] = result.plan.etcs_groups
    assert (str(group.km), group.direction, group.balises, group.gap) == expected
    assert "have two" not in notes(result)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("31;0;", "31;3;", "its rows have 1, 2, 3"),
        ("12+006", "12+007", "one spacing"),
        ("stigande", "fallande", "order of the other direction"),
    ],
)
def test_eurobalises_that_make_no_group(old, new, cause):
    assert cause in str(refused(file("npig").replace(old, new)))


def test_a_list_of_some_balises_removes_none():
    result = imported("NID_BG;N_PIG;Km\n14;0;9+000", BASE)
    assert (result.plan, "keep the balises" in notes(result)) == (BASE, True)


@pytest.mark.parametrize(
    ("heading", "live", "gone"),
    [
        ("Status", "I drift", "Riven"),
        ("Zustand", "", "abgebaut"),
        ("Tilstand", "i bruk", "Fjernet"),
        ("Valid to", "2999-01-01", "2001-01-01"),
        ("Gültig bis", "", "31.12.2001"),
    ],
)
def test_a_removed_group_is_left_out_by_name(heading, live, gone):
    result = imported(positions(f"Km;{heading}", f"1+000;{live}", f"2+000;{gone}"))
    assert etcs(result) == [(1, "1+000", "rising")]
    assert "no longer valid: NID_BG 2 (row 3)" in notes(result)


def test_a_state_that_is_not_certain_is_never_silent():
    assert "read as built: Planerad" in notes(imported(positions("Km;Status", "1+000;Planerad")))
    assert "not a date" in faults(positions("Km;Giltig till", "1+000;01/02/2001"))
    text = "Grupp;Besked;A;Status\nHS Pby 21;Stopp;4,0,0;riven\nHS Pby 21;Kör 80;4,8,14;"
    assert "Say whether this one is too" in faults(text, BASE)


def test_a_track_keeps_its_line():
    result = imported("NID_BG;Bandel;Spår;Km\n12;999;U;5+800", BASE)
    assert (result.plan, "keep their line" in notes(result)) == (BASE, True)


def test_another_number_is_another_group():
    result = imported("NID_BG;Namn;Spår;Km;Riktning\n900;LTO;U;19+000;stigande", BASE)
    assert [g.label for g in result.plan.etcs_groups[3::3]] == ["LTO", "LTO (2)"]
    result = imported("Grupp;Löpnummer;Spår;Km;Riktning\nHS Pby 21;2;U;1+100;stigande", BASE)
    assert result.plan.atc_groups[0] == BASE.atc_groups[0]
    assert result.plan.atc_groups[1].label == "HS Pby 21 (2)"


def test_a_number_outlives_a_name_and_references_follow():
    renamed = imported("Grupp;Löpnr;Km\nHS Pby 31;1;11+000", BASE).plan
    expected = changed(changed(BASE.data(), "atc_groups.0.name", "31"), "atc_groups.0.km", "11+000")
    assert renamed == plan_of(expected)
    assert table(imported("Plats;Löpnummer;Besked;A\nPby;1;Stopp;4,0,1", BASE))["Stopp"] == {
        "A": "4,0,1"
    }
    groups = imported("NID_BG;Namn\n13;Gräns", BASE).plan.etcs_groups
    assert (groups[2].roles[0].border, groups[3].name) == ("Gräns", "Gräns")


def test_a_name_alone_takes_over_no_group_far_away():
    assert "give its running number" in faults("Grupp;Km\nHS Pby 21;11+000", BASE)
    assert atc(imported("Grupp;Km\nHS Pby 21;1+200", BASE))[0][1] == "1+200"
    text = "Grupp;Spår;Km;Riktning;A\nX1;U;{};stigande;7,1,8"
    first = imported(text.format("2+000")).plan
    assert len(imported(text.format("12+000"), first).plan.atc_groups) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Grupp;Kodare\nHS Pby 21;",
        "Grupp;Balis;X;Y;Z\nHS Pby 21;B;;;",
        "NID_BG;Roll\n12;",
    ],
)
def test_an_empty_cell_keeps_what_the_plan_has(text):
    result = imported(text, BASE)
    assert (result.plan, "An empty cell keeps" in notes(result)) == (BASE, True)


def test_what_is_cleared_must_be_asked_for_and_is_named():
    assert imported("Grupp;Kodare\nHS Pby 21;[]", BASE).plan.atc_groups[0].coder is None
    result = imported("NID_BG;Roll\n12;[]", BASE)
    assert result.plan.etcs_groups[2].roles == ()
    assert "These go: NID_BG 12: LTA_e2/3" in notes(result)


TABLES = """Grupp;Spår;Km;Riktning;Besked;A
HS Pby 21;U;1+000;stigande;Stopp;4,0,1
HS Pby 21;;;;Kör 80;4,8,14
HS Pby 23;N;2+000;stigande;Stopp;4,0,0
"""


def test_a_fault_in_one_code_row_leaves_out_its_whole_group_and_no_other():
    result = imported(TABLES.replace("4,8,14", "4,16,14"), BASE)
    assert result.plan.atc_groups[0] == BASE.atc_groups[0]
    assert table(result, 1) == {"Stopp": {"A": "4,0,0"}}
    fault, group = map(str, result.left_out)
    assert fault.startswith("row 3, column F (A)")
    assert group == "HS Pby 21 is left out whole. Its rows: 2–3."


def test_a_group_that_is_left_out_leaves_no_track_and_no_note():
    result = imported(TABLES.replace("2+000", "2-000"), BASE)
    assert (result.plan.tracks, len(result.plan.atc_groups)) == (BASE.tracks, 1)
    assert "Tracks were created" not in notes(result)


@pytest.mark.parametrize("row", ["#REF!;;;;Kör 40;4,1,0", "HS Pby 21;;;;Kör;40;4,1,0"])
def test_a_code_row_whose_group_is_unknown_costs_the_file(row):
    assert "no group can be known to be whole" in str(refused(TABLES + row, BASE))


@pytest.mark.parametrize(
    "row", ["Summa: 2;;;", "3;1;3+000;båda", "x;1;3+000;stigande", ";1;3+000;"]
)
def test_an_odd_row_does_not_cost_the_list(row):
    result = imported(positions("Km", "1+000", "2+000") + row)
    assert len(etcs(result)) == 2
    assert "row 4" in str(result.left_out[0])


def test_a_row_of_units_or_of_sums_does_not_cost_the_list():
    head, rest = file("filldown").split("\n", 1)
    assert atc(imported(f"{head}\n-;-;-;-;m;-;-;-\n{rest}")) == BOARD
    assert atc(imported(file("filldown") + "Summa;;;;6003;;;")) == BOARD


def test_coordinates_are_not_words():
    result = imported(positions("Km;X;Y;Z", "1+000;6580822,1;674032,5;12,1"))
    assert (len(etcs(result)), "left out: X, Y, Z" in notes(result)) == (1, True)
