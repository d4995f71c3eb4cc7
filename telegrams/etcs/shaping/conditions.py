"""The four conditions of clause 4.3.2.5. Row j of `words` is word j; word 0 is sent last.

Each test returns a flag for each telegram, true where the condition is met.
"""

from functools import cache

import numpy as np

from telegrams.etcs.shaping.alphabet import is_valid
from telegrams.etcs.shaping.batches import Flags, Numbers
from telegrams.etcs.shaping.formats import LONG, Format

# Sets of offsets from the word boundaries: bit d stands for offset d.
_NEAR = 0b100_0000_0010
_FAR = 0b011_1111_1100

_NEAR_RUN = 2
_UNDER_SAMPLED_RUN = 30


def alphabet(words: Numbers) -> Flags:
    return np.asarray(is_valid().take(words).all(axis=0))


def off_synch_parsing(form: Format, words: Numbers) -> Flags:
    valid = _valid_offsets(_pairs(words))
    near = _runs_over(_NEAR_RUN, valid) & _NEAR
    far = _runs_over(form.off_synch_run, valid) & _FAR
    return np.asarray(near | far == 0)


def aperiodicity(form: Format, words: Numbers) -> Flags:
    met = np.ones(words.shape[1], np.bool_)
    if form is not LONG:
        return met
    pairs = _pairs(words)
    # 341 bits are 31 words. Take the 22 bits there, with three more on either side.
    around = _rolled(pairs, -30) << 14 | _rolled(pairs, -32) >> 8
    for shift in range(7):
        differing = (around >> shift ^ pairs) & 0x3FFFFF
        for _ in range(2 if shift == 3 else 1):
            differing &= differing - 1  # Clears the lowest one, so two or three must be there.
        met &= differing.min(axis=0) != 0
    return met


def under_sampling(words: Numbers) -> Flags:
    met = np.ones(words.shape[1], np.bool_)
    doubled = np.arange(len(words)) * 2 % len(words)
    pairs = _pairs(words)
    for _factor in (2, 4, 8, 16):
        # Word j of the sampled string is every other bit of words 2j and 2j + 1.
        pairs = _pairs(_even_bits(pairs[doubled]))
        met &= _runs_over(_UNDER_SAMPLED_RUN, _valid_offsets(pairs)) == 0
    return met


def _rolled(rows: Numbers, by: int) -> Numbers:
    """Row j becomes what row j + by was, counting round the telegram."""
    return np.concatenate((rows[by:], rows[:by]))


def _pairs(words: Numbers) -> Numbers:
    """The 22 bits that have word j at their low end."""
    wide = words.astype(np.uint32, copy=False)
    return _rolled(wide, 1) << 11 | wide


def _even_bits(bits: Numbers) -> Numbers:
    bits = bits & 0x55555555
    for shift, mask in ((1, 0x33333333), (2, 0x0F0F0F0F), (4, 0x00FF00FF), (8, 0x0000FFFF)):
        bits |= bits >> shift
        bits &= mask
    return bits


def _valid_offsets(pairs: Numbers) -> Numbers:
    """Bit d tells whether a valid word begins d bits into the pair, for d from 0 to 10."""
    table = _six_offsets()
    low = table.take(pairs.astype(np.uint16), mode="wrap")
    high = table.take((pairs >> 5).astype(np.uint16), mode="wrap")
    return high.astype(np.uint16) << 5 | low


@cache
def _six_offsets() -> Numbers:
    """For each 16-bit number, which of its six 11-bit windows are valid."""
    table = np.zeros(1 << 16, np.uint8)
    for offset in range(6):
        table |= np.tile(is_valid().astype(np.uint8).repeat(1 << offset), 32 >> offset) << offset
    return table


def _runs_over(limit: int, valid: Numbers) -> Numbers:
    """The offsets at which more than `limit` words in a row are valid, wrapping round the end."""
    runs = np.concatenate((valid, valid[:limit]))
    length = 1
    while length <= limit:
        step = min(length, limit + 1 - length)
        runs = runs[step:] & runs[:-step]
        length += step
    offsets: Numbers = np.bitwise_or.reduce(runs, axis=0)
    return offsets
