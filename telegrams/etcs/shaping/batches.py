"""Moves values between bytes and batches: arrays with one column for each telegram."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
_Items = TypeVar("_Items", list[int], list[bytes], Numbers)

# Enough telegrams to hide the cost of a numpy call, and few enough to keep the arrays small.
BATCH = 2000


def in_batches(items: _Items, size: int = BATCH) -> Iterator[_Items]:
    for start in range(0, len(items), size):
        yield items[start : start + size]


def columns(rows: Numbers) -> Iterator[Numbers]:
    for start in range(0, rows.shape[1], BATCH):
        yield rows[:, start : start + BATCH]


def unpack(values: Sequence[bytes], width: int, count: int) -> Numbers:
    """The first `count` numbers of `width` bits in each of some equally long values."""
    octets = np.frombuffer(b"".join(values), np.uint8).reshape(len(values), -1)
    return _regroup(octets.T, 8, width, count)


def pack(numbers: Numbers, width: int) -> list[bytes]:
    """Each column of `width`-bit numbers as bytes, padded with zero bits at the right."""
    size = (len(numbers) * width + 7) // 8
    octets = np.ascontiguousarray(_regroup(numbers, width, 8, size).astype(np.uint8).T)
    values: list[bytes] = octets.view(f"V{size}").ravel().tolist()
    return values


def _regroup(numbers: Numbers, old: int, new: int, count: int) -> Numbers:
    rows, shifts = _places(old, new, count)
    padded = np.zeros((len(numbers) + 2, numbers.shape[1]), np.uint32)
    padded[:-2] = numbers
    spans = (padded[:-2] << old | padded[1:-1]) << 8 | padded[2:] >> (old - 8)
    return (spans[rows] >> shifts).astype(np.uint16) & ((1 << new) - 1)


@cache
def _places(old: int, new: int, count: int) -> tuple[Numbers, Numbers]:
    """Where each new number lies in a span of two old numbers and eight more bits."""
    rows, skipped = np.divmod(np.arange(count) * new, old)
    return rows, (2 * old + 8 - new - skipped).astype(np.uint32)[:, None]
