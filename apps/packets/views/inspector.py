"""The telegram inspector. It belongs to no facility and stores nothing."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from apps.packets.dump_files import DumpFileField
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
    a_file = DumpFileField(label=_("File for A"))
    b = TelegramField(label=_("Telegram B, to compare with"), required=False, label_suffix="")
    b_file = DumpFileField(label=_("File for B"))


@require_http_methods(["GET", "HEAD", "POST"])
def inspector(request: HttpRequest) -> HttpResponse:
    """What is sent ends up in the address, so that the page can be passed on."""
    if request.method == "POST":
        # A file takes the place of the text, which may be left from the last time.
        texts = {n: request.POST.get(n, "") for n in "ab" if f"{n}_file" not in request.FILES}
        form = InspectorForm(texts, request.FILES)
        if form.is_valid():
            for name in "ab":
                if dump := form.cleaned_data[f"{name}_file"]:
                    texts[name] = dump.hex
                    for note in dump.notes:
                        messages.info(request, f"{dump.name}: {note}")
            return redirect(f"{request.path}?{urlencode(sorted(texts.items()))}")
    else:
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
