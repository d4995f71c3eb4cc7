"""The choices of an ERTMS proposal, and the figures that proposals place by."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import AddressField, DirectionField, FlagField, WholeField
from telegrams.plan.proposed import Placing
from telegrams.proposal.settings import SETTINGS

_BORDER = ("track", "km", "inbound")


class ChoicesForm(forms.Form):
    track = forms.CharField(label=_("New border on track"), max_length=200, required=False)
    km = AddressField(label=_("Km"), required=False)
    inbound = DirectionField(label=_("Towards E2/E3"), required=False)
    replace_atc = FlagField(label=_("Replace ATC without a border"))

    def clean(self) -> None:
        given = [key for key in _BORDER if self.cleaned_data.get(key)]
        if given and len(given) < len(_BORDER) and not self.errors:
            raise forms.ValidationError(_("A border needs a track, a km and a direction."))

    def choices(self) -> dict[str, Any]:
        border = {key: self.cleaned_data[key] for key in _BORDER}
        borders = [border] if border["track"] else []
        return {"borders": borders, "replace_atc": self.cleaned_data["replace_atc"]}


class PlacingForm(forms.Form):
    def __init__(self, placing: Placing, data: Any) -> None:
        super().__init__(data, initial=dict(placing), label_suffix="")
        for key, schema in Placing.model_json_schema()["properties"].items():
            title, origin = SETTINGS[key]
            self.fields[key] = WholeField(
                label=str(title),
                help_text=str(origin),
                min_value=schema.get("minimum"),
                max_value=schema.get("maximum"),
            )
