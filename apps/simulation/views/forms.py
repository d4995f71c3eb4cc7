import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, get_args

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import FlagField
from apps.facilities.route_aspects import ASPECT, AlongRoute, least_restrictive
from apps.review import texts
from apps.review.views.forms import Text
from telegrams.messages import Refusal
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.trains import trains_of
from telegrams.plan.validation import validated
from telegrams.simulation.case import Case, Level, train_text
from telegrams.simulation.choices import Choice, Choices

FAULT = "fault:"

_COVER = "cover:"
_LEVELS = {"NTC": "NTC: ATC"}


def _long_text(label: Any, help_text: Any = "", rows: int = 2) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=False,
        max_length=texts.LONGEST,
        widget=Text(rows),
    )


class StatementForm(forms.Form):
    statement = _long_text(_("Statement"), _("For the new report (K161199)."))


class PrefaceForm(forms.Form):
    equipment = _long_text(_("ATC equipment"), _("The version that the design is for."), 1)
    limits = _long_text(_("Limits of the simulation"))
    statement = _long_text(_("Statement"), _("Yours alone, and only until the draft changes."))


class CaseForm(AlongRoute):
    """`like` gives the values that the form opens with."""

    train = forms.ChoiceField(label=_("Train"))
    mode = forms.ChoiceField(
        label=_("Mode"),
        choices=[
            ("FS", _("FS: full supervision")),
            ("SR", _("SR: staff responsible")),
            ("SH", _("SH: shunting")),
        ],
    )
    level = forms.ChoiceField(
        label=_("Level at the start"),
        choices=[(level, _LEVELS.get(level, level)) for level in get_args(Level)],
    )
    unregistered = FlagField(label=_("Outside the radio network"), help_text=_("At the start."))
    no_radio = FlagField(label=_("No radio"), help_text=_("The train can open no session."))
    has_list = FlagField(
        label=_("The RBC sends a balise list"),
        help_text=_("In SR or SH. It holds the groups that are ticked below, and may be empty."),
    )
    route_list = FlagField(label=_("Balise list of the route"), help_text=_("In SR."))
    shunting_area = forms.ChoiceField(label=_("Balise list of a shunting area"), required=False)
    dead = forms.MultipleChoiceField(required=False)
    override = forms.MultipleChoiceField(required=False)
    listed = forms.MultipleChoiceField(required=False)

    case: Case

    def __init__(self, choices: Choices, data: Any = None, like: Case | None = None) -> None:
        like = like or Case(route=choices.route.name, level=choices.level)
        super().__init__(choices, data, initial=_initial(like))
        plan = choices.plan
        self.etcs = [each.group.label for each in choices.groups if _is_etcs(each)]
        self._offer("train", [(each.name, train_text(each)) for each in trains_of(plan)])
        self._offer("shunting_area", [("", ""), *((a.name, a.name) for a in plan.shunting_areas)])
        self._offer("dead", [(value, "") for each in choices.groups for value, _ in _dead(each)])
        for name in ("override", "listed"):
            self._offer(name, [(label, label) for label in self.etcs])
        for each in (each for each in choices.groups if each.aspects):
            own = choices.route.aspects.get(each.group.label)
            blank = _("As the route: %(aspect)s") % {"aspect": own} if own else None
            chosen = like.aspects.get(each.group.label)
            self.add_aspect(each, blank or least_restrictive(each), chosen)
        for coder, faults in choices.faults.items():
            self.fields[FAULT + coder] = forms.TypedChoiceField(
                label=_("Fault in %(coder)s") % {"coder": coder},
                choices=[
                    ("", _("No fault")),
                    *((f.value, f"{f.value}: {f.label}") for f in faults),
                ],
                coerce=int,
                initial=fault.value if (fault := like.coder_faults.get(coder)) else None,
                required=False,
            )
        for cover in plan.covers if self.etcs else ():
            self.fields[_COVER + cover.name] = forms.ChoiceField(
                label=_("Cover %(cover)s") % {"cover": cover.name},
                choices=[
                    ("", _("As the groups order")),
                    ("laid", _("On board from the start")),
                    ("lifted", _("Out of use")),
                ],
                initial=like.covers.get(cover.name),
                required=False,
            )

    def _offer(self, name: str, options: list[Any]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = options

    def conditions(self) -> list[forms.BoundField]:
        names = [
            "train",
            "mode",
            "level",
            *(n for n in self.fields if n.startswith((FAULT, _COVER))),
        ]
        names += ["unregistered", "no_radio", "has_list", "route_list"] if self.etcs else []
        names += ["shunting_area"] if self.etcs and self.choices.plan.shunting_areas else []
        return [self[name] for name in names]

    def rows(self) -> Iterator[dict[str, Any]]:
        dead, override, listed = (
            set(self[n].value() or ()) for n in ("dead", "override", "listed")
        )
        for each in self.choices.groups:
            label = each.group.label
            yield {
                "choice": each,
                "aspect": self.field_of(ASPECT, label),
                "balises": [(value, name, value in dead) for value, name in _dead(each)],
                "etcs": _is_etcs(each),
                "override": label in override,
                "listed": label in listed,
            }

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            try:
                self.case = validated(Case, self._case(self.cleaned_data))
                self.choices.require_runnable(self.case)
            except Refusal as refusal:
                self.add_error(None, str(refusal))

    def _case(self, given: dict[str, Any]) -> dict[str, Any]:
        dead = defaultdict(list)
        for group, balise in map(json.loads, given["dead"]):
            dead[group].append(balise)
        return {
            "route": self.choices.route.name,
            **{name: given[name] for name in ("train", "mode", "level", "override")},
            "aspects": self.chosen(ASPECT),
            "faults": self.chosen(FAULT),
            "dead": dead,
            "balise_list": given["listed"] if given["listed"] or given["has_list"] else None,
            "shunting_area": given["shunting_area"] or None,
            "route_list": bool(given["route_list"]),
            "registered": not given["unregistered"],
            "radio": not given["no_radio"],
            "covers": self.chosen(_COVER),
        }


def fits_the_form(case: Case) -> bool:
    """A counter-example may hold conditions that the form has no field for, and would drop."""
    return not (case.legs or case.lost or case.faults_from)


def _is_etcs(choice: Choice) -> bool:
    return isinstance(choice.group, EtcsGroup)


def _dead(choice: Choice) -> list[tuple[str, str]]:
    """The value and the name of each balise's box."""
    return [(json.dumps([choice.group.label, name]), name) for name in choice.programme.balises]


def _initial(case: Case) -> dict[str, Any]:
    return {
        "train": case.train,
        "mode": case.mode,
        "level": case.level,
        "unregistered": not case.registered,
        "no_radio": not case.radio,
        "has_list": case.balise_list is not None,
        "shunting_area": case.shunting_area,
        "route_list": case.route_list,
        "dead": [json.dumps([group, name]) for group, names in case.dead.items() for name in names],
        "override": case.override,
        "listed": case.balise_list,
    }
