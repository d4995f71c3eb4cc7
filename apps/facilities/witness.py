"""The witness file: a line in the data folder for each commit to an audit trail.

A chain of seals cannot show that its end is cut off, but these lines can. A line is the facility, a
mark, the entry's number and its seal. It is appended before the commit with the mark `?`, so that a
full disk refuses the change, and the mark becomes a space after it, which takes no more room. The
mark `!` says that an administrator has accepted the loss of the entry.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from apps.facilities.models import AuditEntry

INSTALLATION = 0
"""Stands for the facility in the lines of the installation's own trail."""

ANNOUNCED, COMMITTED, GIVEN_UP = b"?", b" ", b"!"

_LINE = re.compile(rb"([0-9]{1,18})([ ?])([0-9]{1,18}) ([0-9a-f]{64})\n?")
_BATCH = 500


class WitnessLine(NamedTuple):
    facility: int
    number: int
    seal: str
    mark_at: int
    """The place of its mark in the file."""


def witness(entry: AuditEntry) -> None:
    """Witness an entry. Call it inside the transaction that stores the entry."""
    path = settings.AUDIT_WITNESS
    rest = f"?{entry.number} {entry.seal}\n".encode()
    line = str(entry.facility_id or INSTALLATION).encode() + rest
    with path.open("a+b") as file:
        # A full disk may have left half a line, whose digits must not run into these.
        file.seek(max(0, file.tell() - 1))
        file.write(line if file.read(1) in (b"", b"\n") else b"\n" + line)
        file.flush()
        os.fsync(file.fileno())
        # Another process may have appended first, which only the system knows.
        mark_at = os.lseek(file.fileno(), 0, os.SEEK_CUR) - len(rest)
    transaction.on_commit(lambda: _mark(path, [mark_at], COMMITTED), robust=True)


def witnessed() -> dict[int, dict[str, int]]:
    """By facility, the seals that must be in its trail, each with its entry's number."""
    found: dict[int, dict[str, int]] = defaultdict(dict)
    for line in _lines(COMMITTED):
        found[line.facility][line.seal] = line.number
    return found


def catch_up() -> None:
    """Mark the lines of those who were stopped between their commit and the mark."""
    announced = list(_lines(ANNOUNCED))
    stored = _stored(announced)
    mark([line for line in announced if line.seal in stored], COMMITTED)


def lost_lines(facility: int | None = None) -> list[WitnessLine]:
    """Return the lines of committed entries that the database lacks, of one facility or of all."""
    committed = [line for line in _lines(COMMITTED) if facility in (None, line.facility)]
    stored = _stored(committed)
    return [line for line in committed if line.seal not in stored]


def mark(lines: list[WitnessLine], sign: bytes) -> None:
    if lines:
        _mark(settings.AUDIT_WITNESS, (line.mark_at for line in lines), sign)


def _mark(path: Path, places: Iterable[int], sign: bytes) -> None:
    with path.open("r+b", buffering=0) as file:
        for place in places:
            file.seek(place)
            file.write(sign)
        os.fsync(file.fileno())


def _lines(sign: bytes) -> Iterator[WitnessLine]:
    if not settings.AUDIT_WITNESS.exists():
        return
    with settings.AUDIT_WITNESS.open("rb") as file:
        start = 0
        for text in file:
            if (found := _LINE.fullmatch(text)) and found[2] == sign:
                facility, _, number, seal = found.groups()
                yield WitnessLine(int(facility), int(number), seal.decode(), start + len(facility))
            start += len(text)


def _stored(lines: list[WitnessLine]) -> set[str]:
    numbers: dict[int, list[int]] = defaultdict(list)
    for line in lines:
        numbers[line.facility].append(line.number)
    return {
        seal
        for facility, wanted in numbers.items()
        for start in range(0, len(wanted), _BATCH)
        for seal in AuditEntry.objects.filter(
            facility=facility or None, number__in=wanted[start : start + _BATCH]
        ).values_list("seal", flat=True)
    }
