"""The legend, for line_plan/viewer.html."""

from django import template
from django.utils.safestring import SafeString

from telegrams.diagram.legend import KEY_HEIGHT, KEY_WIDTH, legend
from telegrams.diagram.svg import small_svg
from telegrams.messages import Message

register = template.Library()


@register.simple_tag
def line_plan_legend(changes: object) -> list[tuple[SafeString, Message]]:
    keys = legend(bool(changes))
    return [(SafeString(small_svg(key, KEY_WIDTH, KEY_HEIGHT)), text) for key, text in keys]
