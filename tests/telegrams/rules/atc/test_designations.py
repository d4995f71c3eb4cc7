import pytest

from tests.plans import atc_only
from tests.telegrams.atc.samples import FS, HS, OCS, edited, fixed, found, severities

NEW = {f"{FS}.name": "101", f"{HS}.name": "101", f"{OCS}.name": "151"}
SIGNAL = {"place": "Hil", "track": "E", "km": "12+003", "direction": "rising"}


@pytest.mark.parametrize(
    ("rule", "good", "bad"),
    [
        ("K161688", NEW, NEW | {f"{HS}.name": "153"}),
        ("K161689", NEW, NEW | {f"{OCS}.name": "152"}),
        ("K161689", NEW, NEW | {f"{OCS}.name": "200"}),
        (
            "K161689",
            NEW | {f"{OCS}.name": "152", f"{OCS}.direction": "falling"},
            NEW | {f"{OCS}.direction": "falling"},
        ),
        ("K161689:distant", {f"{FS}.name": "FL3", f"{HS}.name": "L3"}, {f"{FS}.name": "31"}),
        (
            "K161733",
            {"signal_points": [SIGNAL | {"name": "21"}]},
            {"signal_points": [SIGNAL | {"name": "23"}]},
        ),
        ("K161711", {"coders.0.room": "Kur 2132"}, {"coders.0.room": "Kur 213"}),
        ("K161711", {"coders.0.room": "Kur 0001"}, {"coders.0.room": "Kur 0000"}),
        (
            "K161711",
            {"rooms": [{"name": "Kiosk 1121", "km": "1112+300"}]},
            {"rooms": [{"name": "Kiosk 1121", "km": "113+300"}]},
        ),
    ],
)
def test_signals_and_rooms(rule, good, bad):
    assert found(edited(good), rule) == []
    assert severities(edited(bad), rule) == ["warning"]


def _with(*groups):
    data = atc_only()
    data["atc_groups"] += [fixed(kind, name, km, "A4,14,14 B9,1,1") for kind, name, km in groups]
    return data


@pytest.mark.parametrize(
    ("rule", "kind", "good", "bad"),
    [
        ("K161735", "RFsi", "31", "21"),
        ("K161736", "FFsi:1", "31", "21"),
        ("K161738", "LB", "21LBa", "31LB"),
        ("K161740", "SH", "80 12+400", "S03"),
        ("K161742", "OT", "12+400b", "12+500"),
        ("K161742", "HT", "12+400", "H09"),
        ("K161744", "FSK", "FNB2", "21"),
        ("K161746", "GMO", "12+400", "1"),
    ],
)
def test_groups(rule, kind, good, bad):
    assert found(_with((kind, good, "12+400")), rule) == []
    assert found(_with((kind, bad, "12+400")), rule) == [("warning", f"{kind} Hil {bad}", "name")]


def test_several_repeaters_of_one_signal_are_all_numbered():
    second = ("RFsi:2", "31", "12+600")
    assert found(_with(("RFsi:1", "31", "12+400"), second), "K161735") == []
    assert found(_with(("RFsi", "31", "12+400"), second), "K161735") == [
        ("warning", "RFsi Hil 31", "type")
    ]
