"""ETCS runs. The cases are those of the Malmbanan text and TDOK 2013:0630."""

import pytest

from telegrams.simulation.scope import standard_cases
from telegrams.simulation.simulator import simulate
from tests.plans import changed, hillared, plan_of
from tests.simulation import (
    TRAIN,
    driven,
    ending,
    events,
    exempelby,
    found,
    group_of,
    said,
    speed_at,
    with_route,
)

DONE = ("completed", None)
YARD = "Through the yard"


def levels(run):
    return [level for _, level, _ in run.trace.states]


def at_the_board():
    return with_route(hillared(), "25+000", "30+500")


def by_hand(name, *packets):
    """Hillared with one group's roles replaced by packets."""
    data = hillared()
    group_of(data, name).update(roles=[], packets=list(packets))
    return data


def announcing(metres=1480, ack=534):
    packet = f"P41 Q_DIR=1 Q_SCALE=1 D_LEVELTR={metres} M_LEVELTR=3 L_ACKLEVELTR={ack} N_ITER=0"
    return by_hand("LTA in", packet)


def short_psa():
    """The call is ordered 250 m, 22.5 s, before the border."""
    data = exempelby()
    group_of(data, "PSA RE yard")["km"] = "49+900"
    return data


def test_into_e2_with_an_rbc_handover():
    run = driven(route="Into E2")
    assert (ending(run), found(run)) == (DONE, [])
    assert (run.level, run.mode, run.session, run.rbc) == ("L2", "FS", True, "RBC B")
    assert run.trace.states == ((0, "NTC", "SN"), (4380, "L2", "FS"))
    called, opened = events(run, "session")
    assert opened.seconds - called.seconds == 30
    [asked], [changed_level] = events(run, "acknowledgement"), events(run, "level")
    assert changed_level.seconds - asked.seconds == pytest.approx(12, abs=0.15)
    assert [each.km for each in events(run, "handover")] == ["30+000"]
    assert "24021" in str(events(run, "network")[0].message)


def test_the_handover_in_the_other_direction():
    run = driven(with_route(hillared(), "31+500", "25+000"), level="L2")
    assert (run.rbc, found(run, "error", "warning")) == ("RBC A", [])


def test_a_missing_handover_is_named():
    run = driven(changed(hillared(), "etcs_groups.8", None), "Into E2")
    assert ("BV/session", "Pos 31") in found(run, "warning")


def test_out_of_e2_starts_with_a_session_and_ends_without():
    run = driven(route="Out of E2", level="L2")
    assert (ending(run), found(run, "error", "warning")) == (DONE, [])
    assert (levels(run), run.session) == (["L2", "NTC"], False)


def test_a_train_started_in_the_wrong_level_is_caught_by_packet_46():
    run = driven(route="Out of E2")
    assert (ending(run), found(run), levels(run)) == (DONE, [], ["NTC", "L2", "NTC"])
    assert ("BV/level", "Pos 101") in found(run, "info")
    outside = driven(with_route(hillared(), "19+000", "19+800"), level="L2")
    assert (outside.level, outside.session, found(outside)) == ("NTC", False, [])


def test_staff_responsible_trips_at_a_board():
    run = driven(at_the_board(), mode="SR", level="L2")
    assert (ending(run), run.mode, found(run)) == (("tripped", "Pos 101"), "TR", [])
    assert speed_at(run, 500) == 40


def test_but_not_from_behind():
    assert ending(driven(with_route(hillared(), "27+000", "25+000"), mode="SR", level="L2")) == DONE


def test_nor_with_override():
    run = driven(at_the_board(), mode="SR", level="L2", override=["Pos 101"])
    assert (ending(run), len(events(run, "override"))) == (DONE, 1)


def test_nor_with_a_balise_list_until_a_group_is_not_on_it():
    listed = {"mode": "SR", "level": "L2", "balise_list": ["Pos 101"]}
    assert ending(driven(at_the_board(), **listed)) == ("tripped", "BBG")
    assert ending(driven(at_the_board(), **listed | {"balise_list": ["Pos 101", "BBG"]})) == DONE


def test_shunting_trips_at_a_system_border_and_ignores_the_level_order():
    data = with_route(exempelby(), "45+000", "43+000")
    run = driven(data, mode="SH", level="L2")
    assert (ending(run), run.level) == (("tripped", "LTO in"), "L2")
    assert ending(driven(data, mode="SH", level="L2", override=["LTO in"])) == DONE
    assert ending(driven(data, level="L2")) == DONE


def test_shunting_trips_outside_its_balise_list():
    data = with_route(exempelby(), "49+100", "52+500")
    data["shunting_areas"] = [{"name": "Exb", "limits": ["Exb 102", "Exb 131"]}]
    run = driven(data, mode="SH", level="L2", shunting_area="Exb")
    assert ending(run) == ("tripped", "Pos Exb 131")
    assert ending(driven(data, mode="SH", level="L2")) == DONE


def test_national_values_change_the_shunting_speed():
    run = driven(with_route(hillared(), "22+500", "23+200"), mode="SH")
    assert (speed_at(run, 300), speed_at(run, 500)) == (30, 40)


def test_the_short_psa_exit_goes_to_level_1_and_then_2():
    run = driven(short_psa(), YARD, level="L0")
    assert (ending(run), found(run), levels(run)) == (DONE, [], ["L0", "L1", "L2"])
    assert run.trace.states[1][0] == 650
    assert events(run, "level")[1].seconds == events(run, "session")[0].seconds + 30


def test_a_train_that_has_its_session_in_time_skips_level_1():
    assert levels(driven(exempelby(), YARD, level="L0")) == ["L0", "L2"]


@pytest.mark.parametrize("case", [{"cut_off": ["K12"]}, {"aspects": {"PSA LTO yard": "Stop"}}])
def test_a_cut_off_coder_gives_stop_as_the_stop_aspect_does(case):
    run = driven(short_psa(), YARD, level="L0", **case)
    assert (ending(run), found(run)) == (("tripped", "PSA LTO yard"), [])
    assert ("Packet 254" in said(run, "BV/coder-fault")) == ("cut_off" in case)


def test_a_cut_off_ctaf_says_nothing_of_the_track_ahead():
    for cut_off, groups in (([], ["cTAF", "aTAF"]), (["K11"], ["aTAF"])):
        run = driven(exempelby(), "Into E2", cut_off=cut_off)
        assert (ending(run), [each.group for each in events(run, "track_free")]) == (DONE, groups)


def test_level_1_ends_at_its_authority_and_misses_a_linked_group():
    data = short_psa()
    data["routes"][4]["legs"][1]["to"] = "51+500"
    for name in ("Pos 50", "Pos Exb 131"):
        group_of(data, name)["roles"] = []
    run = driven(data, YARD, level="L0", registered=False)
    assert (ending(run), run.events[-1].km) == (("braked", "PSA LTO yard"), "51+000")
    missed = driven(data, YARD, level="L0", registered=False, dead={"Pos 50": ["0", "1"]})
    assert (missed.result, missed.level) == ("braked", "L1")
    assert ("BV/link", "PSA LTO yard") in found(missed, "info")


@pytest.mark.parametrize("balise", ["0", "1"])
def test_one_balise_of_a_duplicated_pair_is_dead(balise):
    run = driven(route="Into E2", dead={"BBG": [balise]})
    assert (ending(run), len(events(run, "handover"))) == (DONE, 1)


def test_a_dead_balise_brakes_the_train_without_duplicate_or_link():
    assert ending(driven(exempelby(), "Into E2", dead={"cTAF": ["1"]})) == ("braked", "cTAF")
    unlinked = changed(hillared(), "etcs_groups.8.linked", False)
    assert ending(driven(unlinked, "Into E2", dead={"BBG": ["1"]})) == ("braked", "BBG")


@pytest.mark.parametrize(("km", "in_time"), [("22+040", True), ("22+050", False)])
def test_the_session_needs_30_s(km, in_time):
    """1333 m at 160 km/h, and kilometre 22 is 980 m long."""
    data = changed(hillared(), "etcs_groups.1", None)
    group_of(data, "LTA in")["km"] = km
    run = driven(data, "Into E2")
    assert ending(run) == (DONE if in_time else ("tripped", "LTO in"))
    assert found(run) == ([] if in_time else [("BV/session", "LTO in")])


@pytest.mark.parametrize(("km", "result"), [("20+000", "completed"), ("20+300", "tripped")])
def test_a_train_that_must_register_needs_70_s(km, result):
    data = changed(hillared(), "etcs_groups.1.km", km)
    assert driven(data, "Into E2", registered=False).result == result
    assert driven(data, "Into E2").result == "completed"


def test_a_route_that_begins_after_the_call_is_not_blamed():
    run = driven(with_route(hillared(), "22+500", "25+000"))
    assert (ending(run), found(run), run.session) == (DONE, [], True)
    assert "its time is not judged" in said(run, "BV/not-judged")


@pytest.mark.parametrize(("ack", "fine"), [(355, False), (356, True), (1111, True), (1112, False)])
def test_the_acknowledgement_falls_within_8_to_25_s(ack, fine):
    run = driven(announcing(ack=ack), "Into E2")
    assert found(run) == ([] if fine else [("BV/acknowledgement", "LTA in")])


@pytest.mark.parametrize("metres", [1400, 1479, 1500])
def test_the_announced_and_the_real_border_must_agree(metres):
    run = driven(announcing(metres), "Into E2")
    assert found(run) == [("BV/border", "LTA in")]
    assert "LTO in lies 1480 m ahead" in said(run, "BV/border")


def test_a_branch_needs_its_ltd():
    data = exempelby()
    data["routes"][2]["legs"][1]["to"] = "44+000"
    run = driven(data, "To the branch")
    assert (run.level, found(run)) == ("NTC", [])
    data["etcs_groups"].remove(group_of(data, "LTD"))
    assert ("BV/border", "LTA in") in found(driven(data, "To the branch"))


def test_closing_the_session_inside_e2_is_an_error():
    closing = "P42 Q_DIR=2 Q_RBC=0 NID_C=999 NID_RBC=1 NID_RADIO=004600000001 Q_SLEEPSESSION=0"
    assert found(driven(by_hand("Pos 31", closing), "Into E2")) == [("BV/session", "Pos 31")]


def test_the_km_display_follows_the_konnektioner():
    run = driven(exempelby(), "Into E2")
    shown = [(each.km, str(each.message)) for each in events(run, "kilometre")]
    assert shown[1] == ("49+000", "The display shows km 49+000.")
    assert found(run, "error", "warning") == []
    wrong = "P79 Q_DIR=1 Q_SCALE=1 Q_NEWCOUNTRY=0 NID_BG=110 D_POSOFF=0 Q_MPOSITION=1 "
    run = driven(by_hand("Pos 31", wrong + "M_POSITION=31100 N_ITER=0"), "Into E2")
    assert ("BV/kilometre", "Pos 31") in found(run, "warning")


@pytest.mark.parametrize(
    ("start", "ignored"), [("59+100", ["New 2", "New 4"]), ("59+300", ["New 4"])]
)
def test_covered_groups_are_ignored_once_the_cover_is_laid(start, ignored):
    run = driven(with_route(exempelby(), start, "61+500", "New"), level="L2")
    assert [e.group for e in events(run, "cover") if "ignores" in str(e.message)] == ignored


def test_a_temporary_restriction_is_kept():
    run = driven(with_route(exempelby(), "59+500", "62+500"), level="L2")
    assert [speed_at(run, at) for at in (600, 2100, 2400)] == [160, 100, 160]


def test_the_standard_scope_runs_each_route_degraded_too():
    plan = plan_of(exempelby())
    runs = [run for run in simulate(plan, standard_cases(plan)).runs if run.case.route == "Into E2"]
    assert [(run.case.mode, run.case.radio, run.case.dead, *ending(run)) for run in runs] == [
        ("FS", True, {}, *DONE),
        ("SR", True, {}, "tripped", "Pos Exb 101"),
        ("SH", True, {}, *DONE),
        ("FS", False, {}, "tripped", "LTO in"),
        ("FS", True, {"LTO in": ("0",)}, *DONE),
    ]
    assert [found(run) for run in runs] == [[]] * 5


def test_without_radio_a_train_leaves_a_short_psa_in_level_1_by_its_gradients():
    run = driven(exempelby(), YARD, level="L0", radio=False)
    assert (levels(run)[:2], ending(run), found(run)) == (["L0", "L1"], ("braked", "Pos 50"), [])
    assert "1, 0, -3 ‰" in str(events(run, "gradient")[0].message)


def test_no_balise_is_read_in_an_announced_metal_mass():
    mass = "P67 Q_DIR=1 Q_SCALE=1 D_TRACKCOND=3900 L_TRACKCOND=200 N_ITER=0"
    data = at_the_board()
    group_of(data, "Pos 101")["packets"] = [mass]
    run = driven(data, level="L2")
    assert [each.group for each in events(run, "metal_mass")] == ["Pos 101", "BBG"]
    assert events(run, "handover") == []


def test_packet_135_is_noted_in_shunting():
    run = driven(with_route(exempelby(), "49+500", "49+100"), mode="SH", level="L2")
    assert [each.group for each in events(run, "shunting")] == ["SH limit"]


def test_a_cover_can_be_on_board_from_the_start_or_out_of_use():
    data = with_route(exempelby(), "59+300", "61+500", "New")
    for state, ignored in (("laid", ["New 2", "New 4"]), ("lifted", [])):
        run = driven(data, level="L2", covers={"New siding": state})
        assert [e.group for e in events(run, "cover") if "ignores" in str(e.message)] == ignored


def test_a_lambda_train_keeps_to_the_curves_and_the_run_holds_them():
    """From 160 km/h to 130 km/h at 49+000 by radio, and to a restriction of 100 km/h."""
    data = with_route(exempelby(), "45+000", "62+500")
    brakes = {"brake_percentage": 100, "brake_position": "passenger-p"}
    plain = driven(data | {"trains": [TRAIN]}, level="L2")
    run = driven(data | {"trains": [TRAIN | brakes]}, level="L2")
    assert [(each.group, each.limit) for each in plain.trace.curves] == [("Pos 60", None)]
    curves = {(each.group, each.limit): each.points for each in run.trace.curves}
    assert set(curves) == {(g, limit) for g in ("RBC", "Pos 60") for limit in ("I", "P", "EBI")}
    assert curves["RBC", "I"][0][0] < curves["RBC", "P"][0][0] < curves["RBC", "EBI"][0][0]
    at, permitted = curves["Pos 60", "P"][18]
    assert 100 < permitted < speed_at(plain, at)
    assert speed_at(run, at) == pytest.approx(permitted, abs=0.5)
