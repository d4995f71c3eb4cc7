"""Where trains leave E2/E3, ATC holds from the LTO_stm/e1, which lies inside the border."""

import pytest

from telegrams.atc.reading import read
from telegrams.messages import Refusal
from telegrams.proposal.proposing import propose
from tests.atc_proposals import proposed
from tests.etcs_proposals import equipped, proposal_of, said
from tests.layouts import motesby


def bordered(km, inbound):
    plan = equipped(proposed(motesby()), ("1", km, inbound))
    assert (said(plan), propose(plan, "atc").changes) == ([], ())
    return plan


def boards(plan):
    groups = (each for each in plan.atc_groups if each.kind == "HT")
    return {(g.track, str(g.km), g.direction): read(g.sent()).board.speed.kmh for g in groups}


@pytest.mark.parametrize(
    ("km", "inbound", "signal"), [("20+000", "falling", "101"), ("20+560", "rising", "134")]
)
def test_a_main_signal_at_the_border_keeps_its_group(km, inbound, signal):
    assert f"HS Möb {signal}" in [each.label for each in bordered(km, inbound).atc_groups]


def test_a_reduction_between_the_two_ltos_keeps_its_board():
    assert boards(bordered("24+620", "falling"))["1", "24+600", "rising"] == 80


def test_a_board_that_lies_within_the_slow_stretch_raises_no_speed_the_other_way():
    board = next(g for g in bordered("24+650", "falling").atc_groups if g.name == "24+606")
    opposite = read(board.sent()).opposite
    assert not (opposite and opposite.speed)


def test_the_border_is_refused_if_its_inner_lto_takes_the_place_of_that_board():
    with pytest.raises(Refusal, match="cannot be warned of 80 km/h 2 m further on"):
        bordered("24+648", "falling")


def test_points_just_outside_get_a_board_at_their_toe_and_the_reason():
    assert boards(bordered("20+260", "falling"))["2", "20+300", "rising"] == 40
    notes = proposal_of(proposed(motesby()), ("1", "20+260", "falling")).notes
    assert any("The RBC must have" in str(each.message) for each in notes)


def test_the_border_is_refused_if_that_board_has_no_place():
    data = equipped(proposed(motesby())).data()
    data["etcs_groups"] = [{"nid_bg": 900, "track": "1", "km": "20+296", "direction": "rising"}]
    with pytest.raises(Refusal, match="cannot be warned of 40 km/h 40 m further on"):
        equipped(data, ("1", "20+260", "falling"))
