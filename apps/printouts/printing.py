"""Makes the printouts of a facility's draft."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.facilities.checking import inspect, whole_draft
from apps.facilities.models import Facility
from apps.facilities.rows import tables
from telegrams.messages import Refusal, msg
from telegrams.plan.atc import AtcGroup, Coder
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.model import Settings
from telegrams.printouts.document import TitleBlock
from telegrams.printouts.drafts import PrintoutKind, Printouts, draft_printouts

SECTIONS = ("atc_groups", "etcs_groups")


class PrintedGroup(NamedTuple):
    section: str
    pk: int
    label: str


def groups_of(facility: Facility) -> list[PrintedGroup]:
    return [
        PrintedGroup(section, pk, label)
        for section in SECTIONS
        for pk, label in tables()[section]
        .objects.filter(facility=facility)
        .order_by("position")
        .values_list("pk", "label")
    ]


def of_group(
    facility: Facility, group: AtcGroup | EtcsGroup, kinds: Sequence[PrintoutKind], note: str
) -> Printouts:
    """An error in its coder withholds a group's printouts too, as does one in ETCS settings."""
    bearing = [(Coder.section, group.coder)] if group.coder else []
    bearing += [(Settings.section, facility.name)] if isinstance(group, EtcsGroup) else []
    inspection = inspect(facility, group, *bearing)
    if inspection.coding is None:
        raise Refusal(msg("The group was changed while it was being printed. Try again."))
    plan = inspection.design.plan
    block = TitleBlock.of(plan, note)
    return draft_printouts(kinds, [inspection.coding], inspection.findings, plan.etcs, block)


def of_groups(
    facility: Facility, groups: Sequence[PrintedGroup], kinds: Sequence[PrintoutKind], note: str
) -> Printouts:
    whole = whole_draft(facility)
    design, plan = whole.design, whole.design.plan
    keys = {(group.section, group.label) for group in groups}
    codings = [each for each in design.codings if (each.group.section, each.group.label) in keys]
    return draft_printouts(kinds, codings, whole.findings, plan.etcs, TitleBlock.of(plan, note))
