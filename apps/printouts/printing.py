"""Makes the printouts of a facility's draft."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.facilities.checking import inspect
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.derive.design import derive
from telegrams.messages import Refusal, msg
from telegrams.plan.values import Item
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.drafts import Kind, Printouts, draft_printouts
from telegrams.rules.engine import check

SECTIONS = ("atc_groups", "etcs_groups")


class Group(NamedTuple):
    section: str
    pk: int
    label: str


def groups_of(facility: Facility) -> list[Group]:
    return [
        Group(section, pk, label)
        for section in SECTIONS
        for pk, label in tables()[section]
        .objects.filter(facility=facility)
        .order_by("position")
        .values_list("pk", "label")
    ]


def of_group(facility: Facility, group: Item, kinds: Sequence[Kind], note: str) -> Printouts:
    inspection = inspect(facility, group)
    if inspection.coding is None:
        raise Refusal(msg("The group was changed while it was being printed. Try again."))
    # The inspection's own findings leave out those of the group's coder.
    plan, findings = inspection.design.plan, check(inspection.design)
    block = TitleBlock.of(plan, note)
    return draft_printouts(kinds, [inspection.coding], findings, plan.etcs, block)


def of_groups(
    facility: Facility, groups: Sequence[Group], kinds: Sequence[Kind], note: str
) -> Printouts:
    plan = load_plan(facility)
    design = derive(plan, elsewhere(facility))
    keys = {(group.section, group.label) for group in groups}
    codings = [each for each in design.codings if (each.group.section, each.group.label) in keys]
    return draft_printouts(kinds, codings, check(design), plan.etcs, TitleBlock.of(plan, note))
