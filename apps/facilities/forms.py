"""The forms of a facility as a whole."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import FlagField, PickField
from apps.facilities.editor.forms import PartForm
from telegrams.plan.file import LARGEST_FILE

INTERLOCKINGS = {"relay": _("Relay interlocking")} | {
    model: format_lazy("{} {}", _("Interlocking"), model) for model in ("85", "95", "11")
}


class SettingsForm(PartForm):
    name = forms.CharField(label=_("Name"))
    main_number = forms.CharField(label=_("Main number"), required=False)
    national_rules = FlagField(
        label=_("Trafikverket's rules apply"),
        initial=True,
        help_text=_("Turn them off only for a plan from another country."),
    )
    interlocking = PickField(
        INTERLOCKINGS,
        label=_("Interlocking"),
        required=False,
        help_text=_("It decides how long the blocking stretch of points must be."),
    )


class CopyForm(forms.Form):
    name = forms.CharField(label=_("Name of the copy"), max_length=200)


class UploadForm(forms.Form):
    plan = forms.FileField(label=_("Plan file (.json)"))

    def clean_plan(self) -> Any:
        file: UploadedFile = self.cleaned_data["plan"]
        return file.read(LARGEST_FILE + 1)
