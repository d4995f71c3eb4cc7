"""The forms of a facility as a whole."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import FlagField
from apps.facilities.editor.forms import PartForm
from telegrams.plan.file import LARGEST_FILE


class SettingsForm(PartForm):
    name = forms.CharField(label=_("Name"))
    main_number = forms.CharField(label=_("Main number"), required=False)
    national_rules = FlagField(
        label=_("Trafikverket's rules apply"),
        initial=True,
        help_text=_("Turn them off only for a plan from another country."),
    )


class CopyForm(forms.Form):
    name = forms.CharField(label=_("Name of the copy"), max_length=200)


class UploadForm(forms.Form):
    plan = forms.FileField(label=_("Plan file (.json)"))

    def clean_plan(self) -> Any:
        file: UploadedFile = self.cleaned_data["plan"]
        return file.read(LARGEST_FILE + 1)
