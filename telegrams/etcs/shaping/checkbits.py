"""Remainders modulo f(x)g(x), from which the check bits are made and by which they are tested.

An 85-bit remainder is kept as the eight words 0 to 7 that it would fill in a telegram.
"""

from functools import cache

import numpy as np

from telegrams.etcs.shaping.batches import Numbers
from telegrams.etcs.shaping.formats import Format


def remainder(form: Format, words: Numbers) -> Numbers:
    """The remainder of each telegram, as eight rows of words."""
    places = words + np.arange(0, form.words << 11, 2048)[:, None]
    parts = _word_remainders(form).take(places, axis=0)
    total: Numbers = np.bitwise_xor.reduce(parts, axis=0).view(np.uint16)
    return total.T


def as_words(polynomial: int) -> list[int]:
    return [polynomial >> shift & 2047 for shift in range(0, 88, 11)]


@cache
def rotations(form: Format) -> dict[tuple[int, ...], int]:
    """How far a correct telegram has been rotated left, by the remainder that it then has."""
    return {tuple(as_words(value)): s for s, value in enumerate(_times_x(form, form.g))}


def _times_x(form: Format, value: int) -> list[int]:
    """The remainder of value·x^s for each bit position s."""
    modulus = 0
    for power in range(11):
        if form.f >> power & 1:
            modulus ^= form.g << power
    values = []
    for _ in range(form.bits):
        values.append(value)
        value <<= 1
        if value >> 85:
            value ^= modulus
    return values


@cache
def _word_remainders(form: Format) -> Numbers:
    """Row 2048 j + v is the remainder of the value v in word j, in two 64-bit halves."""
    of_bits = np.array([as_words(value) for value in _times_x(form, 1)], np.uint16)
    halves = of_bits.view(np.uint64).reshape(form.words, 11, 2)
    table = np.zeros((form.words, 2048, 2), np.uint64)
    for bit in range(11):
        size = 1 << bit
        for half in range(2):
            np.bitwise_xor(
                table[:, :size, half], halves[:, bit, half, None], table[:, size : 2 * size, half]
            )
    return table.reshape(-1, 2)
