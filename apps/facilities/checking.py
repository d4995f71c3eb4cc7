"""The telegrams and findings that pages show, of one object of the draft or of all."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Count, Max, Sum

from apps.facilities.drafts import elsewhere
from apps.facilities.keeping import Keeper
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.models import Facility
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design, Elsewhere, derive
from telegrams.findings import Finding
from telegrams.plan.values import Item
from telegrams.rules.engine import check

Object = tuple[str, str]
"""A section and a label, as a finding names its object."""

MOST_KEPT_DRAFTS = 32
MOST_KEPT_GROUPS = 25_000


@dataclass(frozen=True)
class Checked:
    design: Design
    findings: list[Finding]


@dataclass(frozen=True)
class Inspection:
    design: Design
    findings: list[Finding]
    coding: AnyCoding | None
    """For a balise group."""


def inspect(facility: Facility, item: Item, *others: Object) -> Inspection:
    """The findings are those of the item, and of the other objects if any are named."""
    objects = {(item.section, item.label), *others}
    whole = whole_draft(facility)
    design, findings = whole.design, whole.findings
    named = (each for each in design.codings if each.group.label == item.label)
    return Inspection(
        design,
        [each for each in findings if (each.section, each.object) in objects],
        next((each for each in named if each.group == item), None),
    )


def whole_draft(facility: Facility) -> Checked:
    """Kept until the draft changes, or what other facilities have taken."""
    facility.refresh_from_db()
    taken = taken_elsewhere(facility)

    def make() -> Checked:
        design = derive(kept_draft(facility).plan, taken)
        return Checked(design, check(design))

    return _drafts.get(facility.pk, (facility.version, facility.changed, taken), make)


def taken_elsewhere(facility: Facility) -> Elsewhere:
    """Kept until another facility changes."""
    others = Facility.objects.filter(removed=False).exclude(pk=facility.pk)
    state = others.aggregate(Count("pk"), Sum("version"), Max("changed"))
    return _elsewhere(facility, tuple(state.values()))


@lru_cache(maxsize=8)
def _elsewhere(facility: Facility, _state: Hashable) -> Elsewhere:
    return elsewhere(facility)


def _too_many(drafts: list[Checked]) -> bool:
    groups = sum(len(each.design.atc) + len(each.design.etcs) for each in drafts)
    return len(drafts) > MOST_KEPT_DRAFTS or groups > MOST_KEPT_GROUPS


_drafts = Keeper(_too_many)
