"""Previews and stores the edits of the layout that touch several objects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from apps.accounts.models import User
from apps.facilities import editing, lifecycle
from apps.facilities.batch_editing import RowEdit, RowsRefused
from apps.facilities.checking import taken_elsewhere, whole_draft
from apps.facilities.drafts import load_plan
from apps.facilities.models import Facility
from apps.facilities.rows import Row
from telegrams.derive.design import derive
from telegrams.findings import Finding
from telegrams.messages import Refusal
from telegrams.network.editing.moving import move_points
from telegrams.plan.compare import Change, compare
from telegrams.plan.model import Plan
from telegrams.plan.topology import Points
from telegrams.rules.engine import check

Edit: TypeAlias = Callable[[Plan], Plan]


@dataclass(frozen=True)
class Preview:
    """What an edit does to the draft at `version`."""

    version: int
    changes: list[Change]
    new_findings: list[Finding]
    gone_findings: list[Finding]
    changed_groups: list[str]
    """Those that would send other telegrams."""


def preview(facility: Facility, edit: Edit) -> Preview:
    facility.refresh_from_db()
    version, before = facility.version, whole_draft(facility)
    plan = edit(before.design.plan)
    design = derive(plan, taken_elsewhere(facility))
    findings = check(design)
    sent = {each.group.label: each.emissions for each in before.design.codings}
    return Preview(
        version,
        compare(before.design.plan, plan),
        _without(findings, before.findings),
        _without(before.findings, findings),
        [c.group.label for c in design.codings if c.emissions != sent.get(c.group.label)],
    )


def apply(user: User, facility: Facility, version: int, edit: Edit) -> None:
    """`version` is the draft's when the user looked."""
    before = load_plan(facility)
    if version != facility.version:
        raise editing.Stale(facility.settings(), facility.version)
    if (plan := edit(before)) != before:
        lifecycle.replace_plan(user, facility, version, plan)


def change_points(user: User, facility: Facility, pk: int, version: int, points: Points) -> Row:
    """As `editing.change_item`. With a new km on the same tracks, the points are moved."""

    def follow(before: Points) -> None:
        follow_points(user, facility, [RowEdit(before, points, pk, version)])

    return editing.change_item(user, facility, pk, version, points, follow)


def follow_points(user: User, facility: Facility, edits: Sequence[RowEdit]) -> None:
    """Stores what follows the points that get a new km on the same tracks, but not the points."""
    moves = [
        (edit, old, new)
        for edit in edits
        if isinstance(old := edit.before, Points) and isinstance(new := edit.after, Points)
        if old.km != new.km and (old.track, old.branch) == (new.track, new.branch)
    ]
    if not moves:
        return
    plan = moved = load_plan(Facility.objects.get(pk=facility.pk))
    for edit, old, new in moves:
        unmoved = new.model_copy(update={"place": old.place, "name": old.name, "km": old.km})
        edited = tuple(unmoved if each == old else each for each in moved.points)
        try:
            moved = move_points(moved.model_copy(update={"points": edited}), old.label, new.km)
        except Refusal as refusal:
            raise RowsRefused({edit: refusal}) from None
    lifecycle.store_plan(user, facility, moved.model_copy(update={"points": plan.points}))


def _without(findings: list[Finding], others: list[Finding]) -> list[Finding]:
    def key(finding: Finding) -> tuple[str, ...]:
        return finding.rule, finding.section, finding.object, str(finding.message)

    known = set(map(key, others))
    return [each for each in findings if key(each) not in known]
