import pytest

from tests.telegrams.atc.samples import (
    FS,
    HS,
    HT,
    OCS,
    edited,
    fixed,
    found,
    only,
    row,
    severities,
    switched,
)


@pytest.mark.parametrize(
    ("rule", "changes", "expected"),
    [
        ("K161145", {f"{HS}.rows.0": None}, "error"),
        ("K161145", {f"{OCS}.rows.0": None}, "error"),
        ("K161145", {f"{FS}.rows.0": None}, "error"),
        ("BV/words:aspect", {f"{HS}.rows.0.telegrams.A": "4,1,0"}, "error"),
        ("BV/words:aspect", {f"{HS}.rows.2.telegrams.A": "4,12,1"}, "error"),
        ("BV/words:aspect", {f"{HS}.rows.0.telegrams.A": "4,14,0"}, "error"),
        ("BV/words:aspect", {f"{FS}.rows.0.aspect": "Stopp"}, ""),
        ("BV/words:aspect", {f"{FS}.rows.2.aspect": "Stopp"}, "error"),
        ("BV/words:category", {f"{HS}.rows.1.telegrams.A": "7,1,0"}, "error warning"),
        ("BV/words:category", {f"{FS}.rows.1.telegrams.A": "6,0,8"}, "error"),
        ("BV/words:category", {f"{FS}.balises.1.telegram": "7,1,2"}, "error"),
        ("BV/words:category", {f"{HT}.balises.0.telegram": "9,1,2"}, "error"),
        ("BV/words:category", {f"{HT}.balises.1.telegram": "9,1,2"}, "warning"),
        ("BV/words:balise-error", {f"{HS}.rows.0.telegrams.B": "9,0,0"}, ""),
        ("BV/words:balise-error", {f"{HS}.rows.1.telegrams.B": "9,4,0"}, "error"),
        ("BV/words:balise-error", {f"{FS}.rows.1.telegrams.A": "4,15,0"}, "warning"),
        ("BV/words:balise-error", {f"{HT}.balises.0.telegram": "7,15,0"}, "error"),
        ("BV/words:unknown", {f"{HS}.rows.1.telegrams.A": "4,13,0"}, "warning"),
        ("BV/words:type", {f"{HT}.type": "OT"}, "warning"),
        ("BV/words:type", {f"{HS}.type": "FS"}, "warning"),
        ("BV/words:type", {f"{FS}.type": "LB"}, "warning"),
        ("BV/balise-order", {f"{HT}.balises.1.offset": -3}, "error"),
        ("BV/balise-order", {f"{HT}.balises.0.offset": 0.2}, "error"),
        ("BV/balise-spacing", {f"{HT}.balises.1.offset": 2.35}, ""),
        ("BV/balise-spacing", {f"{HT}.balises.1.offset": 3.5}, ""),
        ("BV/balise-spacing", {f"{HT}.balises.1.offset": 2.3}, "warning"),
        ("BV/balise-spacing", {f"{HT}.balises.1.offset": 3.6}, "warning"),
        ("BV/group-spacing", {f"{HT}.km": "12+813.5"}, ""),
        ("BV/group-spacing", {f"{HT}.km": "12+813.5", f"{HT}.direction": "falling"}, "warning"),
        ("BV/group-spacing", {f"{HT}.km": "12+802"}, "error"),
    ],
)
def test_hillared_changed(rule, changes, expected):
    assert severities(edited(changes), rule) == expected.split()


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("BV/words:distance", "A4,14,0 B9,4,0 C14,1,6", ""),
        ("BV/words:distance", "A4,14,0 B9,4,1 C14,1,6", "error"),
        ("BV/words:balise-error", "A4,14,0 B9,4,0 C14,0,6", "error"),
        ("BV/words:category", "P8,2,3 A4,14,0 B9,4,0 C14,1,6 N12,1,1", ""),
        ("BV/words:category", "P9,2,3 A4,14,0 B9,4,0 C9,1,6 N9,1,1", "error error warning"),
    ],
)
def test_fixed_groups(rule, text, expected):
    assert severities(only(fixed("FS", "1", "5+000", text)), rule) == expected.split()


def test_a_finding_stands_beside_the_words_that_cause_it():
    data = edited({f"{HS}.rows.1.telegrams.B": "9,4,0", f"{FS}.balises.1.telegram": "9,4,0"})
    assert found(data, "BV/words:balise-error") == [
        ("error", "FS Hil 21", "balises.1.telegram"),
        ("error", "HS Hil 21", "rows.1.telegrams.B"),
    ]


@pytest.mark.parametrize(
    ("kind", "aspect", "text", "expected"),
    [
        ("BSK", "Stopp", "A5,5,0", ""),
        ("BSK", "Stopp", "A5,5,14", "error"),
        ("FSK", "Vänta stopp", "A5,14,0", ""),
        ("FSK", "Vänta stopp", "A5,14,14", "error"),
        ("LB", "Stopp", "A4,14,14", ""),
        ("OT", "Stopp", "A6,0,8", ""),
    ],
)
def test_only_a_signal_must_say_what_its_row_is_called(kind, aspect, text, expected):
    data = only(switched(kind, [row(aspect, "0", text)], "B9,4,4"))
    assert severities(data, "BV/words:aspect") == expected.split()
