"""How one train brakes towards one target under ETCS. Lengths are metres, and speeds are m/s."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from telegrams.curves.brake_model import BrakeDataFault, brake_model, has_brake_data
from telegrams.curves.constant_braking import Brakes
from telegrams.curves.factors import NationalFactors
from telegrams.curves.limits import BrakingTarget, Slope
from telegrams.plan.track import Train

LimitName: TypeAlias = Literal["ebi", "permitted", "indication"]


class BrakingApproach:
    """By the curves of Subset-026 if the train has their data, and else by its plain brakes on
    the mean gradient.

    `gradients` gives from where and to where before the target each per mille holds, the farther
    place first. What they leave out is level. `beyond` leads from a stop to its danger point.
    """

    def __init__(
        self,
        train: Train,
        factors: NationalFactors,
        target: float,
        gradients: Iterable[tuple[float, float, float]] = (),
        beyond: float = 0,
    ) -> None:
        self.train, self.target = train, target
        self._gradients = [(far, max(near, 0), each) for far, near, each in gradients if far > 0]
        self.curves: BrakingTarget | None = None
        try:
            if has_brake_data(train):
                slopes = [Slope(near, each) for _, near, each in self._gradients]
                self.curves = BrakingTarget(brake_model(train, factors), target, slopes, beyond)
        except BrakeDataFault:
            pass  # A rule reports it.

    def distance(self, speed: float, limit: LimitName = "permitted") -> float:
        """How far before the target a train at this speed meets the limit."""
        if speed <= self.target:
            return 0
        if self.curves:
            found: float = getattr(self.curves.limits(speed), limit)
            return found
        length = Brakes.of(self.train).distance(speed, self.target)
        for _ in range(3 if self._gradients else 0):
            length = self._brakes(length).distance(speed, self.target)
        return length

    def speed(self, distance: float, limit: LimitName = "permitted") -> float:
        """The highest that keeps within the limit so far before the target."""
        if self.curves:
            return self.curves.speed_at(distance, limit)
        return self._brakes(distance).curve(distance, self.target)

    def _brakes(self, length: float) -> Brakes:
        rise = sum(max(min(far, length) - near, 0) * each for far, near, each in self._gradients)
        return Brakes.of(self.train, rise / length if length else 0)
