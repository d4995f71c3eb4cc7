"""The form in which field staff enter what they have read from one balise or coder channel."""

import re
import unicodedata
from collections import Counter
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.handsets.models import PartKind
from apps.handsets.parts import ProgrammedPart, programmed
from apps.handsets.readings import ChannelTelegram, DeviceReading
from apps.packets.dump_files import DumpFileField
from telegrams.atc.words import Xyz
from telegrams.codefiles.content import CodeFile
from telegrams.etcs.dumps.reader import LARGEST_DUMP, only_value
from telegrams.messages import Refusal
from telegrams.printouts.states import state_title

_AS_READ = {"class": "mono", "autocomplete": "off", "autocapitalize": "off", "spellcheck": "false"}


class WordsField(forms.CharField):
    """An ATC telegram. A phone's number keys may lack the comma, so a space or a dot will do."""

    widget = forms.TextInput(attrs=_AS_READ | {"placeholder": "X,Y,Z"})

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            return text and str(Xyz.parse(re.sub(r"(?<=\d)[ .]+(?=\d)", ",", text)))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class DumpField(forms.CharField):
    """A Eurobalise telegram, kept as it was given."""

    widget = forms.Textarea(attrs=_AS_READ | {"rows": 3})

    def clean(self, value: Any) -> str:
        try:
            if text := super().clean(value):
                only_value(text)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return str(text)


class ReadBackForm(forms.Form):
    """Its fields are empty, since what is expected could be copied instead of read."""

    serial = forms.CharField(label=_("Serial number"), max_length=100)

    def __init__(
        self, file: CodeFile, part: ProgrammedPart, data: Any = None, files: Any = None
    ) -> None:
        super().__init__(data, files, label_suffix="")
        self.file, self.part, self.emissions = file, part, programmed(file, part)
        kind = WordsField if file.system == "ATC" else DumpField
        for number, each in enumerate(self.emissions):
            title = f"{state_title(each)} {each.inputs or ''}".strip()
            self.fields[f"telegram{number}"] = kind(
                label=title, required=False, max_length=LARGEST_DUMP, label_suffix=""
            )
            if kind is DumpField:
                self.fields[f"file{number}"] = DumpFileField(label=_("Or from a file"))
        if part.kind == PartKind.CODER:
            self.fields["t1"] = forms.IntegerField(
                label="T1 (ms)", required=False, min_value=0, max_value=10**6
            )
            if any(each.position_id for each in file.balises):
                self.fields["position_id"] = forms.RegexField(
                    r"^[0-9]{1,6}([,. ]+[0-9]{1,6}){2}$",
                    label=_("Position ID"),
                    required=False,
                    help_text=_("Three numbers, with commas between them."),
                )

    def clean(self) -> None:
        given = self.cleaned_data
        for number in range(len(self.emissions)):
            if dump := given.get(f"file{number}"):
                if given.get(f"telegram{number}"):
                    self.add_error(f"file{number}", _("Give the text or a file, not both."))
                given[f"telegram{number}"] = dump.hex
        if not self.errors and not self._sent():
            raise forms.ValidationError(_("Enter at least one telegram."))

    def file_notes(self) -> list[str]:
        dumps = (self.cleaned_data.get(f"file{number}") for number in range(len(self.emissions)))
        return [f"{dump.name}: {note}" for dump in dumps if dump for note in dump.notes]

    def reading(self) -> DeviceReading:
        given, sent = self.cleaned_data, self._sent()
        known = self.file.name, unicodedata.normalize("NFC", given["serial"]), timezone.now()
        if self.part.kind == PartKind.BALISE:
            return DeviceReading(*known, balise=self.part.position, telegram=sent[0].telegram)
        numbers = [*map(int, re.findall(r"\d+", given.get("position_id", "")))]
        return DeviceReading(
            *known,
            channel=int(self.part.position),
            telegrams=sent,
            t1=given["t1"],
            position_id=numbers or None,
        )

    def _sent(self) -> tuple[ChannelTelegram, ...]:
        """Inputs are given only where they tell rows apart, since nobody has read them here."""
        rows = Counter(each.state for each in self.emissions)
        return tuple(
            ChannelTelegram(each.state, text, each.inputs if rows[each.state] > 1 else None)
            for number, each in enumerate(self.emissions)
            if (text := self.cleaned_data.get(f"telegram{number}"))
        )
