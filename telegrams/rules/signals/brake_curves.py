"""The track that emergency brake curves use, as far as the danger points: TDOK 2013:0624, 11."""

from collections.abc import Iterator
from itertools import product

from telegrams.derive.design import Design
from telegrams.derive.signals.conflicts import conflicts, no_fouling_point, place_of
from telegrams.derive.signals.end_points import EndPoint, end_point, routes_by_exit, without_route
from telegrams.findings import Remark, error, warning
from telegrams.messages import Message, joined, msg
from telegrams.network.fouling import fouling_zones
from telegrams.network.occupancy import Contact, Occupancy
from telegrams.network.path import Path
from telegrams.network.walking import ways
from telegrams.plan.km import metres
from telegrams.rules.registry import rule
from telegrams.rules.signals.measured import along, measured

_FIELD = "protection.danger_point"
_FARTHEST = 2_000_000
"""A danger point beyond 255 m is an error in any case."""


@rule("0624/11:layout", msg("The danger point lies before every obstacle and unprotected route"))
def danger_point_in_layout(design: Design) -> Iterator[Remark]:
    for end in measured(design):
        for position in end.positions if end.danger_point else ():
            if (stop := position.buffer_stop) and stop.distance < end.danger_point:
                message = _beyond(end, stop.distance, stop.item)
                yield error(end.signal, _FIELD, along(position, stop.distance, message))
            free = [
                each
                for each in position.contacts
                if each.distance < end.danger_point and each.owner not in position.shut_out
            ]
            if sure := next((each for each in free if each.certain), None):
                message = _beyond(end, sure.distance, place_of(sure))
                yield error(end.signal, _FIELD, along(position, sure.distance, message))
            elif free:
                doubt = msg("It cannot be judged whether the danger point lies before it.")
                yield warning(end.signal, _FIELD, joined([no_fouling_point(free[0]), doubt], " "))


@rule("0624/11:shared", msg("The brake curves of routes that can be locked at once share no track"))
def curves_apart(design: Design) -> Iterator[Remark]:
    network = design.network
    signals = (s for s in design.plan.signal_points if s.protection and s.protection.danger_point)
    ends = [end for signal in signals if (end := end_point(network, signal))]
    if len(ends) < 2:
        return
    curves = {end: _curves(end) for end in ends}
    paths = ((end, path) for end, own in curves.items() for path in own)
    occupancy = Occupancy(fouling_zones(network), paths)
    for end, own in curves.items():
        met: dict[EndPoint, list[Contact[EndPoint]]] = {}
        for contact in (each for path in own for each in occupancy.contacts(path)):
            met.setdefault(contact.owner, []).append(contact)
        for other, contacts in met.items():
            if other is end or _follows(end, other) or _follows(other, end):
                continue
            name = other.signal.label
            if _lacks_route(end, other):
                message = msg(
                    "The emergency brake curves here and at {signal} may use the same track. No "
                    "route of the layout ends at one of them, so it cannot be judged whether "
                    "they do so at once.",
                    signal=name,
                )
                yield warning(end.signal, _FIELD, message)
            elif (at_once := _at_once(end, other)) is False:
                continue
            elif at_once and any(each.certain for each in contacts):
                message = msg(
                    "The emergency brake curves to this danger point and to that of {signal} use "
                    "the same track, and routes to both can be locked at once.",
                    signal=name,
                )
                yield error(end.signal, _FIELD, message)
            else:
                message = msg(
                    "A fouling point is not given, so it cannot be judged whether the emergency "
                    "brake curves here and at {signal} use the same track at once.",
                    signal=name,
                )
                yield warning(end.signal, _FIELD, message)


def _beyond(end: EndPoint, distance: int, place: Message | str) -> Message:
    return msg(
        "The danger point at {metres} m lies beyond {place}, which is {distance} m away.",
        metres=metres(end.danger_point),
        place=place,
        distance=metres(distance),
    )


def _curves(end: EndPoint) -> list[Path]:
    """From the signal point to the danger point, in every position of the points."""
    return list(ways(end.start, max(min(end.danger_point, _FARTHEST) + end.offset, 0)))


def _follows(end: EndPoint, other: EndPoint) -> bool:
    """Whether a train passes the other end point next, so that both curves are its own."""
    return any(path.distance_to(other.start) is not None for path in _curves(end))


def _lacks_route(end: EndPoint, other: EndPoint) -> bool:
    """Whether movements end at both, and at either by a route that the layout does not give."""
    exits, lacking = routes_by_exit(end.network), without_route(end.network)
    both = id(end.signal), id(other.signal)
    return any(e in lacking for e in both) and all(e in lacking or e in exits for e in both)


def _at_once(end: EndPoint, other: EndPoint) -> bool | None:
    """Whether some routes to both can be locked together. None if that is not known."""
    exits, between = routes_by_exit(end.network), conflicts(end.network).between
    pairs = product(exits.get(id(end.signal), ()), exits.get(id(other.signal), ()))
    found = [between(one, two) for one, two in pairs]
    if None in found:
        return True
    return None if any(each and not each.certain for each in found) else False
