import tracemalloc
from random import Random

import numpy as np
import pytest

from telegrams.etcs.shaping import conditions, deshape_all, shape, shape_all, solutions
from telegrams.messages import Refusal
from tests.shared import shared
from tests.telegrams.etcs.shaping import literal
from tests.telegrams.etcs.shaping.vectors import (
    LONG,
    MUST_FAIL,
    OURS,
    SHORT,
    pairs,
    random_user,
    rows,
)

PLAIN_ORDER = dict(pairs(OURS / "order-differs.csv", "plain_order_shaped_hex"))


def test_the_word_list_has_the_sums_and_symmetry_of_the_standard():
    words = literal.WORDS
    assert words == sorted(set(words))
    assert (len(words), words[0], words[-1]) == (1024, 0o101, 0o3676)
    assert (sum(words[:512]), sum(words)) == (267528, 1048064)
    assert words[::-1] == [2047 - word for word in words]


def test_agrees_with_the_peer_except_where_that_skips_a_good_candidate():
    users, expected = zip(*LONG, *SHORT, strict=True)
    shaped = shape_all(users)
    assert [row for row, value in enumerate(shaped, 1) if value != expected[row - 1]] == [149]
    assert shaped[148] == PLAIN_ORDER[users[148]]


def test_takes_the_candidates_that_the_peer_skips():
    assert shape_all(list(PLAIN_ORDER)) == list(PLAIN_ORDER.values())


@pytest.mark.parametrize("name", ["external-sedlogram.csv", "peer-condition-cases.csv"])
def test_reproduces_other_peoples_telegrams(name):
    users, expected = zip(*pairs(shared(f"data/shaping/{name}")), strict=True)
    assert shape_all(users) == list(expected)
    assert [read.user for read in deshape_all(expected)] == list(users)


def test_finds_the_474_solutions_for_all_ones():
    published = rows(shared("data/shaping/external-all-ones-long-474.csv"))
    expected = sorted((int(row["B"]), int(row["E"])) for row in published)
    assert len(expected) == 474
    assert solutions(b"\xff" * 103 + b"\xfc") == expected


def test_the_literal_reading_reproduces_the_peer():
    for user, shaped in (LONG[0], SHORT[0]):
        assert literal.shape(user) == shaped


@pytest.mark.parametrize(("bits", "count"), [(830, 2), (210, 4)])
def test_agrees_with_the_literal_search(bits, count):
    random = Random(bits)
    users = [bytes((bits + 7) // 8), *(random_user(random, bits) for _ in range(count))]
    assert shape_all(users) == [literal.shape(user) for user in users]


def test_every_solution_passes_the_literal_conditions():
    user = SHORT[3][0]
    found = solutions(user)
    assert len(found) > 100
    assert not any(literal.failed(literal.candidate(user, b, e)) for b, e in found[::10])


def user_data_in(b):
    """Undo the scrambling of a telegram that the product would refuse to read."""
    register = 2801775573 * literal.number(b[106:94:-1]) % 2**32
    bits = []
    for lowest in range(len(b) - 11, 109, -11):
        for s in literal.digits(literal.WORDS.index(literal.word(b, lowest)), 10):
            bits.append(s ^ register >> 31)
            register = register * 2 % 2**32 ^ 0xEA000001 * s
    first, *rest = (literal.number(bits[i : i + 10]) for i in range(0, len(bits), 10))
    bits[:10] = literal.digits((first - sum(rest)) % 1024, 10)
    return literal.to_bytes(bits[::-1])


@pytest.mark.parametrize("condition", ["offsynch", "aperiodicity", "undersampling"])
def test_passes_over_a_candidate_that_fails_only_one_condition(condition):
    bad = next(literal.from_bytes(shaped) for shaped, fails in MUST_FAIL if fails == condition)
    user, choice = (
        user_data_in(bad),
        (literal.number(bad[106:94:-1]), literal.number(bad[94:84:-1])),
    )
    assert literal.candidate(user, *choice) == bad
    assert choice not in solutions(user)
    assert shape(user) == literal.shape(user)


def test_the_result_does_not_depend_on_the_company():
    random = Random(1)
    known = [pair for pair in LONG + SHORT if pair[0] not in PLAIN_ORDER]
    users, expected = zip(*random.choices(known, k=17_000), strict=True)
    assert shape_all(users) == list(expected)
    assert [shape(user) for user in users[:40]] == list(expected[:40])
    assert shape_all([]) == []


def test_working_memory_does_not_grow_with_the_count():
    def beyond_the_results(count):
        users = [user for user, _ in SHORT[:200]] * (count // 200)
        tracemalloc.start()
        shape_all(users)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - 250 * count

    assert beyond_the_results(40_000) < beyond_the_results(10_000)


@pytest.mark.parametrize(
    ("user", "cause"),
    [
        (b"", "not 0"),
        (bytes(103), "not 103"),
        (bytes(105), "not 105"),
        (LONG[0][1], "length of a shaped telegram"),
        (b"\xff" * 104, "last 2 bits .* FF"),
        (bytes(26) + b"\x20", "last 6 bits .* 20"),
    ],
)
def test_refuses_what_is_not_user_data_and_shapes_the_rest(user, cause):
    with pytest.raises(Refusal, match=cause):
        shape(user)
    with pytest.raises(Refusal, match=cause):
        solutions(user)
    before, refused, after = shape_all([LONG[0][0], user, SHORT[0][0]])
    assert (before, after) == (LONG[0][1], SHORT[0][1])
    assert isinstance(refused, Refusal)


def test_refuses_when_no_candidate_passes(monkeypatch):
    monkeypatch.setattr(conditions, "under_sampling", lambda words: np.zeros(words.shape[1], bool))
    with pytest.raises(Refusal, match="No choice of scrambling bits"):
        shape(SHORT[0][0])
