"""Runs the rules."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from telegrams.derive.design import Design
from telegrams.findings import Finding, Severity, error
from telegrams.network.walking import TooManyWays
from telegrams.rules.dispensations import dispensed, fingerprint
from telegrams.rules.registry import Rule, all_rules, is_national


def check(design: Design, progress: Callable[[float], None] = lambda _: None) -> list[Finding]:
    """All findings: errors first, and within a severity in plan order."""
    findings = list(_from_deriving(design))
    rules = all_rules()
    for done, rule in enumerate(rules, 1):
        findings += _apply(rule, design)
        progress(done / len(rules))
    findings = dispensed(list(dict.fromkeys(findings)), design.plan.dispensations)
    order = {(item.section, item.label): n for n, item in enumerate(design.plan.items())}
    severities = list(Severity)
    return sorted(
        findings,
        key=lambda each: (
            severities.index(each.severity),
            order.get((each.section, each.object), -1),
        ),
    )


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity is Severity.ERROR for finding in findings)


def _from_deriving(design: Design) -> Iterator[Finding]:
    for finding in design.findings:
        if design.plan.national_rules or not is_national(finding.rule):
            yield finding
        elif finding.severity is Severity.ERROR:
            yield replace(finding, rule="BV/derivation")


def _apply(rule: Rule, design: Design) -> Iterator[Finding]:
    rule_id = rule.id if design.plan.national_rules or not is_national(rule.id) else rule.abroad
    if rule_id is None:
        return
    try:
        remarks = list(rule.check(design))
    except TooManyWays as refusal:
        yield error(design.layout.tracks[refusal.start.track], "", refusal.message).under("BV/ways")
        return
    for remark in remarks:
        finding = remark.under(rule_id)
        if rule.waivable and remark.severity is not Severity.INFO:
            finding = replace(finding, fingerprint=fingerprint(rule_id, remark))
        yield finding
