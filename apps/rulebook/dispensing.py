"""Records dispensations, and tells which are in force."""

from dataclasses import replace

from apps.accounts.models import Role, User
from apps.facilities import editing
from apps.facilities.access import require
from apps.facilities.checking import draft_design, inspect
from apps.facilities.models import Facility
from apps.facilities.rows import Row, tables
from telegrams.derive.design import Design, per_design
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
    if not tables()["dispensations"].objects.filter(facility=facility).exists():
        return {}
    return _in_force(draft_design(facility))


@per_design
def _in_force(design: Design) -> dict[str, Finding]:
    findings = check(replace(design, plan=design.plan.model_copy(update={"dispensations": ()})))
    standing = {(f.rule, f.object, f.fingerprint): f for f in findings if f.waivable}
    return {
        each.label: finding
        for each in design.plan.dispensations
        if (finding := standing.get((each.rule, each.object, each.fingerprint)))
    }


def _item(facility: Facility, section: str, label: str) -> Item | None:
    if section == Settings.section:
        return facility.settings()
    if section not in tables() or "\0" in label:
        return None
    row = tables()[section].objects.filter(facility=facility, label=label).first()
    return row.item() if row else None
