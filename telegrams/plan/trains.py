"""The trains that a plan is proven and simulated for."""

from decimal import Decimal

from telegrams.plan.model import Plan
from telegrams.plan.track import Train

CURVE_EXCESS = {"A": 0, "B": 15, "S": 30}
"""Per cent, by train category (TRVINFRA-00301, Bilaga 1)."""

DEFAULT_TRAIN = Train(
    name="Default",
    length=Decimal(200),
    top_speed=Decimal(200),
    braking=Decimal("0.9"),
    delay=Decimal(4),
)
DEFAULT_TRAINS = (
    DEFAULT_TRAIN,
    DEFAULT_TRAIN.model_copy(update={"name": "Default S", "category": "S"}),
    DEFAULT_TRAIN.model_copy(update={"name": "Default PT", "pt": True}),
)


def trains_of(plan: Plan) -> list[Train]:
    """The plan's trains or else the default ones, fastest first."""
    return sorted(plan.trains or DEFAULT_TRAINS, key=lambda train: -train.top_speed)
