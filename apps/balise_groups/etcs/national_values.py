"""Form fields for national values, in the units that engineers use."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from telegrams.derive.etcs.national_values import default_national_values
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.units import Notation, NotationKind, notation
from telegrams.etcs.versions import ALL
from telegrams.messages import Refusal

METRES = 1
"""The Q_SCALE of the plan's national values."""


class AmountOrName(forms.MultiWidget):
    """A box for an amount, and a list that holds its unit and then the named values."""

    use_fieldset = False

    def decompress(self, value: Any) -> list[str]:
        return ["", ""]

    def id_for_label(self, id_: str) -> str:
        return f"{id_}_0"


class NationalValueField(forms.Field):
    """Gives the raw value, or None for the default.

    A stored value that cannot be sent is offered among the named ones, so that it goes only when
    someone removes it. That holds for a name that is no national value, too.
    """

    def __init__(self, name: str, stored: int | None) -> None:
        super().__init__(required=False, label=name)
        self.name, self.stored = name, stored
        self.versions = [each for each in ALL if name in default_national_values(each)]
        self.notation = notation(self.versions[-1], name) if self.versions else None
        self.named = _named(self.notation, stored)
        self.typed = (
            self.notation if self.notation and self.notation.kind is NotationKind.AMOUNT else None
        )
        self.unit = str(self.typed.unit) if self.typed else ""
        chosen = str(stored) if str(stored) in self.named else ""
        text = (
            self.typed.text(stored, METRES)
            if self.typed and stored is not None and not chosen
            else ""
        )
        box = forms.TextInput({"inputmode": "decimal", "size": 8})
        choices = [("", self.unit), *self.named.items()]
        if not self.typed:
            self.widget, self.initial = forms.Select(choices=choices), chosen
        elif not self.named:
            self.widget, self.initial = box, text
        else:
            label = _("%(name)s: unit or named value") % {"name": name}
            self.widget = AmountOrName([box, forms.Select({"aria-label": label}, choices)])
            self.initial = [text, chosen]

    @property
    def default(self) -> str:
        if self.notation is None:
            return ""
        return str(self.notation.term.meaning(DEFAULTS[self.name], METRES))

    @property
    def oldest_version(self) -> str | None:
        """Only if there are older ones, which lack the value."""
        return self.versions[0] if self.versions and self.versions[0] != ALL[0] else None

    def clean(self, value: Any) -> int | None:
        parts = value if isinstance(value, list) else (value, "") if self.typed else ("", value)
        text, chosen = ((part or "").strip() for part in parts)
        if text and chosen:
            raise forms.ValidationError(_("Give either a number or a named value, not both."))
        if chosen and chosen not in self.named:
            raise forms.ValidationError(_("Choose one of the listed values."))
        if chosen:
            return int(chosen)
        try:
            return self.typed.raw(text, METRES) if text and self.typed else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


def _named(known: Notation | None, stored: int | None) -> dict[str, str]:
    named = {str(raw): str(meaning) for raw, meaning in known.named.items()} if known else {}
    if stored is not None and (known is None or known.variable.problem(stored)):
        named[str(stored)] = _("Raw value %(raw)s, which cannot be sent") % {"raw": stored}
    return named
