import re

from django import forms
from django.utils.translation import gettext_lazy as _

from telegrams.printouts.drafts import Kind

ALL = "all"

# K161593, with the status of K161601 to K161606 and the letter of K161607
_CHANGE_NOTE = re.compile(r"(BÄ|NÄ|BU|[BÄU])?[0-9]{2}(0[1-9]|[1-4][0-9]|5[0-3])[A-Z]?")


def _kinds() -> list[tuple[str, str]]:
    return [(ALL, str(_("All printouts"))), *((kind.value, str(kind.label)) for kind in Kind)]


class PrintForm(forms.Form):
    kind = forms.ChoiceField(label=_("Printout"), choices=_kinds, required=False)
    note = forms.CharField(
        label=_("Change note"),
        required=False,
        widget=forms.TextInput({"size": 8, "placeholder": "Ä2714"}),
    )

    def clean_note(self) -> str:
        note: str = self.cleaned_data["note"].upper()
        if note and not _CHANGE_NOTE.fullmatch(note):
            raise forms.ValidationError(
                _("Write the change note as year and week, such as 2714, Ä2714 or Ä2714A.")
            )
        return note

    def kinds(self) -> list[Kind]:
        chosen = self.cleaned_data["kind"] or ALL
        return list(Kind) if chosen == ALL else [Kind(chosen)]
