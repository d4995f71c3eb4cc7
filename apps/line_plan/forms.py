"""What the viewer asks for, in the query string."""

from typing import Any

from django import forms

from telegrams.diagram.window import Window

_FARTHEST = 1e14


class ViewForm(forms.Form):
    """Without a `start` and a `scale`, the whole line is meant."""

    part = forms.ChoiceField(
        choices=[(name, name) for name in ("drawing", "search", "km", "pdf", "dxf")], required=False
    )
    line = forms.CharField(required=False, strip=False)
    start = forms.FloatField(required=False, min_value=-_FARTHEST, max_value=_FARTHEST)
    scale = forms.FloatField(required=False, min_value=0.001, max_value=_FARTHEST)
    width = forms.IntegerField(required=False, min_value=200, max_value=8000)
    height = forms.IntegerField(required=False, min_value=0, max_value=8000)
    selected = forms.CharField(required=False, strip=False)
    shown = forms.CharField(required=False, strip=False)
    """The mark whose panel the viewer has already."""
    move = forms.ChoiceField(
        choices=[
            (name, name)
            for name in ("reveal", "find", "frame", "next", "previous", "marked", "route")
        ],
        required=False,
    )
    q = forms.CharField(required=False, max_length=300)
    route = forms.CharField(required=False, strip=False)
    spacing = forms.ChoiceField(
        choices=[("true", "true"), ("schematic", "schematic")], required=False
    )
    track = forms.CharField(required=False, strip=False)
    """With `start`, the place whose km is asked for."""

    def window(self, low: int, high: int) -> Window:
        asked: dict[str, Any] = self.cleaned_data
        size = asked["width"] or 1100, asked["height"] or 0
        if asked["start"] is None or asked["scale"] is None:
            return Window.over(low, high, *size)
        return Window(asked["start"], asked["scale"], *size)
