import json
import re

import pytest

from telegrams.build import build
from telegrams.derive.placing import offsets
from telegrams.exchange.formats import format_of
from telegrams.exchange.transfer import Options
from telegrams.plan.km import Km
from tests.plans import changed, eurobalises, findings, hillared, plan_of
from tests.railml import eurobalise_group, exported, foreign, imported, notes
from tests.shared import shared


def carried(plan):
    def of(items, *keys):
        return [tuple(getattr(item, key) for key in keys) for item in items]

    placed = ("label", "track", "km", "direction")
    return (
        plan.name,
        plan.lines,
        plan.tracks,
        plan.rbcs,
        of(plan.atc_groups, *placed, "type", "place", "serial"),
        [offsets(group) for group in plan.atc_groups],
        of(plan.etcs_groups, *placed, "nid_bg", "name", "balises", "gap", "linked"),
        of(plan.signal_points, *placed, "place"),
        plan.etcs and (plan.etcs.version, plan.etcs.nid_c),
    )


def awkward():
    data = hillared()
    data["name"] = 'Å & <b>"x"</b>'
    data["lines"][0] |= {
        "up_direction": "falling",
        "irregular_km": {"3": 999.999, "22": 980, "25": 2130.507, "9000": 1},
    }
    data["lines"].append({"name": "Unused"})
    data["tracks"] += [{"name": "N 1", "line": "Main", "gradients": [["1+000.001", -12.345]]}]
    data["atc_groups"][0] |= {
        "km": "23+001.001",
        "direction": "falling",
        "place": "Ö a",
        "name": "2 1",
    }
    data["atc_groups"][0]["balises"] += [{"name": "P", "offset": -2.301}, {"name": "C"}]
    del data["atc_groups"][1]["serial"]
    data["atc_groups"][2]["balises"] = [{"name": "B"}]
    data["atc_groups"][3] |= {"balises": [], "type": "GMO x"}
    data["etcs_groups"][0] |= {"km": "25+1500.123", "balises": 8, "spacing": 2.345, "name": "7"}
    data["etcs_groups"][1] |= {"km": "22+979.999", "linked": False, "track": "N 1"}
    data["etcs_groups"][2] |= {"km": "26+000", "direction": "falling"}
    data["etcs_groups"][3] |= {"km": "25+999.999", "balises": 1}
    del data["etcs_groups"][9]["name"]
    data["signal_points"][0] |= {"km": "25+2130.506", "direction": "falling", "name": "L 1"}
    return data


@pytest.mark.parametrize("source", [hillared, awkward, "amsterdam-utrecht", "lysaker"])
def test_export_then_import_gives_the_same(source):
    data = (
        source()
        if callable(source)
        else json.loads(shared(f"data/plans/{source}.json").read_bytes())
    )
    text = exported(data)
    assert carried(imported(text).plan) == carried(plan_of(data))
    again = imported(text, data)
    assert (again.plan, again.merged) == (plan_of(data), True)
    assert "ids are not kept" not in notes(again)


def test_intrinsic_coordinates_alone_keep_the_millimetres():
    text = re.sub(r' pos(Begin|End)?="[^"]*"', "", exported(awkward()))
    text = re.sub(r"(<spotLocation[^>]*>)\s*<linearCoordinate[^>]*>", r"\1", text)
    assert carried(imported(text).plan) == carried(plan_of(awkward()))


def test_the_registry_reads_and_writes_it():
    content = format_of("a.railml", writing=True).write(plan_of(hillared())).content
    assert len(format_of("A.XML").read(content, Options(), None).plan.etcs_groups) == 10


def test_unknown_contents_stop_the_build_and_known_empty_ones_do_not():
    data = eurobalises({"packets": ["P45 Q_DIR=2 NID_MN=24021"]}, {})
    result = imported(exported(data))
    plan = result.plan.model_copy(update={"national_rules": False})
    assert [each.object for each in build(plan).findings if each.severity == "error"] == ["1"]
    assert "What new Eurobalise groups send is unknown" in notes(result)
    assert build(plan.model_copy(update={"etcs_groups": plan.etcs_groups[1:]})).files


def test_a_group_that_is_empty_in_one_direction_only_is_unknown():
    one_way = '<functionalType mileageDirection="nominal" value="odometryPurposeOnly"/>'
    assert imported(foreign(eurobalise_group(more=one_way))).plan.etcs_groups[0].packets


def test_atc_groups_come_without_words_and_cannot_be_built():
    plan = imported(exported(hillared())).plan
    assert not any(group.sent() for group in plan.atc_groups)
    assert len(findings(plan.data(), "BV/make-up:fixed")) == 8


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text,
        lambda text: re.sub('"I[SL]:', '"', text),
        lambda text: re.sub(' id="I[SL]:([^"]*)', lambda m: f' id="urn:uuid:{m[1].upper()}', text),
    ],
)
def test_an_id_finds_its_group_after_both_number_and_name_have_changed(respell):
    text = exported(hillared()).replace('groupID="105"', 'groupID="205"').replace("LTO in", "Gräns")
    groups = imported(respell(text), hillared()).plan.etcs_groups
    assert len(groups) == 10
    assert (groups[4].nid_bg, groups[4].name, groups[4].roles[0].role) == (205, "Gräns", "LTO_e2/3")
    assert groups[2].roles[0].border == "Gräns"


def test_swapped_names_are_followed():
    text = exported(hillared()).replace("RBC A", "RBC X").replace("RBC B", "RBC A")
    plan = imported(text.replace("RBC X", "RBC B"), hillared()).plan
    role = plan.etcs_groups[8].roles[0]
    assert (role.rbc_rising, role.rbc_falling, plan.rbcs[0].name) == ("RBC A", "RBC B", "RBC B")


def test_a_moved_group_keeps_its_coding_and_nothing_is_removed():
    data = hillared()
    data["atc_groups"][1] |= {"km": "12+010", "name": "23"}
    data["atc_groups"][1]["balises"] = [{"name": "A"}, {"name": "C", "offset": 7}]
    del data["etcs_groups"][0]
    result = imported(exported(data), hillared())
    group, old = result.plan.atc_groups[1], plan_of(hillared()).atc_groups[1]
    assert (group.label, group.km) == ("HS Hil 23", Km(12, 10_000))
    assert (group.rows, group.coder, group.balises[:2]) == (old.rows, old.coder, old.balises)
    assert offsets(group) == {"A": 0, "B": 3, "C": 7}
    assert result.plan.etcs_groups == plan_of(hillared()).etcs_groups
    assert "is kept. This concerns 2: HS Hil 21 B, RT" in notes(result)
    assert "directions in them. This concerns 1: HS Hil 23" in notes(result)


def test_a_file_from_elsewhere_is_matched_by_nid_bg():
    plan = imported(foreign(eurobalise_group(nid_bg=102)), hillared()).plan
    group, old = plan.etcs_groups[1], plan_of(hillared()).etcs_groups[1]
    assert group == old.model_copy(update={"track": "Spår 1", "km": Km(11, 0)})
    assert (len(plan.etcs_groups), plan.etcs) == (10, plan_of(hillared()).etcs)


def test_a_disagreement_on_switchable_balises_is_noted():
    assert "disagree" not in notes(imported(exported(hillared()), hillared()))
    result = imported(exported(hillared()).replace('"fixed"', '"controlled"'), hillared())
    assert re.search("disagree.*13: FS Hil 21", notes(result))


def test_kilometres_and_steps_outside_the_file_are_kept():
    base = changed(hillared(), "lines.0.irregular_km", {"22": 990, "24": 950, "50": 900})
    base["tracks"][0]["speeds"] = [["5+000", 70], ["20+000", 120], ["40+000", 80]]
    plan = imported(exported(hillared()), base).plan
    assert plan.lines[0].irregular_km == {22: 980, 50: 900}
    assert [(km.km, speed) for km, speed in plan.tracks[0].speeds] == [
        (5, 70),
        (10, 100),
        (14, 160),
        (32, 120),
        (40, 80),
    ]


def test_an_object_without_a_position_keeps_the_one_it_has():
    text = exported(changed(hillared(), "signal_points.0.km", "22+990"))
    assert imported(text, hillared()).plan.signal_points == plan_of(hillared()).signal_points
    assert findings(imported(text).plan.data(), "BV/km")[0].object == "Exe 101"
