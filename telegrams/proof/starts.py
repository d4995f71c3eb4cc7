"""Where trains begin, and which ways they may take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from telegrams.findings import Remark, Severity
from telegrams.messages import joined, msg
from telegrams.network.graph import Heading, Passage
from telegrams.network.locations import FAR
from telegrams.network.network import Network, per_network
from telegrams.network.path import Path
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.network.typed_routes import BrokenRoute, path_of
from telegrams.network.walking import straight_on, to_end
from telegrams.plan.track import Route

Ways: TypeAlias = frozenset[tuple[Passage, ...]] | None
"""For each way that a train may take, its passages where the track forks. None: any way."""

BEFORE_SIGNAL = 50_000
"""Millimetres from a train that starts at a signal point to that signal point."""


class Start(NamedTuple):
    """A train comes running at an "end" or on a "route", and stands at the other two kinds.

    `path` is that of the typed `route`.
    """

    kind: Literal["route", "end", "buffer stop", "signal"]
    heading: Heading
    route: Route | None = None
    path: Path | None = None

    @property
    def standing(self) -> bool:
        return self.kind in ("buffer stop", "signal")


def starts_of(network: Network) -> Iterator[Start]:
    """A start at a signal point is for where no other train comes, as in a ring."""
    for route in network.plan.routes:
        try:
            path = path_of(network, route)
        except BrokenRoute:
            continue
        yield Start("route", path.start, route, path)
    for node in network.nodes:
        if node.kind in ("open end", "unknown end", "buffer stop"):
            known = network.known_part(Path((to_end(node.ports[0].outwards),)))
            yield Start("buffer stop" if node.kind == "buffer stop" else "end", known.start)
    for signal in network.plan.signal_points:
        if heading := network.heading(signal):
            behind = straight_on(heading.turned(), BEFORE_SIGNAL)
            yield Start("signal", behind.end.turned())


@per_network
def drawn_tracks(network: Network) -> set[str]:
    """Those whose connections the layout gives. Elsewhere only typed routes say where trains go."""
    nodes = (node for node in network.nodes if node.kind in ("points", "crossing"))
    switched = {port.edge for node in nodes for port in node.ports}
    return {
        stretch.track
        for path in network.through_tracks
        if FAR not in (abs(path.start.at), abs(path.end.at))
        or any(each.edge in switched for each in path.stretches)
        for stretch in path.stretches
    }


def without_footing(remark: Remark) -> Remark:
    """An error becomes a warning, where it is not known that trains run as this one has."""
    if remark.severity is not Severity.ERROR:
        return remark
    doubt = msg("It is a warning, since the track has no ends and no typed route shows it.")
    return replace(remark, severity=Severity.WARNING, message=joined([remark.message, doubt], " "))


def is_fork(passage: Passage) -> bool:
    return len(passage.source.edge.exits[passage.source.direction]) > 1


def ways_along(paths: Iterable[Path]) -> Ways:
    """No fork may lie between the train and the start of a path."""
    found = frozenset(tuple(p for _, p in path.passages() if is_fork(p)) for path in paths)
    return None if () in found else found


def common(one: Ways, other: Ways) -> Ways:
    """Empty if no way suits both."""
    if one is None or other is None:
        return other if one is None else one
    pairs = (sorted((a, b), key=len) for a in one for b in other)
    return frozenset(long for short, long in pairs if long[: len(short)] == short)


def beyond(ways: Ways, passage: Passage) -> Ways:
    """Empty if none of them takes the passage."""
    if ways is None or not is_fork(passage):
        return ways
    left = frozenset(way[1:] for way in ways if way[0] is passage)
    return None if () in left else left


def permitted_ways(network: Network) -> dict[Heading, Ways]:
    """For each place where a forbidden route begins, the routes that remain."""
    if not network.plan.forbidden_routes:
        return {}
    routes: dict[Heading, list[TrainRoute]] = defaultdict(list)
    for route in train_routes(network).all:
        routes[route.path.start].append(route)
    return {
        start: ways_along(each.path for each in own if not each.forbidden)
        for start, own in routes.items()
        if any(each.forbidden for each in own)
    }
