"""The telegram inspector. It belongs to no facility and stores nothing."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from telegrams.etcs.compare import compare
from telegrams.etcs.inspection import Inspected, inspect_telegram
from telegrams.messages import Refusal


class TelegramField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3, "class": "mono", "spellcheck": "false"})

    def clean(self, value: Any) -> Inspected | None:
        text = super().clean(value)
        try:
            return inspect_telegram(text) if text else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class InspectorForm(forms.Form):
    a = TelegramField(label=_("Telegram A"), required=False, label_suffix="")
    b = TelegramField(label=_("Telegram B, to compare with"), required=False, label_suffix="")


@require_safe
def inspector(request: HttpRequest) -> HttpResponse:
    form = InspectorForm(request.GET)
    form.is_valid()
    a, b = (form.cleaned_data.get(name) for name in "ab")
    titles = _("Telegram A"), _("Telegram B")
    context: dict[str, Any] = {
        "form": form,
        "telegrams": [(title, each) for title, each in zip(titles, (a, b), strict=True) if each],
    }
    if a and b and a.decoded and b.decoded:
        context["comparison"] = compare(a.decoded, b.decoded)
        context["same_data"] = a.user == b.user
    return render(request, "packets/inspector.html", context)
