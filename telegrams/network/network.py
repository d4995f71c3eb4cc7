"""The network of one plan. It alone knows how tracks connect, and how far apart two places are."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, wraps
from typing import TypeVar

from telegrams.network.building import OBJECTS, Graph
from telegrams.network.graph import Edge, Heading, Node
from telegrams.network.locations import FAR, Location, Ruler
from telegrams.network.meetings import extents, known_places
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.profiles import Profiles
from telegrams.network.walking import straight_on, ways, ways_to
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.km import Km
from telegrams.plan.layout import Layout
from telegrams.plan.signals import SignalPoint
from telegrams.plan.track import Located, Placed
from telegrams.plan.values import Direction

T = TypeVar("T")
LocatedT = TypeVar("LocatedT", bound=Located)


class Network:
    """Works on any plan. A look-up gives None for what has no place; the rules report that."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.plan = layout.plan
        self.rulers = {
            name: Ruler(track, chainage)
            for name, track in layout.tracks.items()
            if (chainage := layout.chainage(name))
        }
        graph = Graph(self.plan, self.rulers)
        self.edges = graph.edges
        """By track, towards rising km."""
        self.nodes: list[Node] = graph.nodes
        self.faults = graph.faults
        """Connections that cannot exist, and so are left out."""
        self.profiles = Profiles(layout.tracks, self.rulers, self.nodes)
        self._cuts = graph.cuts

    def locate(self, track: str, address: Km) -> Location | None:
        found = self.heading_at(track, address, "rising")
        return found.location if found else None

    def heading_at(self, track: str, address: Km, direction: Direction) -> Heading | None:
        ruler = self.rulers.get(track)
        at = ruler.find(address) if ruler else None
        edge = None if at is None else self.edge_at(track, at)
        return None if at is None or edge is None else Heading(edge, at, direction)

    def edge_at(self, track: str, at: int) -> Edge | None:
        """At the toe of points, the edge that every train over the toe runs on."""
        cuts = self._cuts[track]
        edge = self.edges[track][bisect_left(cuts, (at, OBJECTS)) if cuts else 0]
        return edge if edge.low <= at <= edge.high else None

    def heading(self, item: Located, direction: Direction | None = None) -> Heading | None:
        """At an object. Without `direction`, the way it faces, or else towards rising km."""
        own = item.direction if isinstance(item, Placed) else "rising"
        return self.heading_at(item.track, item.km, direction or own)

    def address(self, place: Location | Heading) -> Km:
        return self.rulers[place.track].address(place.at)

    def index(self, items: Iterable[LocatedT]) -> ObjectIndex[LocatedT]:
        """Of those that have a place."""
        found = ((self.heading_at(item.track, item.km, "rising"), item) for item in items)
        return ObjectIndex((place.edge, place.at, item) for place, item in found if place)

    @cached_property
    def atc_groups(self) -> ObjectIndex[AtcGroup]:
        return self.index(self.plan.atc_groups)

    @cached_property
    def etcs_groups(self) -> ObjectIndex[EtcsGroup]:
        return self.index(self.plan.etcs_groups)

    @cached_property
    def signal_points(self) -> ObjectIndex[SignalPoint]:
        return self.index(self.plan.signal_points)

    def ways_between(
        self, item: Located, direction: Direction, target: Located, longest: int = 0
    ) -> list[Path]:
        """From one object to another, as `ways_to` gives them."""
        start, end = self.heading(item, direction), self.heading(target)
        return ways_to(start, end.edge, end.at, longest) if start and end else []

    def extent(self, track: str) -> tuple[int, int] | None:
        """Between its ends. For an end that is unknown, the last thing that the plan has there."""
        edges = self.edges.get(track)
        if edges is None:
            return None
        outer = edges[0], edges[-1]
        ends = [at for edge in outer for at in (edge.low, edge.high) if abs(at) != FAR]
        low, high = edges[0].low, edges[-1].high
        if FAR not in (-low, high):
            return low, high
        known = [at for at in (*ends, *self._used.get(track, ())) if low <= at <= high]
        return (min(known), max(known)) if known else None

    def known_part(self, path: Path) -> Path:
        """Without what lies beyond the extent of a track whose end is unknown."""
        stretches = list(path.stretches)
        for index in (0, -1):
            each = stretches[index]
            if FAR in (abs(each.start), abs(each.end)):
                low, high = self.extent(each.track) or (0, 0)
                near = [at for at in (each.start, each.end) if abs(at) != FAR]
                limits = {-FAR: min([low, *near]), FAR: max([high, *near])}
                start, end = (limits.get(at, at) for at in (each.start, each.end))
                stretches[index] = each._replace(start=start, end=end)
        return Path(tuple(stretches))

    @cached_property
    def through_tracks(self) -> list[Path]:
        """Each track from end to end, as one path with the tracks that joins continue it into."""
        found = []
        done: set[str] = set()
        for track, edges in self.edges.items():
            if track in done:
                continue
            start = Heading(edges[0], edges[0].low, "rising")
            behind = straight_on(start.turned(), merging=False)
            ring = any(each.edge is edges[0] for each in behind.stretches[1:])
            path = straight_on(start if ring else behind.end.turned(), merging=False)
            found.append(Path(path.stretches[:-1]) if ring else path)
            done.update(each.track for each in path.stretches)
        return found

    def offset(self, start: Heading, other: Heading) -> int | None:
        """How far ahead another place lies, or behind if negative. None unless both are on one
        through track, and face the same way."""
        (track, at, ahead), (other_track, other_at, other_ahead) = map(self._along, (start, other))
        same = (track, ahead) == (other_track, other_ahead)
        return (other_at - at) * (1 if ahead else -1) if same else None

    def _along(self, place: Heading) -> tuple[int, int, bool]:
        number, run, stretch = self._through[place.edge]
        return number, run + abs(place.at - stretch.start), place.direction == stretch.direction

    @cached_property
    def _through(self) -> dict[Edge, tuple[int, int, Stretch]]:
        return {
            stretch.edge: (number, run, stretch)
            for number, path in enumerate(self.through_tracks)
            for run, stretch in path.measured()
        }

    def alignments(self, reach: int) -> Iterator[Path]:
        """Paths such that any two places within `reach` along some way lie on one of them."""
        yield from self.through_tracks
        for node in self.nodes:
            for passage in node.passages[::2]:
                if not passage.straight:
                    for behind in ways(passage.source.outwards, reach):
                        for ahead in ways(passage.onward, reach):
                            first = ahead.stretches[0]._replace(entry=passage)
                            yield Path((*behind.backwards().stretches, first, *ahead.stretches[1:]))

    @cached_property
    def _used(self) -> dict[str, tuple[int, int]]:
        return extents(known_places(self.plan), self.rulers)


def network_of(layout: Layout) -> Network:
    """Built once, and kept with the layout."""
    store = vars(layout)
    if "network" not in store:
        store["network"] = Network(layout)
    network: Network = store["network"]
    return network


def per_network(make: Callable[[Network], T]) -> Callable[[Network], T]:
    """Keeps an index with its network, as `cached_property` would."""
    key = f"{make.__module__}.{make.__qualname__}"

    @wraps(make)
    def kept(network: Network) -> T:
        store = vars(network)
        if key not in store:
            store[key] = make(network)
        index: T = store[key]
        return index

    return kept
