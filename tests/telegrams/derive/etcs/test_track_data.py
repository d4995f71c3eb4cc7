"""Kilometres, metal masses and covers (TDOK 2013:0630, 7.7, 7.8 and 9)."""

import pytest

from telegrams.findings import Severity
from tests.plans import changed
from tests.telegrams.derive.etcs.scenes import (
    coding,
    group,
    leg,
    numbers,
    one,
    refused,
    remarks,
    role,
    scene,
    sent,
)


def counted(km, direction, until, *more, irregular=None, **keys):
    keys |= {"lines": [{"name": "Main", "irregular_km": irregular or {}}]}
    given = role("Km", direction, **({"until": until} if until else {}))
    return scene(group("G", km, given), *more, **keys)


def references(data, direction="rising"):
    packet = one(data, "G", direction, 79)
    names = ("NID_BG", "D_POSOFF", "Q_MPOSITION", "M_POSITION")
    return list(zip(*map(packet.values, names), strict=True))


def test_a_reference_comes_every_5_km_from_the_last_linked_group():
    others = group("A", "14+000", direction="falling"), group("B", "14+500", linked=False)
    assert references(counted("10+200", "rising", "21+000", *others)) == [
        (1, 0, 1, 10200),
        (2, 1200, 0, 15200),
        (2, 6200, 0, 20200),
    ]
    assert numbers(counted("10+200", "rising", "21+000"), "G", "falling") == []


def test_konnektioner_count_once_they_add_up_to_25_m():
    def found(second):
        return references(counted("10+000", "rising", "14+000", irregular={10: 985, 12: second}))

    assert found(990.001) == [(1, 0, 1, 10000)]
    assert found(990) == [(1, 0, 1, 10000), (1, 2975, 1, 13000)]
    assert found(1039) == [(1, 0, 1, 10000)]
    assert found(1040) == [(1, 0, 1, 10000), (1, 3025, 1, 13000)]


def test_towards_falling_km_a_konnektion_gives_the_end_of_the_odd_kilometre():
    data = counted("13+400", "falling", "7+000", irregular={12: 900})
    assert references(data, "falling") == [(1, 0, 1, 13400), (1, 400, 1, 12900), (1, 5400, 1, 7900)]
    at_post = counted("13+000", "falling", "11+000", irregular={12: 900})
    assert references(at_post, "falling") == [(1, 0, 1, 13000), (1, 1, 1, 12899)]


def test_the_stretch_ends_at_the_next_km_group_or_with_the_track_data():
    far = group("Far", "22+000", role("Km", "falling"))
    assert len(references(counted("10+000", "rising", None, far))) == 3
    following = group("Next", "16+000", role("Km", "rising"))
    assert len(references(counted("10+000", "rising", None, far, following))) == 2
    assert len(references(counted("10+000", "falling", None), "falling")) == 2


def test_kilometres_that_cannot_be_sent_are_refused():
    for until in ("9+000", "11+1000", "500+000"):
        assert refused(counted("10+000", "rising", until), "G") == [("0630/7.8", "roles.0.until")]
    assert refused(counted("1048+575", "rising", None, version="1.1"), "G")
    assert references(counted("1048+575", "rising", None)) == [(1, 0, 1, 1048575)]


def bridged(*stretches, groups=("4+000", "4+800", "5+100", "7+000")):
    masses = [{"name": f"M{n}"} | leg("E", *ends) for n, ends in enumerate(stretches)]
    return scene(*(group(km, km) for km in groups), metal_masses=masses)


def test_the_last_group_before_metal_masses_announces_them():
    data = bridged(("5+000.5", "5+200.5"), ("6+100", "6+000"), ("6+050", "6+150"))
    assert sent(data, "4+800", "rising") == [
        "P67 Q_SCALE=1 D_TRACKCOND=201 L_TRACKCOND=199 N_ITER=1 D_TRACKCOND=999 L_TRACKCOND=150"
    ]
    assert sent(data, "7+000", "falling") == [
        "P67 Q_SCALE=1 D_TRACKCOND=850 L_TRACKCOND=150 N_ITER=1 D_TRACKCOND=950 L_TRACKCOND=199"
    ]
    for name, direction in [("4+000", "rising"), ("4+800", "falling"), ("5+100", "rising")]:
        assert sent(data, name, direction) == []


def test_a_mass_that_cannot_be_announced_is_reported():
    one_sided = bridged(("5+000", "5+200"), groups=["4+000"])
    assert remarks(one_sided, Severity.WARNING) == [("0630/7.7", "M0", "track")]
    assert refused(bridged(("5+000.2", "5+000.8")), "4+800") == [("0630/7.7", "km")]


def cover(name="C", start="3+000", end="6+000", **keys):
    period = {"first_day": "2027-01-01", "last_day": "2027-02-01"}
    return {"name": name, "code": 5, "legs": [leg("E", start, end)]} | period | keys


def covered(*covers, version="2.1", **keys):
    groups = [group(f"G{km}", f"{km}+000") for km in range(1, 9)]
    groups[3] |= {"roles": [role("Pos")]} | keys
    return scene(*groups, version=version, covers=covers)


LAY = "P6 Q_VBCO=1 NID_VBCMK=5 NID_C=999 T_VBC=1"
LIFT = "P6 Q_VBCO=0 NID_VBCMK=5 NID_C=999"


def test_a_cover_is_laid_on_the_way_in_and_lifted_on_the_way_out():
    data = covered(cover(renew_at=["G5"]))
    both = {km: [sent(data, f"G{km}", way) for way in ("rising", "falling")] for km in range(1, 9)}
    assert both[1] == both[8] == [[], []]
    assert (both[2], both[5], both[7]) == ([[LAY], [LIFT]], [[LAY], [LAY]], [[LIFT], [LAY]])
    assert both[3] == both[6] == [["P0 NID_VBCMK=5"]] * 2


@pytest.mark.parametrize(("version", "number"), [("1.1", 200), ("2.0", 0)])
def test_the_marker_is_first_in_every_telegram(version, number):
    limit = {"roles": [role("SH_limit", "rising", input=1)], "coder": "K", "channel": 1}
    emissions = coding(covered(cover(), version=version, balises=4, **limit), "G4").emissions
    assert len(emissions) == 10
    assert {each.telegram.packets[0].number for each in emissions} == {number}


def test_a_covered_group_gives_no_order_for_the_cover_beside_it():
    data = covered(cover(end="4+000"), cover("D", "5+000", "6+000", code=6))
    assert numbers(data, "G5", "falling") == [0]
    assert sent(data, "G7", "falling") == [LAY, LAY.replace("=5", "=6")]


def test_a_route_from_another_track_is_a_way_in():
    data = covered(cover())
    data["etcs_groups"].append(group("Side", "4+200", track="N", nid_bg=20))
    data["routes"] = [
        {"name": "R", "legs": [leg("N", "4+000", "4+500"), leg("E", "4+500", "5+500")]}
    ]
    assert (sent(data, "Side", "rising"), sent(data, "Side", "falling")) == ([LAY], [LIFT])


def test_a_cover_that_cannot_be_sent_is_refused():
    marker = [("0630/9.1", "km")]
    assert refused(covered(cover(), version="1.0"), "G4") == marker
    assert refused(covered(cover(code=64)), "G4") == marker
    assert refused(covered(cover(), cover("D", code=6)), "G4") == marker
    assert refused(covered(cover(days=0)), "G2") == [("0630/9.2", "km")]
    assert remarks(covered(cover(start="0+000", end="9+000"))) == [("0630/9.2", "C", "legs")]
    assert remarks(covered(cover(renew_at=["G1"]))) == [("0630/9.2", "C", "renew_at.0")]


def test_a_marker_entered_by_hand_cannot_follow_derived_packets():
    data = covered(packets=["P0 NID_VBCMK=1"])
    assert refused(data, "G4") == [("026/8.4.2.3", "packets.0")]
    assert sent(changed(data, "etcs_groups.3.roles", []), "G4", "rising") == ["P0 NID_VBCMK=1"]


def test_a_group_whose_second_balise_lies_on_a_metal_mass_does_not_announce_it():
    data = bridged(("5+000", "5+200"), groups=["4+000", "4+998"])
    assert sent(data, "4+998", "rising") == []
    assert sent(data, "4+000", "rising") == [
        "P67 Q_SCALE=1 D_TRACKCOND=1000 L_TRACKCOND=200 N_ITER=0"
    ]
