"""A train's data for the braking curves of ETCS."""

from collections.abc import Iterator

from telegrams.curves.brake_model import BrakeDataFault, brake_model, has_brake_data
from telegrams.curves.factors import national_factors
from telegrams.derive.design import Design
from telegrams.findings import Remark, warning
from telegrams.messages import joined, msg
from telegrams.rules.registry import rule


@rule("026/3.13.3.2", msg("A train's brake data is whole, and within the range of its model"))
def brake_data(design: Design) -> Iterator[Remark]:
    for train in filter(has_brake_data, design.plan.trains):
        try:
            brake_model(train, national_factors())
        except BrakeDataFault as fault:
            instead = msg("The train is braked by its plain deceleration and delay instead.")
            yield warning(train, fault.field, joined([fault.message, instead], " "))
