"""The telegrams and findings of a draft. They always come from the whole plan, so no rule has to
say what it depends on."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Count, Max, Sum

from apps.facilities.drafts import elsewhere
from apps.facilities.kept_drafts import kept_draft, stamp_of
from apps.facilities.models import Facility
from apps.facilities.stamped_cache import MOST_VALUES, StampedCache
from telegrams.derive.coding import AnyCoding
from telegrams.derive.design import Design, Elsewhere, derive, per_design
from telegrams.findings import Finding
from telegrams.plan.values import Item
from telegrams.rules.engine import check

Object = tuple[str, str]
"""A section and a label, as a finding names its object."""

MOST_KEPT_GROUPS = 25_000


@dataclass(frozen=True)
class Inspection:
    """What the check of a whole draft says of one object."""

    design: Design
    findings: list[Finding]
    coding: AnyCoding | None
    """For a balise group."""


@dataclass(frozen=True)
class Checked:
    design: Design
    findings: list[Finding]

    def inspect(self, item: Item, *others: Object) -> Inspection:
        """The findings are those of the item, and of the other objects if any are named."""
        objects = {(item.section, item.label), *others}
        named = (each for each in self.design.codings if each.group.label == item.label)
        return Inspection(
            self.design,
            [each for each in self.findings if (each.section, each.object) in objects],
            next((each for each in named if each.group == item), None),
        )


def inspect(facility: Facility, item: Item, *others: Object) -> Inspection:
    """Waits for the check. A page that need not wait uses `late_findings.inspect_for_page`."""
    return whole_draft(facility).inspect(item, *others)


def draft_design(facility: Facility) -> Design:
    """Kept until the draft changes, or what other facilities have taken."""
    stamp = _stamp(facility)
    return _designs.get(facility.pk, stamp, lambda: derive(kept_draft(facility).plan, stamp[1]))


def whole_draft(facility: Facility) -> Checked:
    """The draft's design with its findings. All who ask for one version share one check."""
    return _checks.get(facility.pk, _stamp(facility), lambda: _checked(draft_design(facility)))


def finished_check(facility: Facility) -> Checked | None:
    """The check of the draft as it is now, if that has been made already."""
    return _checks.ready(facility.pk, _stamp(facility))


def is_being_checked(facility: Facility) -> bool:
    return _checks.is_making(facility.pk)


def taken_elsewhere(facility: Facility) -> Elsewhere:
    """Kept until another facility changes."""
    others = Facility.objects.filter(removed=False).exclude(pk=facility.pk)
    state = others.aggregate(Count("pk"), Sum("version"), Max("changed"))
    return _elsewhere(facility, tuple(state.values()))


def _stamp(facility: Facility) -> tuple[Hashable, Elsewhere]:
    facility.refresh_from_db()
    return stamp_of(facility), taken_elsewhere(facility)


@per_design
def _findings(design: Design) -> list[Finding]:
    return check(design)


def _checked(design: Design) -> Checked:
    return Checked(design, _findings(design))


@lru_cache(maxsize=MOST_VALUES)
def _elsewhere(facility: Facility, _state: Hashable) -> Elsewhere:
    return elsewhere(facility)


def _groups(design: Design) -> int:
    return len(design.atc) + len(design.etcs)


_designs = StampedCache(MOST_KEPT_GROUPS, _groups)
_checks = StampedCache[Checked](MOST_KEPT_GROUPS, lambda checked: _groups(checked.design))
