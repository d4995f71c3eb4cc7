"""The upload, and the mapping step for a list."""

import hashlib
from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from telegrams.exchange.formats import FORMATS
from telegrams.exchange.lists.fields import FIELDS
from telegrams.exchange.transfer import Options, Question, Survey
from telegrams.exchange.vocabulary import VALUES
from telegrams.plan.file import LARGEST_FILE

_FEW = 20
_ENCODINGS = ("utf-8", "windows-1252", "cp850", "mac-roman")
_OFFERED = ("version", "type", "place", "line", "track")
"""Values for all rows that are worth offering though nothing is refused without them."""


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"))

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        extensions = [e for each in FORMATS for e in (each.extension, *each.also)]
        self.fields["file"].widget.attrs["accept"] = ",".join(extensions)

    def upload(self) -> tuple[str, bytes]:
        file: UploadedFile = self.cleaned_data["file"]
        return file.name or "", file.read(LARGEST_FILE + 1)


class MappingForm(forms.Form):
    """Its fields are named for what they answer, so that an answer never lands on another
    question when the list is read anew."""

    name = forms.CharField(label=_("Name of the facility"), max_length=200, required=False)
    sheet = forms.ChoiceField(label=_("Sheet"), required=False)
    heading_row = forms.IntegerField(label=_("Row of the headings"), min_value=1, required=False)
    encoding = forms.ChoiceField(label=_("Encoding"), required=False)

    def __init__(
        self, data: QueryDict | None, survey: Survey, options: Options, new: bool, text: bool
    ) -> None:
        super().__init__(data, initial=vars(options).copy())
        self.survey, self.options = survey, options
        automatic = ("", _("Automatic"))
        self.fields["heading_row"].widget.attrs["placeholder"] = automatic[1]
        for name, choices in (("sheet", survey.sheets), ("encoding", _ENCODINGS * text)):
            field = self.fields.pop(name)
            if choices:
                pairs = [automatic, *zip(choices, choices, strict=True)]
                self.fields[name] = _select(field.label, pairs, None)
        if not new:
            del self.fields["name"]
        self.about_file = [self[name] for name in self.fields]
        self._add_columns()
        self.questions = {self._add_question(each): each for each in self._questions()}

    @property
    def columns(self) -> list[tuple[Any, Any, Any]]:
        """Each heading with its field, and the choice of rows if it has few values."""
        return [
            (each, self[_id("column", each.text)], self[only] if only in self.fields else None)
            for each in self.survey.headings
            for only in [_id("only", each.text)]
        ]

    @property
    def constants(self) -> list[forms.BoundField]:
        return [self[name] for name, each in self.questions.items() if not each.text]

    @property
    def meanings(self) -> list[forms.BoundField]:
        return [self[name] for name, each in self.questions.items() if each.text]

    def answers(self) -> dict[str, Any]:
        """As the fields of Options. Another sheet or heading row starts the mapping afresh."""
        data = self.cleaned_data
        found = {field.name: data[field.name] for field in self.about_file if data[field.name]}
        reading = ("sheet", "heading_row", "encoding")
        if any(found.get(key) != (getattr(self.options, key) or None) for key in reading):
            return found
        found |= {"columns": {}, "only": {}, "constants": {}, "values": {}}
        for heading in self.survey.headings:
            key = data[_id("column", heading.text)]
            if key != heading.field or heading.text in self.options.columns or not heading.known:
                found["columns"][heading.text] = key
            if value := data.get(_id("only", heading.text)):
                found["only"][heading.text] = value
        for name, question in self.questions.items():
            if data[name] and question.text:
                found["values"].setdefault(question.field, {})[question.text] = data[name]
            elif data[name]:
                found["constants"][question.field] = data[name]
        return found

    def _add_columns(self) -> None:
        fields = [("", _("(left out)")), *((key, _title(key)) for key in FIELDS)]
        for each in self.survey.headings:
            label = _("Read %(name)s as") % {"name": each.text}
            self.fields[_id("column", each.text)] = _select(label, fields, each.field)
            chosen = self.options.only.get(each.text)
            if chosen or 1 < len(each.examples) <= _FEW:
                values = dict.fromkeys([*each.examples, *filter(None, [chosen])])
                choices = [("", _("All")), *((value, value) for value in values)]
                label = _("Only rows where %(name)s is") % {"name": each.text}
                self.fields[_id("only", each.text)] = _select(label, choices, chosen)

    def _questions(self) -> Iterator[Question]:
        """Those that are open, those that have been answered, and some that may be."""
        held = {each.field for each in self.survey.headings}
        unwanted = {"type", "place"} if "nid_bg" in held else {"version"}
        offered = [key for key in _OFFERED if key not in held | unwanted and self.survey.headings]
        asked = [(each.field, each.text) for each in self.survey.questions]
        answered = [(key, text) for key, texts in self.options.values.items() for text in texts]
        constants = [(key, "") for key in (*self.options.constants, *offered)]
        for key, text in dict.fromkeys([*asked, *answered, *constants]):
            if text or key != "nid_bg":
                yield Question(key, text)

    def _add_question(self, question: Question) -> str:
        key, text, column = question.field, question.text, FIELDS[question.field]
        name = _id("value", f"{key}:{text}")
        label = f"{column.title}: {text}" if text else column.title
        given = (
            self.options.values.get(key, {}).get(text) if text else self.options.constants.get(key)
        )
        if choices := column.choices or column.shown_choices:
            pairs = [("", ""), *((each, VALUES.title(each)) for each in choices)]
            self.fields[name] = _select(label, pairs, given)
        else:
            self.fields[name] = forms.CharField(label=label, required=False, initial=given)
        return name


def _id(kind: str, text: str) -> str:
    return f"{kind}-{hashlib.sha256(text.encode()).hexdigest()[:12]}"


def _select(label: Any, choices: list[Any], initial: str | None) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)


def _title(key: str) -> str:
    title = FIELDS[key].title
    return f"{FIELDS['inputs'].title}: {title}" if key.isdigit() else title
