"""How much room a warning needs. Lengths are millimetres, speeds km/h, gradients per mille."""

from collections.abc import Iterable
from decimal import Decimal
from math import ceil, sqrt

from telegrams.atc.tables import GRADIENTS
from telegrams.curves.constant_braking import Brakes
from telegrams.curves.norwegian import norwegian_distance
from telegrams.derive.targets import gradients_of
from telegrams.network.network import Network
from telegrams.network.path import Path
from telegrams.plan.trains import trains_of

LEVEL = Decimal(0)
_KMH = 3.6
_SLACK = 1.1
"""For a train that has been braking on a steeper fall than its curve was for."""


class Braking:
    def __init__(self, network: Network) -> None:
        self._profiles, self._placing = network.profiles, network.plan.placing
        trains = {(t.top_speed, t.braking, t.delay): t for t in trains_of(network.plan)}
        self._trains = list(trains.values())

    def fall(self, paths: Iterable[Path]) -> Decimal:
        """The worst mean over a whole path or its last two thirds. Uphill counts as level, and so
        does track without gradients."""
        worst = LEVEL
        for path in paths:
            if pieces := tuple((b - a, value) for a, b, value in self._profiles.gradients(path)):
                found = gradients_of(pieces)
                worst = min(worst, found.mean, found.last_two_thirds)
        return worst

    def needs_c(self, fall: Decimal) -> bool:
        return fall < 0 and fall <= -self._placing.gradient_from

    def needed(self, speed: Decimal, target: Decimal, fall: Decimal) -> int:
        """By the plan's train that needs most."""
        return max(self._each(speed, target, fall))

    def shortest_stop(self, speed: Decimal) -> int:
        return min(self._each(speed, LEVEL, LEVEL))

    def advised(self, speed: Decimal, target: Decimal, fall: Decimal, seconds: int) -> int:
        """Also by the Norwegian formula, and for the curve of the coded fall."""
        if speed <= target:
            return 0
        coded = GRADIENTS.at_most(fall) if self.needs_c(fall) else None
        formula = norwegian_distance(float(speed), float(target), fall, seconds)
        return max(ceil(1000 * formula), self.needed(speed, target, coded.value if coded else fall))

    def arriving(self, speed: Decimal, ahead: int) -> Decimal:
        """The most that a train may run so far before a place where `speed` holds."""
        curves = (Brakes.of(t).curve(ahead / 1000, float(speed) / _KMH) for t in self._trains)
        return Decimal(ceil(_KMH * max(curves)))

    def after_release(self, ahead: int, fall: Decimal) -> int:
        """What a train needs that has been braking to stop so far ahead, if it must begin anew."""
        speeds = ((t, _SLACK * sqrt(2 * float(t.braking) * ahead / 1000)) for t in self._trains)
        return ceil(1000 * max(Brakes.of(t, float(fall)).distance(speed) for t, speed in speeds))

    def _each(self, speed: Decimal, target: Decimal, fall: Decimal) -> list[int]:
        return [
            ceil(
                1000
                * Brakes.of(train, float(fall)).distance(
                    float(min(speed, train.top_speed)) / _KMH, float(target) / _KMH
                )
            )
            for train in self._trains
        ]
