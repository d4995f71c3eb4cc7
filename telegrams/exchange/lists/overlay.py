"""Lays the rows that speak of one thing over what the plan has for it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from telegrams.exchange.lists.entries import ListRow
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.tables.columns import Column, put, value_at
from telegrams.exchange.tables.reading import checked, keys_in
from telegrams.exchange.vocabulary import VALUES
from telegrams.messages import msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.values import Part

P = TypeVar("P", bound=Part)
G = TypeVar("G", AtcGroup, EtcsGroup)

KEPT = msg("An empty cell keeps the plan's value, and [] clears it. Kept: {names}.")
RENAMED = msg(
    "These are other groups than their namesakes in the plan, and got new names: {names}."
)


def agreed(mapped: Mapped, entries: Iterable[ListRow], key: str) -> Any:
    """The value that the rows give, or None. A row may leave it empty, but not differ."""
    first = None
    for entry in entries:
        if key not in entry.values:
            continue
        first = first or entry
        if entry.values[key] != first.values[key]:
            cause = msg(
                "Row {row} says {other} of the same object, and this row {value}.",
                row=first.row,
                other=_shown(key, first.values[key]),
                value=_shown(key, entry.values[key]),
            )
            mapped.grid.fault(entry.row, key, cause)
            mapped.clash(entry.row, first.row)
    return first.values[key] if first else None


def _shown(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return VALUES.title("yes" if value else "no")
    return VALUES.title(value) if key == "direction" else str(value)[:60]


def overlay(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], columns: Iterable[Column]
) -> None:
    """An empty cell states nothing, so the plan's value is kept as if there were no column."""
    for column in columns:
        value = agreed(mapped, entries, column.key)
        if value is not None or is_cleared(entries, column.key):
            put(data, column.key, value)
        elif mapped.has(column.key) and not column.required and column.key != "serial":
            kept = value_at(data, Column(column.key)) is not None
            if kept and not any(mapped.grid.failed(each.row, column.key) for each in entries):
                mapped.mention(KEPT, f"{entries[0].title}: {column.title}")


def is_cleared(entries: Sequence[ListRow], key: str) -> bool:
    return key != "serial" and any(key in entry.cleared for entry in entries)


def built(
    mapped: Mapped,
    kind: type[P],
    data: dict[str, Any],
    entries: Sequence[ListRow],
    prefix: str = "",
) -> P | None:
    """The part, or None with each fault told at the row that gave the value."""

    def locate(path: tuple[str | int, ...]) -> Any:
        key = ".".join(keys_in(path))
        key = prefix + key if mapped.has(prefix + key) else key
        rows = (e.row for e in entries if key in e.values or mapped.grid.failed(e.row, key))
        return mapped.grid, next(rows, entries[0].row), key

    return checked(kind, data, locate)


def named_apart(mapped: Mapped, group: G, taken: set[str]) -> G:
    """A new group, renamed if the plan has its label, so that no reference gets another meaning."""
    name, number = group.name or group.label, 1
    while group.label in taken:
        number += 1
        group = group.model_copy(update={"name": f"{name[:50]} ({number})"})
    if number > 1:
        mapped.mention(RENAMED, group.label)
        taken.add(group.label)
    return group


def require(mapped: Mapped, data: dict[str, Any], entries: Sequence[ListRow], *keys: str) -> None:
    for key in keys:
        if key not in data and not any(mapped.grid.failed(entry.row, key) for entry in entries):
            mapped.lack(entries[0].row, key)
