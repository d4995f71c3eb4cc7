"""The three 4-bit words that an ATC balise sends."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, total_ordering
from typing import Literal, TypeAlias

from telegrams.messages import Message, Refusal, msg

BaliseName: TypeAlias = Literal["P", "A", "B", "C", "N"]
BALISE_ORDER: tuple[BaliseName, ...] = ("P", "A", "B", "C", "N")
"""As a train meets them."""

Word: TypeAlias = int | Literal["K"]

_WORDS = frozenset([*range(16), "K"])
_TRIPLE = re.compile(r"\s*([0-9]{1,2})\s*,\s*([0-9]{1,2}|[Kk])\s*,\s*([0-9]{1,2}|[Kk])\s*")


class ErrorCode(IntEnum):
    """The error code K (K161158, note 1)."""

    ILLEGAL_INPUTS = 1
    UNSTABLE_INPUT = 2
    FLASH = 3
    POWER = 4
    DEFAULT = 5

    @property
    def label(self) -> Message:
        return {
            ErrorCode.ILLEGAL_INPUTS: msg("illegal combination of inputs"),
            ErrorCode.UNSTABLE_INPUT: msg("unstable input"),
            ErrorCode.FLASH: msg("flash fault"),
            ErrorCode.POWER: msg("power fault"),
            ErrorCode.DEFAULT: msg("no contact with the coder"),
        }[self]


CODER_FAULTS = (
    ErrorCode.ILLEGAL_INPUTS,
    ErrorCode.UNSTABLE_INPUT,
    ErrorCode.FLASH,
    ErrorCode.POWER,
)


@total_ordering
@dataclass(frozen=True, init=False, eq=False)
class Xyz:
    """Equal words are one and the same object, which makes them quick to compare and to hash."""

    x: int
    y: int
    z: int

    def __new__(cls, x: int, y: int, z: int) -> "Xyz":
        if (x, y, z) not in _TRIPLES:
            _check_range(x, y, z)
            words = super().__new__(cls)
            vars(words).update(x=int(x), y=int(y), z=int(z))
            _TRIPLES.setdefault((x, y, z), words)
        return _TRIPLES[x, y, z]

    def __reduce__(self) -> tuple[type["Xyz"], tuple[int, int, int]]:
        return Xyz, (self.x, self.y, self.z)

    def __lt__(self, other: "Xyz") -> bool:
        return (self.x, self.y, self.z) < (other.x, other.y, other.z)

    @staticmethod
    @lru_cache(maxsize=4096)
    def parse(text: str) -> "Xyz":
        x, y, z = _split(text)
        if y == "K" or z == "K":
            raise Refusal(
                msg("“{text}”: the error code K belongs only in an error telegram.", text=text)
            )
        return Xyz(x, y, z)

    def __str__(self) -> str:
        return f"{self.x},{self.y},{self.z}"


_TRIPLES: dict[tuple[int, int, int], Xyz] = {}
_xyz = lru_cache(maxsize=4096)(Xyz)


@dataclass(frozen=True, slots=True)
class ErrorCoding:
    """X, Y and Z where Y or Z may be K, which stands for the code of the fault."""

    x: int
    y: Word
    z: Word

    def __post_init__(self) -> None:
        _check_range(self.x, self.y, self.z)

    @staticmethod
    @lru_cache(maxsize=1024)
    def parse(text: str) -> "ErrorCoding":
        return ErrorCoding(*_split(text))

    def on(self, fault: ErrorCode) -> Xyz:
        code = int(fault)
        return _xyz(self.x, code if self.y == "K" else self.y, code if self.z == "K" else self.z)

    def __str__(self) -> str:
        return f"{self.x},{self.y},{self.z}"


def _split(text: str) -> tuple[int, Word, Word]:
    match = _TRIPLE.fullmatch(text)
    if not match:
        raise Refusal(msg("“{text}” is not three words X,Y,Z, such as 4,12,0.", text=text[:40]))
    x, y, z = match.groups()
    return int(x), int(y) if y.isdigit() else "K", int(z) if z.isdigit() else "K"


def _check_range(*words: Word) -> None:
    if _WORDS.issuperset(words):
        return
    for name, word in zip("XYZ", words, strict=True):
        if word not in _WORDS:
            raise Refusal(msg("{name} is {word}; a word is 0 to 15.", name=name, word=word))
