"""The scrambler and its inverse, on 10-bit blocks with the leftmost block in row 0.

The scrambler is linear, so its output for the scrambling bits B is
`scramble(blocks) ^ keystream(B)`: a telegram is scrambled once, however many B are tried.
"""

from functools import cache

import numpy as np

from telegrams.etcs.shaping.batches import Numbers

_MULTIPLIER = 2801775573
_FEEDBACK = 0xEA000001  # h(x) without its x^32 term


def scramble(blocks: Numbers) -> Numbers:
    """Put the sum of the blocks first, then scramble from an empty register."""
    summed = blocks.copy()
    summed[0] = blocks.sum(axis=0) & 1023
    return _run(summed, np.zeros(blocks.shape[1], np.uint32))


def keystream(b: Numbers, length: int) -> Numbers:
    """What each B adds to `length` scrambled blocks."""
    return _run(np.zeros((length, len(b)), np.uint16), _start(b))


def descramble(scrambled: Numbers, b: Numbers) -> Numbers:
    """The user's blocks.

    The register is driven by the scrambled bits, which are all known, so its top bit is the XOR
    of delayed copies of them and of the start value as that is shifted out.
    """
    length = len(scrambled)
    padded = np.zeros((length + 4, scrambled.shape[1]), np.uint16)
    padded[4:] = scrambled
    blocks = padded[4:].copy()
    for delay in (32 - tap for tap in range(32) if _FEEDBACK >> tap & 1):
        rows, bits = divmod(delay, 10)
        blocks ^= padded[4 - rows :][:length] >> bits | padded[3 - rows :][:length] << (10 - bits)
    start = _start(b)
    for row in range(4):
        blocks[row] ^= (start << 10 * row >> 22).astype(np.uint16)
    blocks[0] -= blocks[1:].sum(axis=0, dtype=np.uint16)
    return blocks & 1023


def _start(b: Numbers) -> Numbers:
    return b.astype(np.uint32) * np.uint32(_MULTIPLIER)


def _run(blocks: Numbers, register: Numbers) -> Numbers:
    output, feedback = _ten_steps()
    tops = blocks.astype(np.uint32)
    ten, rest = np.array(10, np.uint32), np.array(22, np.uint32)
    for top in tops:
        top ^= register >> rest
        register = register << ten ^ feedback.take(top)
    return output.take(tops)


@cache
def _ten_steps() -> tuple[Numbers, Numbers]:
    """The output and the feedback of ten steps, by the register's top ten bits XOR the input."""
    register: Numbers = np.arange(1024, dtype=np.uint32) << 22
    output: Numbers = np.zeros(1024, np.uint32)
    for _ in range(10):
        bit = register >> 31
        output = output << 1 | bit
        register = register << 1 ^ bit * np.uint32(_FEEDBACK)
    return output.astype(np.uint16), register
