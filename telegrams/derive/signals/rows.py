"""Required beside available, for each cell of the tables that concerns a signal point."""

from collections.abc import Iterator
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from telegrams.derive.signals.tables import (
    DISTANCES,
    OS_PROFILE,
    ROLLING,
    STRETCHES,
    WAIVABLE,
    Cell,
    ProtectionTable,
)
from telegrams.derive.signals.waiver import is_waived
from telegrams.messages import Message, msg
from telegrams.plan.signals import Protection

_SYSTEM_E = ("FS 40", "FS 15", "special route")


class ProtectionOutcome(StrEnum):
    MET = "met"
    SHORT = "short"
    WAIVED = "waived"
    UNKNOWN = "unknown"
    NO_CONFLICT = "no-conflict"
    NOT_REQUIRED = "not-required"

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    ProtectionOutcome.MET: msg("Long enough"),
    ProtectionOutcome.SHORT: msg("Too short"),
    ProtectionOutcome.WAIVED: msg("Waived under 8.2"),
    ProtectionOutcome.UNKNOWN: msg("Length not given"),
    ProtectionOutcome.NO_CONFLICT: msg("No such conflict"),
    ProtectionOutcome.NOT_REQUIRED: msg("No length required"),
}


class Footnote(NamedTuple):
    number: int
    text: Message


class ProtectionRow(NamedTuple):
    """Lengths are metres. `field` is the path to `available` in the signal point."""

    clause: str
    field: str
    subject: Message
    required: int | None
    available: Decimal | None
    footnotes: tuple[Footnote, ...] = ()
    note: Message | None = None
    """How `required` was chosen, where the table alone does not settle it."""
    waived: bool = False
    by_analogy: bool = False
    """The table has no row for this approach, so `required` is its strictest."""

    @property
    def outcome(self) -> ProtectionOutcome:
        if not self.required:
            return ProtectionOutcome.NOT_REQUIRED
        if self.available is None:
            is_distance = self.field.startswith("protection.distances.")
            return ProtectionOutcome.NO_CONFLICT if is_distance else ProtectionOutcome.UNKNOWN
        if self.available >= self.required:
            return ProtectionOutcome.MET
        return ProtectionOutcome.WAIVED if self.waived else ProtectionOutcome.SHORT


def distance_rows(protection: Protection) -> tuple[ProtectionRow, ...]:
    """The skyddsavstånd of chapter 9."""
    rows = []
    for row in _rows(DISTANCES, DISTANCES.rows[protection.approach], protection):
        numbers = [footnote.number for footnote in row.footnotes]
        if ROLLING in numbers:
            required, note = _against_rolling(protection)
            row = row._replace(required=required, note=note)
        if WAIVABLE in numbers and is_waived(protection):
            row = row._replace(waived=True)
        rows.append(row)
    return tuple(rows)


def stretch_rows(protection: Protection, baseline_2: bool) -> tuple[ProtectionRow, ...]:
    """The skyddssträcka of chapter 10."""
    vehicle, obstacle = _tabled_stretches(protection, baseline_2)
    if vehicle.required and (note := _line_like(protection)):
        vehicle = vehicle._replace(clause="0624/7", required=None, note=note)
    return vehicle, obstacle


def _tabled_stretches(protection: Protection, baseline_2: bool) -> list[ProtectionRow]:
    if protection.approach == "local release area":
        note = msg("A local release area needs no protection stretch.")
        rows = _rows(STRETCHES, (Cell(None), Cell(None)), protection)
        return [row._replace(clause="0624/8.3", note=note) for row in rows]
    if protection.approach not in STRETCHES.rows:
        note = msg("Chapter 10 has no row for a simplified route, so its strictest row is taken.")
        rows = _rows(STRETCHES, STRETCHES.rows["Kör 80"], protection)
        return [row._replace(note=note, by_analogy=True) for row in rows]
    cells = tuple(
        Cell(cell.metres, tuple(n for n in cell.footnotes if not (baseline_2 and n == OS_PROFILE)))
        for cell in STRETCHES.rows[protection.approach]
    )
    return list(_rows(STRETCHES, cells, protection))


def _rows(
    table: ProtectionTable, cells: tuple[Cell, ...], protection: Protection
) -> Iterator[ProtectionRow]:
    for (key, subject), cell in zip(table.columns.items(), cells, strict=True):
        yield ProtectionRow(
            table.clause,
            f"protection.{table.part}.{key}",
            subject,
            cell.metres,
            getattr(getattr(protection, table.part), key),
            tuple(Footnote(number, table.footnotes[number]) for number in cell.footnotes),
        )


def _against_rolling(protection: Protection) -> tuple[int, Message]:
    speed = protection.protected_speed
    if not protection.wagons_can_roll:
        return 100, msg("No wagon can roll into the side of a protected track.")
    if speed is None:
        return 500, msg(
            "The speed on the protected track is not given, so it is taken as above 80 km/h."
        )
    required = 100 if speed <= 40 else 200 if speed <= 80 else 500
    return required, msg("A wagon can roll into the side of a track for {speed} km/h.", speed=speed)


def _line_like(protection: Protection) -> Message | None:
    """Why chapter 7 asks for no stretch to a vehicle, if it does not."""
    if protection.line_like and protection.approach in _SYSTEM_E:
        return msg("On line-like track, system E2/E3 keeps vehicles apart by itself.")
    if protection.line_like and not protection.vehicles_can_stand:
        return msg("The track is line-like, and no vehicle stands there in normal service.")
    return None
