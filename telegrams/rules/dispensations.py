"""Dispensations: a recorded leave to depart from a national rule, for one object as it stands."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace

from telegrams.findings import Finding, Remark, Severity, warning
from telegrams.messages import msg, parameters_of
from telegrams.plan.model import Dispensation
from telegrams.plan.values import Item


def fingerprint(rule_id: str, remark: Remark) -> str:
    """Changes with the object, and with the figures of the finding, but not with its wording."""
    item: Item = getattr(remark.item, "settings", remark.item)
    facts = [rule_id, remark.field, item.data(), [*map(str, parameters_of(remark.message))]]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:32]


def dispensed(findings: list[Finding], dispensations: Sequence[Dispensation]) -> list[Finding]:
    """A waived finding stays as a warning for the reviewer, and so does a lapsed dispensation."""
    granted = {(each.rule, each.object, each.fingerprint): each for each in dispensations}
    used = set()
    result = []
    for finding in findings:
        key = (finding.rule, finding.object, finding.fingerprint)
        if finding.waivable and key in granted:
            used.add(key)
            finding = _waived(finding, granted[key])
        result.append(finding)
    return result + [_lapsed(each) for key, each in granted.items() if key not in used]


def _waived(finding: Finding, dispensation: Dispensation) -> Finding:
    message = msg(
        "{finding} Waived by dispensation {reference}: {reason}",
        finding=finding.message,
        reference=dispensation.reference,
        reason=dispensation.reason,
    )
    return replace(finding, severity=Severity.WARNING, message=message, fingerprint="")


def _lapsed(dispensation: Dispensation) -> Finding:
    message = msg(
        "Dispensation {reference} from {rule} for {object} has lapsed: the object has changed, "
        "or has no such finding that can be waived.",
        reference=dispensation.reference,
        rule=dispensation.rule,
        object=dispensation.object,
    )
    return warning(dispensation, "", message).under("BV/dispensation")
