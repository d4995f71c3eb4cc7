import pytest

from tests.telegrams.atc.samples import FS, HS, edited, only, row, severities, switched

DISTANT, MAIN, MAIN_B = f"{FS}.balises.0.cable", f"{HS}.balises.0.cable", f"{HS}.balises.1.cable"


def _in_one(length, **more):
    return {"length": length, "name": "5"} | more


@pytest.mark.parametrize(
    ("rule", "changes", "expected"),
    [
        ("K161136", {MAIN: {"length": 3000}}, ""),
        ("K161136", {MAIN: {"length": 3000.5}}, "error"),
        ("K161140", {MAIN: {"length": 2000, "elalv_length": 1200}}, ""),
        ("K161140", {MAIN: {"length": 2000, "elalv_length": 1201}}, "error"),
        ("K161141:untwisted", {MAIN: {"length": 1500, "twisted": False}}, ""),
        ("K161141:untwisted", {MAIN: {"length": 1501, "twisted": False}}, "error"),
        ("K161141:untwisted", {MAIN: _in_one(9, twisted=False), MAIN_B: _in_one(1501)}, "error"),
        ("K161141:single", {MAIN: _in_one(9), MAIN_B: _in_one(9)}, ""),
        ("K161141:single", {MAIN: _in_one(9, twisted=False), MAIN_B: _in_one(9)}, "error error"),
        ("K161141:crosstalk", {MAIN: _in_one(1001), DISTANT: _in_one(1001)}, "error error"),
        ("K161141:crosstalk", {MAIN: _in_one(2000), DISTANT: _in_one(1000)}, ""),
        ("K161141:crosstalk", {MAIN: _in_one(2000), MAIN_B: _in_one(2000)}, ""),
        ("K161141:crosstalk", {MAIN: {"length": 2000}, DISTANT: {"length": 2000}}, ""),
        ("K161110", {DISTANT: {"length": 300}}, ""),
        ("K161110", {DISTANT: {"length": 301}}, "warning"),
        ("K161110", {DISTANT: {"length": 301, "lightning_protected": True}}, ""),
        ("K161125", {MAIN: {"length": 10, "telecom": True}}, "error"),
    ],
)
def test_rule(rule, changes, expected):
    assert severities(edited(changes), rule) == expected.split()


def _pair(first, second, **cable):
    groups = [
        switched("FS", [row(name, "1", text)], "B9,1,1", name)
        for name, text in (("1", first), ("3", second))
    ]
    for group in groups:
        group["balises"][1]["cable"] = _in_one(1200, **cable)
    return only(*groups)


def test_x_1_counts_as_x_4():
    assert severities(_pair("A4,14,0", "A1,14,0"), "K161141:crosstalk") == ["error", "error"]


def test_identical_telegrams_may_share_any_cable_but_only_from_one_coder():
    assert severities(_pair("A4,14,0", "A4,14,0"), "K161141:crosstalk") == []
    data = _pair("A4,14,0", "A4,14,0", twisted=False)
    assert severities(data, "K161141:single") == []
    data["atc_groups"][1]["coder"] = "K2"
    assert severities(data, "K161141:single") == ["error", "error"]
