"""Form fields that take values as people type them and give them as the plan file has them."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from telegrams.messages import Refusal
from telegrams.plan.km import Km

DIRECTIONS = [("rising", _("Rising km")), ("falling", _("Falling km"))]
HANDS = {"left": _("Left"), "right": _("Right")}
_UNIT = re.compile(r"\((km/h|m/s²|‰|%|m|s|V)[ ,)]")


def _without_unit(text: str, label: object) -> str:
    """A number may be followed by the unit that its label names, and by no other."""
    unit = _UNIT.search(str(label))
    return (unit and text.strip().removesuffix(unit[1])) or text


class AddressField(forms.CharField):
    widget = forms.TextInput(attrs={"placeholder": "12+345", "size": 12, "class": "mono"})

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            return str(Km.parse(text)) if text else ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class NumberField(forms.CharField):
    """Takes a decimal comma or point. "1,200" may be either, so it is refused."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "size": 8})

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, float) and get_language() == "sv":
            return str(value).replace(".", ",")
        return value

    def clean(self, value: Any) -> Decimal | None:
        text = "".join(_without_unit(super().clean(value), self.label).split()).replace("−", "-")
        if not text:
            return None
        if get_language() != "sv" and re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", text):
            raise forms.ValidationError(_("Write the number without a comma."))
        if not re.fullmatch(r"[-+]?[0-9]{1,9}([.,][0-9]{1,9})?", text):
            raise forms.ValidationError(_("Enter a number."))
        return Decimal(text.replace(",", "."))


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "size": 6})

    def to_python(self, value: Any) -> int | None:
        return super().to_python(_without_unit(str(value), self.label) if value else value)


class FlagField(forms.BooleanField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)


class DirectionField(forms.ChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        blank = [] if kwargs.get("required", True) else [("", "")]
        super().__init__(choices=[*blank, *DIRECTIONS], **kwargs)


class PickField(forms.ChoiceField):
    """A choice that starts empty, so that nothing is picked for the user."""

    def __init__(self, choices: Mapping[str, Any], **kwargs: Any) -> None:
        super().__init__(choices=[("", ""), *choices.items()], **kwargs)


class WordsField(forms.CharField):
    """A list of short values, typed with commas or spaces between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[Any]:
        words = re.split(r"[\s,;]+", super().clean(value))
        return [int(word) if re.fullmatch("[0-9]{1,9}", word) else word for word in words if word]


class NameField(forms.CharField):
    """Names another object, and offers the labels in `sections`. It need not exist yet."""

    def __init__(self, *sections: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.sections = sections
        self.widget.attrs |= {"list": "names-" + "-".join(sections), "autocomplete": "off"}
