"""The main signal that an ATC group's distance points at, and the gradient on the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import NamedTuple

from telegrams.atc.meanings import distance_text, gradient_text
from telegrams.atc.reading import MessageReading
from telegrams.atc.tables import DISTANCES
from telegrams.atc.words import BaliseName
from telegrams.derive.aspects import row_meanings
from telegrams.derive.belonging import SIGNAL_PAST_GROUP, main_groups, signal_of
from telegrams.derive.signal_ways import naming_routes
from telegrams.findings import Severity
from telegrams.messages import Message, joined, msg
from telegrams.network.network import Network
from telegrams.network.objects import Passing
from telegrams.network.path import Path
from telegrams.network.walking import straight_on, ways
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres, millimetres

NEEDS_C_FROM = Decimal(-5)
"""Per mille, on fully equipped Norwegian lines. The Swedish threshold is not known."""


class Lead(NamedTuple):
    """The way that a train is known to take. Beyond it, it runs straight on unless `branching`."""

    path: Path
    branching: bool


class Target(NamedTuple):
    group: AtcGroup
    distance: Decimal
    """Metres from the A balise that points at it."""
    exact: bool
    """The distance is to the signal itself; else it is to the A balise of its group."""


@dataclass(frozen=True, slots=True)
class Gradients:
    """Per mille in the direction of travel, rounded down. A fall is negative."""

    steepest: Decimal
    mean: Decimal
    last_two_thirds: Decimal


@dataclass(frozen=True, slots=True)
class SuggestedDistance:
    target: Target
    gradients: Gradients | None
    """None unless the track has gradients all the way."""
    text: Message
    """For `enter`: the distance, and the worst fall if the group has a C balise."""


def overshoot(reading: MessageReading, target: Target) -> tuple[Severity, Message] | None:
    """Judge a coded distance against the next main signal. None where nothing is wrong.

    A raising distance is rounded up, so it may reach the first code at or beyond the signal.
    """
    if reading.distance is None or reading.stop or reading.distance <= target.distance:
        return None
    reach = DISTANCES.at_least(target.distance)
    if reading.raising and reach and reading.distance <= reach.value:
        return None
    past = reading.distance - target.distance
    if target.exact:
        return Severity.ERROR, msg(
            "The coded distance, {coded} m, ends {past} m past the signal of {target}.",
            coded=reading.distance,
            past=past,
            target=target.group.label,
        )
    return Severity.ERROR if past > SIGNAL_PAST_GROUP else Severity.WARNING, msg(
        "The coded distance, {coded} m, ends {past} m past the A balise of {target}. It must "
        "not pass the signal.",
        coded=reading.distance,
        past=past,
        target=target.group.label,
    )


def gentler(
    coded: Decimal | None, has_c: bool, real: Gradients
) -> tuple[Severity, BaliseName, Message] | None:
    """Judge a coded fall against the track's, and name the balise at fault.

    The mean over the last two thirds is a Norwegian rule, so it gives a warning at most.
    """
    worse = min(real.mean, real.last_two_thirds)
    if not has_c and worse <= NEEDS_C_FROM:
        message = msg(
            "The track falls {fall} ‰ towards the target, and the group has no C balise to say so.",
            fall=-worse,
        )
        return Severity.WARNING, "B", message
    if coded is not None and coded > real.mean:
        message = msg(
            "C says {coded}, but the mean gradient to the target is {real} ‰.",
            coded=gradient_text(coded),
            real=real.mean,
        )
        return Severity.ERROR if real.mean < 0 else Severity.WARNING, "C", message
    if coded is not None and coded > worse:
        message = msg(
            "C says {coded}, but the mean gradient over the last two thirds is {real} ‰.",
            coded=gradient_text(coded),
            real=worse,
        )
        return Severity.WARNING, "C", message
    return None


def leads(network: Network, group: AtcGroup, aspect: str | None = None) -> list[Lead]:
    """Where a train goes from a group: along each way that the row of that name leads onto.

    It takes any way from a fixed group, and runs straight on where the row has no known way.
    """
    start = network.heading(group)
    if start is None:
        return []
    named = naming_routes(network, group, aspect or "")
    named = [each for each in named if (start.edge, start.direction) in each.edges]
    found = [Lead(path, False) for each in named if (path := each.path.onward_from(start))]
    rows = [each for each in row_meanings(network, group) if each.row.aspect == aspect]
    for way in dict.fromkeys(way for each in rows for way in each.ways or ()):
        if not (found and any(way.itinerary.forks.items() <= each.forks.items() for each in named)):
            found.append(Lead(way.path, False))
    return found or [Lead(Path.at(start), not group.rows)]


def next_mains(network: Network, lead: Lead) -> list[Target]:
    """The first main signal on each way, nearest first."""
    mains = main_groups(network)

    def faces(each: Passing[AtcGroup]) -> bool:
        return each.distance > 0 and each.item.direction == each.direction

    if on_path := next(filter(faces, mains.on(lead.path)), None):
        return [_target(network, on_path.item, on_path.distance)]
    beyond = mains.first(lead.path.end, faces, branching=lead.branching)
    return [_target(network, each.item, lead.path.length + each.distance) for each in beyond]


def gradients_on(network: Network, lead: Lead, distance: Decimal) -> list[Gradients | None]:
    """For each way, over its first `distance` metres; None unless the tracks give all of that."""
    total, path = millimetres(distance), lead.path
    if total <= path.length:
        return [_gradients(network, path.part(0, total), total)]
    left = total - path.length
    onward = ways(path.end, left) if lead.branching else [straight_on(path.end, left)]
    return [_gradients(network, path.then(each), total) for each in onward]


def offer(network: Network, group: AtcGroup, aspect: str | None = None) -> SuggestedDistance | None:
    """The nearest next main signal, and the worst gradients, over the ways of a row."""
    found = [(t, lead) for lead in leads(network, group, aspect) for t in next_mains(network, lead)]
    if not found:
        return None
    target = min((each for each, _ in found), key=lambda each: each.distance)
    if target.distance <= 0:
        return None
    slopes = [each for _, lead in found for each in gradients_on(network, lead, target.distance)]
    worst = None if None in slopes else min(filter(None, slopes), key=lambda each: each.steepest)
    parts = [distance_text(target.distance)]
    if worst and group.balise("C"):
        parts.append(gradient_text(worst.steepest.quantize(Decimal("0.1"), ROUND_FLOOR)))
    return SuggestedDistance(target, worst, joined(parts))


def _target(network: Network, group: AtcGroup, distance: int) -> Target:
    """For a main signal's group whose A balise lies `distance` millimetres ahead."""
    signal = signal_of(network, group)
    offset = signal.distance if signal else None
    return Target(group, metres(distance + (offset or 0)), offset is not None)


def _gradients(network: Network, path: Path, total: int) -> Gradients | None:
    pieces = [(end - start, value) for start, end, value in network.profiles.gradients(path)]
    if not pieces or sum(length for length, _ in pieces) < total:
        return None
    return gradients_of(tuple(pieces))


@lru_cache(maxsize=4096)
def gradients_of(pieces: tuple[tuple[int, Decimal], ...]) -> Gradients:
    """Of lengths in running order, each with its gradient."""
    steepest, total = min(value for _, value in pieces), sum(length for length, _ in pieces)
    return Gradients(steepest, _mean(pieces, 0), _mean(pieces, total // 3))


def _mean(pieces: Sequence[tuple[int, Decimal]], skipped: int) -> Decimal:
    height, run = Decimal(0), 0
    for length, value in pieces:
        height += value * max(0, min(length, run + length - skipped))
        run += length
    return (height / (run - skipped)).quantize(Decimal("0.1"), ROUND_FLOOR)
