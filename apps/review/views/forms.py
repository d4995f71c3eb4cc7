from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.forms import SigningForm
from apps.review import texts
from telegrams.messages import Refusal
from telegrams.release.notes import parse_note


class Text(forms.Textarea):
    def __init__(self, rows: int) -> None:
        super().__init__({"rows": rows, "cols": 80})


class SubmitForm(forms.Form):
    note = forms.CharField(
        label=_("Change note"),
        max_length=60,
        help_text=_("Year and week, such as Ä2712 or Ä2712A, or TTL270324 Eslöv."),
    )
    day = forms.DateField(
        label=_("Planned commissioning"),
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text=_("Leave it empty if only the week is known."),
    )
    description = forms.CharField(label=_("Description"), max_length=texts.LONGEST, widget=Text(4))
    company = forms.CharField(label=_("Your company"), max_length=texts.LONGEST_LINE)

    def clean_note(self) -> str:
        try:
            return str(parse_note(self.cleaned_data["note"]))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class ApproveForm(SigningForm):
    digest = forms.CharField(widget=forms.HiddenInput)


class ReviewForm(ApproveForm):
    company = forms.CharField(label=_("Your company"), max_length=texts.LONGEST_LINE)

    field_order = ["company"]


class ReturnForm(forms.Form):
    remarks = forms.CharField(label=_("Your remarks"), max_length=texts.LONGEST, widget=Text(4))


class CommentForm(forms.Form):
    text = forms.CharField(label=_("Comment"), max_length=texts.LONGEST, widget=Text(2))
