"""Builds the telegrams worth testing, leaving out only those that are sure to fail a condition."""

from functools import cache

import numpy as np

from telegrams.etcs.shaping import checkbits, scrambling
from telegrams.etcs.shaping.alphabet import is_valid, word_of_block
from telegrams.etcs.shaping.batches import Flags, Numbers
from telegrams.etcs.shaping.formats import TAIL_WORDS, Format

_CONTROL_BITS = 0b001 << 8  # In word 9, above the top eight bits of B.
_COMMON_B = 256  # Nearly every search ends within this many B.


@cache
def usable_b() -> Numbers:
    """The values of B that make word 9 valid, ascending."""
    b = np.arange(4096, dtype=np.uint16)
    return b.compress(is_valid()[_CONTROL_BITS | b >> 4])


def candidates(form: Format, scrambled: Numbers, tried: slice) -> tuple[Numbers, Numbers]:
    """Whole telegrams, with check bits and only valid words, for B in `usable_b()[tried]`.

    Returns the column of `scrambled` that each came from, and their words. They are ordered by
    that column, then B, then E.
    """
    known = _COMMON_B if tried.stop <= _COMMON_B else len(usable_b())
    keys = _keystreams(form, known)[:, tried]
    hopeful = [_hopeful(scrambled[:, None] ^ part[:, :, None]) for part in _parts(keys, scrambled)]
    source, key = np.concatenate(hopeful).T.nonzero()
    b = usable_b()[tried][key]

    words = np.zeros((form.words, len(b)), np.uint16)
    blocks = scrambled.take(source, axis=1) ^ keys.take(key, axis=1)
    words[TAIL_WORDS:] = word_of_block().take(blocks[::-1])
    words[9] = _CONTROL_BITS | b >> 4
    words[8] = (b & 15) << 7
    words[:8] = checkbits.remainder(form, words) ^ _g(form)

    column, e = _valid_e(form, words)
    words = words.take(column, axis=1)
    words[:9] ^= _effect_of_e(form).take(e, axis=1)
    return source[column], words


def _parts(keys: Numbers, scrambled: Numbers) -> list[Numbers]:
    """The keystreams in groups that keep the working arrays within the cache."""
    step = max(1, 80_000 // scrambled.size)
    return [keys[:, start : start + step] for start in range(0, keys.shape[1], step)]


@cache
def _keystreams(form: Format, count: int) -> Numbers:
    return scrambling.keystream(usable_b()[:count], form.blocks)


@cache
def _g(form: Format) -> Numbers:
    return np.array(checkbits.as_words(form.g), np.uint16)[:, None]


def _hopeful(blocks: Numbers) -> Flags:
    """False where the data alone has three valid words in a row, one bit off the boundaries.

    No E cures that, and it rules out most B.
    """
    traits = _traits().take(blocks, mode="wrap")
    common = traits[:-1] >> 8 & traits[1:]
    valid = (common | common >> 1) & 0b0101  # Bit 0 for offset 1, bit 2 for offset 10.
    return np.asarray(np.bitwise_or.reduce(valid[2:] & valid[1:-1] & valid[:-2], axis=0) == 0)


@cache
def _traits() -> Numbers:
    """What each block's word gives to the words that straddle its ends, one bit off.

    The word at offset 1 is the last bit of the left word and ten bits of the right; the one at
    offset 10 is ten bits of the left and the first bit of the right. The word that gives ten
    bits sets a flag for each value of the missing bit that makes a valid word, and the other
    sets the flag of the value it has. The high byte holds a word's flags as the left one, the
    low byte as the right one, and the straddling word is valid where the two have a flag in common.
    """
    word, valid = word_of_block(), is_valid().astype(np.uint16)
    head, tail = word >> 1, (word & 1023) << 1
    as_left = 1 << (word & 1) | valid[tail] << 2 | valid[tail | 1] << 3
    as_right = valid[head] | valid[head | 1024] << 1 | 4 << (word >> 10)
    traits: Numbers = (as_left << 8 | as_right).astype(np.uint16)
    return traits


def _valid_e(form: Format, words: Numbers) -> tuple[Numbers, Numbers]:
    """Each column and E for which words 0 to 8, given for E = 0, all become valid."""
    places = words[:9] + np.arange(0, 9 << 11, 2048)[:, None]
    sets = np.bitwise_and.reduce(_e_sets(form).take(places, axis=0), axis=0).ravel()
    filled = sets.nonzero()[0]
    octets = sets[filled].astype("<u8").view(np.uint8)
    members = np.unpackbits(octets, bitorder="little").view(np.bool_).nonzero()[0]
    found = filled[members >> 6] << 6 | members & 63
    return found >> 10, found & 1023


@cache
def _effect_of_e(form: Format) -> Numbers:
    """What each E changes in words 0 to 8: its own bits and, through them, the check bits."""
    bit = 1 << np.arange(10)
    words = np.zeros((form.words, 10), np.uint16)
    words[8], words[7] = bit >> 3, (bit & 7) << 8
    words[:8] ^= checkbits.remainder(form, words)
    effect = np.zeros((9, 1), np.uint16)
    for of_bit in words[:9].T:
        effect = np.concatenate((effect, effect ^ of_bit[:, None]), axis=1)
    return effect


@cache
def _e_sets(form: Format) -> Numbers:
    """Row 2048 j + v is the set of E that make word j valid if it is v for E = 0, as 1024 bits."""
    effect = _effect_of_e(form)
    places = np.arange(9 << 11).reshape(9, 2048)
    sets = np.tile(is_valid().astype(np.uint64), (9, 1))
    for size in (1, 2, 4, 8, 16, 32):
        sets |= sets.take(places ^ effect[:, size, None]) << np.uint64(size)
    return sets.take(places[:, :, None] ^ effect[:, None, ::64]).reshape(-1, 16)
