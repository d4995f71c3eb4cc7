"""The protection beyond a signal point as the layout gives it: TDOK 2013:0624, chapters 6 and 7.

Lengths are millimetres from the end point, which is the insulated joint at the signal point if it
has one (K161210).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from telegrams.derive.signals.rows import ProtectionRow, distance_rows, stretch_rows
from telegrams.derive.signals.surroundings import protection_in_layout
from telegrams.messages import Message, msg, verbatim
from telegrams.network.barriers import Barrier, Barriers
from telegrams.network.circuits import track_circuits
from telegrams.network.fouling import fouling_zones
from telegrams.network.graph import Heading, Setting
from telegrams.network.network import Network, per_network
from telegrams.network.objects import ObjectIndex, Passing
from telegrams.network.occupancy import Contact, Occupancy
from telegrams.network.path import Path
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.network.walking import TooManyWays, spread, straight_on, ways
from telegrams.plan.km import millimetres
from telegrams.plan.signals import Protection, SignalPoint
from telegrams.plan.topology import Derailer
from telegrams.plan.values import sign

UNLESS_GIVEN = Protection(approach="Kör 80")

_LEAST_REACH, _MOST_REACH = 300_000, 2_000_000


@dataclass(frozen=True)
class Position:
    """The way beyond an end point for one position of the facing points within reach."""

    end_point: "EndPoint"
    path: Path
    """From the signal point itself."""

    @cached_property
    def settings(self) -> list[tuple[int, Setting]]:
        """The facing points, each with its distance."""
        return [
            (distance - self.end_point.offset, setting)
            for distance, passage in self.path.passages()
            for setting in passage.settings
            if setting.facing
        ]

    @cached_property
    def contacts(self) -> list[Contact[TrainRoute]]:
        """With the routes that cross or oppose it, nearest first.

        A route that begins on it is the train's own way on, and one that passes the signal point
        itself shares track with every route that ends there.
        """
        end = self.end_point
        found = (
            each._replace(distance=max(each.distance - end.offset, 0))
            for each in _to_end_points(end.network).contacts(self.path)
            if each.owner.exit is not end.signal
            and self.path.distance_to(each.owner.path.start) is None
            and each.owner.path.distance_to(end.start.turned()) in (None, each.owner.path.length)
        )
        return sorted(found, key=_nearest_first)

    @property
    def conflict(self) -> Contact[TrainRoute] | None:
        """The nearest that is known to lie there. With no fouling point given, that is the toe."""
        return next((each for each in self.contacts if each.certain), None)

    @cached_property
    def shut_out(self) -> dict[TrainRoute, Contact[TrainRoute]]:
        """The routes within the required distance, each with its nearest sure contact, if any."""
        within = (each for each in self.contacts if each.distance < self.end_point.distance)
        found: dict[TrainRoute, Contact[TrainRoute]] = {}
        for each in sorted(within, key=lambda each: not each.certain):
            found.setdefault(each.owner, each)
        return found

    @property
    def buffer_stop(self) -> Passing[str] | None:
        return self._end("buffer stop")

    @property
    def leaves_plan(self) -> Passing[str] | None:
        """Where the plan ceases to say what lies on it, and on which track."""
        return self._end("open end") or self._end("unknown end")

    @property
    def derailers(self) -> list[Passing[Derailer]]:
        end = self.end_point
        found = _derailers(end.network).on(self.path)
        return [each._replace(distance=max(each.distance - end.offset, 0)) for each in found]

    @property
    def usable(self) -> bool:
        stop = self.buffer_stop
        return stop is None or stop.distance >= self.end_point.to_obstacle

    @cached_property
    def front_protection(self) -> list[Barrier]:
        end = self.end_point
        found = _barriers(end.network).around(self.path, end.kept_clear + end.offset)
        return [each._replace(distance=max(each.distance - end.offset, 0)) for each in found]

    def _end(self, kind: str) -> Passing[str] | None:
        last = self.path.stretches[-1]
        node, at = last.edge.nodes[last.direction], last.edge.end(last.direction)
        if node.kind != kind:
            return None
        if kind == "unknown end" and (extent := self.end_point.network.extent(last.track)):
            at = extent[last.direction == "rising"]
        beyond = (last.end - at) * sign(last.direction)
        if beyond < 0:
            return None
        distance = max(self.path.length - beyond - self.end_point.offset, 0)
        return Passing(distance, node.item.label if node.item else last.track, last.direction)


class EndPoint:
    def __init__(self, network: Network, signal: SignalPoint, start: Heading) -> None:
        self.network, self.signal, self.start = network, signal, start
        self.protection = protection_in_layout(network, signal) or UNLESS_GIVEN
        nearest = track_circuits(network).joint_at_signal(start)
        self.joint = nearest.joint if nearest else None
        self.offset = nearest.distance if nearest else 0
        """From the signal point to the joint."""
        self.distance = _required(distance_rows(self.protection)[0])
        """The protection distance that is required to a train route."""
        self.to_vehicle, self.to_obstacle = map(_required, stretch_rows(self.protection, False))
        self.danger_point = millimetres(self.protection.danger_point or Decimal(0))
        self.kept_clear = max(self.to_vehicle, self.to_obstacle, self.danger_point)
        """The protection stretch. Chapter 11 makes it reach the danger point."""

    @property
    def approach(self) -> Message:
        name = self.protection.approach
        if self.signal.protection:
            return verbatim(name)
        return msg("{approach} (no approach is given)", approach=name)

    @cached_property
    def reach(self) -> int:
        """How far the layout is measured: past all that is required or typed."""
        given = self.protection
        typed = given.distances.train_route, given.stretch.vehicle, given.stretch.obstacle
        lengths = [millimetres(each) for each in typed if each]
        return min(max(_LEAST_REACH, self.distance, self.danger_point, *lengths), _MOST_REACH)

    @cached_property
    def positions(self) -> list[Position]:
        """The straightest first. Empty if there are too many to judge."""
        try:
            return [Position(self, way) for way in ways(self.start, self.reach + self.offset)]
        except TooManyWays:
            return []

    @cached_property
    def usable_positions(self) -> list[Position]:
        """Those with room for the protection stretch, or all if none has."""
        return [each for each in self.positions if each.usable] or self.positions

    @cached_property
    def within_distance(self) -> dict[TrainRoute, None]:
        """The routes that some position shuts out. If those are too many, all that come near."""
        if self.positions:
            return dict.fromkeys(route for each in self.positions for route in each.shut_out)
        paths = (Path((each,)) for _, each in spread([self.start], self.distance + self.offset))
        contacts = (each for path in paths for each in _to_end_points(self.network).contacts(path))
        return dict.fromkeys(each.owner for each in contacts)


def end_point(network: Network, signal: SignalPoint | None) -> EndPoint | None:
    """None for a signal point with no place."""
    known = _known(network)
    if signal is not None and id(signal) not in known and (start := network.heading(signal)):
        known.setdefault(id(signal), EndPoint(network, signal, start))
    return known.get(id(signal))


def is_laid_out(network: Network) -> bool:
    """Whether the plan has anything that the protection can be measured to."""
    plan = network.plan
    return bool(plan.points or plan.track_crossings or plan.buffer_stops or plan.derailers)


@per_network
def routes_by_exit(network: Network) -> dict[int, list[TrainRoute]]:
    """The allowed routes, by the `id` of the signal point that they end at."""
    found: dict[int, list[TrainRoute]] = {}
    for route in train_routes(network).allowed:
        if route.exit:
            found.setdefault(id(route.exit), []).append(route)
    return found


@per_network
def without_route(network: Network) -> set[int]:
    """The `id` of each end point at which no route of the layout ends, not even a forbidden one.

    It stands at the edge of the plan, or its typed protection says that movements end there.
    """
    routes = train_routes(network)
    typed = (each for each in network.plan.signal_points if each.protection)
    return {id(each) for each in (*routes.at_the_edge, *typed)} - {id(r.exit) for r in routes.all}


def _required(row: ProtectionRow) -> int:
    return 0 if row.waived else (row.required or 0) * 1000


def _nearest_first(contact: Contact[TrainRoute]) -> tuple[int, str]:
    item = contact.node.item if contact.node else contact.owner.exit
    return contact.distance, ("a" if contact.node else "b") + (item.label if item else "")


@per_network
def _known(_: Network) -> dict[int, EndPoint]:
    return {}


@per_network
def _derailers(network: Network) -> ObjectIndex[Derailer]:
    return network.index(network.plan.derailers)


@per_network
def _barriers(network: Network) -> Barriers:
    return Barriers(network)


@per_network
def _to_end_points(network: Network) -> Occupancy[TrainRoute]:
    """Each allowed route, as far as the joint at its exit."""

    def paths() -> Iterable[tuple[TrainRoute, Path]]:
        for route in train_routes(network).allowed:
            end, path = end_point(network, route.exit), route.path
            if end and end.offset > 0:
                path = path.then(straight_on(path.end, end.offset))
            elif end and end.offset:
                path = path.part(0, max(path.length + end.offset, 0))
            yield route, path

    return Occupancy(fouling_zones(network), paths())
