import pickle
from random import Random

import pytest

from telegrams.etcs.shaping import BadTelegram, deshape, deshape_all
from telegrams.messages import Refusal, speaking
from tests.shared import shared
from tests.telegrams.etcs.shaping import literal
from tests.telegrams.etcs.shaping.vectors import LONG, MUST_FAIL, OURS, SHORT, pairs, rows

BOTH = pytest.mark.parametrize(("user", "shaped"), [LONG[0], SHORT[0]], ids=["long", "short"])
NAMED = {
    "checkbits": "check bits",
    "alphabet": "alphabet",
    "offsynch": "off-synch parsing",
    "aperiodicity": "aperiodicity",
    "undersampling": "under-sampling",
}


def rotated_left(b, s):
    return b[len(b) - s :] + b[: len(b) - s]


def inverse(b):
    return [1 - bit for bit in b]


def test_reads_the_peers_telegrams_whichever_candidate_it_chose():
    known = LONG + SHORT + pairs(OURS / "order-differs.csv", "peer_shaped_hex")
    users, shaped = zip(*known * 3, strict=True)
    found = deshape_all(shaped)
    assert [read.user for read in found] == list(users)
    assert {(read.rotation, read.inverted, read.repeated) for read in found} == {(0, False, False)}


def test_reports_b_and_e():
    for row in rows(shared("data/shaping/external-sedlogram.csv")):
        read = deshape(bytes.fromhex(row["shaped_hex"]))
        assert read[3:5] == (read.B, read.E) == (int(row["B"]), int(row["E"]))


@BOTH
@pytest.mark.parametrize("inverted", [False, True])
def test_accepts_and_reports_every_rotation(user, shaped, inverted):
    b = literal.from_bytes(shaped)
    b = inverse(b) if inverted else b
    found = deshape_all([literal.to_bytes(rotated_left(b, s)) for s in range(len(b))])
    assert [(read.user, read.rotation, read.inverted) for read in found] == [
        (user, s, inverted) for s in range(len(b))
    ]


def test_reads_a_short_telegram_stored_three_times():
    user, shaped = SHORT[0]
    b = literal.from_bytes(shaped)
    plain, turned = deshape_all(
        [literal.to_bytes(b * 3), literal.to_bytes(inverse(rotated_left(b * 3, 400)))]
    )
    assert (plain.user, plain.rotation, plain.inverted, plain.repeated) == (user, 0, False, True)
    assert (turned.user, turned.rotation, turned.inverted) == (user, 400 - 341, True)


def test_three_copies_must_be_equal_and_correct():
    one, other = (literal.from_bytes(shaped) for _, shaped in SHORT[:2])
    bad = next(literal.from_bytes(shaped) for shaped, _ in MUST_FAIL if len(shaped) == 43)
    copies = [one + one + other, one + other + one, other + one + one, bad * 3]
    found = deshape_all([literal.to_bytes(b) for b in copies])
    assert [refusal.failed for refusal in found] == [("checkbits",)] * 3 + [("offsynch",)]


@pytest.mark.parametrize(("shaped", "fails"), MUST_FAIL, ids=[fails for _, fails in MUST_FAIL])
def test_refuses_and_names_what_fails(shaped, fails):
    b = literal.from_bytes(shaped)
    assert fails == "checkbits" or literal.failed(b) == (fails,)
    for value in (shaped, literal.to_bytes(inverse(rotated_left(b, 100)))):
        with pytest.raises(BadTelegram, match=NAMED[fails]) as caught:
            deshape(value)
        assert caught.value.failed == (fails,)


@BOTH
def test_refuses_every_single_wrong_bit(user, shaped):
    b = literal.from_bytes(shaped)
    damaged = [literal.to_bytes([*b[:i], 1 - b[i], *b[i + 1 :]]) for i in range(len(b))]
    assert {refusal.failed for refusal in deshape_all(damaged)} == {("checkbits",)}


@BOTH
def test_judges_arbitrary_candidates_as_the_literal_reading_does(user, shaped):
    random = Random(len(user))
    tried = [
        literal.candidate(user, random.randrange(4096), random.randrange(1024)) for _ in range(25)
    ]
    found = deshape_all([literal.to_bytes(b) for b in tried])
    assert [getattr(read, "failed", ()) for read in found] == [literal.failed(b) for b in tried]


@pytest.mark.parametrize("control", [(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 1)])
def test_refuses_unknown_control_bits(control):
    with pytest.raises(BadTelegram, match="control bits"):
        deshape(literal.to_bytes(literal.candidate(SHORT[0][0], 100, 0, control)))


@BOTH
def test_pad_bits_are_not_part_of_the_telegram(user, shaped):
    read = deshape(bytes(255 - byte for byte in shaped))
    assert (read.user, read.inverted) == (user, True)


@pytest.mark.parametrize("value", [bytes(128), b"\xff" * 128, bytes(43), b"\xff" * 43])
def test_refuses_an_erased_memory(value):
    with pytest.raises(BadTelegram, match="check bits"):
        deshape(value)


def test_refuses_other_lengths_in_their_place():
    first, wrong, last = deshape_all([SHORT[0][1], LONG[0][0], LONG[0][1]])
    assert (first.user, last.user) == (SHORT[0][0], LONG[0][0])
    assert isinstance(wrong, Refusal)
    assert "not 104" in str(wrong)


def test_a_refusal_can_be_pickled_and_speaks_swedish():
    refusal = pickle.loads(pickle.dumps(deshape_all([bytes(43)])[0]))
    with speaking("sv"):
        assert "kontrollbitarna" in str(refusal)
