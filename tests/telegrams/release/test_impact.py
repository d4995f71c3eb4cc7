"""Plants one change at a time, and looks for the points that an engineer would ask again."""

import pytest

from telegrams.atc import tables
from telegrams.plan.model import SECTIONS
from telegrams.release import impact as module
from telegrams.release.checklists import IL
from telegrams.release.impact import ChangedFile, Facet, Impact, Topic
from telegrams.release.questions import touched_questions
from telegrams.release.vicinity import REACH
from tests.atc_proposals import proposed
from tests.circuits import fitted_station
from tests.layouts import motesby
from tests.plans import changed, hillared, plan_of
from tests.simulation import TRAIN, atc_line

DISTANT = ("atc_groups", "FS Hil 21")
ALWAYS = {"plan", "K161163", "K161166"}
CODERS = "K161022:circuits K161092 K161103 K161110 K161136 K161141 K161155"


def planted(path, value, make=hillared):
    return Impact(plan_of(make()), plan_of(changed(make(), path, value)))


def questions(impact):
    return {each.key for each in touched_questions(impact)[0]}


def items(impact, group=DISTANT):
    return {e.key for e in IL.points if not e.constant and impact.on_group(group, e.facets)}


@pytest.mark.parametrize(
    ("path", "value", "asked", "of_the_distant_signal"),
    [
        ("tracks.0.gradients.0.1", -9, "K161022 K161160 K161190 0630/6 0624/11", "2c 2d 2e"),
        ("tracks.0.speeds.0.1", 120, "K161022 K161051 K161196 0630/7.3.2 0624/9", "2c 2d 2e"),
        ("lines.0.irregular_km", {"11": 900}, "K161022 K161136 0630/7.8", "2c 2d 2e"),
        ("signal_points.0.km", "30+001", "K161189 0630/7.13 0624/9 0624/11.1", "2c 2d 2e"),
        ("coders.0.revision", "R7A", CODERS, "1c"),
        ("coders.0.supply_volts", 28, "K161092", ""),
        ("coders.0.room", "Kiosk 0121", "K161155 K161110", ""),
        ("coders.0.type", "JGN30105", f"{CODERS} K161158", "1c 1g 2b 2c 2d 2e"),
        ("atc_groups.0.balises.0.cable.length", 400, "K161110 K161136 K161141", "2b"),
        ("atc_groups.0.balises.0.error", "4,15,K", "K161096 K161158", "2c 2d"),
        ("atc_groups.0.rows.1.inputs", "0B0.........", "K161051 K161096 K161103", "1g 2c 2d 2e"),
        ("atc_groups.0.balises.1.telegram", "9,4,11", "K161022 K161158 neighbours", "2c 2d 2e"),
        ("atc_groups.0.km", "11+010", "K161022 K161136 K161146", "1b 2c 2d 2e"),
        ("atc_groups.1.km", "11+990", "K161022 neighbours", "2c 2d 2e"),
        ("atc_groups.1", None, "K161022 neighbours", "2c 2d 2e"),
        ("atc_groups.1.coder", "K1", CODERS, "1g 2b 2e"),
        ("atc_groups.3.km", "14+010", "K161022 neighbours", ""),
        ("etcs.nid_c", 998, "0630/7.1 0630/7.2", ""),
        ("etcs.national_values", {"V_NVREL": 4}, "0630/7.2 0624/11 0624/11.1", ""),
        ("rbcs.0.phone", "004600000009", "0630/7.4.1", ""),
        ("main_number", "999", "K161143", ""),
        ("national_rules", False, f"{CODERS} 0630/6 0624/6", "2c 2d 2e"),
        ("routes.0", None, "K161189 K161190", ""),
        ("trains", [TRAIN], "K161196 0624/11", ""),
    ],
)
def test_a_change_touches_what_depends_on_it(path, value, asked, of_the_distant_signal):
    impact = planted(path, value)
    assert questions(impact) >= ALWAYS | set(asked.split())
    assert items(impact) == set(of_the_distant_signal.split())


def test_a_word_in_a_fixed_board_asks_nothing_about_coders_cables_or_ertms():
    impact = planted("atc_groups.3.balises.0.telegram", "7,2,1")
    assert questions(impact) == ALWAYS | {"neighbours", "K161022", "K161190"}
    assert not items(impact)


def test_a_moved_joint_asks_about_track_circuits():
    joint = fitted_station()["insulated_joints"][0]
    impact = planted(
        "insulated_joints.0.km", joint["km"].partition("+")[0] + "+001", fitted_station
    )
    assert questions(impact) >= {"K161210", "K161235", "K161243", "0624/9"}


def test_what_no_table_names_touches_everything(monkeypatch):
    assert set(SECTIONS) <= {*module._SECTIONS, *module._KEYS}
    monkeypatch.delitem(module._SECTIONS, "trains")
    impact = planted("trains", [TRAIN])
    assert touched_questions(impact)[1] == []
    assert len(items(impact)) == 10


def test_other_bytes_from_the_same_plan_are_asked():
    def touched(label):
        file = ChangedFile(DISTANT, [[(label, "1")]], [[(label, "2")]])
        return Impact(plan_of(hillared()), plan_of(hillared()), [file])

    assert items(touched("T1")) == {"1c"}
    assert items(touched("Telegram")) == {"2c", "2d", "2e"}
    assert touched("Telegram").on_topics(Topic.ROWS)
    assert len(items(touched("A line of tomorrow"))) == len(items(touched("Group"))) == 10
    assert "K161155" in questions(touched("Board position ID"))
    assert "K161155" not in questions(touched("Telegram"))


def test_typed_packets_depend_on_the_track_and_derived_ones_show_in_the_bytes():
    def make():
        return changed(hillared(), "etcs_groups.0.packets", ["P45 Q_DIR=1 NID_MN=24021"])

    impact = planted("tracks.0.speeds.0.1", 120, make)
    touched = [bool(impact.on_group((g.section, g.label))) for g in impact.after.etcs_groups[:2]]
    assert touched == [True, False]


def test_only_groups_that_the_kilometres_show_to_be_far_away_are_spared():
    def make():
        data = atc_line(*(f"FS {km}+000 A4,14,0 B9,4,12" for km in (1, 30, 70, 120)))
        steps = [["0+000", 0], ["60+000", 2], ["61+000", 0]]
        return changed(data, "tracks.0.gradients", steps)

    def touched(path, value):
        impact = planted(path, value, make)
        groups = impact.after.atc_groups
        return [g.name[:-4] for g in groups if impact.on_group((g.section, g.label), Facet.WORDS)]

    assert touched("tracks.0.gradients.1.1", -9) == ["30", "70"]
    assert touched("tracks.0.gradients.2.1", -9) == ["30", "70", "120"]
    assert touched("lines.0.irregular_km", {"60": 900}) == ["1", "30", "70", "120"]


def test_the_reach_exceeds_what_an_atc_group_can_code():
    assert 2 * tables.DISTANCES.entries[-1].value < REACH // 1000


@pytest.mark.parametrize(
    ("path", "value", "again"),
    [
        ("tracks.0.speeds.0.1", 120, True),
        ("coders.0.supply_volts", 28, True),
        ("atc_groups.0.balises.0.cable.length", 41, True),
        ("coders.1.supply_volts", 28, False),
        ("atc_groups.3.balises.0.telegram", "7,2,1", False),
    ],
)
def test_an_accepted_warning_is_weighed_again_when_its_ground_changes(path, value, again):
    assert planted(path, value).touches_finding(*DISTANT) == again


def test_a_word_in_any_board_of_a_proposed_station_asks_six_questions():
    """With two points for its file and two for the simulation, that is within the twelve."""
    plan = proposed(motesby())
    boards = [n for n, group in enumerate(plan.atc_groups) if group.kind in ("HT", "OT")]
    assert len(boards) == 6
    for n in boards:
        after = plan.model_validate(
            changed(plan.data(), f"atc_groups.{n}.balises.0.telegram", "7,1,1")
        )
        impact = Impact(plan, after)
        assert len(questions(impact)) == 6
        assert sum(bool(impact.on_group((g.section, g.label))) for g in after.atc_groups) == 1
