"""How far before a lower speed a group must lie, for every train of the plan to brake in time."""

from decimal import Decimal
from math import ceil, isinf

from telegrams.curves.brake_model import brake_model, has_brake_data
from telegrams.curves.constant_braking import Brakes
from telegrams.curves.factors import KMH, national_factors
from telegrams.curves.limits import T_DRIVER, BrakingTarget, Slope
from telegrams.derive.etcs.orders import METRE
from telegrams.derive.etcs.site import IndexedPlan
from telegrams.messages import Refusal, msg
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.track import Train
from telegrams.plan.trains import trains_of

_ODOMETRY = 1.05
"""A train may take itself to have run this much farther than it has."""


class BrakingRoom:
    def __init__(self, site: IndexedPlan) -> None:
        self._site = site
        self._trains = trains_of(site.plan)
        self._known: dict[tuple[Decimal, int, Decimal], float] = {}
        lengths = (site.etcs.max_train_length or 0, *(train.length for train in self._trains))
        self.longest_train = ceil(max(lengths) * METRE)

    def needed(self, group: EtcsGroup, speed: Decimal, target: int, gradient: Decimal) -> int:
        """Millimetres from a group that trains pass at `speed`, on a constant gradient.

        No train then passes its permitted speed. Refused if one cannot brake there at all.
        """
        key = speed, target, gradient
        if key not in self._known:
            self._known[key] = max(self._metres(train, *key) for train in self._trains)
        braking = self._known[key]
        return ceil(braking * _ODOMETRY * METRE) + self._site.front_beyond(group) if braking else 0

    def _metres(self, train: Train, line_speed: Decimal, target: int, gradient: Decimal) -> float:
        speed, lower = float(min(line_speed, train.top_speed)) / KMH, target / KMH
        if speed <= lower:
            return 0
        if not has_brake_data(train):
            return Brakes.of(train, float(gradient)).distance(speed, lower) + T_DRIVER * speed
        model = brake_model(train, national_factors(self._site.etcs.national_values))
        place = BrakingTarget(model, lower, [Slope(0, float(gradient))]).limits(speed).permitted
        if isinf(place):
            raise Refusal(msg("The train {train} cannot brake on the fall.", train=train.name))
        return max(place, 0)
