"""The switchable groups along a route, each with a choice of aspect."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from telegrams.derive.etcs.aspects import aspect_title
from telegrams.plan.etcs import EtcsGroup
from telegrams.simulation.choices import Choice, Choices

ASPECT = "aspect:"


class AlongRoute(forms.Form):
    """A field whose name has a colon belongs to the object that is named after it."""

    def __init__(self, choices: Choices, data: Any = None, **options: Any) -> None:
        super().__init__(data, label_suffix="", **options)
        self.choices = choices

    def add_aspect(self, choice: Choice, blank: str, chosen: str | None) -> None:
        options = [("", blank), *((aspect, _title(choice, aspect)) for aspect in choice.aspects)]
        if chosen and chosen not in choice.aspects:
            options.append((chosen, _("%(aspect)s (no such row)") % {"aspect": chosen}))
        label = choice.group.label
        self.fields[ASPECT + label] = forms.ChoiceField(
            label=_("Aspect of %(group)s") % {"group": label},
            choices=options,
            initial=chosen,
            required=False,
        )

    def field_of(self, kind: str, label: str) -> forms.BoundField | None:
        return self[kind + label] if kind + label in self.fields else None

    def chosen(self, kind: str) -> dict[str, Any]:
        values = self.cleaned_data.items()
        return {name.removeprefix(kind): v for name, v in values if name.startswith(kind) and v}

    def clean(self) -> None:
        """The draft may have changed while the page was open. No choice is dropped in silence."""
        for name in self.data:
            if ":" in name and name not in self.fields and self.data[name]:
                text = _("%(name)s is no longer along the route.")
                self.add_error(None, text % {"name": name.partition(":")[2][:200]})


class AspectsForm(AlongRoute):
    def __init__(self, choices: Choices, data: Any = None) -> None:
        super().__init__(choices, data)
        self.switchable = [each for each in choices.groups if each.aspects]
        for each in self.switchable:
            chosen = choices.route.aspects.get(each.group.label)
            self.add_aspect(each, least_restrictive(each), chosen)

    def rows(self) -> list[tuple[Choice, forms.BoundField]]:
        return [(each, self[ASPECT + each.group.label]) for each in self.switchable]

    def others(self) -> Mapping[str, str]:
        """What the route names for groups that have no field here. Saving keeps it."""
        named = self.choices.route.aspects.items()
        return {label: aspect for label, aspect in named if ASPECT + label not in self.fields}

    def aspects(self) -> dict[str, str]:
        return {**self.others(), **self.chosen(ASPECT)}


def least_restrictive(choice: Choice) -> str:
    title = _title(choice, choice.programme.least_restrictive or "")
    return _("Least restrictive: %(aspect)s") % {"aspect": title}


def _title(choice: Choice, aspect: str) -> str:
    return str(aspect_title(aspect)) if isinstance(choice.group, EtcsGroup) else aspect
