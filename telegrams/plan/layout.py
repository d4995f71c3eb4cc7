"""Looks things up in a plan: by name, and along its tracks.

A position is true millimetres from km 0+000 of the track's line. A plan may be unfinished, so
a look-up gives None for a name or an address that does not exist; the rules report those.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import Generic, Literal, TypeVar

from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Chainage, Km
from telegrams.plan.model import Plan
from telegrams.plan.signals import SignalPoint
from telegrams.plan.track import Placed
from telegrams.plan.values import Direction, Item

ItemT = TypeVar("ItemT", bound=Item)
PlacedT = TypeVar("PlacedT", bound=Placed)

_position = itemgetter(0)


class Along(Generic[PlacedT]):
    """Objects of one kind, in order of position on each track."""

    def __init__(self, layout: "Layout", items: Iterable[PlacedT]) -> None:
        self.tracks: dict[str, list[tuple[int, PlacedT]]] = defaultdict(list)
        for item in items:
            if (position := layout.position(item)) is not None:
                self.tracks[item.track].append((position, item))
        for row in self.tracks.values():
            row.sort(key=_position)

    def between(self, track: str, start: int, end: int) -> list[tuple[int, PlacedT]]:
        """Both ends included, in the order of a run from start to end."""
        row = self.tracks.get(track, [])
        first = bisect_left(row, min(start, end), key=_position)
        found = row[first : bisect_right(row, max(start, end), key=_position)]
        return found if start <= end else found[::-1]

    def ahead(self, track: str, start: int, direction: Direction) -> Iterator[tuple[int, PlacedT]]:
        """What lies beyond a position, nearest first, each with its distance."""
        row = self.tracks.get(track, [])
        if direction == "rising":
            indices = range(bisect_right(row, start, key=_position), len(row))
        else:
            indices = range(bisect_left(row, start, key=_position) - 1, -1, -1)
        return ((abs(row[index][0] - start), row[index][1]) for index in indices)


class Layout:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.lines = _by_label(plan.lines)
        self.tracks = _by_label(plan.tracks)
        self.coders = _by_label(plan.coders)
        self.rbcs = _by_label(plan.rbcs)
        self.routes = _by_label(plan.routes)
        self.atc_groups = _by_label(plan.atc_groups)
        self.etcs_groups = _by_label(plan.etcs_groups)
        self.signal_points = _by_label(plan.signal_points)
        by_line = {name: Chainage(line.irregular_km) for name, line in self.lines.items()}
        self._chainages = {name: by_line.get(track.line) for name, track in self.tracks.items()}
        self._steps: dict[tuple[str, str], list[tuple[int, Decimal]]] = {}

    @cached_property
    def atc_along(self) -> Along[AtcGroup]:
        return Along(self, self.plan.atc_groups)

    @cached_property
    def etcs_along(self) -> Along[EtcsGroup]:
        return Along(self, self.plan.etcs_groups)

    @cached_property
    def signals_along(self) -> Along[SignalPoint]:
        return Along(self, self.plan.signal_points)

    def coder_of(self, group: AtcGroup | EtcsGroup) -> Coder | None:
        return self.coders.get(group.coder or "")

    def chainage(self, track: str) -> Chainage | None:
        return self._chainages.get(track)

    def position_at(self, track: str, address: Km) -> int | None:
        chainage = self._chainages.get(track)
        return chainage.find(address) if chainage else None

    def position(self, item: Placed) -> int | None:
        return self.position_at(item.track, item.km)

    def profile(
        self, track: str, kind: Literal["speeds", "gradients"], start: int, end: int
    ) -> list[tuple[int, int, Decimal]] | None:
        """(from, to, value) for each piece between two positions, towards rising km.

        None unless the track's steps cover the whole stretch.
        """
        low, high = sorted((start, end))
        steps = self._steps_of(track, kind)
        first = bisect_right(steps, low, key=_position) - 1
        if first < 0:
            return None
        used = steps[first : max(first + 1, bisect_left(steps, high, key=_position))]
        edges = [low, *(position for position, _ in used[1:]), high]
        return [(edges[i], edges[i + 1], value) for i, (_, value) in enumerate(used)]

    def top_speed(self, track: str, start: int, end: int) -> Decimal | None:
        pieces = self.profile(track, "speeds", start, end)
        return max(speed for _, _, speed in pieces) if pieces else None

    def _steps_of(self, track: str, kind: str) -> list[tuple[int, Decimal]]:
        if (track, kind) not in self._steps:
            given = getattr(self.tracks[track], kind) if track in self.tracks else ()
            steps = [(self.position_at(track, address), value) for address, value in given]
            placed = sorted((at, value) for at, value in steps if at is not None)
            self._steps[track, kind] = placed if len(placed) == len(steps) else []
        return self._steps[track, kind]


def _by_label(items: Iterable[ItemT]) -> dict[str, ItemT]:
    found: dict[str, ItemT] = {}
    for item in items:
        found.setdefault(item.label, item)
    return found
