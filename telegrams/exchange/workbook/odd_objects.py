"""What a fault in a workbook costs over a draft: its object, of which the draft keeps its own."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from telegrams.exchange.matching import same_objects
from telegrams.messages import Message, msg
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.references import references


class OddObject(NamedTuple):
    """`position` is its place among the workbook's objects of its kind."""

    position: int
    label: str


def with_drafts_own(
    plan: Plan, base: Plan, odd: Mapping[str, Sequence[OddObject]]
) -> tuple[Plan, list[Message]] | None:
    """`plan` is the workbook without the `odd` objects of each section.

    None where that could lose something: an odd object that the draft does not know may be a
    renamed one of those that would go, or be named by another object.
    """
    told, lost = [], set[tuple[str, str]]()
    for section, objects in odd.items():
        items = list(plan.of(section))
        going = [old for old, new in same_objects(base, plan, section) if old and not new]
        for index, label in objects:
            twins = [each for each in going if each.label == label]
            if len(twins) > 1:
                return None
            if twins:
                going.remove(twins[0])
                items.insert(index - sum(each[0] == section for each in lost), twins[0])
                told.append(msg("{name} stays as it is in the draft.", name=label))
            else:
                lost.add((section, label))
                told.append(msg("{name} is left out whole.", name=label))
        if going and any(each[0] == section for each in lost):
            return None
        plan = plan.model_copy(update={section: tuple(items)})
    named = (each for name in SECTIONS for item in plan.of(name) for each in references(item))
    if lost and any((section, each.name) in lost for each in named for section in each.sections):
        return None
    return plan, told
