"""Finds the objects of a plan by anything that is written in them."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from telegrams.derive.identities import atc_stem
from telegrams.plan.atc import AtcGroup
from telegrams.plan.compare import Difference, differences
from telegrams.plan.model import Plan
from telegrams.plan.values import Item

MOST_VALUES = 4


@dataclass(frozen=True)
class SearchHit:
    item: Item
    words: list[str]

    @property
    def values(self) -> list[Difference]:
        """The first values that hold a word which the label does not."""
        words = [word for word in self.words if word not in _folded(self.item.label)]
        values = differences(None, _searched(self.item))
        found = [v for v in values if any(word in _folded(str(v.after)) for word in words)]
        return found[:MOST_VALUES]


def search_plan(plan: Plan, text: str) -> list[SearchHit]:
    """The objects that hold every word, in any case. Those that are called so come first."""
    words = _folded(text).split()
    ranked = []
    for item in plan.items() if words else ():
        label = _folded(item.label)
        if missing := [word for word in words if word not in label]:
            content = _folded("\n".join(_texts(_searched(item))))
            if not all(word in content for word in missing):
                continue
        whole_words = sum(word in label.split() for word in words)
        ranked.append(((label.split() != words, len(missing), -whole_words), item))
    return [SearchHit(item, words) for _, item in sorted(ranked, key=lambda each: each[0])]


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _searched(item: Item) -> dict[str, Any]:
    data: dict[str, Any] = item.data()
    data.pop("proposed", None)
    if isinstance(item, AtcGroup) and item.serial:
        data["stem"] = atc_stem(item.place, item.serial)
    return data


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, dict | list):
        for each in data.values() if isinstance(data, dict) else data:
            yield from _texts(each)
    elif not isinstance(data, bool):
        yield str(data)
