"""Each train route with its conflicts and protection, for the command, REST, pages and print."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from telegrams.derive.signals.conflicts import Conflict, conflicts, place_of
from telegrams.derive.signals.end_points import EndPoint, Position, end_point
from telegrams.derive.signals.sr_list import SrList, sr_list_of
from telegrams.messages import Message, joined, msg
from telegrams.network.barriers import Barrier
from telegrams.network.graph import Setting
from telegrams.network.network import Network
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.plan.km import metres


@dataclass(frozen=True)
class PositionRow:
    position: Position

    @property
    def points(self) -> Message:
        return points_text([setting for _, setting in self.position.settings])

    @property
    def distance(self) -> Message:
        """How far it is to the nearest crossing or opposing route."""
        position = self.position
        first, sure = next(iter(position.contacts), None), position.conflict
        if first and sure and first.distance < sure.distance:
            return msg(
                "{least} to {most} m, to {place}: no fouling point is given",
                least=metres(first.distance),
                most=metres(sure.distance),
                place=place_of(first),
            )
        if first and not sure:
            return msg(
                "At least {metres} m, to {place}: no fouling point is given",
                metres=metres(first.distance),
                place=place_of(first),
            )
        return _to(sure.distance, place_of(sure)) if sure else self._free(msg("No conflict"))

    @property
    def obstacle(self) -> Message:
        stop = self.position.buffer_stop
        found = [_to(each.distance, each.item.label) for each in self.position.derailers]
        found += [_to(stop.distance, stop.item)] if stop else []
        return joined(found, "; ") if found else self._free(msg("No obstacle"))

    @property
    def front_protection(self) -> Message:
        return joined(map(_barrier_text, self.position.front_protection), "; ")

    def data(self) -> dict[str, Any]:
        position = self.position
        first, stop = next(iter(position.contacts), None), position.buffer_stop
        known = position.leaves_plan
        return {
            "points": [[setting.name, setting.leg] for _, setting in position.settings],
            "measured": _number(metres(known.distance if known else position.end_point.reach)),
            "distance": _number(metres(first.distance)) if first else None,
            "exact": all(each.certain for each in position.contacts[:1]),
            "obstacle": _number(metres(stop.distance)) if stop else None,
            "front_protection": [
                {
                    "kind": each.kind,
                    "name": each.setting.name if each.setting else each.item and each.item.label,
                    "leg": each.setting and each.setting.leg,
                    "distance": _number(metres(each.distance)),
                }
                for each in position.front_protection
            ],
        }

    def _free(self, nothing: Message) -> Message:
        if end := self.position.leaves_plan:
            known = metres(end.distance)
            return msg("{nothing} in the {metres} m of the plan", nothing=nothing, metres=known)
        reach = metres(self.position.end_point.reach)
        return msg("{nothing} within {metres} m", nothing=nothing, metres=reach)


@dataclass(frozen=True)
class RouteRow:
    network: Network
    route: TrainRoute

    @property
    def length(self) -> Decimal:
        return metres(self.route.path.length)

    @property
    def length_text(self) -> Message:
        if self.route.measured:
            return msg("{metres} m", metres=self.length)
        return msg("at least {metres} m", metres=self.length)

    @property
    def speed_text(self) -> Message:
        speed = self.route.speed
        return msg("speed not given") if speed is None else msg("{speed} km/h", speed=speed)

    @property
    def conflicts_text(self) -> Message:
        names = (
            other.name if conflict.certain else msg("{route} (assumed)", route=other.name)
            for other, conflict in self.conflicts.items()
        )
        return joined(names, "; ")

    @property
    def points(self) -> Message:
        return points_text(self.route.settings)

    @property
    def end_point(self) -> EndPoint | None:
        return end_point(self.network, self.route.exit)

    @property
    def required(self) -> Message | None:
        end = self.end_point
        if end is None:
            return None
        lengths = msg(
            "{approach}: protection distance {distance} m, stretch {vehicle} m to a vehicle and "
            "{obstacle} m to an obstacle",
            approach=end.approach,
            distance=metres(end.distance),
            vehicle=metres(end.to_vehicle),
            obstacle=metres(end.to_obstacle),
        )
        if end.joint is None:
            return lengths
        return joined([lengths, msg("measured from the joint {name}", name=end.joint.label)])

    @property
    def positions(self) -> list[PositionRow]:
        end = self.end_point
        return [PositionRow(each) for each in end.positions] if end else []

    @cached_property
    def sr_list(self) -> SrList | None:
        return sr_list_of(self.network, self.route)

    @cached_property
    def conflicts(self) -> dict[TrainRoute, Conflict]:
        """Empty for a forbidden route, which is never locked."""
        return {} if self.route.forbidden else conflicts(self.network).of(self.route)

    def data(self) -> dict[str, Any]:
        route, end = self.route, self.end_point
        return {
            "name": route.name,
            "from": route.entry.label if route.entry else None,
            "to": route.exit.label if route.exit else None,
            "length": _number(self.length),
            "points": [[setting.name, setting.leg] for setting in route.settings],
            "speed": None if route.speed is None else _number(route.speed),
            "conflicts": [other.name for other in self.conflicts],
            "assumed_conflicts": [
                other.name for other, conflict in self.conflicts.items() if not conflict.certain
            ],
            "measured": route.measured,
            "sr_list": self.sr_list and self.sr_list.data(self.network),
            "forbidden": route.forbidden.name if route.forbidden else None,
            "protection": end
            and {
                "approach": end.protection.approach,
                "joint": end.joint and end.joint.label,
                "distance": _number(metres(end.distance)),
                "vehicle": _number(metres(end.to_vehicle)),
                "obstacle": _number(metres(end.to_obstacle)),
                "positions": [each.data() for each in self.positions],
            },
        }


def route_rows(network: Network, forbidden: bool = False) -> list[RouteRow]:
    routes = train_routes(network)
    return [RouteRow(network, route) for route in (routes.all if forbidden else routes.allowed)]


def points_text(settings: list[Setting]) -> Message:
    return joined(
        msg("{points} left", points=each.name)
        if each.leg == "left"
        else msg("{points} right", points=each.name)
        for each in settings
    )


def _to(distance: int, place: Message | str) -> Message:
    return msg("{metres} m to {place}", metres=metres(distance), place=place)


def _barrier_text(barrier: Barrier) -> Message:
    distance = metres(barrier.distance)
    if barrier.kind == "missing" or barrier.item is None:
        return msg("none in {metres} m of track {track}", metres=distance, track=barrier.track)
    name = points_text([barrier.setting]) if barrier.setting else barrier.item.label
    text = msg("{name} at {metres} m", name=name, metres=distance)
    return text if barrier.certain else joined([text, msg("if it is outside the fouling point")])


def _number(value: Decimal) -> int | float:
    return int(value) if value == int(value) else float(value)
