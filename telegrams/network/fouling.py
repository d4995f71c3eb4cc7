"""The track beside points and crossings on which a vehicle stands in the way of another track."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

from telegrams.network.graph import Edge, Node, Port
from telegrams.network.network import Network, per_network
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import spread
from telegrams.plan.km import millimetres
from telegrams.plan.topology import Points, TrackCrossing
from telegrams.plan.values import sign

T = TypeVar("T")

FARTHEST_FOULING = 250_000
"""A fouling point that the plan does not give may lie anywhere this near its node."""


class SpanIndex(Generic[T]):
    """Stretches of track, each with a value."""

    def __init__(self, spans: Iterable[tuple[Stretch, T]]) -> None:
        rows: dict[Edge, list[tuple[int, int, Stretch, T]]] = defaultdict(list)
        for span, value in spans:
            if span.length:
                low, high = sorted((span.start, span.end))
                rows[span.edge].append((low, high, span, value))
        self._rows = {}
        for edge, row in rows.items():
            row.sort(key=lambda each: each[0])
            reached = list(accumulate((each[1] for each in row), max))
            self._rows[edge] = [each[0] for each in row], reached, row

    def on(self, path: Path) -> Iterator[tuple[int, Stretch, bool, T]]:
        """Each that shares some length with it: from where, and whether they run the same way."""
        for run, stretch in path.measured():
            if not stretch.length or stretch.edge not in self._rows:
                continue
            lows, reached, row = self._rows[stretch.edge]
            start, end = sorted((stretch.start, stretch.end))
            for low, high, span, value in row[
                bisect_right(reached, start) : bisect_left(lows, end)
            ]:
                if high > start:
                    ahead = low - start if stretch.direction == "rising" else end - high
                    yield run + max(ahead, 0), span, span.direction == stretch.direction, value


class Fouling(NamedTuple):
    """Where a path comes inside the fouling point of one leg of a node."""

    distance: int
    leg: Port
    towards: bool
    """The path runs towards the node."""
    certain: bool
    """False where the fouling point is not given. `distance` is then the least that it can be."""

    @property
    def node(self) -> Node:
        return self.leg.edge.nodes[self.leg.direction]


class FoulingZones:
    def __init__(self, network: Network) -> None:
        self.beside: dict[Port, Port] = {}
        """For each leg, the one that a vehicle on it can foul."""
        for node in network.nodes:
            for one, other in _neighbours(node):
                self.beside[one], self.beside[other] = other, one
        self._zones = SpanIndex(zone for leg in self.beside for zone in _zone(network, leg))

    def on(self, path: Path) -> Iterator[Fouling]:
        for distance, _, outwards, (leg, certain) in self._zones.on(path):
            yield Fouling(distance, leg, not outwards, certain)
        for distance, passage in path.passages():
            for leg in (passage.source, passage.reverse.source):
                if leg in self.beside:
                    yield Fouling(distance, leg, leg == passage.source, True)


@per_network
def fouling_zones(network: Network) -> FoulingZones:
    return FoulingZones(network)


def fouling_length(node: Node) -> int | None:
    """From the node to its fouling points, if the plan gives that."""
    item = node.item
    given = item.fouling if isinstance(item, Points | TrackCrossing) else None
    return millimetres(given) if given else None


def _neighbours(node: Node) -> Iterator[tuple[Port, Port]]:
    if isinstance(node.item, TrackCrossing):
        along = node.ports[2:] if node.item.other.direction == "rising" else node.ports[:1:-1]
        yield from zip(node.ports[:2], along, strict=True)
        return
    for port in node.ports:
        exits = port.edge.exits[port.direction]
        if len(exits) == 2:
            yield exits[0].reverse.source, exits[1].reverse.source


def _zone(network: Network, leg: Port) -> Iterator[tuple[Stretch, tuple[Port, bool]]]:
    """One of unknown length ends where its track runs into another, as a crossover does, or at a
    signal point, which K161209 keeps outside it."""
    given = fouling_length(leg.edge.nodes[leg.direction])
    length = given or FARTHEST_FOULING

    def signal_on(stretch: Stretch) -> int | None:
        found = () if given else network.signal_points.on_stretch(stretch)
        return next((each.distance for each in found), None)

    def goes_on(stretch: Stretch) -> bool:
        straight = any(each.straight for each in stretch.edge.exits[stretch.direction])
        return bool(given) or (straight and signal_on(stretch) is None)

    for run, stretch in spread([leg.outwards], length, goes_on):
        signal = signal_on(stretch)
        inside = min(stretch.length if signal is None else signal, length - run)
        end = stretch.start + sign(stretch.direction) * inside
        yield stretch._replace(end=end), (leg, bool(given))
