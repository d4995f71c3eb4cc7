"""A train's brakes as ETCS reckons with them. Speeds are m/s, and times are seconds."""

from functools import lru_cache
from typing import NamedTuple

from telegrams.curves.factors import KMH, NationalFactors, Steps, step_at
from telegrams.messages import Message, Refusal, msg
from telegrams.plan.track import BrakePosition, Train

_POLYNOMIALS = (
    (0, (-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)),
    (100, (2.73e-7, -4.54e-6, 5.14e-3, 0.1300)),
    (120, (5.58e-8, -6.76e-6, 5.81e-3, 0.0479)),
    (150, (3.00e-8, -3.85e-6, 5.52e-3, 0.0480)),
    (180, (3.23e-9, 1.66e-6, 5.06e-3, 0.0559)),
)
"""A.3.7: above each speed in km/h, the coefficients of λ³, λ², λ and 1."""
_STRONGEST_SERVICE = 135
_PERCENTAGES = range(30, 251)
_FASTEST_LAMBDA = 200


class BrakeDataFault(Refusal):
    """The train's data gives no curves. `field` is the key at fault."""

    def __init__(self, field: str, message: Message) -> None:
        super().__init__(message)
        self.field = field


class BrakeModel(NamedTuple):
    """Decelerations on level track, and build-up times to a stop."""

    safe: Steps
    expected: Steps
    emergency_build_up: float
    service_build_up: float
    slowing: float
    """The factor on both times when the target speed is above 0."""
    length: float
    rotating_mass: float | None
    traction_cut_off: float
    traction_interface: bool
    service_brake: bool
    speed_inaccuracy: float
    """A share of the speed."""
    position_inaccuracy: float


def has_brake_data(train: Train) -> bool:
    return train.brake_percentage is not None or bool(train.brake_steps)


@lru_cache(maxsize=256)
def brake_model(train: Train, factors: NationalFactors) -> BrakeModel:
    """Refused unless the train is a whole lambda or gamma train, within the model's range."""
    if train.brake_percentage is not None and train.brake_steps:
        message = msg("A train has a brake percentage or brake steps, not both.")
        raise BrakeDataFault("brake_percentage", message)
    safe, expected, emergency, service, slowing = (
        _gamma(train, factors) if train.brake_steps else _lambda(train, factors)
    )
    if min(value for _, value in safe) <= 0:
        raise BrakeDataFault("", msg("The national values leave the train no deceleration."))
    return BrakeModel(
        safe,
        expected,
        emergency,
        service,
        slowing,
        length=float(train.length),
        rotating_mass=None if train.rotating_mass is None else float(train.rotating_mass),
        traction_cut_off=float(train.traction_cut_off or 0),
        traction_interface=train.traction_interface,
        service_brake=train.service_interface and factors.service_brake,
        speed_inaccuracy=0 if factors.exact_speed else float(train.speed_inaccuracy or 0) / 100,
        position_inaccuracy=float(train.position_inaccuracy or 0),
    )


def converted(percentage: float) -> Steps:
    """A.3.7: the deceleration of a brake percentage."""
    limit = 16.85 * percentage**0.428
    above = tuple(
        (speed, ((a * percentage + b) * percentage + c) * percentage + d)
        for speed, (a, b, c, d) in _POLYNOMIALS
    )
    steps = [(limit, step_at(above, limit)), *(each for each in above if each[0] > limit)]
    return ((0, 0.0075 * percentage + 0.076), *((kmh / KMH, value) for kmh, value in steps))


def _gamma(train: Train, factors: NationalFactors) -> tuple[Steps, Steps, float, float, float]:
    steps = sorted(train.brake_steps, key=lambda each: each.speed)
    if steps[0].speed or len({each.speed for each in steps}) < len(steps):
        message = msg("The brake steps must begin at 0 km/h, and each have a speed of its own.")
        raise BrakeDataFault("brake_steps", message)
    if train.emergency_build_up is None or train.service_build_up is None:
        field = "emergency_build_up" if train.emergency_build_up is None else "service_build_up"
        raise BrakeDataFault(field, msg("A train with brake steps needs both build-up times."))
    safe, expected = [], []
    for each in steps:
        speed, wet = float(each.speed) / KMH, float(each.wet)
        share = float(each.dry) * (wet + factors.adhesion * (1 - wet))
        safe.append((speed, float(each.emergency) * share))
        expected.append((speed, float(each.service)))
    times = float(train.emergency_build_up), float(train.service_build_up)
    return tuple(safe), tuple(expected), *times, 1


def _lambda(train: Train, factors: NationalFactors) -> tuple[Steps, Steps, float, float, float]:
    percentage, position = train.brake_percentage, train.brake_position
    if percentage is None or percentage not in _PERCENTAGES:
        message = msg("The conversion model holds for a brake percentage of 30 to 250.")
        raise BrakeDataFault("brake_percentage", message)
    if position is None:
        message = msg("A train with a brake percentage needs its brake position.")
        raise BrakeDataFault("brake_position", message)
    longest = 900 if position == "passenger-p" else 1500
    if train.length > longest:
        message = msg(
            "In this brake position, the conversion model holds up to {length} m.", length=longest
        )
        raise BrakeDataFault("length", message)
    if train.top_speed > _FASTEST_LAMBDA:
        raise BrakeDataFault("top_speed", msg("The conversion model holds up to 200 km/h."))
    nominal, length = converted(percentage), float(train.length)
    kv = factors.kv(position == "passenger-p", max(value for _, value in nominal))
    kr = step_at(factors.kr, length)
    safe = tuple(
        (speed, kr * step_at(kv, speed + 1e-9) * step_at(nominal, speed + 1e-9))
        for speed in sorted({speed for speed, _ in (*nominal, *kv)})
    )
    emergency, service = _build_up(position, length / 100)
    slowing = 1.16 if position == "freight-g" else 1.2
    expected = converted(min(percentage, _STRONGEST_SERVICE))
    return safe, expected, factors.kt * emergency, service, slowing


def _build_up(position: BrakePosition, x: float) -> tuple[float, float]:
    """A.3.8 and A.3.9: emergency and service, for a length in hundreds of metres."""
    if x > 9:
        return -0.4 + 1.6 * x + 0.03 * x**2, 10.5 + 0.32 * x + 0.18 * x**2
    if position == "freight-g":
        return 12 + 0.05 * x**2, 3 + 2.77 * max(x, 4)
    service = 3 + 2.77 * x if position == "freight-p" else 3 + 1.5 * x + 0.1 * x**2
    return 2.3 + 0.17 * max(x, 4) ** 2, service
