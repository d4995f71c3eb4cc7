"""A form's fields as cells of text, so that a row can be typed, copied and pasted like Excel's.

A choice shows its label. It is read from that label in either language, or from the word that a
workbook has for it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils import translation
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from telegrams.exchange.vocabulary import VALUES, folded
from telegrams.messages import LANGUAGES

_FLAG = {"yes": gettext_lazy("Yes"), "no": gettext_lazy("No")}
_MOST_CHOICES_NAMED = 10
_WIDEST = 36


def choices_of(field: forms.Field) -> dict[str, Any]:
    """The labels of a field that takes one of a few values, by value. Empty for other fields."""
    if isinstance(field, forms.BooleanField):
        return _FLAG
    return {str(key): label for key, label in getattr(field, "choices", ()) if key != ""}


def cell_text(field: forms.Field, value: Any) -> str:
    if isinstance(field, forms.BooleanField):
        value = "yes" if value else "no"
    return "" if value is None else str(choices_of(field).get(str(value), value))


def texts_of(form: forms.Form) -> dict[str, str]:
    return {each.name: cell_text(each.field, each.value()) for each in form}


def posted_value(field: forms.Field, text: str) -> str:
    """What the field's own widget would post for a cell. An empty cell takes the default."""
    text = text.strip() or _default(field)
    choices = choices_of(field)
    if not text or not choices:
        return text
    chosen = text if text in choices else _chosen(choices, text)
    return ("on" if chosen == "yes" else "") if choices is _FLAG else chosen


def _default(field: forms.Field) -> str:
    return cell_text(field, field.initial)


def _chosen(choices: dict[str, Any], text: str) -> str:
    for fitting in _fitting(choices, text):
        if len(fitting) == 1:
            return fitting[0]
    labels = [str(label) for label in choices.values()]
    named = [*labels[:_MOST_CHOICES_NAMED], *["…"] * (len(labels) > _MOST_CHOICES_NAMED)]
    cause = _("“%(text)s” is not one of: %(choices)s.")
    raise forms.ValidationError(cause % {"text": text[:60], "choices": "; ".join(named)})


def _fitting(choices: dict[str, Any], text: str) -> Iterator[list[str]]:
    yield [key for key, label in choices.items() if str(label) == text]
    for language in LANGUAGES:
        with translation.override(language):
            found = [key for key, label in choices.items() if _plain(str(label)) == _plain(text)]
        yield found
    # Folding drops signs, and "-1" must not become the "1" that means yes.
    if text.replace(" ", "").isalnum():
        yield [key for key in choices if folded(text) in VALUES.spellings(key)]


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


@dataclass(frozen=True)
class CellColumn:
    name: str
    title: str
    help: str
    options: str
    """The id of the list that the cell offers, if any."""
    choices: list[str]
    default: str
    size: int


class CellColumns:
    """The columns of one grid, as wide as the texts in `rows` need. `prefix` sets its lists of
    choices apart from those of other grids on the page."""

    def __init__(self, blank: forms.Form, prefix: str, rows: Sequence[dict[str, str]]) -> None:
        self.columns = []
        for each in blank.visible_fields():
            field, choices = each.field, [str(x) for x in choices_of(each.field).values()]
            texts = [row[each.name] for row in rows] + choices * (not rows)
            usual = 7 if choices or not any(texts) else 4
            offered = field.widget.attrs.get("list", "")
            self.columns.append(
                CellColumn(
                    each.name,
                    str(each.label),
                    str(each.help_text),
                    f"choices-{prefix}-{each.name}" if choices else offered,
                    choices,
                    _default(field),
                    min(max([usual, *map(len, texts)]), _WIDEST),
                )
            )

    def __iter__(self) -> Iterator[CellColumn]:
        return iter(self.columns)

    def cells(self, texts: dict[str, str], form: forms.Form | None = None) -> SafeString:
        """The cells of one row. With its `form` they are posted, and show its errors. Django's
        widgets would take a second for a page of a hundred rows."""
        return format_html_join(
            "",
            '<td><input type="text" data-column="{}" value="{}" size="{}" aria-label="{}" '
            'autocomplete="off" spellcheck="false"{}></td>',
            (
                (n, texts.get(each.name, ""), each.size, each.title, _more(each, form))
                for n, each in enumerate(self.columns)
            ),
        )


def _more(column: CellColumn, form: forms.Form | None) -> SafeString:
    given: Iterable[tuple[str, Any]] = [("list", column.options), ("placeholder", column.default)]
    focus = form and form.fields[column.name].widget.attrs.get("autofocus")
    if form:
        given = [
            *given,
            ("name", form.add_prefix(column.name)),
            ("aria-invalid", "true" if column.name in form.errors else ""),
        ]
    pairs = format_html_join("", ' {}="{}"', (pair for pair in given if pair[1]))
    return format_html("{} autofocus", pairs) if focus else pairs
