"""The frame, under a small proposer: a group with a coder 5 m before each signal."""

import pytest

from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.file import read_plan, write_plan
from telegrams.plan.km import Km
from telegrams.plan.proposed import Placing
from telegrams.plan.serials import numbered
from telegrams.proposal.accepting import accept
from telegrams.proposal.changes import Proposal
from telegrams.proposal.reconciling import reconcile
from telegrams.proposal.settings import SETTINGS
from telegrams.proposal.wishes import Purpose, Wish, WishedPlace, earlier_ones
from tests.plans import changed, plan_of

WHY, BEFORE = msg("A signal."), msg("Before the signal.")
KEYS = ("track", "km", "direction", "coder", "balises", "balises.A.cable")


def proposal(plan):
    signals = {Purpose("signal", each.label): each for each in plan.signal_points}
    places = {key: WishedPlace(s.track, s.direction, s.km) for key, s in signals.items()}
    groups = earlier_ones(plan.atc_groups, "atc", places)
    coders = earlier_ones(plan.coders, "atc", dict.fromkeys(places))
    wishes = []
    for purpose, signal in signals.items():
        coder = Coder(name=signal.name, type="DS")
        group = AtcGroup(
            type="HS",
            place=signal.place,
            name=signal.name,
            track="1",
            km=Km(signal.km.km, signal.km.mm - 5000),
            direction="rising",
            coder=coder.name,
            balises=[
                {"name": "A", "channel": 1, "cable": {"length": 10}},
                {"name": "B", "telegram": f"9,{signal.km.mm // 100_000},1"},
            ],
        )
        wishes.append(Wish(coder, purpose, WHY, (), earlier=coders.get(purpose)))
        wishes.append(Wish(group, purpose, WHY, KEYS, {"km": BEFORE}, groups.get(purpose)))
    return Proposal("atc", tuple(reconcile(plan, "atc", wishes)))


def layout():
    signal = {"place": "Ex", "track": "1", "direction": "rising"}
    return {
        "format": "balisverk-plan/1",
        "name": "Test",
        "signal_points": [signal | {"name": str(n), "km": f"{n}+100"} for n in (1, 5)],
    }


def accepted(data, ids=None):
    plan = plan_of(data)
    return read_plan(write_plan(accept(plan, proposal(plan), ids))).data()


def test_proposing_again_changes_nothing():
    done = accepted(layout())
    assert [(g["km"], g["serial"]) for g in done["atc_groups"]] == [("1+095", 1), ("5+095", 2)]
    assert proposal(plan_of(done)).changes == ()


def test_a_group_follows_its_signal_and_says_why():
    done = accepted(layout())
    other = done["atc_groups"][1]
    moved = changed(done, "signal_points.0.km", "1+180")
    [change] = proposal(plan_of(moved)).changes
    assert [(v.field, v.before, v.after, v.reason) for v in change.values] == [
        ("km", "1+095", "1+175", BEFORE)
    ]
    assert accepted(moved)["atc_groups"][1] == other


def test_a_typed_value_is_offered_and_the_rest_follows():
    done = changed(accepted(layout()), "atc_groups.0.balises.0.cable.length", 37)
    moved = changed(done, "signal_points.0.km", "1+300")
    first = accepted(moved)["atc_groups"][0]
    assert first["km"] == "1+295"
    assert first["balises"] == [
        {"name": "A", "channel": 1, "cable": {"length": 37}},
        {"name": "B", "telegram": "9,3,1"},
    ]
    [offer] = proposal(plan_of(moved)).offered
    assert [(v.before, v.after) for v in offer.values] == [(37, 10)]
    assert proposal(plan_of(accepted(moved, [offer.id]))).changes == ()


def test_a_part_brings_what_it_needs():
    [group] = [c for c in proposal(plan_of(layout())).changes if c.label == "HS Ex 5"]
    done = accepted(layout(), [group.id])
    assert [each["name"] for each in (*done["coders"], *done["atc_groups"])] == ["5", "5"]


def test_what_is_no_longer_called_for_goes_and_its_number_is_not_reused():
    done = accepted(changed(accepted(layout()), "signal_points.1", None))
    assert len(done["coders"]) == len(done["atc_groups"]) == 1
    done["signal_points"].append(layout()["signal_points"][1])
    assert accepted(done)["atc_groups"][1]["serial"] == 3


@pytest.mark.parametrize(("key", "value"), [("km", "5+090"), ("analysis", "PM 12")])
def test_the_removal_of_an_edited_group_and_its_coder_is_only_offered(key, value):
    done = changed(accepted(layout()), f"atc_groups.1.{key}", value)
    found = proposal(plan_of(changed(done, "signal_points.1", None)))
    assert [(c.action, c.offered) for c in found.changes] == [("remove", True)] * 2


def test_typed_groups_keep_the_numbers_that_build_gives_them():
    typed = {"type": "HT", "place": "Ex", "name": "9", "track": "1", "km": "9+000"}
    typed["direction"] = "rising"
    done = accepted(layout() | {"atc_groups": [typed]})
    assert done["atc_groups"][0] == typed
    fewer = plan_of(accepted(changed(done, "signal_points.0", None)))
    assert [(g.name, g.serial) for g in numbered(fewer).atc_groups] == [("9", 1), ("5", 3)]


def test_a_proposal_for_another_plan_is_refused():
    moved = changed(accepted(layout()), "signal_points.0.km", "1+180")
    found = proposal(plan_of(moved))
    with pytest.raises(Refusal, match="HS Ex 1 has changed"):
        accept(plan_of(changed(moved, "atc_groups.0.km", "1+000")), found)
    with pytest.raises(Refusal, match="no change abc"):
        accept(plan_of(moved), found, ["abc"])


def test_every_setting_has_its_origin():
    assert list(SETTINGS) == list(Placing.model_fields)
