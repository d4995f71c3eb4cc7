import json
import os
import random
import re

import pytest

from telegrams.build import build
from telegrams.derive.placing import offsets
from telegrams.exchange.formats import format_of
from telegrams.exchange.railml.writer import write_railml
from telegrams.exchange.transfer import Options
from telegrams.plan.km import Km
from tests.full_station import full_station, motesby
from tests.layouts import join, layout, network, points, track
from tests.plans import changed, eurobalises, findings, hillared, plan_of
from tests.railml import eurobalise_group, exported, foreign, imported, notes
from tests.recutting import cut, mirrored
from tests.shared import ROOT, shared

LAYOUT = (
    *("points", "track_crossings", "joins", "buffer_stops", "derailers", "insulated_joints"),
    *("level_crossings", "distant_signals"),
)


def carried(plan):
    def of(items, *keys):
        return [tuple(getattr(item, key) for key in keys) for item in items]

    def built(section):
        items = sorted(plan.of(section), key=lambda item: item.label)
        return [each.model_dump(exclude={"operation", "throw_time", "blocking"}) for each in items]

    placed = ("label", "track", "km", "direction")
    return (
        plan.name,
        plan.lines,
        plan.tracks,
        plan.rbcs,
        [built(section) for section in LAYOUT],
        of(plan.atc_groups, *placed, "type", "place", "serial"),
        [offsets(group) for group in plan.atc_groups],
        of(plan.etcs_groups, *placed, "nid_bg", "name", "balises", "gap", "linked"),
        of(plan.signal_points, *placed, "place", "kind"),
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


@pytest.mark.parametrize(
    "source", [hillared, awkward, motesby, full_station, "amsterdam-utrecht", "lysaker"]
)
def test_export_then_import_gives_the_same(source):
    data = (
        source()
        if callable(source)
        else json.loads(shared(f"data/plans/{source}.json").read_bytes())
    )
    comes_back(data)


def comes_back(data, text=None):
    text = text or exported(data)
    new, again = imported(text), imported(text, data)
    assert "Left out." not in notes(new)
    for ours, theirs in zip(carried(new.plan), carried(plan_of(data)), strict=True):
        assert ours == theirs
    assert (again.plan, again.merged) == (plan_of(data), True)
    assert "ids are not kept" not in notes(again)


def test_an_export_of_the_first_version_comes_in_whole():
    data = json.loads((ROOT / "tests/compatibility/0.1/plan.json").read_bytes())
    comes_back(data, (ROOT / "tests/data/export-0.1.railml").read_text("utf-8"))


@pytest.mark.parametrize("seed", range(3))
def test_a_cut_and_mirrored_plan_comes_back(seed):
    for source in (hillared, motesby):
        plan = cut(plan_of(source()), random.Random(seed))
        comes_back(plan.data())
        comes_back(mirrored(plan).data())


def tangle(chance):
    """Few places, so that toes, crossings, ends and groups often coincide, also beyond metre 1000
    of a long kilometre and on tracks whose true length differs."""
    kms = ["1+000", "1+002", "1+700.5", "2+000", "2+1100", "2+1300.25", "3+000", "3+400"]
    pick, ways, hands = chance.choice, ["rising", "falling"], ["left", "right"]
    tracks, on = [], {}
    for name in "ABCDE":
        low, high = sorted(chance.sample(range(len(kms)), 2))
        on[name] = kms[low : high + 1]
        ends = sorted(chance.sample(range(low, high + 1), 2))
        section = {"from": kms[ends[0]], "to": kms[ends[1]], "speed": pick([30, 90])}
        section |= {"direction": pick([None, *ways]), "category": pick([None, "A", "S"])}
        more = {"speeds": [[pick(on[name]), 70]], "gradients": [[pick(kms), -2.5]]}
        more |= {"speed_sections": [section], "length": pick([None, None, None, 901.234])}
        more["length"] = more["length"] if high - low > 1 else None
        tracks.append(track(name, kms[low], kms[high], pick(["Main", "Other"]), **more))
    free = [(name, end) for name in on for end in ("from", "to")]
    chance.shuffle(free)

    def somewhere(name, **more):
        own = pick(list(on))
        return {"place": "Ex", "name": name, "track": own, "km": pick(on[own])} | more

    def crossing(name):
        kind, other = pick(["diamond", "single slip", "double slip"]), somewhere(name)
        return somewhere(name, kind=kind, side=pick(hands), fouling=pick([None, 21.5])) | {
            "other": {"track": other["track"], "km": other["km"], "direction": pick(ways)},
            "turn": pick(ways) if kind == "single slip" else None,
            "speed": None if kind == "diamond" else pick([None, 40]),
        }

    def switch(name):
        at = somewhere(name)
        limits = {"speed": pick([None, 50]), "fouling": pick([None, 48.25])}
        return points(name, at["track"], at["km"], pick(ways), *free.pop(), pick(hands), **limits)

    group = somewhere("1", type="HS", direction=pick(ways))
    balises = [{"name": "P", "offset": -2.5}, {"name": "A"}, {"name": "B", "offset": 3.25}]
    place = {key: value for key, value in somewhere("").items() if key in ("track", "km")}
    stop = free.pop()
    data = layout(
        *tracks,
        etcs={"version": "2.1", "nid_c": 1},
        points=[switch(f"V{n}") for n in range(4)],
        track_crossings=[crossing(f"K{n}") for n in range(2)],
        joins=[join(*free.pop(), *free.pop()) for _ in range(pick([1, 2]))],
        buffer_stops=[{"name": "Stop", "track": stop[0], "end": stop[1]}],
        derailers=[somewhere("Sp", direction=pick(ways))],
        level_crossings=[somewhere("Väg 1")],
        signal_points=[somewhere("1", direction=pick(ways), kind=pick([None, "dwarf", "board"]))],
        distant_signals=[somewhere("1", direction=pick(ways), kind=pick(["distant", "repeater"]))],
        atc_groups=[group | {"balises": balises}],
        etcs_groups=[place | {"nid_bg": 1, "direction": pick(ways), "balises": 3, "spacing": 4}],
    )
    for number, each in enumerate(data["joins"]):
        each["name"] = f"Join {number}"
    for line in data["lines"]:
        line["irregular_km"] = {"2": 1500}
    return data


@pytest.mark.parametrize("seed", range(int(os.environ.get("BALISVERK_RAILML_SEEDS", "30"))))
def test_any_layout_comes_back(seed):
    chance = random.Random(seed)
    while network(data := tangle(chance)).faults:
        pass
    comes_back(data)


def test_changed_points_keep_what_railml_does_not_carry():
    base = motesby()
    base["points"][0] |= {"operation": "local", "throw_time": 4}
    moved = changed(motesby(), "points.0.fouling", 61)
    assert imported(exported(moved), base).plan == plan_of(changed(base, "points.0.fouling", 61))


def test_a_speed_that_is_edited_in_the_file_counts_before_the_plans_wording():
    text = exported(hillared()).replace('maxSpeed="160"', 'maxSpeed="130"')
    assert [speed for _, speed in imported(text).plan.tracks[0].speeds] == [100, 130]
    steps = imported(text, hillared()).plan.tracks[0].speeds
    assert [(km.km, speed) for km, speed in steps] == [(10, 100), (14, 130), (32, 160)]


def test_what_cannot_exist_is_left_out_of_an_export_by_name():
    data = changed(full_station(), "buffer_stops.0.end", "from")
    data["track_crossings"][0]["turn"] = None
    data["tracks"][4]["to"] = "26+000"
    result = write_railml(plan_of(data))
    assert "as the plan has them: Möb 105, Gränsen, Kajen." in notes(result)
    assert "since it cannot be: 5." in notes(result)
    assert imported(result.content).plan.points == plan_of(data).points


def test_an_export_says_that_typed_routes_connect_nothing():
    legs = [
        {"track": name, "from": a, "to": b}
        for name, a, b in (("A", "1+000", "2+000"), ("B", "2+000", "3+000"))
    ]
    data = layout(
        track("A", None, None), track("B", None, None), routes=[{"name": "R", "legs": legs}]
    )
    assert "meet only in typed routes" in notes(write_railml(plan_of(data)))
    assert "meet only" not in notes(write_railml(plan_of(motesby())))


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
