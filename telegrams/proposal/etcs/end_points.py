"""The protection, danger point and release speed of each board (TDOK 2013:0624, 9 to 11)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from telegrams.derive.etcs.orders import METRE
from telegrams.derive.signals.conflicts import place_of
from telegrams.derive.signals.end_points import EndPoint, end_point
from telegrams.derive.signals.protection import (
    FARTHEST_DANGER_POINT,
    NEAR_DANGER_POINT,
    NEAR_RELEASE_SPEED,
    TOP_RELEASE_SPEED,
)
from telegrams.derive.signals.tables import DISTANCES, STRETCHES
from telegrams.findings import Finding, warning
from telegrams.messages import Message, msg
from telegrams.network.fouling import fouling_zones
from telegrams.network.network import network_of
from telegrams.plan.layout import Layout
from telegrams.plan.marks import put, value_of
from telegrams.plan.model import Plan
from telegrams.plan.signals import Approach, Protection, SignalPoint
from telegrams.plan.validation import validated
from telegrams.proposal.reconciling import is_typed
from telegrams.proposal.wishes import Purpose, Wish

_APPROACH, _DISTANCE = "protection.approach", "protection.distances.train_route"
_VEHICLE, _OBSTACLE = "protection.stretch.vehicle", "protection.stretch.obstacle"
_DANGER_POINT, _RELEASE_SPEED = "protection.danger_point", "protection.release_speed"
_KEYS = (_APPROACH, _DISTANCE, _VEHICLE, _OBSTACLE, _DANGER_POINT, _RELEASE_SPEED)


class ProtectionLimit(NamedTuple):
    metres: int | Decimal
    reason: Message


_CLEAR = ProtectionLimit(
    FARTHEST_DANGER_POINT, msg("Nothing lies within the 255 m that chapter 11 allows.")
)


def protect(plan: Plan, boards: Sequence[SignalPoint], notes: list[Finding]) -> Iterator[Wish]:
    """They are measured as if none had a protection yet, so an earlier one has no effect."""
    bare = {
        id(s): s.model_copy(update={"protection": Protection(approach="FS 40")}) for s in boards
    }
    signals = tuple(bare.get(id(each), each) for each in plan.signal_points)
    network = network_of(Layout(plan.model_copy(update={"signal_points": signals})))
    for board in boards:
        end = end_point(network, bare[id(board)])
        if end and end.positions:
            yield _wish(board, end, notes)
        else:
            message = msg("Too many ways lead on from it, so no protection is proposed.")
            notes.append(warning(board, "protection", message).under("0624/6"))


def _wish(board: SignalPoint, end: EndPoint, notes: list[Finding]) -> Wish:
    data = board.data()

    def typed(key: str) -> list[ProtectionLimit]:
        given = value_of(data, key, ())
        if given is None or not is_typed(board, key, _KEYS):
            return []
        return [ProtectionLimit(Decimal(str(given)), msg("As it was typed."))]

    distance = _least([*typed(_DISTANCE), *_conflicts(end)])
    obstacle = _least([*typed(_OBSTACLE), *_obstacles(end)]) or _CLEAR
    vehicle = _least([*typed(_VEHICLE), *_vehicles(end), obstacle]) or _CLEAR
    approach: Approach = "FS 40"
    choice = msg("The protection suffices for 40 km/h (chapters 9 and 10).")
    if vehicle.metres < _required("FS 40")[1] or _is_short(distance, "FS 40"):
        approach = "FS 15"
        choice = msg("FS 40 needs 200 m to a train route and a stretch of 50 m, which it lacks.")
    elif value_of(data, _APPROACH, ()) == "FS 15" and is_typed(board, _APPROACH, _KEYS):
        approach, choice = "FS 15", msg("As it was typed.")
    danger = _least([vehicle, *([distance] if distance else []), *_curve_limits(end), _CLEAR])
    assert danger
    speed = TOP_RELEASE_SPEED[approach]
    release = msg("The most that {approach} allows.", approach=approach)
    if speed > NEAR_RELEASE_SPEED and danger.metres < NEAR_DANGER_POINT:
        speed, release = NEAR_RELEASE_SPEED, msg("A danger point under 10 m gives 20 km/h (11.1).")
    if distance and _is_short(distance, approach) and not typed(_DISTANCE):
        message = msg(
            "Even FS 15 needs 100 m to a train route. {reason} The routes within 100 m are shut "
            "out while a route ends here, or else the signal point must be moved.",
            reason=distance.reason,
        )
        notes.append(warning(board, "km", message).under("0624/9"))
        distance = None
    reasons = {_APPROACH: choice, _RELEASE_SPEED: release}
    put(data, _APPROACH, approach)
    put(data, _RELEASE_SPEED, speed)
    limits = {_DISTANCE: distance, _VEHICLE: vehicle, _OBSTACLE: obstacle, _DANGER_POINT: danger}
    for key, limit in limits.items():
        put(data, key, limit and limit.metres)
        reasons |= {key: limit.reason} if limit else {}
    reasons["kind"] = msg("In E2/E3 a signal point is a board.")
    return Wish(
        validated(SignalPoint, data | {"kind": "board"}),
        Purpose("end point", "E2/E3"),
        msg("An authority can end here, so it needs a danger point and a release speed."),
        ("kind", *_KEYS),
        reasons,
        board,
        together=(_KEYS,),
        fills=True,
    )


def _required(approach: Approach) -> tuple[int, int]:
    """To a train route, and to a vehicle."""
    return DISTANCES.rows[approach][0].metres or 0, STRETCHES.rows[approach][0].metres or 0


def _is_short(distance: ProtectionLimit | None, approach: Approach) -> bool:
    return distance is not None and distance.metres < _required(approach)[0]


def _least(limits: list[ProtectionLimit]) -> ProtectionLimit | None:
    return min(limits, key=lambda each: each.metres, default=None)


def _to(length: int, place: Message | str) -> ProtectionLimit:
    metres = max(length, 0) // METRE
    return ProtectionLimit(metres, msg("It is {metres} m to {place}.", metres=metres, place=place))


def _conflicts(end: EndPoint) -> Iterator[ProtectionLimit]:
    """A fouling point that is not given is taken to lie as near as it can."""
    for position in end.positions:
        for contact in position.contacts[:1]:
            limit = _to(contact.distance, place_of(contact))
            doubt = msg(
                "A fouling point is not given, and may lie as near as {metres} m.",
                metres=limit.metres,
            )
            yield limit if contact.certain else limit._replace(reason=doubt)


def _obstacles(end: EndPoint) -> Iterator[ProtectionLimit]:
    for position in end.positions:
        if stop := position.buffer_stop:
            yield _to(stop.distance, stop.item)
        if edge := position.leaves_plan:
            yield _to(edge.distance, msg("the end of track {track}", track=edge.item))
        yield from (_to(each.distance, each.item.label) for each in position.derailers)


def _vehicles(end: EndPoint) -> Iterator[ProtectionLimit]:
    """One can stand just behind an opposing signal point, or other front protection."""
    for barrier in (each for position in end.positions for each in position.front_protection):
        if barrier.ahead and barrier.item and barrier.distance <= end.reach:
            yield _to(barrier.distance, barrier.item.label)
    for at, signal in _opposing(end, end.reach):
        yield _to(at - end.offset, signal.label)


def _curve_limits(end: EndPoint) -> Iterator[ProtectionLimit]:
    """No two emergency brake curves may use the same track (11)."""
    for position in end.positions:
        for fouling in fouling_zones(end.network).on(position.path):
            name = fouling.node.item.label if fouling.node.item else fouling.leg.edge.track
            metres = max(fouling.distance - end.offset, 0) // METRE
            reason = msg(
                "{name} is kept clear for other routes from {metres} m on.",
                name=name,
                metres=metres,
            )
            yield ProtectionLimit(metres, reason)
    for at, signal in _opposing(end, 2 * end.reach):
        other = end_point(end.network, signal)
        between = at - end.offset - (other.offset if other else 0)
        reason = msg(
            "Half the way to {signal}, whose brake curve has the rest.", signal=signal.label
        )
        yield ProtectionLimit(max(between, 0) // (2 * METRE), reason)


def _opposing(end: EndPoint, reach: int) -> Iterator[tuple[int, SignalPoint]]:
    found = end.network.signal_points.first(
        end.start, lambda each: each.item.direction != each.direction, reach
    )
    return ((each.distance, each.item) for each in found)
