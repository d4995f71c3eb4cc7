"""The train routes that a layout gives: from each signal point to the next that faces its way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from telegrams.findings import Remark, warning
from telegrams.messages import Message, msg
from telegrams.network.graph import Heading, Node, Setting
from telegrams.network.meetings import has_points
from telegrams.network.network import Network, per_network
from telegrams.network.path import Path, Stretch
from telegrams.network.walking import MOST_ROUTES, TooManyWays, ways
from telegrams.plan.model import Plan
from telegrams.plan.route_choices import ForbiddenRoute, RouteChoice, Via
from telegrams.plan.signals import SignalPoint
from telegrams.plan.values import Item, opposite, sign

_LONGEST_NAME = 190
"""With a running number, a route's name is still one that a plan can hold."""


@dataclass(frozen=True, eq=False)
class TrainRoute:
    """`entry` or `exit` is None at an end of the layout."""

    name: str
    entry: SignalPoint | None
    exit: SignalPoint | None
    path: Path
    speed: Decimal | None
    """The lowest on the way. None unless all of it has speeds."""
    measured: bool
    """False if an end of it is an unknown track end. It then runs to the last thing known there."""
    forbidden: ForbiddenRoute | None = None

    @property
    def settings(self) -> list[Setting]:
        return self.path.settings

    @property
    def choice(self) -> RouteChoice:
        """How the plan names this route."""
        return RouteChoice(
            entry=_label(self.entry),
            exit=_label(self.exit),
            via=tuple(Via(points=s.item.label, half=s.half, leg=s.leg) for s in self.settings),
        )


class TrainRoutes:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.remarks: list[Remark] = []
        """Ways that give no route, and why."""
        self.at_the_edge: list[SignalPoint] = []
        """Trains come to them from outside, on a route that has no track in the plan."""
        found = [route for start in self._starts() for route in self._from(*start)]
        self.all = [replace(route, name=name) for route, name in _named(network, found)]
        """Forbidden ones too. In plan order of their entries, those from the ends first."""
        self._by_ends: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
        for index, route in enumerate(self.all):
            self._by_ends[_label(route.entry), _label(route.exit)].append(index)
        for ban in network.plan.forbidden_routes:
            for index in self._chosen(ban.route):
                self.all[index] = replace(self.all[index], forbidden=ban)
        self.allowed = [route for route in self.all if not route.forbidden]

    def chosen(self, choice: RouteChoice) -> list[TrainRoute]:
        return [self.all[index] for index in self._chosen(choice)]

    def _chosen(self, choice: RouteChoice) -> Iterator[int]:
        for index in self._by_ends.get((choice.entry, choice.exit), ()):
            if set(choice.via) <= set(self.all[index].choice.via):
                yield index

    def _starts(self) -> Iterator[tuple[SignalPoint | None, Heading]]:
        """No route begins at a buffer stop, since nothing gives a train leave to start there."""
        for node in self.network.nodes:
            if node.kind in ("open end", "unknown end"):
                yield None, node.ports[0].outwards
        for signal in self.network.plan.signal_points:
            if start := self.network.heading(signal):
                yield signal, start

    def _from(self, entry: SignalPoint | None, start: Heading) -> Iterator[TrainRoute]:
        network, exits = self.network, {}

        def ending(run: int, stretch: Stretch) -> int | None:
            for distance, signal, direction in network.signal_points.on_stretch(stretch, run):
                if signal.direction == direction and (distance or entry is None):
                    at = stretch.start + sign(direction) * (distance - run)
                    exits[Heading(stretch.edge, at, direction)] = signal
                    return at
            return None

        owner: Item = entry or network.layout.tracks[start.track]
        try:
            paths = list(ways(start, ending=ending, most=MOST_ROUTES))
        except TooManyWays as refusal:
            self.remarks.append(warning(owner, "", refusal.message))
            return
        for whole in paths:
            signal, path = exits.get(whole.end), network.known_part(whole)
            if why := _no_route(whole, signal):
                self.remarks.append(warning(owner, "", why))
            elif path.length:
                speeds = network.profiles.speeds(path)
                known = sum(end - begin for begin, end, _ in speeds) == path.length
                lowest = min(piece.value for piece in speeds) if known else None
                yield TrainRoute("", entry, signal, path, lowest, path == whole)
            elif signal:
                self.at_the_edge.append(signal)


@per_network
def train_routes(network: Network) -> TrainRoutes:
    return TrainRoutes(network)


def gives_routes(plan: Plan) -> bool:
    """Whether the layout says where trains run. Without points, that takes signal points, the ends
    of all tracks, and no typed route."""
    ends = all(track.start and track.end for track in plan.tracks)
    return has_points(plan) or bool(plan.signal_points and ends and not plan.routes)


def _label(signal: SignalPoint | None) -> str | None:
    return signal.label if signal else None


def _no_route(path: Path, exit_signal: SignalPoint | None) -> Message | None:
    legs: dict[str, str] = {}
    for setting in path.settings:
        if legs.setdefault(setting.name, setting.leg) != setting.leg:
            return msg(
                "A way from here passes the points {points} in both positions, with no signal "
                "point between. It cannot be locked, so it is no train route.",
                points=setting.name,
            )
    end = path.end
    if exit_signal is None and end.edge.exits[end.direction]:
        return msg(
            "A way from here runs in a ring on track {track} and meets no signal point, so it is "
            "no train route.",
            track=end.track,
        )
    return None


def _named(network: Network, routes: Sequence[TrainRoute]) -> Iterator[tuple[TrainRoute, str]]:
    """By their ends, and where several share those, by the facing points that part them."""
    plain = [f"{_entry_name(network, r)} – {_exit_name(network, r)}" for r in routes]
    legs: dict[str, list[set[tuple[str, str]]]] = defaultdict(list)
    for route, name in zip(routes, plain, strict=True):
        legs[name].append({(each.name, each.leg) for each in route.settings})
    used = {name: set().union(*sets) for name, sets in legs.items()}
    taken: Counter[str] = Counter()
    for route, name in zip(routes, plain, strict=True):
        parting = [
            f"{each.name} {each.leg}"
            for each in route.settings
            if each.facing and {(each.name, "left"), (each.name, "right")} <= used[name]
        ]
        full = f"{name} via {', '.join(parting)}" if parting else name
        full = full if len(full) <= _LONGEST_NAME else name[:_LONGEST_NAME]
        taken[full] += 1
        yield route, full if taken[full] == 1 else f"{full} ({taken[full]})"


def _entry_name(network: Network, route: TrainRoute) -> str:
    start = route.path.start
    node = start.edge.nodes[opposite(start.direction)]
    return route.entry.label if route.entry else _end_name(network, node, start)


def _exit_name(network: Network, route: TrainRoute) -> str:
    end = route.path.end
    return (
        route.exit.label if route.exit else _end_name(network, end.edge.nodes[end.direction], end)
    )


def _end_name(network: Network, node: Node, place: Heading) -> str:
    return node.item.label if node.item else f"{place.track} {network.address(place)}"
