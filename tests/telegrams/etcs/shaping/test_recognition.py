import json
from random import Random

import pytest

from telegrams.etcs.shaping import user_data_of, user_data_of_all
from telegrams.messages import Refusal
from tests.shared import shared
from tests.telegrams.etcs.shaping.vectors import LONG, MUST_FAIL, SHORT


def all_refused(values):
    found = user_data_of_all([value.hex() for value in values])
    return all(isinstance(result, Refusal) and "shaped telegram" in str(result) for result in found)


@pytest.mark.parametrize(("user", "shaped"), [LONG[0], SHORT[0]], ids=["long", "short"])
def test_takes_either_kind(user, shaped):
    assert user_data_of(user.hex()) == (user, None)
    found, deshaped = user_data_of(shaped.hex())
    assert found == deshaped.user == user


@pytest.mark.parametrize("size", [0, 43, 104])
def test_real_user_data_is_not_taken_for_shaped(size):
    values = [
        bytes.fromhex(json.loads(line)["hex"]).ljust(size, b"\xff")
        for path in sorted(shared("data/etcs").glob("*.jsonl"))
        for line in path.read_text("utf-8").splitlines()
    ]
    assert len(values) > 900
    assert user_data_of_all([value.hex() for value in values]) == [(v, None) for v in values]


def test_user_data_may_have_the_length_of_a_short_telegram():
    values = [user[:43] for user, _ in LONG[:50]]
    assert user_data_of_all([value.hex() for value in values]) == [(v, None) for v in values]


def test_a_telegram_that_fails_a_condition_is_refused():
    assert all_refused(shaped for shaped, _ in MUST_FAIL)


@pytest.mark.parametrize("wrong_bits", [1, 2, 6])
def test_a_telegram_with_wrong_bits_is_refused(wrong_bits):
    random = Random(wrong_bits)

    def damaged(shaped):
        errors = sum(1 << i for i in random.sample(range(3, 8 * len(shaped)), wrong_bits))
        return (int.from_bytes(shaped) ^ errors).to_bytes(len(shaped))

    assert all_refused(damaged(shaped) for _, shaped in SHORT + LONG[:20])


def test_a_telegram_that_has_lost_or_gained_a_byte_is_refused():
    for _, shaped in SHORT[:30] + LONG[:2]:
        assert all_refused(shaped[:i] + shaped[i + 1 :] for i in range(len(shaped)))
        assert all_refused(shaped[:i] + b"\0" + shaped[i:] for i in range(len(shaped)))


def test_a_piece_of_a_telegram_is_refused():
    shaped = LONG[0][1]
    assert all_refused(shaped[:size] for size in range(32, 128))
    assert all_refused(shaped[-size:] for size in range(33, 128))


def test_refuses_text_that_is_no_value():
    with pytest.raises(Refusal, match="neither hex nor base64"):
        user_data_of("what?")
