"""The telegrams and findings that a page shows for one object of the draft."""

from dataclasses import dataclass

from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.models import Facility
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design, derive
from telegrams.findings import Finding
from telegrams.plan.values import Item
from telegrams.rules.engine import check


@dataclass(frozen=True)
class Inspection:
    design: Design
    """Holds the object and all that its telegrams and findings depend on; maybe no more."""
    findings: list[Finding]
    coding: AnyCoding | None
    """For a balise group."""


def inspect(facility: Facility, item: Item) -> Inspection:
    design = derive(load_plan(facility), elsewhere(facility))
    key = (item.section, item.label)
    codings = [each for each in design.codings if (each.group.section, each.group.label) == key]
    return Inspection(
        design,
        [each for each in check(design) if (each.section, each.object) == key],
        next((each for each in codings if each.group == item), None),
    )
