"""Runs the rules."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from telegrams.derive.design import Design
from telegrams.findings import Finding, Severity, error
from telegrams.hashing import canonical
from telegrams.messages import msg
from telegrams.network.walking import TooManyWays
from telegrams.plan.limits import most_findings
from telegrams.rules.dispensations import dispensed, fingerprint
from telegrams.rules.limits import LIMITS, is_too_large
from telegrams.rules.registry import RULE_SETS, Rule, RuleSet, all_rules, is_national

Progress = Callable[[float], None]
RuleFindings = dict[int, list[Finding]]
"""By the index of each rule in `all_rules`."""


def check(design: Design, progress: Progress = lambda _: None) -> list[Finding]:
    """All findings: errors first, and within a severity in plan order."""
    return combined(design, apply_rules(design, RULE_SETS, progress))


def apply_rules(
    design: Design, sets: Collection[RuleSet], progress: Progress = lambda _: None
) -> RuleFindings:
    """A part of a check, for `combined`."""
    rules = {index: rule for index, rule in enumerate(all_rules()) if rule.rule_set in sets}
    found = {}
    for done, (index, rule) in enumerate(rules.items(), 1):
        found[index] = list(_apply(rule, design))
        progress(done / len(rules))
    return found


def combined(design: Design, *parts: RuleFindings) -> list[Finding]:
    """The findings of a check that was made in parts. It fails if a rule is in none of them."""
    by_rule = {index: found for part in parts for index, found in part.items()}
    findings = list(_from_deriving(design))
    for index in range(len(all_rules())):
        findings += by_rule[index]
    findings = dispensed(_distinct(findings), design.plan.dispensations)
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


def _distinct(findings: list[Finding]) -> list[Finding]:
    """Compared as they are stored, since some may have been."""
    places = [(f.rule, f.section, f.object, f.field, f.fingerprint) for f in findings]
    counts = Counter(places)
    spelled = {
        canonical(each.to_json()) if counts[place] > 1 else place: each
        for place, each in zip(places, findings, strict=True)
    }
    return list(spelled.values())


def _from_deriving(design: Design) -> Iterator[Finding]:
    for finding in design.findings:
        if design.plan.national_rules or not is_national(finding.rule):
            yield finding
        elif finding.severity is Severity.ERROR:
            yield replace(finding, rule="BV/derivation")


def _apply(rule: Rule, design: Design) -> Iterator[Finding]:
    rule_id = rule.id if design.plan.national_rules or not is_national(rule.id) else rule.abroad
    if rule_id is None or (is_too_large(design) and rule_id != LIMITS):
        return
    most = most_findings(design.plan)
    try:
        remarks = list(islice(rule.check(design), most + 1))
    except TooManyWays as refusal:
        yield error(design.layout.tracks[refusal.start.track], "", refusal.message).under("BV/ways")
        return
    if len(remarks) > most:
        message = msg(
            "The rule {rule} gave more than {limit} findings, and judged no further.",
            rule=rule_id,
            limit=most,
        )
        yield error(design.plan, "", message).under(LIMITS)
    for remark in remarks:
        finding = remark.under(rule_id)
        if rule.waivable and remark.severity is not Severity.INFO:
            finding = replace(finding, fingerprint=fingerprint(rule_id, remark))
        yield finding
