from django import forms
from django.utils.translation import gettext_lazy as _

from telegrams.messages import Refusal
from telegrams.printouts.drafts import PrintoutKind
from telegrams.release.notes import parse_note

ALL = "all"


def _kinds() -> list[tuple[str, str]]:
    return [
        (ALL, str(_("All printouts"))),
        *((kind.value, str(kind.label)) for kind in PrintoutKind),
    ]


class PrintForm(forms.Form):
    kind = forms.ChoiceField(label=_("Printout"), choices=_kinds, required=False)
    note = forms.CharField(
        label=_("Change note"),
        required=False,
        widget=forms.TextInput({"size": 14, "placeholder": "Ä2714"}),
    )

    def clean_note(self) -> str:
        text = self.cleaned_data["note"]
        try:
            return str(parse_note(text)) if text else ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def kinds(self) -> list[PrintoutKind]:
        chosen = self.cleaned_data["kind"] or ALL
        return list(PrintoutKind) if chosen == ALL else [PrintoutKind(chosen)]
