"""What the template of a run's chart needs."""

from django import template

from telegrams.simulation.chart import Points

register = template.Library()


@register.filter
def svg_points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
