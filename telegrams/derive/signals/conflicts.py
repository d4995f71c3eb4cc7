"""Which train routes cannot be locked together, and why.

Two conflict if they share track or foul each other, or if the facing points beyond their end
points cannot be laid so that each lies outside the other's protection distance.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from telegrams.derive.signals.end_points import EndPoint, Position, end_point
from telegrams.messages import Message, msg, verbatim
from telegrams.network.fouling import fouling_length, fouling_zones
from telegrams.network.network import Network, per_network
from telegrams.network.occupancy import Contact, Occupancy
from telegrams.network.routes import TrainRoute, train_routes
from telegrams.plan.km import metres


class Conflict(NamedTuple):
    reason: Message
    by_protection: bool
    """The routes themselves are clear of each other."""
    certain: bool = True
    """False if it is assumed, since the plan says too little to rule it out."""


class Conflicts:
    """Among the allowed routes. Each is worked out when it is asked for."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._routes = train_routes(network).allowed
        paths = ((route, route.path) for route in self._routes)
        self._occupancy = Occupancy(fouling_zones(network), paths)
        self._touched: dict[TrainRoute, dict[TrainRoute, Contact[TrainRoute]]] = {}

    def of(self, route: TrainRoute) -> dict[TrainRoute, Conflict]:
        """In the order of the routes."""
        end = end_point(self._network, route.exit)
        near = {*self._touching(route), *self._reaching.get(route, ())}
        near.update(end.within_distance if end else ())
        ordered = sorted(near - {route}, key=self._order.__getitem__)
        return {other: found for other in ordered if (found := self.between(route, other))}

    def between(self, one: TrainRoute, other: TrainRoute) -> Conflict | None:
        contact = self._touching(one).get(other)
        if contact and contact.certain:
            return Conflict(_shared(contact), by_protection=False)
        short = self._too_near(one, other, surely=True)
        if short is None and contact:
            return Conflict(no_fouling_point(contact), by_protection=False, certain=False)
        return short or self._too_near(one, other, surely=False)

    def _too_near(self, one: TrainRoute, other: TrainRoute, surely: bool) -> Conflict | None:
        free = []
        for route, against in ((one, other), (other, one)):
            end = end_point(self._network, route.exit)
            if end is None:
                continue
            if not end.positions:
                if not surely and against in end.within_distance:
                    return Conflict(too_many_positions(end), by_protection=True, certain=False)
                continue
            clear = [each for each in end.usable_positions if _is_clear(each, against, surely)]
            if not clear:
                contacts = [each.shut_out[against] for each in end.usable_positions]
                best = max(contacts, key=lambda each: (not each.certain, each.distance))
                reason = shortfall(end, best) if surely else no_fouling_point(best)
                return Conflict(reason, by_protection=True, certain=surely)
            free.append(clear)
        if len(free) == 2 and not any(_agree(a, b) for a in free[0] for b in free[1]):
            reason = msg("Their protection distances need the same points in different positions.")
            return Conflict(reason, by_protection=True, certain=surely)
        return None

    def _touching(self, route: TrainRoute) -> dict[TrainRoute, Contact[TrainRoute]]:
        if route not in self._touched:
            found: dict[TrainRoute, Contact[TrainRoute]] = {}
            for each in self._occupancy.contacts(route.path):
                if each.owner not in found or _rank(each) < _rank(found[each.owner]):
                    found[each.owner] = each
            self._touched[route] = found
        return self._touched[route]

    @cached_property
    def _order(self) -> dict[TrainRoute, int]:
        return {route: number for number, route in enumerate(self._routes)}

    @cached_property
    def _reaching(self) -> dict[TrainRoute, list[TrainRoute]]:
        """For each route, those whose protection distance can reach it."""
        found = defaultdict(list)
        for route in self._routes:
            end = end_point(self._network, route.exit)
            for other in end.within_distance if end else ():
                found[other].append(route)
        return found


@per_network
def conflicts(network: Network) -> Conflicts:
    return Conflicts(network)


def place_of(contact: Contact[TrainRoute]) -> Message:
    """What a distance is measured to."""
    node, signal = contact.node, contact.owner.exit
    if node is None or node.item is None:
        if signal is None or contact.kind != "opposing":
            return msg("the track of another route")
        return msg("the opposing route to {signal}", signal=signal.label)
    if fouling_length(node) is None:
        return verbatim(node.item.label)
    return msg("the fouling point of {points}", points=node.item.label)


def no_fouling_point(contact: Contact[TrainRoute]) -> Message:
    node = contact.node
    if node is None or node.item is None or node.kind == "meeting":
        return msg("Two tracks meet there, and the plan has no points to give a fouling point.")
    return msg("The fouling point of {points} is not given.", points=node.item.label)


def too_many_positions(end: EndPoint) -> Message:
    return msg(
        "The points beyond {signal} have too many positions to judge.", signal=end.signal.label
    )


def _rank(contact: Contact[TrainRoute]) -> tuple[bool, bool, int]:
    return not contact.certain, contact.node is not None, contact.distance


def _shared(contact: Contact[TrainRoute]) -> Message:
    if contact.node is None or contact.node.item is None:
        return msg("They share track.")
    return msg("They cross or foul each other at {place}.", place=contact.node.item.label)


def shortfall(end: EndPoint, contact: Contact[TrainRoute]) -> Message:
    return msg(
        "{approach} towards {signal} requires a protection distance of {required} m, and there is "
        "{available} m to {place}.",
        approach=end.approach,
        signal=end.signal.label,
        required=metres(end.distance),
        available=metres(contact.distance),
        place=place_of(contact),
    )


def _is_clear(position: Position, route: TrainRoute, surely: bool) -> bool:
    """If only sure contacts count, one that turns on a missing fouling point does not."""
    contact = position.shut_out.get(route)
    return contact is None or (surely and not contact.certain)


def _agree(one: Position, other: Position) -> bool:
    legs = dict(_locked(one))
    return all(legs.get(name, leg) == leg for name, leg in _locked(other))


def _locked(position: Position) -> Iterator[tuple[str, str]]:
    for distance, setting in position.settings:
        if distance < position.end_point.distance:
            yield setting.name, setting.leg
