"""Ties that chance seldom tries. Each plan is judged rightly with the tie, and wrongly without."""

import pytest

from telegrams.derive.design import derive
from telegrams.neighbourhood.ties import By, ties
from tests import neighbourhoods
from tests.neighbourhoods import require_same_nearby
from tests.plans import hillared, plan_of

ANNOUNCE = "P41 Q_DIR=1 Q_SCALE=1 D_LEVELTR=1200 M_LEVELTR=3 L_ACKLEVELTR=400 N_ITER=0"
LAY = "P6 Q_DIR=1 Q_VBCO=1 NID_VBCMK=1 NID_C=999 T_VBC=1"
LIFT = "P6 Q_DIR=1 Q_VBCO=0 NID_VBCMK=1 NID_C=999"


def at(track, km, direction="rising", **more):
    return {"track": track, "km": f"{km}+000", "direction": direction} | more


def euro(track, km, role=None, **more):
    roles = [{"role": role, "inbound": "rising"} | more.pop("keys", {})] if role else []
    return at(track, km, nid_bg=km, roles=roles) | more


def atc(kind, name, km):
    balises = hillared()["atc_groups"][3]["balises"]
    return at("E", km, type=kind, place="Hil", name=name, balises=balises)


def cover(track):
    legs = [{"track": track, "from": "11+000", "to": "12+000"}]
    days = {"first_day": "2027-01-01", "last_day": "2027-02-01"}
    return {"name": track, "code": 1, "legs": legs} | days


SCENES = {
    By.BORDER: {
        "etcs_groups": [
            euro("E", 11, "RE"),
            euro("E", 12, "LTO_e2/3"),
            euro("F", 13, "aTAF", keys={"border": "12"}),
        ]
    },
    By.ROLE: {"etcs_groups": [euro("E", 12, "LTO_e2/3"), euro("F", 13, "RE")]},
    By.BORDER_BY_HAND: {
        "etcs_groups": [euro("E", 12, "LTO_e2/3"), euro("F", 13, packets=[ANNOUNCE])]
    },
    By.NID_BG: {"etcs_groups": [euro("E", 11, name="One"), euro("F", 11, name="Other")]},
    By.COVER: {"covers": [cover("E"), cover("F")]},
    By.COVER_BY_HAND: {
        "etcs_groups": [euro("E", 11, packets=[LAY]), euro("F", 12, packets=[LIFT])]
    },
    By.DISTANT: {"atc_groups": [atc("FS", "21", 11), atc("LB", "5LB", 12)]},
    By.SIGNAL: {
        "atc_groups": [atc("HS", "21", 11)],
        "signal_points": [at("F", 12, place="Hil", name="21")],
    },
    By.LIMIT: {
        "etcs": hillared()["etcs"] | {"version": "1.1"},
        "etcs_groups": [euro("E", 12, "LTO_e2/3")],
        "signal_points": [
            at("E", 11, "falling", place="Hil", name="1"),
            at("E", 13, place="Hil", name="2"),
        ],
        "shunting_areas": [{"name": "Yard", "limits": ["Hil 1", "Hil 2"]}],
    },
}


@pytest.mark.parametrize("by", SCENES)
def test_a_tie_brings_what_lies_far_away(by, monkeypatch):
    data = {key: hillared()[key] for key in ("format", "name", "etcs", "lines", "rbcs")}
    data["tracks"] = [hillared()["tracks"][0] | {"name": name} for name in "EF"]
    design = derive(plan_of(data | SCENES[by]))
    require_same_nearby(design)

    def without(item):
        return {key: at for key, at in ties(item).items() if key.partition("\t")[0] != by}

    monkeypatch.setattr(neighbourhoods, "ties", without)
    with pytest.raises(AssertionError, match="outside its neighbourhood"):
        require_same_nearby(design)
