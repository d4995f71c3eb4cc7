"""The supervision limits before one target. Places are metres before it, and speeds are m/s."""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf, sqrt
from typing import NamedTuple

from telegrams.curves.brake_model import BrakeModel
from telegrams.curves.factors import KMH, Steps, step_at

GRAVITY = 9.81
T_WARNING, T_DRIVER = 2, 4

_ROTATING_UPHILL, _ROTATING_DOWNHILL = 15, 2
_MOST_ACCELERATION = 0.4
"""While the brakes build up, after the traction has ended."""


class Slope(NamedTuple):
    """A gradient from `near` metres before the target back to the next slope. Per mille is
    positive uphill as the train runs. The nearest also holds up to the target and beyond."""

    near: float
    per_mille: float


class Limits(NamedTuple):
    """SBI1 and SBD belong to an end of authority, and are 0 for any other target."""

    ebd: float
    sbd: float
    ebi: float
    sbi1: float
    sbi2: float
    intervention: float
    """The first line of intervention."""
    warning: float
    permitted: float
    indication: float


def overspeed_margin(speed: float) -> float:
    """dV_ebi of 3.13.9.2: how far above a ceiling speed the emergency brake acts."""
    return (7.5 + 7.5 * min(max(speed * KMH - 110, 0), 100) / 100) / KMH


class Deceleration:
    """One curve, as the places where its deceleration changes. It is endless where a fall
    outweighs the brakes."""

    def __init__(self, brakes: Steps, pulls: Steps, place: float, speed: float) -> None:
        self._speeds, self._places, self._rates = [speed], [place], list[float]()
        while True:
            rate = step_at(brakes, speed + 1e-9) + step_at(pulls, place + 1e-9)
            self._rates.append(rate)
            faster = next((bound for bound, _ in brakes if bound > speed + 1e-9), inf)
            farther = next((bound for bound, _ in pulls if bound > place + 1e-9), inf)
            if rate <= 0 or faster == farther == inf:
                return
            reached = place + (faster**2 - speed**2) / (2 * rate)
            if reached <= farther:
                place, speed = reached, faster
            else:
                place, speed = farther, sqrt(speed**2 + 2 * rate * (farther - place))
            self._speeds.append(speed)
            self._places.append(place)

    def place(self, speed: float) -> float:
        """Below its speed at the target, it runs on past the target."""
        index = max(bisect_right(self._speeds, speed) - 1, 0)
        start, rate = self._speeds[index], self._rates[index]
        if rate <= 0:
            return inf if speed > start else self._places[index]
        return self._places[index] + (speed**2 - start**2) / (2 * rate)


class BrakingTarget:
    """A stop, or a lower speed. `danger_point` is the metres from a stop to its supervised
    location, and `acceleration` that of the train when it is ordered to brake."""

    def __init__(
        self,
        model: BrakeModel,
        speed: float = 0,
        slopes: Sequence[Slope] = (),
        danger_point: float = 0,
        acceleration: float = 0,
    ) -> None:
        self.model, self.speed, self._acceleration = model, speed, acceleration
        pulls = _pulls(model, slopes)
        foot = (0, speed + overspeed_margin(speed)) if speed else (-danger_point, 0)
        self._emergency = Deceleration(model.safe, pulls, *foot)
        self._service = None if speed else Deceleration(model.expected, pulls, 0, 0)
        factor = model.slowing if speed else 1
        self._t_be = model.emergency_build_up * factor
        self._t_bs = model.service_build_up * factor

    def limits(self, speed: float) -> Limits:
        """For a train at this speed (3.13.9.3)."""
        model = self.model
        t_service = self._t_bs if model.service_brake else 0
        t_traction = model.traction_cut_off
        if model.traction_interface:
            t_traction = max(t_traction - T_WARNING - t_service, 0)
        t_rest = max(self._t_be - t_traction, 0)
        measured = speed * (1 + model.speed_inaccuracy)
        pulled = self._acceleration * t_traction
        coasted = min(self._acceleration, _MOST_ACCELERATION) * t_rest
        cut = max(measured + pulled, self.speed)
        run = max(measured + pulled / 2, self.speed) * t_traction + (cut + coasted / 2) * t_rest
        ebi = self._emergency.place(cut + coasted) + run + model.position_inaccuracy
        sbd = self._service.place(speed) if self._service else 0
        sbi1 = sbd + speed * t_service if self._service else 0
        sbi2 = ebi + speed * t_service
        first = max(sbi1, sbi2)
        permitted = first + speed * T_DRIVER
        return Limits(
            ebd=self._emergency.place(speed),
            sbd=sbd,
            ebi=ebi,
            sbi1=sbi1,
            sbi2=sbi2,
            intervention=first,
            warning=first + speed * T_WARNING,
            permitted=permitted,
            indication=permitted + speed * max(0.8 * self._t_bs, 5),
        )

    def speed_at(self, place: float, limit: str = "permitted") -> float:
        """The highest speed that keeps within one of the limits, and never below the target's."""
        low, high = self.speed, 600 / KMH
        if getattr(self.limits(low), limit) >= place:
            return low
        for _ in range(24):
            middle = (low + high) / 2
            if getattr(self.limits(middle), limit) <= place:
                low = middle
            else:
                high = middle
        return low


def _pulls(model: BrakeModel, slopes: Sequence[Slope]) -> Steps:
    """3.13.4: by the place of the front, the deceleration of the lowest slope under the train."""
    ordered = sorted(slopes) or [Slope(0, 0)]
    nears = [-inf, *(each.near for each in ordered[1:])]
    spans = list(zip(nears, [*nears[1:], inf], ordered, strict=True))
    pulls = []
    for front in sorted({*nears, *(near - model.length for near in nears)}):
        under = (s for near, far, s in spans if near - model.length <= front < far)
        lowest = min(each.per_mille for each in under)
        rotating = model.rotating_mass
        if rotating is None:
            rotating = _ROTATING_UPHILL if lowest > 0 else _ROTATING_DOWNHILL
        pulls.append((front, GRAVITY * lowest / (1000 + 10 * rotating)))
    return tuple(pulls)
