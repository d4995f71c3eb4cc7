"""The five conditions on which a shunting route may do without its protection distance."""

from dataclasses import dataclass

from telegrams.messages import Message, msg
from telegrams.plan.signals import Protection

_LEAST_SIGHT = 100
_TOP_SPEED = 40


@dataclass(frozen=True)
class Condition:
    """One of TDOK 2013:0624, 8.2. `field` is a path in the signal point."""

    number: int
    text: Message
    field: str
    met: bool


def conditions(protection: Protection) -> tuple[Condition, ...]:
    """Empty without a waiver. A condition whose figure is not given is not met."""
    waiver, speed = protection.waiver, protection.protected_speed
    if waiver is None:
        return ()
    return (
        Condition(
            1,
            msg("Traffic control agrees."),
            "protection.waiver.agreed_with_traffic_control",
            waiver.agreed_with_traffic_control,
        ),
        Condition(
            2,
            msg("The signal at the end point is clearly visible from at least 100 m."),
            "protection.waiver.sight_distance",
            waiver.sight_distance is not None and waiver.sight_distance >= _LEAST_SIGHT,
        ),
        Condition(
            3,
            msg("The signal stands where drivers would expect one."),
            "protection.waiver.expected_place",
            waiver.expected_place,
        ),
        Condition(
            4,
            msg("A protection distance would considerably hinder work at the station."),
            "protection.waiver.considerable_hindrance",
            waiver.considerable_hindrance,
        ),
        Condition(
            5,
            msg("No train route within 100 m beyond the end point allows more than 40 km/h."),
            "protection.protected_speed",
            speed is not None and speed <= _TOP_SPEED,
        ),
    )


def is_waived(protection: Protection) -> bool:
    return protection.waiver is not None and all(each.met for each in conditions(protection))
