"""Braking targets, and whether their distances and gradients fit the track and the train."""

from dataclasses import replace
from decimal import Decimal

from telegrams.atc.reading import Reading, Speed
from telegrams.atc.tables import PREFIX_X, Status
from telegrams.atc.words import Xyz
from telegrams.derive.targets import gentler, gradients_on, next_mains, overshoot
from telegrams.findings import Severity
from telegrams.messages import joined, msg
from telegrams.simulation.course import KMH
from telegrams.simulation.journey import Journey, expected, figure, kmh
from telegrams.simulation.motion import MARGIN, Limit
from telegrams.simulation.trackside import Station

SAME_TARGET = 25
"""Metres by which the rounding of two coded distances may move one target."""


def is_sure(speed: Speed) -> bool:
    return speed.status in (Status.SEEN, Status.INFERRED)


def is_displaced(reading: Reading) -> bool:
    return reading.prefix not in (None, Xyz(PREFIX_X, 0, 0))


def limit_of(journey: Journey, station: Station, speed: Speed, excess: int = 0) -> Limit:
    """A limit from here, raised by `excess` per cent."""
    assert speed.kmh is not None
    if not is_sure(speed):
        message = msg(
            "The train runs by {speed} km/h, an unverified figure for this code.", speed=speed.kmh
        )
        journey.not_judged(station, message)
    limit = journey.limit(speed.kmh * (100 + excess) / 100, station)
    return replace(limit, sure=is_sure(speed))


class Aiming:
    def __init__(self, journey: Journey) -> None:
        self.journey = journey

    def target(self, station: Station, limit: Limit, before: Limit | None = None) -> Limit | None:
        """The limit at the group's distance. A group without C keeps the gradient of `before`."""
        reading = station.reading
        if reading.distance is None:
            message = msg("The distance has no known meaning, so the train has no target.")
            self.journey.not_judged(station, message, Severity.WARNING)
            return None
        kept = before.brakes if before and reading.gradient is None else None
        return replace(
            limit,
            start=station.distance + float(reading.distance),
            brakes=kept or self.journey.motion.brakes(float(reading.gradient or 0)),
            release=(reading.release.kmh or 0) / KMH if reading.release and not limit.speed else 0,
        )

    def judge_distance(self, station: Station) -> None:
        """Against the next main signal, which may lie beyond the end of the route."""
        if station.reading.distance is None:
            return
        course = self.journey.course
        target = next(iter(next_mains(course.network, course.onward(station.distance))), None)
        if target is None:
            message = msg("The plan has no main signal ahead to compare the distance with.")
            self.journey.not_judged(station, message)
        elif found := overshoot(station.reading, target):
            self.journey.report("BV/distance", found[0], station, found[1])

    def judge_target(self, station: Station, target: Limit, before: Limit | None = None) -> None:
        """Call it before the target is imposed, with the one that it replaces."""
        reading = station.reading
        if not reading.braking or reading.distance is None:
            return
        real = self._fall(station, reading.distance)
        repeated = before is not None and before.speed <= target.speed
        if before and repeated and before.start - SAME_TARGET <= target.start:
            return
        if is_displaced(reading) and reading.distant:
            return
        known = [float(each) for each in (reading.gradient, real) if each is not None]
        self._judge_braking(station, target, min(known, default=0), repeated)

    def _fall(self, station: Station, distance: Decimal) -> Decimal | None:
        """The mean gradient to the target."""
        course = self.journey.course
        [real] = gradients_on(course.network, course.onward(station.distance), distance)
        if real is None:
            message = msg("The track has no gradients to compare the coded fall with.")
            self.journey.not_judged(station, message)
            return None
        if found := gentler(station.reading.gradient, "C" in station.sent, real):
            self.journey.report("BV/gradient", found[0], station, found[2])
        return real.mean

    def _judge_braking(
        self, station: Station, target: Limit, gradient: float, repeated: bool
    ) -> None:
        motion = self.journey.motion
        speed, coded = motion.unwarned, target.start - station.distance
        applied = repeated and motion.braking
        needed = motion.brakes(gradient).distance(speed, target.speed, applied=applied)
        if needed <= coded + MARGIN:
            return
        message = msg(
            "The coded distance is {coded} m, but {train} needs {needed} m to brake from "
            "{speed} to {target} km/h.",
            coded=figure(coded, 1),
            train=self.journey.train.name,
            needed=figure(needed, 1),
            speed=kmh(speed),
            target=kmh(target.speed),
        )
        severity = Severity.ERROR
        if not (target.sure and motion.sure):
            doubt = msg("This rests on an unverified speed, or on a track without line speeds.")
            severity, message = Severity.WARNING, joined([message, doubt], " ")
        self.journey.report("BV/braking", expected(station, otherwise=severity), station, message)
