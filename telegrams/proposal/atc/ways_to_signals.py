"""The ways from a group to the next main signals, by the names that a row can lead to."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from telegrams.derive.signal_ways import Itinerary
from telegrams.network.graph import Edge
from telegrams.network.path import Path
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.plan.values import Direction
from telegrams.proposal.atc.sites import AtcGroupSite, Sites


@dataclass(frozen=True, eq=False)
class Lead:
    """Ways that no name tells apart. `name` is None if the group has no others.

    Each of `paths` ends at the A balise of the main signal in `ends`, or where the layout does.
    """

    name: str | None
    paths: tuple[Path, ...]
    ends: tuple[AtcGroupSite | None, ...]

    @property
    def main(self) -> AtcGroupSite | None:
        """That of the shortest way."""
        return self.ends[self._nearest]

    @property
    def buffered(self) -> bool:
        node = self.paths[self._nearest].end_node
        return self.main is None and node is not None and node.kind == "buffer stop"

    @property
    def lengths(self) -> list[int]:
        """To the signals themselves."""
        return [
            p.length + (e.offset if e else 0) for p, e in zip(self.paths, self.ends, strict=True)
        ]

    @property
    def _nearest(self) -> int:
        return self.lengths.index(min(self.lengths))


class Leads:
    def __init__(self, sites: Sites) -> None:
        self._sites = sites
        self._known: dict[AtcGroupSite, list[Lead]] = {}
        self._routes: dict[tuple[Edge, Direction], list[tuple[TrainRoute, Itinerary]]]
        self._routes = defaultdict(list)
        for route in train_routes(sites.network).all:
            itinerary = Itinerary(route.path)
            for edge in itinerary.edges:
                self._routes[edge].append((route, itinerary))

    def of(self, site: AtcGroupSite) -> list[Lead]:
        """The straightest first. A main signal has none along a forbidden route."""
        if site not in self._known:
            self._known[site] = self._find(site)
        return self._known[site]

    def _find(self, site: AtcGroupSite) -> list[Lead]:
        found = self._sites.to_next(site.heading, "HS")
        if len(found) == 1:
            return [Lead(None, (found[0][0],), (found[0][1],))]
        named: dict[str, list[tuple[Path, AtcGroupSite | None]]] = defaultdict(list)
        for path, end in found:
            routes = list(self._along(site, path))
            if site.kind == "HS" and routes and all(each.forbidden for each in routes):
                continue
            alone = end and sum(other is end for _, other in found) == 1
            name = end.of if end and (alone or not routes) else routes[0].name if routes else None
            named[name or path.end.track].append((path, end))
        return [
            Lead(name, tuple(path for path, _ in own), tuple(end for _, end in own))
            for name, own in named.items()
        ]

    def _along(self, site: AtcGroupSite, path: Path) -> Iterator[TrainRoute]:
        """The train routes that pass the group and go this way."""
        own, place = Itinerary(path), site.heading
        if site.kind == "HS" and site.item:
            place = self._sites.network.heading(site.item) or place
        for route, itinerary in self._routes[place.edge, place.direction]:
            at = route.path.distance_to(place)
            if at is not None and at < route.path.length and own.agrees(itinerary):
                yield route
