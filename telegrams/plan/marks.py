"""Tells a proposed value from a typed one, by the mark that the proposal left."""

from collections.abc import Collection
from copy import deepcopy
from typing import Any, TypeVar

from telegrams.hashing import hash_of
from telegrams.plan.values import Part

Data = dict[str, Any]
PartT = TypeVar("PartT", bound=Part)


def mark_of(value: Any) -> str | None:
    """An absent value has no mark."""
    return None if value is None else hash_of(value)[:8]


def remarked(before: Part, after: PartT) -> PartT:
    """`after` only follows a change elsewhere, such as a rename, so what was proposed still is."""
    proposed = getattr(after, "proposed", None)
    if proposed is None or after is before:
        return after
    old, new, marks = before.data(), after.data(), dict(proposed.marks)
    for key, mark in proposed.marks.items():
        if mark == mark_of(value_of(old, key, marks)):
            marks[key] = mark_of(value_of(new, key, marks)) or mark
    return after.model_copy(update={"proposed": proposed.model_copy(update={"marks": marks})})


def value_of(data: Data, key: str, keys: Collection[str]) -> Any:
    """Without those of `keys` that lie inside it."""
    value: Any = data
    for step in key.split("."):
        value = _inside(value, step)
    if inner := [each[len(key) + 1 :] for each in keys if each.startswith(f"{key}.")]:
        value = deepcopy(value)
        for path in inner:
            put(value, path, None)
    return value


def put(holder: Any, key: str, value: Any) -> None:
    """None takes the key away. Nothing is put into an element that the list lacks."""
    step, _, rest = key.partition(".")
    if isinstance(holder, list):
        put(_inside(holder, step), rest, value)
    elif holder is not None:
        if rest:
            inner = holder.get(step, {})
            put(inner, rest, value)
            value = inner or None
        if value is None:
            holder.pop(step, None)
        else:
            holder[step] = deepcopy(value)


def _inside(holder: Any, step: str) -> Any:
    if isinstance(holder, list):
        return next((each for each in holder if each.get("name") == step), None)
    return None if holder is None else holder.get(step)
