"""Objects of one kind in the network, and which of them a train meets."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import Generic, NamedTuple, TypeVar

from telegrams.network.graph import Edge, Heading
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import ENDLESS, spread, to_end, ways
from telegrams.plan.values import Direction, opposite

T = TypeVar("T")


class Passing(NamedTuple, Generic[T]):
    """An object as a train meets it: how far along, and running which way on the object's track."""

    distance: int
    item: T
    direction: Direction


class ObjectIndex(Generic[T]):
    """A start of None is that of an object with no place, from which nothing is met."""

    def __init__(self, placed: Iterable[tuple[Edge, int, T]]) -> None:
        rows: dict[Edge, list[tuple[int, T]]] = defaultdict(list)
        for edge, at, item in placed:
            rows[edge].append((at, item))
        self._rows: dict[Edge, tuple[list[int], list[T]]] = {}
        for edge, row in rows.items():
            row.sort(key=itemgetter(0))
            self._rows[edge] = [at for at, _ in row], [item for _, item in row]

    def add(self, edge: Edge, at: int, item: T) -> None:
        places, items = self._rows.setdefault(edge, ([], []))
        index = bisect_right(places, at)
        places.insert(index, at)
        items.insert(index, item)

    def remove(self, edge: Edge, item: T) -> None:
        places, items = self._rows[edge]
        index = next(n for n, each in enumerate(items) if each is item)
        del places[index], items[index]

    def __bool__(self) -> bool:
        return bool(self._rows)

    def on_stretch(self, stretch: Stretch, run: int = 0) -> Iterator[Passing[T]]:
        """In running order, both ends included. `run` is the distance to the stretch."""
        edge, start, end, direction, _ = stretch
        if row := self._rows.get(edge):
            places, items = row
            if direction == "rising":
                for n in range(bisect_left(places, start), bisect_right(places, end)):
                    yield Passing(run + places[n] - start, items[n], direction)
            else:
                for n in range(bisect_right(places, start) - 1, bisect_left(places, end) - 1, -1):
                    yield Passing(run + start - places[n], items[n], direction)

    def on(self, path: Path) -> Iterator[Passing[T]]:
        """In running order, both ends included."""
        for run, stretch in path.measured():
            yield from self.on_stretch(stretch, run)

    def ahead(
        self,
        start: Heading | None,
        stop: Callable[[Passing[T]], object] | None = None,
        reach: int = ENDLESS,
        branching: bool = True,
    ) -> Iterator[Passing[T]]:
        """What a train can meet beyond a place, each once in each direction, by the shortest way.

        One that `stop` accepts is the last on its way. Without `branching`, the train runs straight
        on. The cost follows the track that is searched, not the number of ways.
        """
        if start is None or not self._rows:
            return
        stopped: set[Stretch] = set()
        for run, stretch in spread([start], reach, lambda each: each not in stopped, branching):
            for passing in self.on_stretch(stretch, run):
                if passing.distance > reach:
                    break
                if passing.distance:
                    yield passing
                    if stop and stop(passing):
                        stopped.add(stretch)
                        break

    def first(
        self,
        start: Heading | None,
        wanted: Callable[[Passing[T]], object] = bool,
        reach: int = ENDLESS,
        branching: bool = True,
    ) -> list[Passing[T]]:
        """The first wanted one on each way beyond a place, nearest first."""
        for each in self.on_stretch(to_end(start)) if start else ():
            if each.distance > reach:
                return []
            if each.distance and wanted(each):
                return [each]
        found = [each for each in self.ahead(start, wanted, reach, branching) if wanted(each)]
        return sorted(found, key=itemgetter(0))

    def within(self, start: Heading | None, reach: int) -> Iterator[Passing[T]]:
        """What lies beyond a place and within reach, at each distance that some way gives it."""
        return (each for each in self._reached(start, reach) if each.distance)

    def near(self, place: Heading | None, before: int, beyond: int) -> list[Passing[T]]:
        """What a train passes from so far before a place to so far beyond it, on any way through
        it. In running order; a distance before it is negative."""
        if place is None or not self._rows:
            return []
        found = {
            (-each.distance, id(each.item)): Passing(
                -each.distance, each.item, opposite(each.direction)
            )
            for each in self._reached(place.turned(), before)
        }
        found |= {(each.distance, id(each.item)): each for each in self._reached(place, beyond)}
        return sorted(found.values(), key=itemgetter(0))

    def _reached(self, start: Heading | None, reach: int) -> Iterator[Passing[T]]:
        seen = set()
        for way in ways(start, reach + 1) if start and reach >= 0 else ():
            for each in self.on(way):
                if each.distance <= reach and (key := (each.distance, id(each.item))) not in seen:
                    seen.add(key)
                    yield each
