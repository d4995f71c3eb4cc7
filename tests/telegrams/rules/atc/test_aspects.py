import csv

import pytest

from telegrams.atc.meanings import describe
from telegrams.atc.reading import read
from tests.atc_line import group, line, planted, remarks
from tests.plans import changed, findings
from tests.shared import shared
from tests.telegrams.atc.samples import only, row, severities, switched, words

RULE = "BV/words:aspect"


def test_the_right_line_has_no_remark():
    rules = ("BV/words", "BV/aspect", "BV/belonging", "BV/reference", "K161136", "BV/distance")
    assert [each for each in findings(line()) if each.rule.startswith(rules)] == []


@pytest.mark.parametrize(
    ("label", "index", "name", "a", "severity"),
    [
        ("HS Bro 131", 0, "Stopp (rött)", "4,12,14", "error"),
        ("HS Bro 131", 0, "0", "4,14,0", "error"),
        ("HS Bro 131", 0, "Släckt", "4,14,12", "error"),
        ("HS Bro 131", 0, "Släckt", "4,0,0", None),
        ("HS Ala 133", 1, "Kör 40", "4,14,14", "error"),
        ("HS Ala 133", 1, "Kör 40/10", "4,1,14", "error"),
        ("HS Ala 133", 1, "Kör 40/10", "1,1,14", None),
        ("HS Ala 133", 1, "Kör 40", "4,0,14", "warning"),
        ("HS Bro 101", 1, "K/0", "4,12,1", "error"),
        ("HS Bro 101", 1, "K/Stopp,K40", "4,12,14", "error"),
        ("HS Bro 101", 2, "K/K", "4,12,0", "warning"),
        ("FS Bro 101", 0, "-/00", "4,14,12", "error"),
        ("FS Bro 101", 0, "Forvent stopp", "4,14,14", "error"),
        ("FS Bro 101", 0, "Släckt", "4,14,12", "error"),
        ("OTV Ala 14+800", 0, "Bommar uppe", "6,12,14", "error"),
        ("OTV Ala 14+800", 1, "Bommar nere", "6,12,0", "warning"),
    ],
)
def test_words_against_the_aspect(label, index, name, a, severity):
    data = planted(label, {f"rows.{index}.aspect": name, f"rows.{index}.telegrams.A": a})
    expected = [(severity, label, f"rows.{index}.telegrams.A")] if severity else []
    assert remarks(data, RULE) == expected


def test_a_stated_aspect_is_judged_and_nothing_waives_the_error():
    changes = {"rows.0.aspect": "Rad 1", "rows.0.means": "stopp", "rows.0.telegrams.A": "4,1,0"}
    data = planted("HS Bro 131", changes) | {"national_rules": False}
    [finding] = findings(data, RULE)
    assert (finding.severity, finding.waivable) == ("error", False)


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        (
            "HS",
            "0=A4,0,8|S=A4,0,12|Stopp=A4,0,14|Kör 40=A4,2,12|40=A4,4,12|K40=A4,12,0|K/40=A1,12,3",
        ),
        ("HS", "Stopp=A1,0,0|K/K=A1,12,12|K/S=A1,12,0|K/Stopp,K40=A1,12,0|Kör=A4,12,14"),
        ("FS", "-/0=A4,14,0|-/00=A4,14,0|-/40=A4,14,3|-/Kör 40=A4,14,1|-/K=A4,14,12"),
        ("SL", "Stopp=A4,0,0|Släckt=A4,14,12"),
        ("RFsi", "-/0=A4,14,0 P8,0,0|-/0P=A4,14,1 P8,7,4|-/4A=A4,14,1 P8,2,7|-/K=A4,14,11 P8,8,1"),
    ],
)
def test_the_swedish_test_networks_ways_of_coding_pass(kind, rows):
    table = [row(each.split("=")[0], None, each.split("=")[1]) for each in rows.split("|")]
    data = only(switched(kind, table, "B9,4,4"))
    assert remarks(data, RULE) == remarks(data, "BV/aspect") == []


@pytest.mark.parametrize(
    ("p", "others", "severity"),
    [
        ("8,7,4", [], "error"),
        ("8,2,7", [], "error"),
        ("8,3,7", [], "warning"),
        ("8,7,4", [row("-/00", None, "A4,14,0 P8,0,0")], "warning"),
    ],
)
def test_expect_stop_is_not_met_by_a_displaced_target(p, others, severity):
    rows = [row("Vänta stopp", None, f"A4,14,1 P{p}"), *others]
    assert severities(only(switched("FS", rows, "B9,4,4")), RULE) == [severity]


def test_the_tables_give_the_labels_of_the_swedish_test_network():
    with shared("data/atc/swedish_codes.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if r["balise"] == "P" and r["label"][-1] in "AP"]
    assert len(rows) == 12
    for each in rows:
        sent = words("P{x},{y},{z} A4,14,1".format(**each))
        reading, later = read(sent), each["label"].endswith("P")
        assert reading.displacement.metres == int(each["label"][:-1])
        assert (reading.later_stop, reading.distant.kmh) == (later, 0 if later else 40)
        assert describe(sent)["P"].status.value == "seen"


def test_a_crossing_group_must_be_able_to_warn():
    data = planted("OTV Ala 14+800", {"rows.0.aspect": "Rad 1", "rows.0.telegrams.A": "6,12,14"})
    assert remarks(data, "BV/crossing") == [("error", "OTV Ala 14+800", "rows")]


@pytest.mark.parametrize(("label", "aspect"), [("HS Ala 101", "Kör 4O"), ("HT Ena 9+000", "Kör")])
def test_a_route_names_an_aspect_that_its_group_lacks(label, aspect):
    data = line()
    data["routes"][1]["aspects"][label] = aspect
    assert remarks(data, "BV/reference") == [("error", "Rising, loop", f"aspects.{label}")]


def test_a_loop_that_no_route_names_the_aspect_of_is_still_judged():
    data = planted("HS Ala 101", {"rows.1.telegrams.B": "9,5,3"})  # 1125 m, to a signal at 1100
    changed(data, "routes.1.aspects", {})
    assert remarks(data, "BV/distance") == [("error", "HS Ala 101", "rows.1.telegrams.B")]
    del data["routes"][1]  # only the route of the other direction shows the loop now
    assert remarks(data, "BV/distance") == [("warning", "HS Ala 101", "rows.1.telegrams.B")]


@pytest.mark.parametrize(("rise", "severity"), [(8, "warning"), (25, "error")])
def test_a_steep_fall_needs_a_c_balise(rise, severity):
    data = line()
    data["tracks"][0]["gradients"][1:1] = [["8+600", rise], ["9+800", 0]]
    assert group(data, "FS Ena 102")["balises"][-1]["name"] == "B"
    assert remarks(data, "BV/gradient") == [(severity, "FS Ena 102", "balises.1.telegram")]
