"""The 1024 valid 11-bit words of Annex B2, which stand for the 10-bit blocks."""

from functools import cache
from pathlib import Path

import numpy as np

from telegrams.etcs.shaping.batches import Flags, Numbers


@cache
def word_of_block() -> Numbers:
    octal = Path(__file__).with_name("transformation-words.txt").read_text("ascii")
    return np.array([int(word, 8) for word in octal.split()], np.uint16)


@cache
def block_of_word() -> Numbers:
    """Zero for a word that is not valid."""
    table = np.zeros(2048, np.uint16)
    table[word_of_block()] = np.arange(1024)
    return table


@cache
def is_valid() -> Flags:
    table = np.zeros(2048, np.bool_)
    table[word_of_block()] = True
    return table
