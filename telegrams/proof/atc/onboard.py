"""What an ATC train knows, and how fast that lets it run.

Places are millimetres on the train's own odometer, speeds are km/h, and gradients per mille.
"""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import inf
from typing import Literal, NamedTuple, TypeAlias

from telegrams.atc.reading import Speed
from telegrams.atc.words import BaliseName, ErrorCode
from telegrams.curves.constant_braking import Brakes
from telegrams.derive.targets import Gradients, gradients_of
from telegrams.plan.track import Train
from telegrams.proof.atc.aspect_promises import Promise
from telegrams.proof.atc.shown_telegrams import Showing

KMH = 3.6
"""Km/h in one m/s."""
ALWAYS, NEVER = -(10**15), 10**15
SAME_TARGET = 25_000
"""By so much the rounding of two coded distances may move one target."""
MARGIN = 0.05
LEAST, LIKELY, MOST = range(3)

Speeds: TypeAlias = tuple[float, float, float]
"""The least, the likely and the most. They differ where a code is unverified."""
UNKNOWN: Speeds = (0, inf, inf)


def exactly(speed: float) -> Speeds:
    return speed, speed, speed


@lru_cache(maxsize=1024)
def _speeds(least: int, kmh: int, most: int | None, excess: int) -> Speeds:
    factor = (100 + excess) / 100
    if least == most:
        return exactly(kmh * factor)
    return (least + 2 * MARGIN) * factor, kmh * factor, inf if most is None else most * factor


def speeds_of(speed: Speed, excess: int = 0) -> Speeds:
    """Raised by `excess` per cent."""
    return UNKNOWN if speed.kmh is None else _speeds(speed.least, speed.kmh, speed.most, excess)


def link_window(distance: int) -> int:
    """How far from its announcement a group is still awaited. The figures are Norwegian."""
    return distance + distance // 5 + 100_000


@dataclass(eq=False)
class Runner:
    """A train of the plan, in the figures that ATC needs."""

    train: Train

    def __post_init__(self) -> None:
        self.name, self.top = self.train.name, float(self.train.top_speed)
        self._brakes: dict[Decimal | None, Brakes] = {}

    def brakes(self, gradient: Decimal | None) -> Brakes:
        if (found := self._brakes.get(gradient)) is None:
            found = self._brakes[gradient] = Brakes.of(self.train, float(gradient or 0))
        return found

    def needs(self, speed: float, target: float, gradient: Decimal | None) -> float:
        """Millimetres from the brake order."""
        return 1000 * self.brakes(gradient).distance(speed / KMH, target / KMH)


class Onset(NamedTuple):
    """Where the train was first told of a target, and how fast it could run there."""

    source: Showing
    at: int
    speeds: Speeds


class SupervisedLimit(NamedTuple):
    """A speed from `start` to `end`, with a curve before it that never goes below `release`.

    Without a `source` the train had it when it entered. An "unknown" one stands for words whose
    effect is not known. `gradient` is the coded one.
    """

    kind: Literal["main", "board", "distant", "warning", "landslide", "unknown"]
    speeds: Speeds
    source: Showing | None = None
    category: str = ""
    start: int = ALWAYS
    end: int = NEVER
    gradient: Decimal | None = None
    release: float = 0
    onset: Onset | None = None
    balise: BaliseName = "A"
    """B for a train that runs against a two-way board."""


class Told(NamedTuple):
    """A signal group that has been read since the last main signal."""

    source: Showing
    at: int
    gradient: Decimal | None
    """The coded one, or for a repeater the one that it keeps."""
    repeats: bool


class AtcTrainState(NamedTuple):
    runner: Runner
    limits: tuple[SupervisedLimit, ...] = ()
    at: int = 0
    slopes: tuple[tuple[int, Decimal | None], ...] = ()
    """Where each gradient began."""
    told: tuple[Told, ...] = ()
    link: int = NEVER
    """Where the group that the last of `told` announces is missed."""
    raises: tuple[SupervisedLimit, ...] = ()
    promise: Promise | None = None
    warned: Literal["", "by the plan", "from outside", "from afar"] = ""
    """The train has entered, and is taken to have been warned of the first main signal. From afar,
    the warning would lie on track that the plan shows."""
    grace: int = ALWAYS
    """Up to here, it is also taken to have been warned of a board."""
    latest: tuple[Showing, BaliseName] | None = None
    """The words that have changed the speed at this very place."""
    turned: bool = False
    """It has taken a branch since the last main signal."""
    slip: tuple[int, float] | None = None
    """The end and the speed of a turn in a slip."""
    over: float | None = None
    """The track's speed that it has just been found to exceed."""
    held: int = 0
    """How far it has been kept below the track's speed."""
    asleep: bool = False
    """It is not under ATC."""
    fault: tuple[str | None, ErrorCode] | None = None
    """The one fault of its run, and the coder if that has failed as a whole."""

    def limit(self, kind: str) -> SupervisedLimit | None:
        for each in self.limits:
            if each.kind == kind:
                return each
        return None

    def without(self, *kinds: str) -> tuple[SupervisedLimit, ...]:
        return tuple([each for each in self.limits if each.kind not in kinds])

    @property
    def sure(self) -> bool:
        return all(each.speeds[LEAST] == each.speeds[MOST] for each in self.limits)

    @property
    def due(self) -> int:
        """The next place at which something happens without any group."""
        due = self.link
        for limit in self.limits:
            due = min(due, limit.end)
        for limit in self.raises:
            due = min(due, limit.start)
        return min(due, self.told[0].at + _LONGEST_BLOCK) if self.told else due

    def allowed(self, limit: SupervisedLimit, at: int, bound: int) -> float:
        """What one limit lets the train run at a place."""
        speed = limit.speeds[bound]
        if at < limit.start and speed != inf:
            brakes = self.runner.brakes(limit.gradient)
            speed = KMH * brakes.curve((limit.start - at) / 1000, speed / KMH)
        return max(speed, limit.release)

    def supervised(self, at: int, bound: int = LIKELY) -> float:
        return min([self.runner.top, *[self.allowed(each, at, bound) for each in self.limits]])

    def fastest(self, at: int, bound: int = LIKELY) -> float:
        """As `supervised`, but higher where a warning has come too late to keep its curve."""
        speed = self.runner.top
        for limit in self.limits:
            allowed = self.allowed(limit, at, bound)
            if limit.onset and allowed < speed:
                allowed = max(allowed, self._slowed(limit.onset, at, bound))
            speed = min(speed, allowed)
        return speed

    def speeds(self) -> Speeds:
        """The fastest here."""
        if self.sure:
            return exactly(self.fastest(self.at))
        least, likely, most = (self.fastest(self.at, each) for each in (LEAST, LIKELY, MOST))
        return least, likely, most

    def gradients(self, start: int, end: int) -> Gradients | None:
        """Beyond the train, the last one runs on. None unless the track gives all of them."""
        pieces, slopes = [], self.slopes
        if slopes and slopes[-1][0] <= start < end:
            return None if slopes[-1][1] is None else gradients_of(((1, slopes[-1][1]),))
        for index, (begin, value) in enumerate(slopes, 1):
            stop = min(slopes[index][0], end) if index < len(slopes) else end
            if (length := stop - max(begin, start)) > 0:
                if value is None:
                    return None
                pieces.append((length, value))
        return gradients_of(tuple(pieces)) if pieces else None

    def settled(self) -> "AtcTrainState":
        """With the odometer counting from the oldest thing that is remembered, so that trains that
        have come by different ways become equal."""
        origins = [each.onset.at for each in self.limits if each.onset]
        zero = min([self.at, *origins, *[each.at for each in self.told]])
        if not zero:
            return self
        ceilings = all(each.start == ALWAYS and each.end == NEVER for each in self.limits)
        if ceilings and not (self.told or self.raises or self.slip) and self.grace <= zero:
            return self._replace(at=0, slopes=(), grace=ALWAYS)
        kept = [(at - zero, value) for at, value in self.slopes]
        while kept[1:] and kept[1][0] <= 0:
            del kept[0]
        return self._replace(
            limits=tuple([_moved(each, zero) for each in self.limits]),
            at=self.at - zero,
            slopes=tuple([(max(at, 0), value) for at, value in kept]) if zero < self.at else (),
            told=tuple([each._replace(at=each.at - zero) for each in self.told]),
            link=NEVER if self.link == NEVER else self.link - zero,
            raises=tuple([_moved(each, zero) for each in self.raises]),
            grace=self.grace - zero if self.grace > self.at else ALWAYS,
            slip=(self.slip[0] - zero, self.slip[1]) if self.slip else None,
        )

    def _slowed(self, onset: Onset, at: int, bound: int) -> float:
        real = self.gradients(onset.at, at)
        brakes, speed = self.runner.brakes(real.mean if real else None), onset.speeds[bound] / KMH
        return KMH * brakes.slowed(speed, max((at - onset.at) / 1000 - speed * brakes.delay, 0))


_LONGEST_BLOCK = 50_000_000
"""After this far without a main signal, what the train was told is no longer followed."""


def _moved(limit: SupervisedLimit, zero: int) -> SupervisedLimit:
    if limit.start == ALWAYS and limit.end == NEVER:
        return limit
    return limit._replace(
        start=limit.start - zero if limit.onset or limit.start > zero else ALWAYS,
        end=NEVER if limit.end == NEVER else limit.end - zero,
        onset=limit.onset and limit.onset._replace(at=limit.onset.at - zero),
    )
