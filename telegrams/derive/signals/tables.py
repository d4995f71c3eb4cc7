"""The tables of TDOK 2013:0624, chapters 9 and 10, with their footnotes."""

from dataclasses import dataclass
from typing import NamedTuple

from telegrams.messages import Message, msg
from telegrams.plan.signals import Approach


class Cell(NamedTuple):
    """`metres` is None where the table has a dash. The footnotes include those of its row."""

    metres: int | None
    footnotes: tuple[int, ...] = ()


@dataclass(frozen=True)
class ProtectionTable:
    clause: str
    part: str
    """The key of `Protection` that holds what is available."""
    columns: dict[str, Message]
    rows: dict[Approach, tuple[Cell, ...]]
    footnotes: dict[int, Message]


def _row(*cells: int | Cell, footnotes: tuple[int, ...] = ()) -> tuple[Cell, ...]:
    own = (Cell(cell) if isinstance(cell, int) else cell for cell in cells)
    return tuple(Cell(cell.metres, footnotes + cell.footnotes) for cell in own)


WAIVABLE = 3
ROLLING = 5

_PROCEED = _row(200, 200, 100, Cell(100, (1,)), 200)
_FULL = _row(200, 200, 100, 100, 200)
_UNLESS_WAIVED = Cell(100, (WAIVABLE,))
_BY_SPEED = Cell(500, (ROLLING,))

DISTANCES = ProtectionTable(
    "0624/9",
    "distances",
    {
        "train_route": msg("Protection distance to a train route"),
        "special_route": msg("Protection distance to a simplified or special route"),
        "shunting_route": msg("Protection distance to a shunting route"),
        "local_release_area": msg("Protection distance to a local release area"),
        "line": msg("Protection distance to a line track"),
    },
    {
        "Kör 80": _PROCEED,
        "Kör 40": _PROCEED,
        "Kör 40/10": _row(100, 100, 0, 0, 100, footnotes=(2,)),
        "FS 40": _FULL,
        "FS 15": _row(100, 100, 50, 50, 100),
        "special route": _FULL,
        "simplified route": _FULL,
        "shunting route": _row(_UNLESS_WAIVED, _UNLESS_WAIVED, 0, 0, _UNLESS_WAIVED),
        "local release area": _row(_BY_SPEED, 100, 0, Cell(None), _BY_SPEED, footnotes=(4,)),
    },
    {
        1: msg("Also holds for a signal at stop with a local release area at a linjeplats beyond."),
        2: msg(
            "10-supervision may go with “Kör 80” only where the reason for it is not a short "
            "protection distance. Also holds for “Kör 40” in areas with two-light signalling."
        ),
        3: msg("Unless a waiver has been decided under 8.2."),
        4: msg(
            "Measured from the object that bounds a locked temporary area or a permanent one. "
            "Where that object also keeps wagons from rolling out of a permanent area, the "
            "distance applies while it is not detected in its right position."
        ),
        5: msg(
            "The distance reaches past the fouling point of the protected track. Where a wagon "
            "can roll into its side, a track is protected within 100 m for up to 40 km/h, 200 m "
            "for up to 80 km/h and 500 m above that. Where none can, 100 m holds."
        ),
    },
)

OS_PROFILE = 3

STRETCHES = ProtectionTable(
    "0624/10",
    "stretch",
    {
        "vehicle": msg("Protection stretch to a vehicle"),
        "obstacle": msg("Protection stretch to a fixed obstacle, and other cases"),
    },
    {
        "Kör 80": _row(100, 50),
        "Kör 40": _row(50, 50),
        "Kör 40/10": _row(0, 0),
        "shunting route": _row(0, 0),
        "FS 40": _row(50, 50, footnotes=(1, OS_PROFILE)),
        "FS 15": _row(0, 0, footnotes=(OS_PROFILE,)),
        "special route": _row(Cell(100, (2,)), 0),
    },
    {
        1: msg("The system lowers the release speed to 15 km/h while the stretch is occupied."),
        2: msg(
            "This keeps blockings away from behind the end point. The front protection area need "
            "not be free of vehicles."
        ),
        3: msg(
            "The system lowers the release speed to 10 km/h when the authority ends in an OS "
            "profile."
        ),
    },
)
