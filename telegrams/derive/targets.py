"""The main signal that an ATC group's distance points at, and the gradient on the way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from telegrams.atc.meanings import distance_text, gradient_text
from telegrams.atc.reading import Reading
from telegrams.atc.tables import DISTANCES
from telegrams.atc.words import BaliseName
from telegrams.derive.error_telegrams import Duty, duty
from telegrams.findings import Severity
from telegrams.messages import Message, joined, msg
from telegrams.plan.atc import AtcGroup
from telegrams.plan.km import metres
from telegrams.plan.layout import Along, Layout
from telegrams.plan.track import Route
from telegrams.plan.values import Direction, sign

SIGNAL_PAST_GROUP = Decimal(20)
"""Metres that a signal may stand beyond its A balise, where the plan does not place it."""

NEEDS_C_FROM = Decimal(-5)
"""Per mille, on fully equipped Norwegian lines. The Swedish threshold is not known."""

TRACK_END = 10**13


class Stretch(NamedTuple):
    """A run along one track, between positions."""

    track: str
    start: int
    end: int

    @property
    def direction(self) -> Direction:
        return "rising" if self.end >= self.start else "falling"

    @property
    def length(self) -> int:
        return abs(self.end - self.start)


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
class Offer:
    target: Target
    gradients: Gradients | None
    """None unless the track has gradients all the way."""
    text: Message
    """For `enter`: the distance, and the worst fall if the group has a C balise."""


def overshoot(reading: Reading, target: Target) -> tuple[Severity, Message] | None:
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


def is_main_signal(group: AtcGroup) -> bool:
    return duty(group, "A") is Duty.MAIN


class Targets:
    """Build it once for a plan, and ask it about many groups."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        mains = [group for group in layout.plan.atc_groups if is_main_signal(group)]
        self._mains = {
            direction: Along(layout, (group for group in mains if group.direction == direction))
            for direction in ("rising", "falling")
        }
        self._routes: dict[tuple[str, str], list[Route]] = defaultdict(list)
        for route in layout.plan.routes:
            for label, aspect in route.aspects.items():
                self._routes[label, aspect].append(route)

    def ways(self, group: AtcGroup, aspect: str | None = None) -> list[tuple[Stretch, ...]]:
        """Where a train goes from a group: each route that names the aspect, else its own track."""
        start = self._layout.position(group)
        if start is None:
            return []
        routes = self._routes.get((group.label, aspect or ""), ())
        ways = [way for route in routes if (way := tuple(self._from(group, start, route)))]
        return ways or [(Stretch(group.track, start, sign(group.direction) * TRACK_END),)]

    def _from(self, group: AtcGroup, at: int, route: Route) -> Iterator[Stretch]:
        """The last leg runs on along its track, since a route may end short of the signal."""
        passed = False
        for number, leg in enumerate(route.legs, 1):
            start, end = (self._layout.position_at(leg.track, km) for km in (leg.start, leg.end))
            if start is None or end is None:
                return
            here = (leg.track, leg.direction) == (group.track, group.direction)
            if not passed and here and min(start, end) <= at <= max(start, end):
                passed, start = True, at
            if passed:
                last = number == len(route.legs)
                yield Stretch(leg.track, start, sign(leg.direction) * TRACK_END if last else end)

    def next_main(self, way: Sequence[Stretch]) -> Target | None:
        run = 0
        for number, stretch in enumerate(way):
            # A group at the very start of a later leg counts; the one that points does not.
            before = 1 if number else 0
            start = stretch.start - sign(stretch.direction) * before
            ahead = self._mains[stretch.direction].ahead(stretch.track, start, stretch.direction)
            found = next(ahead, None)
            if found and found[0] - before <= stretch.length:
                return self.target(found[1], run + found[0] - before)
            run += stretch.length
        return None

    def target(self, group: AtcGroup, distance: int) -> Target:
        """For a main signal's group whose A balise lies `distance` millimetres ahead.

        Its signal is the signal point with its place and name, on its track and facing its way.
        """
        signal = self._layout.signal_points.get(f"{group.place} {group.name}")
        if signal and (signal.track, signal.direction) == (group.track, group.direction):
            at, own = self._layout.position(signal), self._layout.position(group)
            if at is not None and own is not None:
                return Target(group, metres(distance + sign(group.direction) * (at - own)), True)
        return Target(group, metres(distance), False)

    def gradients(self, way: Sequence[Stretch], distance: Decimal) -> Gradients | None:
        """Over the first `distance` metres of a way; None unless the tracks give all of it."""
        total = left = int(distance * 1000)
        pieces: list[tuple[int, Decimal]] = []
        for stretch in way:
            if (length := min(left, stretch.length)) <= 0:
                continue
            ahead = sign(stretch.direction)
            end = stretch.start + ahead * length
            profile = self._layout.profile(stretch.track, "gradients", stretch.start, end)
            if profile is None:
                return None
            pieces += [(high - low, ahead * value) for low, high, value in profile[::ahead]]
            left -= length
        if left or not pieces:
            return None
        steepest = min(value for _, value in pieces)
        return Gradients(steepest, _mean(pieces, 0), _mean(pieces, total // 3))

    def offer(self, group: AtcGroup, aspect: str | None = None) -> Offer | None:
        """The nearest next main signal, and the worst gradients, over the ways of a row."""
        found = [(t, way) for way in self.ways(group, aspect) if (t := self.next_main(way))]
        if not found:
            return None
        target = min((each for each, _ in found), key=lambda each: each.distance)
        if target.distance <= 0:
            return None
        known = [slope for _, way in found if (slope := self.gradients(way, target.distance))]
        worst = min(known, key=lambda each: each.steepest) if len(known) == len(found) else None
        parts = [distance_text(target.distance)]
        if worst and group.balise("C"):
            parts.append(gradient_text(worst.steepest.quantize(Decimal("0.1"), ROUND_FLOOR)))
        return Offer(target, worst, joined(parts))


def _mean(pieces: list[tuple[int, Decimal]], skipped: int) -> Decimal:
    height, run = Decimal(0), 0
    for length, value in pieces:
        height += value * max(0, min(length, run + length - skipped))
        run += length
    return (height / (run - skipped)).quantize(Decimal("0.1"), ROUND_FLOOR)
