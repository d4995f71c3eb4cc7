"""Records dispensations, and tells which are in force."""

from collections.abc import Iterator
from dataclasses import replace

from apps.accounts.models import Role, User
from apps.facilities import editing
from apps.facilities.access import require
from apps.facilities.checking import design_near, inspect, whole_draft
from apps.facilities.drafts import load_plan
from apps.facilities.models import Facility
from apps.facilities.rows import Row, batches, tables
from telegrams.findings import Finding
from telegrams.messages import Refusal, msg
from telegrams.plan.model import Dispensation, Settings
from telegrams.plan.validation import validated
from telegrams.plan.values import Item
from telegrams.rules.engine import check


def waivable(facility: Facility, section: str, label: str, fingerprint: str) -> Finding:
    """The finding with this fingerprint, if it stands in the draft now and can be waived."""
    item = _item(facility, section, label)
    for finding in inspect(facility, item).findings if item else ():
        if finding.waivable and finding.fingerprint == fingerprint:
            return finding
    raise Refusal(
        msg(
            "The draft has no such finding that can be waived. The object may have changed, or "
            "the finding may have a dispensation already. Check the draft again."
        )
    )


def record(
    user: User,
    facility: Facility,
    section: str,
    label: str,
    fingerprint: str,
    *,
    reference: str,
    reason: str,
) -> Row:
    """The check runs outside the facility's lock. If the object changes meanwhile, the
    fingerprint fits nothing and the dispensation is born lapsed."""
    require(user, facility, Role.DESIGNER)
    finding = waivable(facility, section, label, fingerprint)
    data = {
        "rule": finding.rule,
        "object": finding.object,
        "fingerprint": finding.fingerprint,
        "reference": reference,
        "reason": reason,
    }
    return editing.add_item(user, facility, validated(Dispensation, data))


def in_force(facility: Facility) -> dict[str, Finding]:
    """By the label of each dispensation in force, the finding as it would stand without it."""
    granted = load_plan(facility, ["dispensations"]).dispensations
    if not granted:
        return {}
    design = design_near(facility, _objects(facility, {each.object for each in granted}))
    design = design or whole_draft(facility).design
    findings = check(replace(design, plan=design.plan.model_copy(update={"dispensations": ()})))
    standing = {(f.rule, f.object, f.fingerprint): f for f in findings if f.waivable}
    return {
        each.label: finding
        for each in granted
        if (finding := standing.get((each.rule, each.object, each.fingerprint)))
    }


def _objects(facility: Facility, labels: set[str]) -> Iterator[tuple[str, str]]:
    """A dispensation names its object by the label alone."""
    if facility.name in labels:
        yield Settings.section, facility.name
    for section, table in tables().items():
        for batch in batches(labels):
            rows = table.objects.filter(facility=facility, label__in=batch)
            yield from ((section, label) for label in rows.values_list("label", flat=True))


def _item(facility: Facility, section: str, label: str) -> Item | None:
    if section == Settings.section:
        return facility.settings()
    if section not in tables() or "\0" in label:
        return None
    row = tables()[section].objects.filter(facility=facility, label=label).first()
    return row.item() if row else None
