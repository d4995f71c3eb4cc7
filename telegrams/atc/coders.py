"""The serial coders JGN30104 and JGN30105: their inputs, timings and choice of telegram."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from telegrams.messages import Message, msg

INPUTS = 12
FLASH_INPUTS = 3
CHANNELS = (1, 2, 3, 4)
LONGEST_UNPROTECTED = 300
"""Metres of cable without lightning protection (K161110, K161125)."""

OFF, ON, FLASHING, UNUSED = "0", "1", "B", "."

# Milliseconds (K161168, K161171)
T2 = 3400
T_MIN = 180
T_MAX = 820

_PATTERN = re.compile(rf"[01B.]{{{INPUTS}}}")
_REVISION = re.compile(r"R([0-9]{1,2})([A-Z])")


class InputUse(Enum):
    UNUSED = "unused"
    STEADY = "steady"
    FLASH = "flash"


@dataclass(frozen=True, order=True)
class Revision:
    number: int
    letter: str

    @classmethod
    def parse(cls, text: str | None) -> "Revision | None":
        match = _REVISION.fullmatch((text or "").strip().upper())
        return cls(int(match[1]), match[2]) if match else None


R4A, R5A, R6A = Revision(4, "A"), Revision(5, "A"), Revision(6, "A")


def t1(coder_type: str, revision: str | None) -> int | None:
    """Milliseconds that the inputs must be stable; None where K161146 names no time."""
    if coder_type == "JGN30105":
        return 900
    known = Revision.parse(revision)
    if coder_type != "JGN30104" or known is None:
        return None
    if known in (R4A, R5A):
        return 1720
    return 900 if known >= R6A else None


@lru_cache(maxsize=4096)
def is_pattern(text: str | None) -> bool:
    return text is not None and _PATTERN.fullmatch(text) is not None


def input_uses(patterns: Iterable[str]) -> tuple[InputUse, ...]:
    """How each of the 12 inputs is configured for a group with these rows."""
    return _uses(frozenset(patterns))


@lru_cache(maxsize=1024)
def _uses(patterns: frozenset[str]) -> tuple[InputUse, ...]:
    return tuple(_use(set(column)) for column in zip(UNUSED * INPUTS, *patterns, strict=True))


def _use(states: set[str]) -> InputUse:
    if FLASHING in states:
        return InputUse.FLASH
    return InputUse.STEADY if states - {UNUSED} else InputUse.UNUSED


def matches(pattern: str, inputs: str) -> bool:
    """Whether the 12 inputs, each off, on or flashing, select the row with this pattern."""
    return all(wanted in (UNUSED, actual) for wanted, actual in zip(pattern, inputs, strict=True))


class Selector:
    """Finds the rows that a state of the inputs selects, without trying each row."""

    def __init__(self, patterns: Iterable[str | None]) -> None:
        self._by_used: dict[tuple[int, ...], dict[str, list[int]]] = {}
        for index, pattern in enumerate(patterns):
            if pattern and is_pattern(pattern):
                used = tuple([n for n, state in enumerate(pattern) if state != UNUSED])
                rows = self._by_used.setdefault(used, {})
                rows.setdefault(pattern.replace(UNUSED, ""), []).append(index)

    def rows(self, inputs: str) -> list[int]:
        """Their indices: none for an illegal combination, several only in a faulty table."""
        return sorted(
            index
            for used, rows in self._by_used.items()
            for index in rows.get("".join([inputs[n] for n in used]), ())
        )


def active_inputs(pattern: str) -> tuple[int, ...]:
    """The numbers, from 1, of the inputs that are on or flashing."""
    return tuple(number for number, state in enumerate(pattern, 1) if state in (ON, FLASHING))


def inputs_text(numbers: tuple[int, ...]) -> Message:
    """Such as "input 5" or "inputs 1, 4 and 5"."""
    if len(numbers) == 1:
        return msg("input {number}", number=numbers[0])
    return msg("inputs {first} and {last}", first=numbers[:-1], last=numbers[-1])
