"""Which groups lie so near a changed object that their typed values may depend on it."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import TypeVar

from telegrams.plan.compare import Change
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.model import Plan
from telegrams.plan.track import Located, Track

REACH = 35_000_000
"""Millimetres. More than the longest ATC distance with the longest displacement."""

LocatedT = TypeVar("LocatedT", bound=Located)

Stretch = tuple[str, float, float]
"""A line, and two positions along it."""


class Vicinity:
    """A group is far only if the kilometres of one line show it. Whatever is in doubt is near."""

    def __init__(self, before: Plan, after: Plan) -> None:
        self._layout = Layout(after)
        self._lines = {track.name: track.line for track in after.tracks}
        self._measurable = before.lines == after.lines and not any(
            plan.joins or any(track.length for track in plan.tracks) for plan in (before, after)
        )

    def near(self, change: Change, groups: Iterable[LocatedT]) -> Iterator[LocatedT]:
        stretches = self._stretches(change) if self._measurable else [None]
        for group in groups:
            place = self._at(group.track, group.km)
            if place is None or any(
                each is None
                or each[0] != place[0]
                or each[1] - REACH <= place[1] <= each[2] + REACH
                for each in stretches
            ):
                yield group

    def _at(self, track: str, km: Km) -> Stretch | None:
        position = self._layout.position_at(track, km)
        return None if position is None else (self._lines[track], position, position)

    def _stretches(self, change: Change) -> list[Stretch | None]:
        """None stands for anywhere."""
        old, new = change.before, change.after
        if isinstance(old, Track) and isinstance(new, Track):
            keys = {each.field.partition(".")[0] for each in change.differences}
            if keys <= {"speeds", "gradients"}:
                return [self._steps(old, new, key) for key in keys]
        sides = (each for each in (old, new) if each)
        return [self._at(e.track, e.km) if isinstance(e, Located) else None for e in sides]

    def _steps(self, old: Track, new: Track, key: str) -> Stretch | None:
        """From the first step that differs, to the step after the last."""
        before, after = set(getattr(old, key)), set(getattr(new, key))
        places = {km: self._layout.position_at(new.name, km) for km, _ in before | after}
        found = {km: position for km, position in places.items() if position is not None}
        differing = [found[km] for km, _ in before ^ after if km in found]
        if len(found) < len(places) or not differing:
            return None
        later = (found[km] for km, _ in before & after if found[km] > max(differing))
        low = min(differing)
        return new.line, -inf if low == min(found.values()) else low, min(later, default=inf)
