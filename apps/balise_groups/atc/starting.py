"""Starting a new group from a template."""

from typing import Any, Literal

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from apps.coders.wiring import bench_of, coder_named
from apps.facilities.drafts import labels_of
from apps.facilities.editor.fields import NumberField
from apps.facilities.models import Facility
from telegrams.derive.templates import TEMPLATES, from_template
from telegrams.messages import Message, Refusal

MEASURES = ("distance", "gradient", "speed", "opposite")


class TemplateForm(forms.Form):
    """`group` is the plan data to start from: empty unless a template was chosen and fits."""

    template = forms.ChoiceField(label=_("Template"))
    on = forms.ChoiceField(label=_("On coder"), required=False)
    release = forms.ChoiceField(
        label=_("Release speed"), required=False, choices=[(n, f"{n} km/h") for n in (10, 40)]
    )
    distance = NumberField(label=_("Distance (m)"), required=False)
    gradient = NumberField(label=_("Gradient (‰, − is a fall)"), required=False)
    speed = NumberField(label=_("Speed (km/h)"), required=False)
    opposite = NumberField(label=_("Opposite direction (km/h)"), required=False)

    def __init__(self, facility: Facility, query: QueryDict) -> None:
        data = query if "template" in query else None
        super().__init__(data, label_suffix="", auto_id="start_%s", use_required_attribute=False)
        choices = {
            "template": [(key, str(each.title)) for key, each in TEMPLATES.items()],
            "on": [("", ""), *((name, name) for name in labels_of(facility, "coders"))],
        }
        for name, options in choices.items():
            field: Any = self.fields[name]
            field.choices = options
        self.group: dict[str, Any] = {}
        self.notes: list[Message] = []
        if self.is_valid():
            try:
                self._start(facility)
            except Refusal as refusal:
                self.add_error(None, str(refusal))

    @staticmethod
    def takes() -> dict[str, list[str]]:
        """The fields that each template has a use for."""
        return {
            key: [*each.takes, *["on"] * bool(each.switchable), *["release"] * (each.a.x == 1)]
            for key, each in TEMPLATES.items()
        }

    def _start(self, facility: Facility) -> None:
        chosen = self.cleaned_data
        options = {name: chosen[name] for name in MEASURES}
        switched = TEMPLATES[chosen["template"]].switchable
        coder = coder_named(facility, chosen["on"]) if switched else None
        if coder:
            bench = bench_of(facility, coder)
            options |= {
                "coder_type": coder.type,
                "channels": [c.number for c in bench.channels if not c.balises and not c.sealed],
                "inputs": [each.number for each in bench.inputs if not each.uses],
            }
        release: Literal[10, 40] = 40 if chosen["release"] == "40" else 10
        draft = from_template(chosen["template"], release=release, **options)
        for balise in draft.data["balises"]:
            # Left derived, the error telegram follows the rows as they are filled in.
            balise.pop("error", None)
        self.group = draft.data | ({"coder": coder.name} if coder else {})
        self.notes = draft.notes
