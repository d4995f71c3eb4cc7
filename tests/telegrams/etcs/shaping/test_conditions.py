"""Each condition on both sides of its limit, at every offset and across the end of the telegram."""

from random import Random

import numpy as np
import pytest

from telegrams.etcs.shaping import conditions
from telegrams.etcs.shaping.formats import LONG, SHORT
from tests.telegrams.etcs.shaping import literal

FORMATS = {1023: LONG, 341: SHORT}


def batch(telegrams):
    words = [[literal.word(b, i) for i in range(0, len(b), 11)] for b in telegrams]
    return np.array(words, np.uint16).T


def with_run(random, n, start, length):
    """Zeros, which make no valid word, and `length` valid words from bit `start` on."""
    b = [0] * n
    for j in range(length):
        for i, bit in enumerate(literal.digits(random.choice(literal.WORDS), 11)[::-1]):
            b[(start + 11 * j + i) % n] = bit
    return b


def drawn(make, met, wanted):
    """A telegram from `make` that the literal condition judges as wanted."""
    return next(b for b in (make() for _ in range(500)) if met(b) == wanted)


@pytest.mark.parametrize("n", FORMATS)
def test_alphabet_looks_at_every_word(n):
    good = with_run(Random(n), n, 0, n // 11)
    bad = [good[:i] + [0] * 11 + good[i + 11 :] for i in range(0, n, 11)]
    assert conditions.alphabet(batch([good, *bad])).tolist() == [True] + [False] * len(bad)


def test_alphabet_knows_every_value():
    met = conditions.alphabet(np.arange(2048, dtype=np.uint16)[None])
    assert met.nonzero()[0].tolist() == literal.WORDS


@pytest.mark.parametrize("offset", range(1, 11))
@pytest.mark.parametrize(("n", "far"), [(1023, 10), (341, 6)])
def test_off_synch_parsing_at_its_limit(n, far, offset):
    random = Random(offset)
    limit = 2 if offset in (1, 10) else far
    for start in (offset, offset + 55, offset - 11, offset - 22):
        # The words at the limit must not make too long a run at some other offset.
        good = drawn(
            lambda start=start: with_run(random, n, start, limit), literal.off_synch_parsing, True
        )
        bad = drawn(
            lambda start=start: with_run(random, n, start, limit + 1),
            lambda b: [d for d in (1, 10) if d != offset and literal.longest_run(b, d) > 2],
            [],
        )
        assert not literal.off_synch_parsing(bad)
        met = conditions.off_synch_parsing(FORMATS[n], batch([good, bad]))
        assert met.tolist() == [True, False]


@pytest.mark.parametrize("t", range(-4, 5))
def test_aperiodicity_at_its_limit(t):
    random = Random(t)

    def differing(p, places):
        b = [random.getrandbits(1) for _ in range(1023)]
        for i in range(-11, 33):
            flip = i in places or not 0 <= i < 22
            b[(p + i - 341 - t) % 1023] = b[(p + i) % 1023] ^ flip
        return b

    least = {0: 3, 4: 0, -4: 0}.get(t, 2)
    for p in (0, 330, 341, 1012):
        places = [0, 21, 10][:least]
        good = drawn(lambda p=p, places=places: differing(p, places), literal.aperiodicity, True)
        bad = [differing(p, places[1:])] if least else []
        assert not any(map(literal.aperiodicity, bad))
        met = conditions.aperiodicity(LONG, batch([good, *bad]))
        assert met.tolist() == [True] + [False] * len(bad)


def test_aperiodicity_does_not_bind_a_short_telegram():
    assert conditions.aperiodicity(SHORT, batch([[0] * 341])).all()


@pytest.mark.parametrize("q", [2, 4, 8, 16, 32])
@pytest.mark.parametrize("n", FORMATS)
def test_under_sampling_at_its_limit(n, q):
    random = Random(q)
    telegrams = []
    for offset in range(11):
        for length in (30, 31):
            sampled = with_run(random, n, offset - 11 * random.randrange(40), length)
            b = [0] * n
            for j, bit in enumerate(sampled):
                b[j * q % n] = bit
            telegrams.append(b)
    expected = [True, q == 32] * 11
    assert [literal.under_sampling(b) for b in telegrams] == expected
    assert conditions.under_sampling(batch(telegrams)).tolist() == expected
