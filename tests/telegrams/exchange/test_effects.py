"""What an import does to the code files and the distances."""

import json
from copy import deepcopy

import pytest

from telegrams.build import generate
from telegrams.derive.design import derive
from telegrams.exchange.effects import Effects, effects_of
from tests.plans import changed, hillared, plan_of
from tests.railml import FILES

BASE = json.loads((FILES / "base-plan.json").read_bytes())


def effects(data, path, value):
    return effects_of(plan_of(data), plan_of(changed(deepcopy(data), path, value)))


def files(data):
    design = derive(plan_of(data))
    return {k: v for own in generate(design.codings, design.plan.etcs) for k, v in own.items()}


def distances(found):
    return [str(each.message) for each in found.distances]


def test_a_lost_konnektion_shows_in_the_level_transition():
    found = effects(BASE, "lines.0.irregular_km", {})
    assert ("ETCS_77_12.bal", "LTA", "change") in [each[:3] for each in found.files]
    [coded] = [text for text in distances(found) if "D_LEVELTR" in text]
    assert coded.startswith("LTA: ")
    assert coded.endswith("1440 m → 1500 m")
    assert "LTA: to LTO: 1440 m → 1500 m" in distances(found)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("lines.0.irregular_km", {}),
        ("etcs_groups.5.nid_bg", 16),
        ("etcs_groups.4.km", "9+050"),
        ("etcs_groups.4.name", "Other"),
        ("rbcs.0.phone", "004600000002"),
        ("atc_groups.0.serial", 2),
        ("atc_groups.0.balises.1.telegram", "9,6,14"),
        ("name", "Other"),
    ],
)
def test_the_files_named_are_those_whose_bytes_differ(path, value):
    old, new = files(BASE), files(changed(deepcopy(BASE), path, value))
    assert old
    assert new
    assert {each.name: each.action for each in effects(BASE, path, value).files} == {
        name: "add" if name not in old else "change" if name in new else "remove"
        for name in old | new
        if old.get(name) != new.get(name)
    }


def test_atc_words_and_their_distance():
    found = effects(BASE, "atc_groups.0.balises.1.telegram", "9,6,14")
    assert [str(each) for each in found.files[0].details] == ["B, fixed telegram: 9,7,14 → 9,6,14"]
    assert any(text.startswith("HS Pby 21: Kör 80, coded distance: ") for text in distances(found))


def test_a_moved_signal_changes_no_file_but_the_distance_that_is_coded_for():
    data = hillared()
    assert (data["atc_groups"][0]["km"], data["atc_groups"][1]["km"]) == ("11+000", "12+000")
    found = effects(data, "atc_groups.1.km", "11+900")
    assert found.files == ()
    assert "HS Hil 21: position: E 12+000 → E 11+900" in distances(found)
    assert "FS Hil 21: Vänta stopp, to the next main signal: 1000 m → 900 m" in distances(found)


def test_a_distance_is_the_true_one():
    data = deepcopy(BASE)
    data["tracks"][0] |= {"from": "0+000", "to": "10+060", "length": 10000}
    assert "Pos: to Pos 2: 600 m → 606 m" in distances(effects(data, "tracks.0.length", 10100))


def test_an_equal_plan_has_no_effects_and_a_new_one_only_new_files():
    assert effects_of(plan_of(BASE), plan_of(BASE)) == Effects()
    assert {each.action for each in effects_of(None, plan_of(BASE)).files} == {"add"}
