"""Each rule passes on Hillared, and fails on one change to it."""

import pytest

from tests.plans import changed, hillared
from tests.telegrams.atc.samples import FS, HS, HT, OCS, edited, found, severities

SHARED = {f"{FS}.coder": "K2", f"{FS}.balises.0.channel": 3}
ON_K1 = {f"{HS}.coder": "K1", f"{FS}.balises.0.channel": 3}
STEADY = {f"{FS}.rows.{n}.inputs": f"{p}........." for n, p in enumerate(("100", "110", "001"))}
ONE_ROOM = {"coders.0": {"name": "K1", "type": "JGN30105", "room": "Kiosk 0121"}}
TWO_PLACES = ONE_ROOM | {f"{FS}.place": "Bs", f"{FS}.serial": 2}
R4A = {"coders.0.revision": "R4A"}


@pytest.mark.parametrize(
    ("rule", "changes", "expected"),
    [
        ("K161088", {"coders.0.room": None}, "warning"),
        ("K161113", {"coders.1.room": None}, "warning"),
        ("K161089", {"coders.0.revision": "R5A"}, "warning"),
        ("K161090", {"coders.0.revision": "R5A"}, ""),
        ("K161090", R4A, "warning"),
        ("K161092", {"coders.0.supply_volts": 12}, ""),
        ("K161092", {"coders.0.supply_volts": 11.9}, "error"),
        ("K161092", {"coders.0.supply_volts": 40.1}, "error"),
        ("K161115", {"coders.1.supply_volts": 15}, ""),
        ("K161115", {"coders.1.supply_volts": 40}, ""),
        ("K161115", {"coders.1.supply_volts": 12}, "error"),
        ("K161146:t1", {"coders.0.revision": None}, "error"),
        ("K161146:channel", {f"{FS}.balises.0.channel": 0}, "error"),
        ("K161146:channel", {f"{FS}.balises.0.channel": 5}, "error"),
        ("K161106:sealed", {f"{FS}.balises.0.channel": 4}, ""),
        ("K161106:sealed", R4A | {f"{FS}.balises.0.channel": 4}, "error"),
        ("K161106:channel", ON_K1, ""),
        ("K161106:channel", {f"{HS}.coder": "K1"}, "error error"),
        ("K161122", {f"{HS}.balises.1.channel": 1}, "error error"),
        ("K161149", {f"{HS}.coder": "K1"}, "error"),
        ("K161149", {f"{HS}.balises.1.channel": 1}, ""),
        ("K161149", ON_K1 | {f"{OCS}.coder": "K1"}, ""),
        ("K161149", ON_K1 | R4A | {f"{OCS}.coder": "K1"}, "error"),
        ("K161146:inputs", {f"{FS}.rows.0.inputs": "B00"}, "error"),
        ("K161146:inputs", {f"{FS}.rows.0.inputs": "." * 12}, "error"),
        ("K161146:inputs", {f"{OCS}.rows.0.inputs": "0" * 12}, "error"),
        ("K161146:dots", {f"{FS}.rows.0.inputs": "B0.........."}, "error"),
        ("K161146:pattern", {f"{FS}.rows.0.inputs": "BB0........."}, "error error"),
        ("K161168:flash", ON_K1 | {f"{HS}.rows.1.inputs": "00.B0......."}, "error"),
        ("K161168:flash", {f"{HS}.rows.1.inputs": "00.B0......."}, ""),
        ("K161171:flash", {f"{HS}.rows.1.inputs": "00.B0......."}, "error"),
        ("K161168:shared", ON_K1, "warning warning"),
        ("K161168:shared", {"coders.0.shared_inputs": [13]}, "warning"),
        ("K161171:shared", SHARED | {"coders.1.shared_inputs": [1]}, "warning"),
        ("K161171:shared", SHARED | {"coders.1.shared_inputs": [1, 2]}, ""),
        ("K161171:shared", SHARED | STEADY | {"coders.1.shared_inputs": [1, 2]}, "warning warning"),
        ("K161155", TWO_PLACES, ""),
        ("K161155", TWO_PLACES | {f"{HS}.position_id": 2}, "error error"),
        ("K161155", TWO_PLACES | {f"{HS}.position_id": 2, "coders.0.room": "Kur 0122"}, ""),
        ("K161155:thousands", TWO_PLACES | {f"{HS}.position_id": 3002}, ""),
        ("K161155:thousands", TWO_PLACES | {f"{HS}.position_id": 77}, "error"),
        ("K161155:thousands", TWO_PLACES | {f"{FS}.position_id": 1002}, "error"),
        ("K161155:thousands", ONE_ROOM | {f"{HS}.position_id": 77}, ""),
        ("K161171:position-id", {f"{HS}.position_id": 9999}, ""),
        ("K161171:position-id", {f"{HS}.position_id": 10000}, "error"),
        ("BV/make-up:balises", {f"{HT}.balises.1": None}, "error"),
        ("BV/make-up:balises", {f"{HT}.balises.1.name": "A"}, "error error"),
        ("BV/make-up:fixed", {f"{FS}.balises.1.channel": 2}, "error"),
        ("BV/make-up:fixed", {f"{FS}.coder": None}, "error"),
        ("BV/make-up:fixed", {f"{OCS}.balises.0.error": "4,0,K"}, "error"),
        ("BV/make-up:fixed", {f"{HT}.coder": "K1"}, "warning"),
        ("BV/make-up:fixed", {f"{HT}.balises.0.cable": {"length": 5}}, "warning"),
        ("BV/make-up:rows", {f"{FS}.rows": []}, "error"),
        ("BV/make-up:rows", {f"{HS}.rows.0.telegrams.B": None}, "error"),
        ("BV/make-up:rows", {f"{FS}.rows.0.telegrams.B": "9,1,1"}, "error"),
        ("BV/make-up:aspects", {f"{FS}.rows.0.aspect": "Default"}, "error"),
        ("BV/make-up:aspects", {f"{FS}.rows.0.aspect": "Vänta kör 40"}, "error error"),
    ],
)
def test_rule(rule, changes, expected):
    assert severities(edited(changes), rule) == expected.split()


def test_a_switchable_eurobalise_takes_part_in_position_ids():
    data = hillared()
    data["coders"].append({"name": "K3", "type": "JGN30105", "room": "Kiosk 0121"})
    data["etcs_groups"][3] |= {"coder": "K3", "channel": 1}
    data["etcs_groups"][3]["roles"][0] |= {"role": "cTAF", "input": 7}
    assert found(data, "K161155") == []
    changed(data, f"{HS}.position_id", 104)
    assert [name for _, name, _ in found(data, "K161155")] == ["HS Hil 21", "aTAF"]
