"""A table as it was read, and as it is to be written."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from telegrams.messages import Message


@dataclass(frozen=True, slots=True)
class Spoilt:
    """A cell whose value cannot be trusted. That matters only if its column is read."""

    cause: Message
    date: datetime.date | None = None
    """Where a date is wanted, a cell that Excel holds as one is sound."""


Cell: TypeAlias = str | Decimal | bool | Spoilt
"""Text is trimmed and never empty. Only a workbook has numbers and truth values."""
Value: TypeAlias = str | int | float | None


@dataclass
class Worksheet:
    """Rows and columns count from 1, as Excel shows them. Empty rows and cells are absent."""

    name: str
    rows: dict[int, dict[int, Cell]]
    notes: list[Message] = field(default_factory=list)
    hidden: bool = False
    typed: bool = True
    """False for CSV, where text may be what is left of a number or a date."""
    decimal_mark: str = ""
    widths: dict[int, int] = field(default_factory=dict)
    """CSV: the number of fields in each row, the empty ones included."""


@dataclass(frozen=True)
class Head:
    title: str
    numeric: bool = False
    choices: tuple[str, ...] = ()
    required: bool = False
    remark: bool = False
    """For the reader's eye only."""
    lines: bool = False
    """A cell may hold several."""
    narrow: bool = False
    begins_block: bool = False


@dataclass(frozen=True)
class HeadedTable:
    name: str
    heads: Sequence[Head]
    rows: Sequence[Sequence[Value]]
    frozen_columns: int = 1
    banded: bool = False
    """Draw a line wherever the first column changes."""


def letters(column: int) -> str:
    above, rest = divmod(column - 1, 26)
    return (letters(above) if above else "") + chr(ord("A") + rest)


def runs(numbers: Iterable[int]) -> list[str]:
    """1, 2, 3, 7 as "1–3" and "7"."""
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return [str(first) if first == last else f"{first}–{last}" for first, last in spans]
