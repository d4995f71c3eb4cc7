"""What differs between two plans, or two versions of one object."""

import dataclasses
import json
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, TypeVar

from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.values import Item

ItemT = TypeVar("ItemT", bound=Item)

_NAMED_BY = {"rows": "aspect", "balises": "name", "roles": "role", "legs": "track", "via": "points"}
"""The key that tells the elements of a list apart."""


@dataclass(frozen=True)
class Difference:
    """One value, by its path as findings write it. None stands for absent.

    `names` says, for each place in a list along the path, what the element there is called, such
    as its aspect. It is empty for one that has no name.
    """

    field: str
    before: Any
    after: Any
    names: tuple[str, ...] = dataclasses.field(default=(), compare=False, kw_only=True)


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


def compare(
    before: Plan | None, after: Plan, renames: Mapping[tuple[str, str], str] | None = None
) -> list[Change]:
    pairs: list[tuple[Item | None, Item | None]] = [(before and before.settings, after.settings)]
    for section in SECTIONS:
        pairs += paired(before.of(section) if before else (), after.of(section), renames)
    return [
        Change(item.section, item.label, old, new)
        for old, new in pairs
        if old != new and (item := new or old)
    ]


def paired(
    before: Sequence[ItemT],
    after: Sequence[ItemT],
    renames: Mapping[tuple[str, str], str] | None = None,
) -> Iterator[tuple[ItemT | None, ItemT | None]]:
    """Objects matched by label: first those of `after` in their order, then the removed ones.
    `renames` gives the new label of an object of `before`, by its section and label."""
    waiting: dict[str, deque[ItemT]] = defaultdict(deque)
    for item in before:
        if renames and (label := renames.get((item.section, item.label))):
            waiting[label].appendleft(item)
        else:
            waiting[item.label].append(item)
    for item in after:
        yield waiting[item.label].popleft() if waiting[item.label] else None, item
    yield from ((item, None) for left in waiting.values() for item in left)


def differences(
    before: Any, after: Any, path: str = "", names: tuple[str, ...] = ()
) -> list[Difference]:
    """Between two pieces of plan data, down to single values. A proposal's marks are left out."""
    if before == after:
        return []
    kinds = {type(value) for value in (before, after) if value is not None}
    parts: list[tuple[object, Any, Any, tuple[str, ...]]]
    if kinds == {dict} and (before or after):
        before, after = before or {}, after or {}
        keys = (key for key in after | before if path or key != "proposed")
        parts = [(key, before.get(key), after.get(key), names) for key in keys]
    elif kinds == {list}:
        before, after, key = before or [], after or [], path.rpartition(".")[2]
        old_names, new_names = _names(key, before), _names(key, after)
        parts = [
            (n, old, new, (*names, (old_names if new is None else new_names)[n]))
            for n, old, new in _aligned(before, after)
        ]
    else:
        return [Difference(path, before, after, names=names)]
    prefix = f"{path}." if path else ""
    return [
        each
        for step, old, new, called in parts
        for each in differences(old, new, f"{prefix}{step}", called)
    ]


def _names(key: str, elements: list[Any]) -> list[str]:
    """What each element of the list under `key` is called. Namesakes get their place as well."""
    names = [_name(key, element) for element in elements]
    counts = Counter(names)
    return [
        f"{name} ({n})" if name and counts[name] > 1 else name for n, name in enumerate(names, 1)
    ]


def _name(key: str, element: Any) -> str:
    match key, element:
        case "speeds" | "gradients", [str(km), _]:
            return km
        case "packets", str(text):
            return text.partition(" ")[0][:10]
        case _, dict() if key in _NAMED_BY:
            return str(element.get(_NAMED_BY[key], ""))
    return ""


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
