"""The proof grows with the railway, though each station multiplies the ways by four."""

import random

from telegrams.derive.design import derive
from telegrams.network.graph import Heading
from telegrams.proof.answers import Proof
from telegrams.proof.etcs import claims
from telegrams.proof.etcs.paths import EtcsModel
from telegrams.proof.etcs.proving import prove_etcs
from telegrams.proof.exploring import explore
from telegrams.proof.starts import Start
from tests.layouts import layout, points, track
from tests.plans import plan_of
from tests.telegrams.proof.etcs.lines import ertms_line, km

PROFILES = {"speeds": [["0+000", 160]], "gradients": [["0+000", 0]]}


def stations(count, detour=0):
    """Each has three loops of slightly different length, and restrictions reach past three."""
    draw, base = random.Random(1), ertms_line()
    tracks, switches, groups = [track("E", "0+000", km(count * 2000 + 9000), **PROFILES)], [], []

    def add(on, at, *roles, **keys):
        place = {"nid_bg": len(groups) + 1, "track": on, "km": km(at), "direction": "rising"}
        groups.append(place | {"roles": [{"role": "Pos"}, *roles]} | keys)

    add("E", 100, {"role": "Km", "inbound": "rising", "until": "3+000"})
    for number in range(count):
        for loop in range(3):
            name = f"{number}.{loop}"
            start, end = number * 2000 + 1000 + loop * 50, number * 2000 + 2000 - loop * 50
            length = round(end - start + draw.random() * 0.4 + detour * (name == "4.1"), 3)
            tracks.append(track(name, km(start), km(end), length=length, **PROFILES))
            switches.append(points(f"{name}a", "E", km(start), "rising", name, "from"))
            switches.append(points(f"{name}b", "E", km(end), "falling", name, "to"))
            add(name, start + 400)
        packet = f"P65 Q_DIR=1 Q_SCALE=1 NID_TSR={number} D_TSR=5200 L_TSR=300 Q_FRONT=0 V_TSR=20"
        add("E", number * 2000 + 2500, packets=[packet])
    lists = {"points": switches, "etcs_groups": groups, "etcs": base["etcs"], "rbcs": base["rbcs"]}
    return derive(plan_of(layout(*tracks, **lists)))


def states(design):
    proof, edge = Proof("ERTMS", claims.ALL), design.network.edges["E"][0]
    start = Start("end", Heading(edge, edge.low, "rising"))
    visited = explore(design.network, EtcsModel(design, proof), proof, [start])
    assert (proof.total.refuted, proof.total.not_judged) == (0, 0)
    return visited


def test_twice_the_stations_give_about_twice_the_states():
    assert states(stations(24)) < 2.7 * states(stations(12))


def test_one_long_loop_among_many_is_not_lost():
    found = {each.claim for each in prove_etcs(stations(8, detour=40)).refutations()}
    assert found == {claims.RESTRICTION, claims.KILOMETRE}
