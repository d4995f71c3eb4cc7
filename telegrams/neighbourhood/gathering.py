"""Collects objects of a plan by their ties, from wherever the plan is kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Protocol, TypeAlias

from telegrams.neighbourhood.ties import name_key, ordinal, tracks_of
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Chainage, Km
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan, Settings
from telegrams.plan.track import Placed, Track
from telegrams.plan.values import Direction, Item, sign

Found: TypeAlias = dict[tuple[str, int], Item]
"""By section and place in the plan's list."""


class Source(Protocol):
    """A plan whose ATC groups have their serials. Each look-up must be indexed."""

    settings: Settings

    def having(self, keys: Collection[str]) -> Found:
        """All that have any of the keys."""

    def some(self, key: str, count: int) -> Found:
        """So many of those that have the key, or all of them."""

    def between(self, key: str, low: int, high: int) -> Found:
        """Those that have the key, from one ordinal to another, both included."""

    def nearest(self, key: str, start: int, direction: Direction) -> Found:
        """All that have the key at the first ordinal where any has, from `start` itself on."""


class Gathering:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.found: Found = {}
        self._asked: set[str] = set()

    def add(self, found: Found) -> list[Item]:
        self.found |= found
        return list(found.values())

    def take(self, keys: Iterable[str]) -> list[Item]:
        """Gives only what has a key that was not asked for before."""
        new = set(keys) - self._asked
        self._asked |= new
        return self.add(self.source.having(new)) if new else []

    def settle(self) -> Layout:
        """Take the tracks, lines and coders of all that is gathered."""
        while self.take(key for item in self.found.values() for key in footing(item)):
            pass
        return Layout(plan_of(self.source.settings, self.found))

    def around(self, key: str, chainage: Chainage, low: int, high: int) -> None:
        """Take what lies between two positions."""
        first, last = (ordinal(chainage.address(max(each, 0))) for each in (low, high))
        self.add(self.source.between(key, first, last))

    def next(
        self, key: str, chainage: Chainage, start: Km, direction: Direction, skip: bool = False
    ) -> list[Item]:
        """Take the nearest whose address exists; with `skip`, not those at `start` itself."""
        at = ordinal(start) + skip * sign(direction)
        while items := self.add(self.source.nearest(key, at, direction)):
            assert isinstance(items[0], Placed)
            if chainage.exists(items[0].km):
                break
            at = ordinal(items[0].km) + sign(direction)
        return items


def footing(item: Item) -> list[str]:
    """The keys of what an object cannot be understood without. Of two coders with one name the
    first counts, so a coder needs its namesakes."""
    keys = [name_key("tracks", track) for track in tracks_of(item)]
    if isinstance(item, Track):
        keys.append(name_key("lines", item.line))
    elif isinstance(item, Coder):
        keys.append(name_key("coders", item.name))
    elif isinstance(item, AtcGroup | EtcsGroup) and item.coder:
        keys.append(name_key("coders", item.coder))
    return keys


def plan_of(settings: Settings, found: Found) -> Plan:
    """The objects keep the order that they have in the whole plan."""
    lists = defaultdict(list)
    for section, position in sorted(found):
        lists[section].append(found[section, position])
    return Plan(**dict(settings), **{section: tuple(items) for section, items in lists.items()})
