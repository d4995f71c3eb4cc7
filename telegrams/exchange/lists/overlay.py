"""Lays the rows that speak of one thing over what the plan has for it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from telegrams.exchange.lists.entries import Entry
from telegrams.exchange.lists.mapping import Mapped
from telegrams.exchange.tables.columns import Column, put
from telegrams.exchange.tables.reading import checked, keys_in
from telegrams.messages import msg
from telegrams.plan.values import Part

P = TypeVar("P", bound=Part)


def agreed(mapped: Mapped, entries: Iterable[Entry], key: str) -> Any:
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
                other=str(first.values[key])[:60],
                value=str(entry.values[key])[:60],
            )
            mapped.grid.fault(entry.row, key, cause)
            mapped.clash(entry.row, first.row)
    return first.values[key] if first else None


def overlay(
    mapped: Mapped, data: dict[str, Any], entries: Sequence[Entry], columns: Iterable[Column]
) -> None:
    """An empty cell clears an optional value. A key that the list has no column for is kept."""
    for column in columns:
        value = agreed(mapped, entries, column.key)
        kept = column.required or column.key == "serial" or not mapped.has(column.key)
        if value is not None or not kept:
            put(data, column.key, value)


def built(
    mapped: Mapped, kind: type[P], data: dict[str, Any], entries: Sequence[Entry], prefix: str = ""
) -> P | None:
    """The part, or None with each fault told at the row that gave the value."""

    def locate(path: tuple[str | int, ...]) -> Any:
        key = ".".join(keys_in(path))
        key = prefix + key if mapped.has(prefix + key) else key
        rows = (e.row for e in entries if key in e.values or mapped.grid.failed(e.row, key))
        return mapped.grid, next(rows, entries[0].row), key

    return checked(kind, data, locate)


def require(mapped: Mapped, data: dict[str, Any], entries: Sequence[Entry], *keys: str) -> None:
    for key in keys:
        if key not in data and not any(mapped.grid.failed(entry.row, key) for entry in entries):
            mapped.lack(entries[0].row, key)
