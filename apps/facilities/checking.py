"""The telegrams and findings that pages show, of one object of the draft or of all."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Count, Max, Sum

from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.keeping import Keeper
from apps.facilities.models import Facility
from apps.facilities.neighbours import read_near
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design, Elsewhere, derive
from telegrams.findings import Finding
from telegrams.neighbourhood.objects import Object, neighbourhood
from telegrams.plan.values import Item
from telegrams.rules.engine import check

MOST_OBJECTS = 20
"""For more, checking the whole draft once is the better bargain."""
MOST_KEPT_DRAFTS = 32
MOST_KEPT_GROUPS = 25_000


@dataclass(frozen=True)
class Checked:
    design: Design
    findings: list[Finding]


@dataclass(frozen=True)
class Inspection:
    design: Design
    """Holds the object and all that its telegrams and findings depend on; maybe no more."""
    findings: list[Finding]
    coding: AnyCoding | None
    """For a balise group."""


def inspect(facility: Facility, item: Item, *others: Object) -> Inspection:
    """The findings are those of the item, and of the other objects if any are named."""
    objects = {(item.section, item.label), *others}
    if design := design_near(facility, objects):
        findings = check(design)
    else:
        whole = whole_draft(facility)
        design, findings = whole.design, whole.findings
    named = (each for each in design.codings if each.group.label == item.label)
    return Inspection(
        design,
        [each for each in findings if (each.section, each.object) in objects],
        next((each for each in named if each.group == item), None),
    )


def design_near(facility: Facility, objects: Iterable[Object]) -> Design | None:
    """Of the objects' neighbourhood, if they have one."""
    objects = list(objects)
    if len(objects) > MOST_OBJECTS:
        return None
    plan = read_near(facility, lambda source: neighbourhood(source, objects))
    return None if plan is None else derive(plan, elsewhere(facility, near=plan))


def whole_draft(facility: Facility) -> Checked:
    """Kept until the draft changes, or what other facilities have taken."""
    taken = taken_elsewhere(facility)

    def make() -> Checked:
        design = derive(load_plan(facility), taken)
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
