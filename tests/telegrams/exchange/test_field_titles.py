import re

import pytest

from telegrams.exchange.field_titles import field_title, value_title
from telegrams.exchange.workbook.additions import ADDED
from telegrams.messages import speaking
from telegrams.plan.compare import differences
from telegrams.plan.model import Plan
from tests.plans import changed, hillared
from tests.telegrams.exchange.test_workbook import sample


@pytest.mark.parametrize(
    ("language", "path", "title"),
    [
        ("en", "speeds.0.1", "Speeds 1 / Speed (km/h)"),
        ("en", "irregular_km.22", "Irregular kilometres 22"),
        ("sv", "balises.0.cable.length", "Baliser 1 / Kabellängd (m)"),
        ("sv", "roles.1.inbound", "Roller 2 / Riktning in"),
        ("sv", "etcs.national_values.V_NVSHUNT", "ETCS / Nationella värden / V_NVSHUNT"),
    ],
)
def test_a_path_is_put_in_words(language, path, title):
    with speaking(language):
        assert field_title(path) == title


def test_every_key_of_the_layout_has_a_swedish_title():
    data = sample(Plan, "x")
    sections = {name.partition(".")[0] for name in ADDED} - {"signal_points", "settings"}
    paths = [each.field for name in sections for each in differences(None, data[name][0])]
    with speaking("sv"):
        assert [path for path in paths if re.search(r"(^|/ )[a-z]", field_title(path))] == []
        assert field_title("second.via.0.leg") == "Andra tågvägen, via 1 / Läge"


@pytest.mark.parametrize(
    ("path", "value", "title"),
    [
        ("atc_groups.1.rows.1.telegrams.A", "4,2,0", "Signalbesked Kör 40 / Balis A"),
        ("atc_groups.1.rows.1.inputs", "1...........", "Signalbesked Kör 40 / Ingångar"),
        ("atc_groups.1.rows.1.aspect", "Stopp", "Signalbesked Stopp (2) / Namn"),
        ("atc_groups.1.rows.1", None, "Signalbesked Kör 40 / Namn"),
        ("atc_groups.1.balises.1.cable.length", 9, "Balis B / Kabellängd (m)"),
        ("etcs_groups.1.roles.0.inbound", "falling", "Roll RE / Riktning in"),
        ("tracks.0.speeds.1.1", 70, "Hastigheter 14+000 / Hastighet (km/h)"),
    ],
)
def test_a_difference_names_the_aspect_and_the_balise(path, value, title):
    section, index, *_ = path.split(".")
    sides = (plan[section][int(index)] for plan in (hillared(), changed(hillared(), path, value)))
    first = differences(*sides)[0]
    with speaking("sv"):
        assert field_title(first.field, first.names) == title


def test_fixed_words_are_translated_but_names_are_not():
    values = [("side", "left"), ("branch.end", "from"), ("direction", "rising"), ("linked", False)]
    values += [("protection.approach", "shunting route"), ("name", "left"), ("aspects.side", "to")]
    with speaking("sv"):
        shown = [value_title(*each) for each in values]
    assert shown == ["vänster", "från", "stigande", "nej", "växlingsväg", "left", "to"]


def test_every_fixed_word_of_the_plan_has_a_swedish_title():
    schema = Plan.model_json_schema()
    english = {
        word
        for part in (schema, *schema["$defs"].values())
        for key, declared in part.get("properties", {}).items()
        for choice in (declared, *declared.get("anyOf", ()))
        for word in choice.get("enum", ())
        if re.fullmatch("[a-z -]{2,}", word) and swedish(key, word) == word
    }
    assert english == {"atc", "etcs", "central"}


def swedish(path, value):
    with speaking("sv"):
        return value_title(path, value)
