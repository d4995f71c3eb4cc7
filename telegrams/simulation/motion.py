"""A point-shaped train that runs as fast as its limits allow. Speeds are m/s."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf, sqrt
from typing import Literal

from telegrams.curves.constant_braking import Brakes
from telegrams.plan.track import Train
from telegrams.proof.etcs.braking import BrakingApproach, LimitName
from telegrams.simulation.course import KMH, Course
from telegrams.simulation.run import Curve

STEP = 20.0
"""Metres at most. A step also ends wherever a limit begins or ends."""
STANDING = 0.05
MARGIN = 0.01

_JUST = 1e-6
_CURVE_POINTS = 12
_ETCS_CURVES: dict[Literal["I", "P", "EBI"], LimitName] = {
    "I": "indication",
    "P": "permitted",
    "EBI": "ebi",
}


@dataclass(frozen=True, slots=True)
class MotionLimit:
    """A speed from `start`, with a braking curve before it that never goes below `release`.

    A limit `by_sight` is kept by the driver alone.
    Under ETCS, `approach` gives the curve, which does not bind more than `reach` before the limit.
    """

    speed: float
    brakes: Brakes
    group: str | None = None
    start: float = 0
    end: float = inf
    release: float = 0
    by_sight: bool = False
    profile: bool = False
    """It is what a balise has given the train as the speed of the track."""
    approach: BrakingApproach | None = None
    reach: float = inf

    def at(self, distance: float) -> float:
        if distance >= self.end:
            return inf
        if distance >= self.start:
            return max(self.speed, self.release)
        if self.approach:
            ahead = self.start - distance
            return self.approach.speed(ahead) if ahead <= self.reach else inf
        return max(self.brakes.curve(self.start - distance, self.speed), self.release)


class Motion:
    def __init__(self, train: Train, course: Course) -> None:
        self.train = train
        self.course = course
        self.top_speed = float(train.top_speed) / KMH
        self.distance = self.seconds = self.speed = 0.0
        self.limits: dict[str, MotionLimit] = {}
        self.braking = False
        self.keeps_line_speed = True
        """False under ATC, where the driver does only what is enforced."""
        self.points: list[tuple[float, float, float]] = []
        self.curves: list[Curve] = []
        self._since: dict[str, float] = {}
        self._reacting: float | None = None
        self._sight = self.brakes(-40).distance(self.top_speed)

    def brakes(self, gradient: float | None = None) -> Brakes:
        """On the track's gradient here, unless one is given."""
        here = self.course.gradients.at(self.distance) if gradient is None else gradient
        return Brakes.of(self.train, here or 0)

    def impose(self, key: str, limit: MotionLimit) -> None:
        self.lift(key)
        self.limits[key] = limit
        self._since[key] = self.distance

    def lift(self, *keys: str) -> None:
        for key in keys:
            if limit := self.limits.pop(key, None):
                self._draw(limit, self._since.pop(key))

    def lift_all(self, prefix: str = "") -> None:
        self.lift(*[key for key in self.limits if key.startswith(prefix)])

    @property
    def permitted(self) -> float:
        return self._lowest(self._in_sight(self.distance), self.distance)

    @property
    def blocked(self) -> MotionLimit | None:
        """The limit that keeps a standing train from moving."""
        if self.speed > STANDING:
            return None
        return next((e for e in self.limits.values() if e.at(self.distance) == 0), None)

    def advance(self, to: float, deadline: float = inf) -> None:
        """Ends early at the time `deadline`, or where the train is blocked."""
        limits = self._in_sight(to)
        edges = sorted({to, *(at for each in limits for at in (each.start, each.end) if at < to)})
        for edge in edges:
            while self.distance < edge:
                if self.seconds >= deadline or self.blocked:
                    return
                in_time = max((deadline - self.seconds) * max(self.speed, STANDING), 0.1)
                self._step(limits, min(edge, self.distance + min(STEP, in_time)))

    def halt(self) -> None:
        """Brake to a standstill from here."""
        brakes, start, speed = self.brakes(), self.distance, self.speed
        self._record(0)
        if speed > STANDING:
            waiting = 0 if self.braking else brakes.delay
            length = brakes.distance(speed, applied=True)
            for n in range(_CURVE_POINTS + 1):
                run = length * n / _CURVE_POINTS
                self.distance = start + speed * waiting + run
                self.speed = brakes.slowed(speed, run)
                self._record(0)
            self.seconds += waiting + speed / brakes.deceleration
        self.speed = 0

    def _step(self, limits: list[MotionLimit], to: float) -> None:
        length, brakes = to - self.distance, self.brakes()
        now, then = self._lowest(limits, self.distance), self._lowest(limits, to - _JUST)
        if self.train.acceleration is None:
            self.speed = max(self.speed, now)
        self._record(self._supervised(limits, self.distance, now))
        first = self.speed
        if first > now + MARGIN:
            if self._reacting is None:
                self._reacting = 0 if self.braking else first * brakes.delay
            last = max(then, brakes.slowed(first, max(length - self._reacting, 0)))
            self._reacting = max(self._reacting - length, 0)
        else:
            self._reacting = None
            last = min(then, sqrt(first**2 + 2 * float(self.train.acceleration or 0) * length))
        self.seconds += 2 * length / max(first + last, STANDING)
        self.distance, self.speed, self.braking = to, last, last < first - _JUST
        self._record(self._supervised(limits, to - _JUST, then))

    def _supervised(self, limits: list[MotionLimit], distance: float, kept: float) -> float:
        """A driver who keeps the line speed must not hide a profile that allows more."""
        if any(each.profile and each.start <= distance < each.end for each in limits):
            return self._lowest((each for each in limits if not each.by_sight), distance)
        return kept

    def _lowest(self, limits: Iterable[MotionLimit], distance: float) -> float:
        return min([self.top_speed, *(limit.at(distance) for limit in limits)])

    def _in_sight(self, to: float) -> list[MotionLimit]:
        """The limits in force, and the line speeds that can matter up to a distance."""
        if not self.keeps_line_speed:
            return list(self.limits.values())
        pieces = self.course.speeds.within(min(self.distance, to), to + self._sight)
        level = Brakes.of(self.train)
        line = [MotionLimit(kmh / KMH, level, None, a, b, by_sight=True) for a, b, kmh in pieces]
        if line and line[-1].end >= self.course.length:
            line[-1] = replace(line[-1], end=inf)
        return [*self.limits.values(), *line]

    def _record(self, permitted: float) -> None:
        point = (round(self.distance, 1), round(self.speed * KMH, 1), round(permitted * KMH, 1))
        if self.points[-1:] == [point]:
            return
        if len(self.points) > 1 and point[1:] == self.points[-1][1:] == self.points[-2][1:]:
            self.points.pop()
        self.points.append(point)

    def _draw(self, limit: MotionLimit, since: float) -> None:
        """From where the curve drops below the train's top speed."""
        if limit.approach and limit.group:
            self._draw_etcs(limit, limit.approach, limit.group, since)
            return
        first = max(since, limit.start - limit.brakes.distance(self.top_speed, limit.speed))
        last = min(limit.start, self.distance)
        if first < last and limit.group and not limit.by_sight:
            places = (first + (last - first) * n / _CURVE_POINTS for n in range(_CURVE_POINTS + 1))
            points = tuple((round(at, 1), round(limit.at(at) * KMH, 1)) for at in places)
            self.curves.append(Curve(group=limit.group, points=points))

    def _draw_etcs(
        self, limit: MotionLimit, approach: BrakingApproach, group: str, since: float
    ) -> None:
        for title, name in _ETCS_CURVES.items():
            first = max(since, limit.start - approach.distance(self.top_speed, name))
            last = min(limit.start, self.distance)
            if first < last and (approach.curves or title == "P"):
                count = 2 * _CURVE_POINTS
                places = (first + (last - first) * n / count for n in range(count + 1))
                speeds = ((at, approach.speed(limit.start - at, name) * KMH) for at in places)
                points = tuple((round(at, 1), round(speed, 1)) for at, speed in speeds)
                self.curves.append(
                    Curve(group=group, points=points, limit=title if approach.curves else None)
                )
