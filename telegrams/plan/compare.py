"""What differs between two plans, or two versions of one object."""

import json
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, TypeVar

from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.values import Item

ItemT = TypeVar("ItemT", bound=Item)


@dataclass(frozen=True)
class Difference:
    """One value, by its path as findings write it. None stands for absent."""

    field: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Change:
    """An object that is added (no `before`), removed (no `after`) or altered."""

    section: str
    label: str
    before: Item | None
    after: Item | None

    @property
    def differences(self) -> list[Difference]:
        return differences(self.before and self.before.data(), self.after and self.after.data())


def compare(before: Plan | None, after: Plan) -> list[Change]:
    pairs: list[tuple[Item | None, Item | None]] = [(before and before.settings, after.settings)]
    for section in SECTIONS:
        pairs += paired(before.of(section) if before else (), after.of(section))
    return [
        Change(item.section, item.label, old, new)
        for old, new in pairs
        if old != new and (item := new or old)
    ]


def paired(
    before: Sequence[ItemT], after: Sequence[ItemT]
) -> Iterator[tuple[ItemT | None, ItemT | None]]:
    """Objects matched by label: first those of `after` in their order, then the removed ones."""
    waiting: dict[str, deque[ItemT]] = defaultdict(deque)
    for item in before:
        waiting[item.label].append(item)
    for item in after:
        yield waiting[item.label].popleft() if waiting[item.label] else None, item
    yield from ((item, None) for left in waiting.values() for item in left)


def differences(before: Any, after: Any, path: str = "") -> list[Difference]:
    """Between two pieces of plan data, down to single values. A proposal's marks are left out."""
    if before == after:
        return []
    kinds = {type(value) for value in (before, after) if value is not None}
    parts: list[tuple[object, Any, Any]]
    if kinds == {dict} and (before or after):
        before, after = before or {}, after or {}
        keys = (key for key in after | before if path or key != "proposed")
        parts = [(key, before.get(key), after.get(key)) for key in keys]
    elif kinds == {list}:
        parts = list(_aligned(before or [], after or []))
    else:
        return [Difference(path, before, after)]
    prefix = f"{path}." if path else ""
    return [each for key, old, new in parts for each in differences(old, new, f"{prefix}{key}")]


def _aligned(before: list[Any], after: list[Any]) -> Iterator[tuple[int, Any, Any]]:
    """An inserted element does not make those after it look changed."""
    matcher = SequenceMatcher(None, _keys(before), _keys(after), autojunk=False)
    for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if tag != "equal":
            pairs = zip_longest(before[old_start:old_end], after[new_start:new_end])
            for n, (old, new) in enumerate(pairs):
                yield (old_start if new is None else new_start) + n, old, new


def _keys(elements: list[Any]) -> list[str]:
    return [json.dumps(element, sort_keys=True) for element in elements]
