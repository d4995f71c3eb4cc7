import copy
import pickle

import pytest

from telegrams.atc.coders import InputUse, Selector, input_uses, inputs_text, t1
from telegrams.atc.lost_inputs import losses_in, sets_of
from telegrams.atc.words import ErrorCode, ErrorCoding, Xyz
from telegrams.messages import Refusal


@pytest.mark.parametrize("text", ["", "4,12", "4,16,0", "4,0,K", "4,-1,0", "4,1,0,0", "٤,1,0"])
def test_bad_words_are_refused(text):
    with pytest.raises(Refusal):
        Xyz.parse(text)


def test_words_are_values_however_they_were_made():
    words = Xyz(4, 12, 0)
    made = [Xyz.parse("4, 12, 0"), copy.deepcopy(words), pickle.loads(pickle.dumps(words))]
    assert {*made, Xyz(x=4, y=12, z=0), ErrorCoding(4, 12, 0).on(ErrorCode.POWER)} == {words}
    assert Xyz(4, 2, 15) < words <= words < Xyz(9, 0, 0)
    with pytest.raises(AttributeError):
        words.y = 0
    with pytest.raises(Refusal, match="Y is 16"):
        Xyz(4, 16, 0)


def test_k_becomes_the_code_of_each_fault():
    coding = ErrorCoding.parse(" 9, k, 0")
    assert [str(coding.on(fault)) for fault in ErrorCode] == [f"9,{k},0" for k in (1, 2, 3, 4, 5)]
    assert ErrorCode(3).label.render("sv") == "blinkfel"


@pytest.mark.parametrize(
    ("kind", "revision", "time"),
    [
        ("JGN30105", None, 900),
        ("JGN30104", "R6A", 900),
        ("JGN30104", "r10b", 900),
        ("JGN30104", "R5A", 1720),
        ("JGN30104", "R4A", 1720),
        ("JGN30104", "R5B", None),
        ("JGN30104", None, None),
        ("OCS950", None, None),
    ],
)
def test_t1(kind, revision, time):
    assert t1(kind, revision) == time


def test_an_input_is_flash_if_any_row_flashes_it():
    uses = input_uses(["B0..........", "11.........."])
    assert uses[:3] == (InputUse.FLASH, InputUse.STEADY, InputUse.UNUSED)


def test_a_dot_selects_whatever_the_input_is():
    selector = Selector(["1...........", "10..........", None, "bad", "B0.........."])
    assert selector.rows("100000000001") == [0, 1]
    assert selector.rows("110000000000") == [0]
    assert selector.rows("000000000000") == []


def test_losses_come_fewest_first():
    sets = sets_of("B0.1........")
    assert [sets.loss(bit) for bit in losses_in(sets.left)] == [
        ((1,), "000100000000"),
        ((4,), "B00000000000"),
        ((1, 4), "000000000000"),
    ]
    assert str(inputs_text((1, 4, 5))) == "inputs 1, 4 and 5"
