from django import forms
from django.utils.translation import gettext_lazy as _


class DispensationForm(forms.Form):
    reference = forms.CharField(
        label=_("Reference"),
        help_text=_("The number of the decision that grants it."),
        widget=forms.TextInput({"size": 40}),
    )
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea({"rows": 5, "cols": 80}))

    def clean_reason(self) -> str:
        """A plan's text holds no line breaks."""
        return " ".join(self.cleaned_data["reason"].split())
