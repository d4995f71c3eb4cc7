"""The ways from an ATC group to the next main signals, and the names by which a plan picks one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from telegrams.atc.aspect_names import plain
from telegrams.derive.belonging import groups_at, is_main_signal, signal_of
from telegrams.network.graph import Edge, Passage, Port
from telegrams.network.meetings import has_points
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex
from telegrams.network.path import Path, Stretch
from telegrams.network.routes import train_routes
from telegrams.network.typed_routes import drivable
from telegrams.network.walking import MOST_ROUTES, ways
from telegrams.plan.atc import AtcGroup
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Direction, sign


class Itinerary:
    """A path, by the edges that it runs on and what it takes where the track forks."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def forks(self) -> dict[Port, Passage]:
        taken = [passage for _, passage in self.path.passages()]
        return {
            p.source: p for p in taken[::-1] if len(p.source.edge.exits[p.source.direction]) > 1
        }

    @cached_property
    def edges(self) -> set[tuple[Edge, Direction]]:
        return {(each.edge, each.direction) for each in self.path.stretches}

    def agrees(self, other: "Itinerary") -> bool:
        """Whether they run together somewhere, and part at no fork."""
        same = all(other.forks.get(port, taken) is taken for port, taken in self.forks.items())
        return same and not self.edges.isdisjoint(other.edges)


@dataclass(frozen=True, eq=False)
class Way:
    """From an A balise to that of the next main signal, or to a signal point that has no group.

    Both `group` and `signal` are None where the track ends first. It is `certain` unless it turns
    off where neither points nor a typed route say that trains do.
    """

    itinerary: Itinerary
    group: AtcGroup | None
    signal: SignalPoint | None
    certain: bool

    @property
    def path(self) -> Path:
        return self.itinerary.path

    @property
    def name(self) -> str:
        """What `leads_to` may call it."""
        end = self.signal or self.group
        return end.label if end else self.path.end.track


def ways_from(network: Network, group: AtcGroup) -> list[Way]:
    """The straightest first, without those of forbidden routes. May raise TooManyWays."""
    kept = _kept(network)
    if id(group) not in kept:
        kept[id(group)] = group, _walk(network, group)
    return kept[id(group)][1]


@per_network
def _kept(network: Network) -> dict[int, tuple[AtcGroup, list[Way]]]:
    """Each entry holds its group, so that the id stays its own."""
    return {}


def _walk(network: Network, group: AtcGroup) -> list[Way]:
    start, ends = network.heading(group), _ends(network)
    if start is None:
        return []
    own = signal_of(network, group)
    reached: dict[tuple[Edge, int], AtcGroup | SignalPoint] = {}

    def ending(run: int, stretch: Stretch) -> int | None:
        for distance, item, direction in ends.on_stretch(stretch, run):
            if distance and item.direction == direction and not (own and item is own.item):
                at = stretch.start + sign(direction) * (distance - run)
                reached[stretch.edge, at] = item
                return at
        return None

    paths = list(ways(start, ending=ending, most=MOST_ROUTES))
    found = [_way(network, path, reached.get(path.end[:2])) for path in paths]
    if own and len(found) > 1 and network.plan.forbidden_routes:
        permitted = _permitted(network).get(own.item.label, [])
        found = [way for way in found if any(map(way.itinerary.agrees, permitted))]
    return found


def lowest_speed(network: Network, way: Way) -> Decimal | None:
    pieces = network.profiles.speeds(network.known_part(way.path))
    return min((piece.value for piece in pieces), default=None)


def ways_called(network: Network, among: Sequence[Way], name: str) -> list[Way]:
    """Those that a name picks: of a route, typed or found, of a main signal, or of a track."""
    wanted = plain(name)
    if typed := _typed(network).get(wanted):
        return [way for way in among if way.itinerary.agrees(typed)]
    if found := [way for way in among if wanted in _signal_names(way, short=False)]:
        return found
    if found := ways_on_track(among, wanted):
        return found
    if found := [way for way in among if wanted in _signal_names(way, short=True)]:
        return found
    route = _found(network).get(wanted.replace("–", "-"))
    return [way for way in among if route and way.itinerary.agrees(route)]


def ways_on_track(among: Sequence[Way], name: str) -> list[Way]:
    """Those that end on a track, or else run on it. “2” also names the track “Ala 2”."""
    number = name.removeprefix("spår ").removeprefix("track ")
    for whole in (True, False):

        def fits(track: str, whole: bool = whole) -> bool:
            return plain(track) == name if whole else plain(track).split()[-1] == number

        if found := [way for way in among if fits(way.path.end.track)]:
            return found
        if found := [way for way in among if any(fits(s.track) for s in way.path.stretches)]:
            return found
    return []


def naming_routes(network: Network, group: AtcGroup, aspect: str) -> list[Itinerary]:
    """The typed routes that name a row of the group."""
    return _naming(network).get((group.label, aspect), [])


def _way(network: Network, path: Path, end: AtcGroup | SignalPoint | None) -> Way:
    itinerary = Itinerary(path)
    turns = [
        p for port, p in itinerary.forks.items() if p is not port.edge.exits[port.direction][0]
    ]
    certain = not turns or has_points(network.plan)
    if not certain:
        routes = _routes_over(network).get(turns[0], ())
        certain = any(all(each.forks.get(p.source) is p for p in turns) for each in routes)
    if isinstance(end, AtcGroup):
        tie = signal_of(network, end)
        return Way(itinerary, end, tie.item if tie else None, certain)
    return Way(itinerary, None, end, certain)


def _signal_names(way: Way, short: bool) -> set[str]:
    ends = [each for each in (way.signal, way.group) if each]
    if short:
        return {plain(each.name) for each in ends}
    return {plain(name) for each in ends for name in (each.label, f"{each.place} {each.name}")}


@per_network
def _ends(network: Network) -> ObjectIndex[AtcGroup | SignalPoint]:
    plan = network.plan
    alone = [s for s in plan.signal_points if s.kind != "dwarf" and not groups_at(network, s)]
    ends: list[AtcGroup | SignalPoint] = [*filter(is_main_signal, plan.atc_groups), *alone]
    return network.index(ends)


@per_network
def _typed(network: Network) -> dict[str, Itinerary]:
    paths = ((route, drivable(network, route)) for route in network.plan.routes)
    return {plain(route.name): Itinerary(path) for route, path in paths if path}


@per_network
def _naming(network: Network) -> dict[tuple[str, str], list[Itinerary]]:
    found = defaultdict(list)
    for route in network.plan.routes:
        if route.aspects and (path := drivable(network, route)):
            itinerary = Itinerary(path)
            for named in route.aspects.items():
                found[named].append(itinerary)
    return found


@per_network
def _routes_over(network: Network) -> dict[Passage, list[Itinerary]]:
    found = defaultdict(list)
    for itinerary in _typed(network).values():
        for passage in itinerary.forks.values():
            found[passage].append(itinerary)
    return found


@per_network
def _found(network: Network) -> dict[str, Itinerary]:
    routes = train_routes(network).all
    return {plain(route.name).replace("–", "-"): Itinerary(route.path) for route in routes}


@per_network
def _permitted(network: Network) -> dict[str, list[Itinerary]]:
    """By entry signal."""
    found = defaultdict(list)
    for route in train_routes(network).allowed:
        if route.entry:
            found[route.entry.label].append(Itinerary(route.path))
    return found
