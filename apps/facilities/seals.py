"""Makes tampering with the audit trail evident to whoever holds the data folder.

Each entry is sealed with a key from that folder, over its own columns and the seal before it.
A chain cannot show that its end is cut off, so each commit also leaves a line in a witness file.
"""

import datetime
import hmac
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.conf import settings

from telegrams.hashing import canonical
from telegrams.messages import Message, msg

INSTALLATION = 0
"""Stands in the witness file for the trail that belongs to no facility."""

_SEALED = (
    "facility_id",
    "number",
    "previous",
    "version",
    "user_id",
    "person",
    "action",
    "section",
    "label",
    "before",
    "after",
)
_WITNESSED = re.compile(rb"^([0-9]{1,18}) ([0-9]{1,18}) ([0-9a-f]{64})$", re.MULTILINE)


def instant(time: datetime.datetime) -> str:
    return time.astimezone(datetime.UTC).isoformat(timespec="microseconds")


def seal_of(entry: Any) -> str:
    facts = [instant(entry.time), *(getattr(entry, name) for name in _SEALED)]
    return hmac.new(settings.SEAL_KEY.encode(), canonical(facts), "sha256").hexdigest()


def chain(entries: Iterable[Any], number: int, seal: str) -> None:
    """Seal entries that follow the one with this number and seal."""
    for entry in entries:
        entry.number, entry.previous = number + 1, seal
        entry.seal = seal_of(entry)
        number, seal = entry.number, entry.seal


def witness(entry: Any) -> None:
    """Only ever appends, so that later entries cannot cover up a loss."""
    line = f"{entry.facility_id or INSTALLATION} {entry.number} {entry.seal}\n".encode()
    with settings.AUDIT_WITNESS.open("a+b", buffering=0) as file:
        # A full disk may have left half a line, whose digits must not run into these.
        file.seek(max(0, file.tell() - 1))
        file.write(line if file.read(1) in (b"", b"\n") else b"\n" + line)
        os.fsync(file.fileno())


def witnessed() -> dict[int, dict[str, int]]:
    """By facility, the seals that must be in its trail, each with its entry's number."""
    found: dict[int, dict[str, int]] = defaultdict(dict)
    if settings.AUDIT_WITNESS.exists():
        for facility, number, seal in _WITNESSED.findall(settings.AUDIT_WITNESS.read_bytes()):
            found[int(facility)][seal.decode()] = int(number)
    return found


def trail_faults(
    entries: Any, expected: Mapping[str, int], may_be_empty: bool = False
) -> Iterator[Message]:
    """`entries` is the query for one whole trail."""
    awaited, number, previous = dict(expected), 0, ""
    for entry in entries.order_by("number").iterator():
        if entry.seal != seal_of(entry):
            yield msg("Audit entry {number} does not fit its seal.", number=entry.number)
        elif (entry.number, entry.previous) != (number + 1, previous):
            yield msg("The audit trail is broken before entry {number}.", number=entry.number)
        number, previous = entry.number, entry.seal
        awaited.pop(entry.seal, None)
    if awaited:
        yield msg(
            "The data folder has witnessed audit entry {number}, which the database lacks.",
            number=min(awaited.values()),
        )
    elif not number and not may_be_empty:
        yield msg("The audit trail is empty.")
