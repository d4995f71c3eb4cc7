"""The legends and the tools, for line_plan/viewer.html."""

from collections.abc import Iterable

from django import template
from django.utils.safestring import SafeString

from apps.line_plan.additions import ADDITIONS
from telegrams.diagram.legend import KEY_HEIGHT, KEY_WIDTH, legend, route_legend
from telegrams.diagram.shapes import Shape
from telegrams.diagram.svg import small_svg
from telegrams.messages import Message

register = template.Library()


@register.simple_tag
def line_plan_legend(changes: object) -> list[tuple[SafeString, Message]]:
    return _drawn(legend(bool(changes)))


@register.simple_tag
def line_plan_route_legend() -> list[tuple[SafeString, Message]]:
    return _drawn(route_legend())


@register.simple_tag
def line_plan_additions() -> list[tuple[str, object]]:
    return [(kind, form.title) for kind, form in ADDITIONS.items()]


def _drawn(keys: Iterable[tuple[Iterable[Shape], Message]]) -> list[tuple[SafeString, Message]]:
    return [(SafeString(small_svg(key, KEY_WIDTH, KEY_HEIGHT)), text) for key, text in keys]
