"""Switchable groups (TDOK 2013:0630, 7.9, 7.11 and 8.1.2.2)."""

from itertools import product

import pytest

from telegrams.derive.coding import Occasion
from tests.plans import changed
from tests.telegrams.derive.etcs.scenes import (
    E2,
    OPEN,
    OTHER_WAY,
    STAY_ATC,
    coding,
    group,
    leg,
    numbers,
    one,
    refused,
    role,
    scene,
    sent,
)

WIRED = {"coder": "K", "channel": 2}
FAULTS = ["default", "error1", "error2", "error3", "error4"]
CTAF = role("cTAF", "rising", border="In", input=3)
STOP = (
    "P12 Q_SCALE=1 V_MAIN=0 V_EMA=0 T_EMA=1023 N_ITER=0 L_ENDSECTION=0 Q_SECTIONTIMER=0 "
    "Q_ENDTIMER=0 Q_DANGERPOINT=0 Q_OVERLAP=0"
)


def ctaf(*more, **keys):
    entry = group("In", "6+000", role("LTO_e2/3", "rising"))
    return scene(group("G", "5+000", CTAF, *more, **WIRED | keys), entry, group("Last", "5+900"))


@pytest.mark.parametrize("nominal", OTHER_WAY)
def test_a_ctaf_sends_90_only_while_the_track_is_free(nominal):
    data = ctaf(direction=nominal)
    assert (sent(data, "G", "rising"), sent(data, "G", "falling")) == ([OPEN], [STAY_ATC])
    assert sent(data, "G", "rising", "Track ahead free") == ["P90 Q_NEWCOUNTRY=0 NID_BG=2"]
    assert sent(data, "G", "falling", "Track ahead free") == []
    assert sent(data, "G", "rising", "Track ahead not free") == []
    assert all(sent(data, "G", way, state) == ["P254"] for state in FAULTS for way in OTHER_WAY)


def test_the_last_balise_has_every_state_of_its_coder():
    found = coding(ctaf(), "G")
    assert [
        (e.balise, e.state, e.inputs, e.telegram.header.m_dup, e.telegram.header.m_mcount)
        for e in found.emissions
    ] == [
        ("0", "fixed", None, 0, 255),
        *[("1", state, None, 0, 0) for state in FAULTS],
        ("1", "Track ahead not free", "..0.........", 0, 1),
        ("1", "Track ahead free", "..1.........", 0, 2),
    ]
    assert (found.channels, found.t1, found.position_id) == ({"0": 0, "1": 2}, 900, 1)
    assert coding(ctaf(position_id=77), "G").position_id == 77


def test_an_interlocking_has_no_inputs_or_error_telegrams():
    found = coding(changed(ctaf(coder="IL"), "etcs_groups.0.roles.0.input", None), "G")
    assert [(e.state, e.inputs) for e in found.of("1")] == [
        ("default", None),
        ("Track ahead not free", None),
        ("Track ahead free", None),
    ]
    assert (found.channels, found.t1, found.position_id) == ({"0": 0, "1": None}, None, None)


@pytest.mark.parametrize(("count", "m_dup"), [(1, []), (3, [1, 2]), (4, [1, 2, 0])])
def test_only_fixed_balises_duplicate_each_other(count, m_dup):
    emissions = coding(ctaf(balises=count, packets=["P145 Q_DIR=0"]), "G").emissions
    assert [e.telegram.header.m_dup for e in emissions if e.state == "fixed"] == m_dup
    assert {e.telegram.header.m_dup for e in emissions if e.state != "fixed"} == {0}
    first = [[p.number for p in e.telegram.packets] for e in emissions if e.balise == "0"]
    assert all(found[:2] == [42, 46] and found[-1] == 145 for found in first)


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("etcs_groups.0.coder", None, ("0630/6", "coder")),
        ("etcs_groups.0.coder", "Unknown", ("0630/6", "coder")),
        ("coders.0.type", "JGN30104", ("0630/6", "coder")),
        ("etcs_groups.0.channel", None, ("0630/6", "channel")),
        ("etcs_groups.0.channel", 0, ("0630/6", "channel")),
        ("etcs_groups.0.position_id", 16384, ("0630/6", "position_id")),
        ("etcs_groups.0.roles.0.input", 13, ("0630/6", "roles.0.input")),
        ("etcs_groups.0.roles.0.input", None, ("0630/7.9", "roles.0.input")),
        ("etcs_groups.0.roles", [role("Pos")], ("0630/6", "coder")),
    ],
)
def test_bad_wiring_is_refused(path, value, fault):
    assert fault in refused(changed(ctaf(), path, value), "G")


@pytest.mark.parametrize("other", [role("aTAF", "rising", border="In"), CTAF | {"input": 4}])
def test_a_switched_packet_comes_from_one_place_only(other):
    assert [rule for rule, _ in refused(ctaf(other), "G")] == ["026/8.4.1.4:roles"]


@pytest.mark.parametrize(("inbound", "nominal"), list(product(OTHER_WAY, repeat=2)))
def test_a_shunting_limit_stops_shunting_out_of_the_station(inbound, nominal):
    data = scene(
        group("G", "5+000", role("SH_limit", inbound, input=1), direction=nominal, **WIRED)
    )
    out = OTHER_WAY[inbound]
    assert sent(data, "G", out) == ["P135"]
    assert sent(data, "G", out, "Shunting stops") == ["P132 Q_ASPECT=0"]
    assert sent(data, "G", out, "Shunting may pass") == ["P132 Q_ASPECT=1"]
    assert sent(data, "G", out, "default") == ["P132 Q_ASPECT=0", "P254"]
    assert sent(data, "G", inbound) == sent(data, "G", inbound, "Shunting stops") == []


def psa(inbound="rising", nominal="rising", version="2.1", *more):
    """A route of 1000 m that begins 50 m beyond the group. `at` is metres from the group."""

    def at(metres):
        km, rest = divmod(5000 + (metres if inbound == "rising" else -metres), 1000)
        return f"{km:.0f}+{rest}"

    def steps(first, metres, second):
        low, high = (first, second) if inbound == "rising" else (second, first)
        return [["0+000", low], [at(metres), high]]

    uphill = 1 if inbound == "rising" else -1
    short = role("PSA_LTO", inbound, short=True, route="R", timer_seconds=90, input=1)
    protection = {"approach": "FS 40", "danger_point": 60.9, "release_speed": 24}
    end = {"place": "Exe", "name": "1", "track": "E", "km": at(1050), "direction": inbound}
    data = scene(
        group("G", at(0), short, *more, direction=nominal, **WIRED),
        group("One", at(400), direction=inbound),
        group("Unlinked", at(500), linked=False),
        group("Two", at(900), direction=OTHER_WAY[inbound]),
        group("Beyond", at(1060)),
        version=version,
        routes=[{"name": "R", "legs": [leg("E", at(50), at(1050))]}],
        signal_points=[end | {"protection": protection}],
    )
    changed(data, "tracks.0.speeds", steps(44, 200.5, 80))
    return changed(data, "tracks.0.gradients", steps(2.9 * uphill, 600.5, -4.1 * uphill))


@pytest.mark.parametrize("version", ["1.0", "3.0"])
@pytest.mark.parametrize(("inbound", "nominal"), list(product(OTHER_WAY, repeat=2)))
def test_a_short_psa_lto_gives_stop_or_its_route(inbound, nominal, version):
    data = psa(inbound, nominal, version)
    assert sent(data, "G", inbound) == [OPEN, f"P46 M_LEVELTR=2 N_ITER=1 {E2}"]
    assert one(data, "G", OTHER_WAY[inbound], 41).values("M_LEVELTR") == [0]
    assert sent(data, "G", inbound, "Stop") == [STOP]
    assert all(sent(data, "G", inbound, state) == [STOP, "P254"] for state in FAULTS)
    link = "Q_NEWCOUNTRY=0 NID_BG={} Q_LINKORIENTATION={} Q_LINKREACTION=1 Q_LOCACC=12"
    assert sent(data, "G", inbound, "Proceed") == [
        f"P5 Q_SCALE=1 D_LINK=400 {link.format(2, 1)} N_ITER=1 D_LINK=500 {link.format(4, 0)}",
        "P12 Q_SCALE=1 V_MAIN=16 V_EMA=0 T_EMA=1023 N_ITER=0 L_ENDSECTION=1050 Q_SECTIONTIMER=0 "
        "Q_ENDTIMER=1 T_ENDTIMER=90 D_ENDTIMERSTARTLOC=1000 Q_DANGERPOINT=1 D_DP=60 V_RELEASEDP=4 "
        "Q_OVERLAP=0",
        "P21 Q_SCALE=1 D_GRADIENT=0 Q_GDIR=1 G_A=2 N_ITER=2 D_GRADIENT=600 Q_GDIR=0 G_A=5 "
        "D_GRADIENT=511 Q_GDIR=0 G_A=255",
        "P27 Q_SCALE=1 D_STATIC=0 V_STATIC=8 Q_FRONT=0 N_ITER=0 N_ITER=2 D_STATIC=201 V_STATIC=16 "
        "Q_FRONT=0 N_ITER=0 D_STATIC=910 V_STATIC=127 Q_FRONT=0 N_ITER=0",
    ]
    assert sent(data, "G", OTHER_WAY[inbound], "Proceed") == []


def test_a_bare_route_has_no_danger_point_and_no_links():
    data = psa() | {"signal_points": []}
    changed(data, "routes.0.legs.0.to", "5+300.9")
    assert numbers(data, "G", "rising", "Proceed") == [12, 21, 27]
    authority = one(data, "G", "rising", 12, "Proceed")
    assert (authority.value("L_ENDSECTION"), authority.value("Q_DANGERPOINT")) == (300, 0)


@pytest.mark.parametrize(("start", "beyond"), [("4+900", 28), ("5+010", 28), ("5+050", 50)])
def test_the_timer_starts_with_the_route_but_ahead_of_the_trains_front(start, beyond):
    """The front may be 12.5 m from the antenna, and 12 m out, at a last balise 3 m on."""
    packet = one(changed(psa(), "routes.0.legs.0.from", start), "G", "rising", 12, "Proceed")
    assert packet.value("L_ENDSECTION") - packet.value("D_ENDTIMERSTARTLOC") == beyond


def test_a_route_that_ends_under_the_train_is_refused():
    short = changed(psa(), "routes.0.legs", [leg("E", "5+000", "5+020")])
    assert refused(short, "G") == [("0630/8.1.2.2:timer", "roles.0.route")]


@pytest.mark.parametrize(
    ("path", "value", "key"),
    [
        ("etcs_groups.0.roles.0.timer_seconds", 1023, "timer_seconds"),
        ("etcs_groups.0.roles.0.timer_seconds", 0, "timer_seconds"),
        ("etcs_groups.0.roles.0.route", "Unknown", "route"),
        ("routes.0.legs", [], "route"),
        ("routes.0.legs", [leg("E", "6+000", "5+050")], "route"),
        ("routes.0.legs", [leg("E", "4+000", "5+000")], "route"),
        ("routes.0.legs", [leg("N", "5+050", "6+000")], "route"),
        ("tracks.0.gradients", [], "route"),
        ("tracks.0.gradients", [["0+000", -254.5]], "route"),
        ("tracks.0.speeds", [["0+000", 635]], "route"),
        ("tracks.0.speeds", [["0+000", 4]], "route"),
        ("signal_points.0.protection.release_speed", 630, "route"),
    ],
)
def test_an_authority_is_never_guessed(path, value, key):
    assert refused(changed(psa(), path, value), "G") == [("0630/8.1.2.2", f"roles.0.{key}")]


def permissions(telegram):
    def permits(packet):
        shunting = packet.number == 132 and packet.value("Q_ASPECT")
        return packet.number == 90 or shunting or (packet.number == 12 and packet.value("V_MAIN"))

    permitting = filter(permits, telegram.packets)
    return {(p.number, way) for p in permitting for way in (0, 1) if p.q_dir in (way, 2)}


@pytest.mark.parametrize(("first", "second", "rows"), [(2, 4, 8), (4, 4, 4)])
def test_losing_an_input_never_permits_more(first, second, rows):
    limits = role("SH_limit", "rising", input=first), role("SH_limit", "falling", input=second)
    for data in (ctaf(*limits), psa("rising", "rising", "2.1", *limits)):
        found = coding(data, "G")
        states = {e.inputs: permissions(e.telegram) for e in found.of("1", Occasion.ROW)}
        assert len(states) == len({e.state for e in found.of("1", Occasion.ROW)}) == rows
        assert max(map(len, states.values())) == 3
        for inputs, permitted in states.items():
            for at in (at for at, state in enumerate(inputs) if state == "1"):
                assert states[f"{inputs[:at]}0{inputs[at + 1 :]}"] < permitted
        for emission in found.of("1", Occasion.DEFAULT, Occasion.ERROR):
            assert permissions(emission.telegram) == set()
            assert [p.q_dir for p in emission.telegram.packets if p.number == 132] == [2]
