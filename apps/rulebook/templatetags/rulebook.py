from django import template

register = template.Library()


@register.filter
def clause(rule_id: str) -> str:
    """The anchor of a rule on the traceability page."""
    return rule_id.partition(":")[0]
