from django import template

from apps.manual.topics import page_help, rule_help

register = template.Library()
register.simple_tag(page_help)
register.filter(rule_help)
