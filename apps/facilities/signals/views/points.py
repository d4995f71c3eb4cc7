"""The pages of signal points."""

from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.accounts.models import Role
from apps.facilities.access import Request, facility_view
from apps.facilities.checking import Inspection
from apps.facilities.editor.fields import (
    DirectionField,
    FlagField,
    NumberField,
    PickField,
    WholeField,
)
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, DesignatedForm, PlacedEditor
from apps.facilities.editor.views.base import Column, posted_version
from apps.facilities.models import Facility, SignalPoint
from apps.facilities.signals.proposing import proposed, take_proposal
from telegrams.derive.signals.protection import assess
from telegrams.derive.signals.surroundings import in_layout
from telegrams.messages import Refusal

APPROACHES = {
    "FS 40": _("FS 40: E2/E3, release speed up to 40 km/h"),
    "FS 15": _("FS 15: E2/E3, release speed up to 15 km/h"),
    "Kör 80": "Kör 80",
    "Kör 40": "Kör 40",
    "Kör 40/10": _("Kör 40 with 10-supervision"),
    "special route": _("Special route"),
    "simplified route": _("Simplified route"),
    "shunting route": _("Shunting route"),
    "local release area": _("Local release area"),
}
KINDS = {
    "main signal": _("Main signal"),
    "dwarf": _("Dwarf signal"),
    "board": _("Signal point board"),
    "stop lamp": _("Stop lamp"),
}


def _optional(label: Any, help_text: Any = "") -> NumberField:
    return NumberField(label=label, required=False, help_text=help_text)


class SignalPointForm(DesignatedForm):
    direction = DirectionField(label=_("Direction"))
    kind = PickField(KINDS, label=_("Kind"), required=False)

    protection__approach = forms.ChoiceField(
        label=_("Approach"),
        choices=[("", ""), *APPROACHES.items()],
        required=False,
        help_text=_("Without one, train routes to it are measured as Kör 80."),
    )
    protection__danger_point = _optional(_("Danger point (m)"), _("From the end point."))
    protection__release_speed = WholeField(label=_("Release speed (km/h)"), required=False)

    protection__distances__train_route = _optional(
        _("Train route"), _("Leave a conflict empty if it does not exist.")
    )
    protection__distances__special_route = _optional(_("Simplified or special route"))
    protection__distances__shunting_route = _optional(_("Shunting route"))
    protection__distances__local_release_area = _optional(_("Local release area"))
    protection__distances__line = _optional(_("Line track"))

    protection__stretch__vehicle = _optional(
        _("Vehicle"), _("With nothing near, enter the length that is known to be free.")
    )
    protection__stretch__obstacle = _optional(_("Fixed obstacle, and other cases"))

    protection__protected_speed = _optional(
        _("Speed on protected tracks (km/h)"), _("The highest. Empty counts as above 80.")
    )
    protection__level_crossing = _optional(_("To a level crossing (m)"))
    protection__wagons_can_roll = FlagField(
        label=_("Wagons can roll"), initial=True, help_text=_("Into the side of a protected track.")
    )
    protection__line_like = FlagField(label=_("The track beyond is line-like"))
    protection__vehicles_can_stand = FlagField(
        label=_("Vehicles can stand"),
        initial=True,
        help_text=_("On the protection stretch, in normal service."),
    )

    protection__waiver__reference = forms.CharField(label=_("The decision"), required=False)
    protection__waiver__agreed_with_traffic_control = FlagField(label=_("Traffic control agrees"))
    protection__waiver__sight_distance = _optional(_("Sight distance (m)"))
    protection__waiver__expected_place = FlagField(
        label=_("Expected place"), help_text=_("The signal stands where drivers would expect one.")
    )
    protection__waiver__considerable_hindrance = FlagField(
        label=_("Considerable hindrance"),
        help_text=_("A protection distance would considerably hinder work at the station."),
    )

    sections = {
        "protection__approach": _("Protection"),
        "protection__distances__train_route": _("Protection distance (m) to"),
        "protection__stretch__vehicle": _("Protection stretch (m) to"),
        "protection__protected_speed": _("Surroundings"),
        "protection__waiver__reference": _("Waiver for a shunting route (8.2)"),
    }


def _protection(key: str) -> Any:
    return lambda point: getattr(point.protection, key, None)


class SignalPoints(PlacedEditor):
    model = SignalPoint
    title = _("Signal points")
    new_title = _("New signal point")
    empty = _("Enter signals and signal point boards here, and their protection is checked.")
    columns = (
        NAME,
        TRACK,
        KM,
        DIRECTION,
        Column(_("Kind"), lambda point: KINDS.get(point.kind), ("kind",)),
        Column(_("Approach"), lambda x: x.protection and APPROACHES[x.protection.approach]),
        Column(_("Danger point (m)"), _protection("danger_point"), style="number"),
        Column(_("Release speed (km/h)"), _protection("release_speed"), style="number"),
    )
    searched = ("label", "track")
    form = SignalPointForm
    show_template = "facilities/signals/point.html"

    def urls(self, *extra: URLPattern) -> URLResolver:
        take = require_POST(facility_view(Role.DESIGNER)(self.take))
        return super().urls(path("<int:pk>/take/", take, name="take"), *extra)

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        etcs = inspection.design.plan.etcs
        assessment = assess(in_layout(inspection.design.network, item), etcs)
        if assessment is None:
            return {}
        parts = {_("Protection distance"): assessment.distances}
        parts[_("Protection stretch")] = assessment.stretches
        tables = [
            (
                title,
                rows,
                sorted({n for row in rows for n in row.footnotes}, key=attrgetter("number")),
            )
            for title, rows in parts.items()
        ]
        return {"assessment": assessment, "tables": tables, "proposed": proposed(item, etcs)}

    def take(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        row = self.row(facility, pk)
        try:
            take_proposal(request.user, facility, row, posted_version(request))
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, _("%(name)s is saved.") % {"name": row.label})
        return redirect(row)
