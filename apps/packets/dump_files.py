"""A form field for a file that holds one Eurobalise telegram."""

from typing import Any, NamedTuple

from django import forms

from telegrams.etcs.dumps.reader import LARGEST_DUMP, only_value
from telegrams.messages import Message, Refusal


class DumpFile(NamedTuple):
    name: str
    hex: str
    notes: tuple[Message, ...]


class DumpFileField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, label_suffix="", **options)

    def clean(self, data: Any, initial: Any = None) -> DumpFile | None:
        if not (file := super().clean(data, initial)):
            return None
        try:
            value, notes = only_value(file.read(LARGEST_DUMP + 1))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return DumpFile(file.name, value.hex(" ").upper(), notes)
