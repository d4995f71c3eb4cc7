"""Small helpers for the templates."""

from typing import Any

from django import forms, template
from django.urls import reverse
from django.utils.translation import gettext as _

from telegrams.exchange.field_titles import field_title, value_title
from telegrams.exchange.vocabulary import SHEETS
from telegrams.findings import Severity
from telegrams.plan.compare import Difference

register = template.Library()


@register.simple_tag(takes_context=True)
def editor_url(context: Any, view: str, *args: int) -> str:
    """A page of the list that the current page belongs to."""
    return reverse(f"{context['editor'].section}:{view}", args=[context["facility"].pk, *args])


@register.filter
def severity_name(severity: Severity) -> str:
    return {"error": _("Error"), "warning": _("Warning"), "info": _("Note")}[severity]


@register.filter
def plan_value(value: Any, path: str = "") -> str:
    return value_title(path, value)


@register.filter
def plan_field(place: Difference | str) -> str:
    return field_title(place) if isinstance(place, str) else field_title(place.field, place.names)


@register.filter
def plan_section(section: str) -> str:
    return SHEETS.title(section)


@register.filter
def shown(field: forms.BoundField) -> str:
    """A field's value as text, for a page that only shows it."""
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return _("Yes") if value else _("No")
    choices = {str(key): str(label) for key, label in getattr(field.field, "choices", ())}
    return "" if value is None else choices.get(str(value), str(value))


@register.filter
def in_cell(field: forms.BoundField) -> str:
    """The widget alone, labelled for a screen reader."""
    return field.as_widget(attrs={"aria-label": str(field.label)})


@register.filter
def descending(sort: str) -> str:
    return f"-{sort}"
