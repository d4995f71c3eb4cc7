import pytest

from telegrams.exchange.field_titles import field_title
from telegrams.messages import speaking


@pytest.mark.parametrize(
    ("language", "path", "title"),
    [
        ("en", "speeds.0.1", "Speeds 1 / Speed (km/h)"),
        ("sv", "balises.0.cable.length", "Baliser 1 / Kabellängd (m)"),
        ("sv", "roles.1.inbound", "Roller 2 / Inåt"),
        ("sv", "etcs.national_values.V_NVSHUNT", "ETCS / Nationella värden / V_NVSHUNT"),
    ],
)
def test_a_path_is_put_in_words(language, path, title):
    with speaking(language):
        assert field_title(path) == title
