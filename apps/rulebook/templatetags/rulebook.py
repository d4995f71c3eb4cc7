from urllib.parse import urlencode

from django import template

from telegrams.findings import Finding
from telegrams.rules.proofs import refutable

register = template.Library()


@register.filter
def clause(rule_id: str) -> str:
    """The anchor of a rule on the traceability page."""
    return rule_id.partition(":")[0]


@register.filter
def is_refutation(finding: Finding) -> bool:
    return finding.rule in refutable()


@register.filter
def cell_query(finding: Finding) -> str:
    return urlencode({key: getattr(finding, key) for key in ("rule", "section", "object", "field")})
