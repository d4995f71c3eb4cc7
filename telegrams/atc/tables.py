"""The code tables of ATC-2, each figure with how well it is known.

No Swedish table was at hand: these come from Norwegian material for the same system, held against
the labelled rows of a Swedish test network. To replace one, change its entries here.
Within a table a higher code must mean a higher value.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Generic, TypeVar

from telegrams.messages import Message, msg

CodeT = TypeVar("CodeT")

NO_MESSAGE = 14
BALISE_ERROR = 15

SIGNAL_X = (1, 4)
WARNING_X = (2, 6)
BOARD_X = (3, 7)
SPECIAL_X, PREFIX_X, DISTANCE_X, NUMBER_X, KILOMETRE_X, GRADIENT_X = 5, 8, 9, 12, 13, 14

# The Y word after X = 5
LANDSLIDE_STOP_Y, INCREASE_Y, LANDSLIDE_DISTANT_Y = 5, 7, 14


class Status(Enum):
    """From best known to least."""

    SEEN = "seen"
    INFERRED = "inferred"
    UNVERIFIED = "unverified"
    UNKNOWN = "unknown"

    @property
    def label(self) -> Message:
        return {
            Status.SEEN: msg("seen in a source"),
            Status.INFERRED: msg("inferred from data"),
            Status.UNVERIFIED: msg("unverified"),
            Status.UNKNOWN: msg("meaning unknown"),
        }[self]


def weakest(*statuses: Status) -> Status:
    return max(statuses, key=list(Status).index)


@dataclass(frozen=True, slots=True)
class WordTableEntry(Generic[CodeT]):
    code: CodeT
    value: Decimal
    status: Status


class WordTable(Generic[CodeT]):
    def __init__(self, entries: Mapping[CodeT, tuple[int | Decimal, Status]]) -> None:
        self._entries = {
            code: WordTableEntry(code, Decimal(value), status)
            for code, (value, status) in entries.items()
        }
        self.entries = tuple(sorted(self._entries.values(), key=lambda entry: entry.value))

    def get(self, code: CodeT) -> WordTableEntry[CodeT] | None:
        return self._entries.get(code)

    def at_most(self, value: Decimal) -> WordTableEntry[CodeT] | None:
        return next((entry for entry in reversed(self.entries) if entry.value <= value), None)

    def at_least(self, value: Decimal) -> WordTableEntry[CodeT] | None:
        return next((entry for entry in self.entries if entry.value >= value), None)

    def bounds(self, code: CodeT) -> tuple[Decimal, Decimal | None]:
        """The value twice, or for an unverified code the better known values on each side of it.

        Where there is none below it is 0, and where there is none above, None.
        """
        own = self._entries[code]
        known = [each.value for each in self.entries if each.status is not Status.UNVERIFIED]
        return (
            max([value for value in known if value <= own.value], default=Decimal(0)),
            min([value for value in known if value >= own.value], default=None),
        )


SIGNAL_SPEEDS: WordTable[int] = WordTable(
    {code: (kmh, Status.SEEN) for code, kmh in {0: 0, 1: 40, 2: 50, 3: 60, 4: 70, 8: 130}.items()}
    | {code: (kmh, Status.UNVERIFIED) for code, kmh in {5: 80, 6: 90, 7: 100}.items()}
    | {9: (160, Status.UNVERIFIED), 10: (190, Status.UNVERIFIED)}
    | {11: (220, Status.INFERRED), 12: (270, Status.INFERRED)}
)
"""Km/h by AY (main) or AZ (distant). The highest leaves the speed to the boards."""

LATER_SIGNAL_SPEEDS = {1: 0, 11: 11}
"""Beside a P balise that aims at a later signal: the code of SIGNAL_SPEEDS that each AZ means."""

RELEASE_SPEEDS: WordTable[int] = WordTable({1: (10, Status.INFERRED), 4: (40, Status.SEEN)})
"""Km/h by AX."""

BOARD_SPEEDS: WordTable[tuple[int, int]] = WordTable(
    {(0, z): (5 * z, Status.INFERRED if z == 4 else Status.UNVERIFIED) for z in range(14)}
    | {
        (1, z): (70 + 5 * z, Status.SEEN if z in (0, 2, 4, 6, 8, 12) else Status.INFERRED)
        for z in range(14)
    }
    | {(2, z): (140 + 10 * z, Status.UNVERIFIED) for z in range(14)}
)
"""Km/h by Y and Z. Each further category of train takes the next three values of Y."""

BOARD_CATEGORIES = ("", "K1", "K2", "PT")
CROSSING_CATEGORIES = {12: "V1", 13: "V2", 14: "V3"}
CROSSING_AT_MOST_80 = 6
"""The highest AZ that K161158 says supervises 80 km/h or less. The scale is not known."""

# First BY, last BY, metres before the range, metres a step
_DISTANCE_RANGES = (
    (0, 3, 0, Decimal("12.5")),
    (4, 5, 700, Decimal(25)),
    (6, 6, 1400, Decimal(50)),
    (7, 13, 2100, Decimal(100)),
)
DISTANCES: WordTable[tuple[int, int]] = WordTable(
    {
        (y, n): (start + step * (14 * (y - first) + n), Status.SEEN)
        for first, last, start, step in _DISTANCE_RANGES
        for y in range(first, last + 1)
        for n in range(1, 15)
    }
)
"""Metres by BY and BZ, or by BY and CY in a group with a C balise."""

INCREASE_BY = 14
INCREASE_DISTANCES: WordTable[int] = WordTable({13: (100, Status.INFERRED)})
"""Metres to an increase of speed, by BZ where BY is 14."""


def _beyond(y: int, start: int, step: int, *seen: int) -> dict[tuple[int, int], tuple[int, Status]]:
    return {
        (y, z): (start + step * z, Status.SEEN if z in seen else Status.INFERRED)
        for z in range(1, 15)
    }


BEYOND_TO_POINTS: WordTable[tuple[int, int]] = WordTable(_beyond(2, 0, 25, 7, 8, 9, 10, 12))
"""Metres from the next signal to points (A-bortflyttning), by PY and PZ."""

BEYOND_TO_SIGNAL: WordTable[tuple[int, int]] = WordTable(
    _beyond(7, 0, 50, 4, 11, 12, 14) | _beyond(8, 700, 100, 1, 2, 3)
)
"""Metres from the next signal to a later one (P-bortflyttning), by PY and PZ."""

GRADIENTS: WordTable[int] = WordTable(
    {z: (5 * z - 40, Status.SEEN if z < 8 else Status.INFERRED) for z in range(15)}
)
"""By CZ, the lowest gradient that the code covers, in per mille. A fall is negative."""
