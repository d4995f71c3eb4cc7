"""The braking of an ATC train: a delay at constant speed, then a constant deceleration.

It is not the algorithm of any on-board equipment. Speeds are m/s and lengths are metres.
"""

from dataclasses import dataclass
from math import sqrt

from telegrams.plan.track import Train

GRAVITY = 9.81
_WEAKEST = 0.001
"""M/s². A fall that outweighs the brakes gives a distance that nothing can meet."""


@dataclass(frozen=True, slots=True)
class Brakes:
    deceleration: float
    delay: float

    @classmethod
    def of(cls, train: Train, gradient: float = 0) -> "Brakes":
        """The gradient is per mille, and a fall is negative."""
        deceleration = float(train.braking) + GRAVITY * gradient / 1000
        return cls(max(deceleration, _WEAKEST), float(train.delay))

    def distance(self, speed: float, target: float = 0, *, applied: bool = False) -> float:
        """From the brake order, or with the brakes already `applied`, to the target speed."""
        if speed <= target:
            return 0
        waiting = 0 if applied else speed * self.delay
        return waiting + (speed**2 - target**2) / (2 * self.deceleration)

    def curve(self, distance: float, target: float = 0) -> float:
        """The highest speed from which the target speed is reached within the distance."""
        lag = self.deceleration * self.delay
        return max(target, sqrt(lag**2 + target**2 + 2 * self.deceleration * distance) - lag)

    def slowed(self, speed: float, distance: float) -> float:
        """The speed after a distance with the brakes applied."""
        return sqrt(max(speed**2 - 2 * self.deceleration * distance, 0))
