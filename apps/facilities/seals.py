"""Makes tampering with the audit trail evident to whoever holds the data folder.

Each entry is sealed with a key from that folder, over its own columns and the seal before it. When
the key changes, each entry gets a later seal from the new one, and the old key counts for nothing.
A chain cannot show that its end is cut off: `witness.py` does that.
"""

import datetime
import hmac
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from apps.facilities.key_files import SEAL, read_key
from telegrams.hashing import canonical
from telegrams.messages import Message, msg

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


def instant(time: datetime.datetime) -> str:
    return time.astimezone(datetime.UTC).isoformat(timespec="microseconds")


def seal_of(entry: Any, key: str) -> str:
    return hmac.new(key.encode(), _facts(entry), "sha256").hexdigest()


def later_seal_of(entry: Any, key: str) -> str:
    facts = b"later\n" + canonical(entry.seal) + _facts(entry)
    return hmac.new(key.encode(), facts, "sha256").hexdigest()


def holds(entry: Any, key: str) -> bool:
    """Whether the entry is as it was when this key sealed it, first or later."""
    if entry.later_seal and entry.later_seal == later_seal_of(entry, key):
        return True
    return bool(entry.seal == seal_of(entry, key))


def _facts(entry: Any) -> bytes:
    return canonical([instant(entry.time), *(getattr(entry, name) for name in _SEALED)])


def chain(entries: Iterable[Any], number: int, seal: str, key: str | None = None) -> None:
    """Seal entries that follow the one with this number and seal. Only a migration gives no key."""
    for entry in entries:
        entry.number, entry.previous = number + 1, seal
        entry.seal = seal_of(entry, read_key(SEAL) if key is None else key)
        number, seal = entry.number, entry.seal


def trail_faults(
    entries: Any, key: str, expected: Mapping[str, int], may_be_empty: bool = False
) -> Iterator[Message]:
    """`entries` is the query for one whole trail, and `expected` what is witnessed of it."""
    awaited, number, previous = dict(expected), 0, ""
    for entry in entries.order_by("number").iterator():
        if not holds(entry, key):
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
