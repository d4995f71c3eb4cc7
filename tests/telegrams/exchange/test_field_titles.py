import re

import pytest

from telegrams.exchange.field_titles import field_title
from telegrams.exchange.workbook.additions import ADDED
from telegrams.messages import speaking
from telegrams.plan.compare import differences
from telegrams.plan.model import Plan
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
