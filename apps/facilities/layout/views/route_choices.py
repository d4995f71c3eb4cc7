"""The pages of forbidden and simultaneous routes. Their forms pick among the routes found."""

import json
from collections import defaultdict
from operator import attrgetter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities import models
from apps.facilities.access import Request
from apps.facilities.checking import draft_design
from apps.facilities.editor.fields import HANDS
from apps.facilities.editor.forms import ItemForm, PartForm
from apps.facilities.editor.list_edits import RowForms
from apps.facilities.editor.placed import NAME
from apps.facilities.editor.views.base import Column, Editor
from telegrams.network.routes import TrainRoutes, train_routes
from telegrams.plan.route_choices import RouteChoice


def choice_text(choice: RouteChoice) -> str:
    ends = " – ".join(str(end or _("end of the layout")) for end in (choice.entry, choice.exit))
    via = ", ".join(f"{v.points}{v.half or ''} {HANDS[v.leg].lower()}" for v in choice.via)
    return f"{ends} ({via})" if via else ends


def _key(choice: RouteChoice) -> str:
    """An option's value is the choice itself, so that it means the same in a changed draft."""
    return json.dumps(choice.data(), ensure_ascii=False)


def _options(routes: TrainRoutes) -> dict[str, str]:
    names = defaultdict(list)
    for route in routes.all:
        names[_key(route.choice)].append(route.name)
    return {"": ""} | {key: "; ".join(each) for key, each in names.items()}


class RouteField(forms.ChoiceField):
    def offer(
        self, routes: TrainRoutes, options: dict[str, str], stored: RouteChoice | None
    ) -> None:
        """What is stored stays on offer, also if it now stands for several routes or for none."""
        if stored is not None and _key(stored) not in options:
            meant = [route.name for route in routes.chosen(stored)]
            missing = _("%(route)s: not in the layout") % {"route": choice_text(stored)}
            options = options | {_key(stored): "; ".join(meant) or missing}
        self.choices = list(options.items())

    def clean(self, value: Any) -> Any:
        return json.loads(super().clean(value))


class RouteChoiceEditor(Editor):
    """`new/?route=NAME` opens the form with that route picked, and likewise for each such field."""

    def start(self, request: Request) -> dict[str, Any]:
        routes = {route.name: route for route in _routes(request).all}
        return {
            key: routes[name].choice.data()
            for key, field in self.form.base_fields.items()
            if isinstance(field, RouteField) and (name := request.GET.get(key, "")) in routes
        }

    def offer_choices(self, request: Request, form: ItemForm) -> None:
        routes = _routes(request)
        _offer(form, routes, _options(routes))

    def row_forms(self, request: Request) -> RowForms:
        routes, plain = _routes(request), super().row_forms(request)
        options = _options(routes)
        return lambda part, cells: _offer(plain(part, cells), routes, options)


def _offer(form: ItemForm, routes: TrainRoutes, options: dict[str, str]) -> ItemForm:
    main = form.main
    for key, field in main.fields.items():
        if isinstance(field, RouteField):
            stored = RouteChoice.model_validate(main.part[key]) if key in main.part else None
            field.offer(routes, options, stored)
            main.initial[key] = _key(stored) if stored else ""
    return form


def _routes(request: Request) -> TrainRoutes:
    return train_routes(draft_design(request.facility).network)


class ForbiddenRouteForm(PartForm):
    name = forms.CharField(label=_("Name"))
    route = RouteField(label=_("Route"))
    reason = forms.CharField(label=_("Reason"), required=False)


class ForbiddenRoutesEditor(RouteChoiceEditor):
    model = models.ForbiddenRoute
    title = _("Forbidden routes")
    new_title = _("Forbid a route")
    empty = _("Every route that the layout gives counts, unless you forbid it here.")
    columns = (
        NAME,
        Column(_("Route"), lambda ban: choice_text(ban.route)),
        Column(_("Reason"), attrgetter("reason")),
    )
    form = ForbiddenRouteForm


class SimultaneousRoutesForm(PartForm):
    name = forms.CharField(label=_("Name"))
    first = RouteField(label=_("First route"))
    second = RouteField(label=_("Second route"))


class SimultaneousRoutesEditor(RouteChoiceEditor):
    model = models.SimultaneousRoutes
    title = _("Simultaneous routes")
    new_title = _("New pair of routes")
    empty = _("Name two routes that must be possible at once, and their protection is held to it.")
    columns = (
        NAME,
        Column(_("First route"), lambda pair: choice_text(pair.first)),
        Column(_("Second route"), lambda pair: choice_text(pair.second)),
    )
    form = SimultaneousRoutesForm
