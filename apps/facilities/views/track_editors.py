"""The pages of lines, tracks and routes."""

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
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.checking import Inspection, draft_design
from apps.facilities.drafts import labels_of
from apps.facilities.editor.fields import (
    DIRECTIONS,
    AddressField,
    DirectionField,
    FlagField,
    NameField,
    NumberField,
    PickField,
    WholeField,
)
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import NAME, legs
from apps.facilities.editor.views.base import Column, Editor, posted_version
from apps.facilities.layout.views import track_edits
from apps.facilities.layout.views.connections import OffersPoints
from apps.facilities.models import Facility, Line, Route, Track
from apps.facilities.route_aspects import AspectsForm
from telegrams.derive.signals.balise_list import MOST_GROUPS
from telegrams.derive.signals.sr_list import sr_list
from telegrams.messages import Refusal
from telegrams.network.typed_routes import drivable
from telegrams.plan.track import Route as PlanRoute
from telegrams.plan.validation import validated
from telegrams.simulation.choices import Choices


class LineForm(PartForm):
    name = forms.CharField(label=_("Name"))
    up_direction = DirectionField(label=_("Up direction"), initial="rising")
    high_speed = FlagField(
        label=_("High-speed line"),
        help_text=_("A new one, where joints lie 5 m beyond the fouling point instead of 4.5 m."),
    )


class IrregularKmForm(PartForm):
    km = WholeField(label=_("Kilometre"), min_value=0, max_value=9999)
    length = NumberField(label=_("Length (m)"))


class Lines(Editor):
    model = Line
    title = _("Lines")
    new_title = _("New line")
    empty = _("A line is one run of kilometres. Create one first; tracks belong to a line.")
    columns = (
        NAME,
        Column(_("Up direction"), lambda line: dict(DIRECTIONS)[line.up_direction]),
        Column(
            _("Irregular kilometres"),
            lambda line: ", ".join(map(str, line.irregular_km)),
            beside_fields=True,
        ),
    )
    form = LineForm
    lists = (
        Rows(
            "irregular_km",
            _("Irregular kilometres"),
            IrregularKmForm,
            _("Each kilometre that is not 1000 m long."),
            columns=("km", "length"),
            mapping=True,
        ),
    )


class TrackForm(PartForm):
    name = forms.CharField(label=_("Name"))
    line = NameField("lines", label=_("Line"))
    locals()["from"] = AddressField(  # a keyword
        label=_("From km"), required=False, help_text=_("The lower end. If empty, it is unknown.")
    )
    to = AddressField(label=_("To km"), required=False)
    length = NumberField(
        label=_("True length (m)"),
        required=False,
        help_text=_("Only where the kilometres give another length."),
    )


class SpeedSectionForm(PartForm):
    locals()["from"] = AddressField(label=_("From km"))
    to = AddressField(label=_("To km"))
    speed = NumberField(label=_("Speed (km/h)"))
    direction = DirectionField(label=_("Direction"), required=False)
    category = PickField({each: each for each in "ABS"}, label=_("Train category"), required=False)


class SpeedForm(PartForm):
    km = AddressField(label=_("From km"))
    speed = NumberField(label=_("Speed (km/h)"))


class GradientForm(PartForm):
    km = AddressField(label=_("From km"))
    gradient = NumberField(label=_("Gradient (‰)"))


class Tracks(OffersPoints):
    model = Track
    title = _("Tracks")
    new_title = _("New track")
    empty = _("Balise groups lie in a track. Create one, with its speeds and gradients.")
    columns = (
        NAME,
        Column(_("Line"), attrgetter("line"), ("line",)),
        Column(_("From km"), attrgetter("start"), ("start", "start_mm"), "mono number"),
        Column(_("To km"), attrgetter("end"), ("end", "end_mm"), "mono number"),
        Column(_("Speeds"), lambda track: len(track.speeds), style="number", beside_fields=True),
        Column(
            _("Gradients"), lambda track: len(track.gradients), style="number", beside_fields=True
        ),
    )
    searched = ("label", "line")
    form = TrackForm
    lists = (
        Rows(
            "speeds",
            _("Speeds"),
            SpeedForm,
            _("Each step holds towards rising km, up to the next."),
            columns=("km", "speed"),
        ),
        Rows(
            "speed_sections",
            _("Speeds by direction and train category"),
            SpeedSectionForm,
            _("Each replaces the track's speed. An empty direction or category means all."),
        ),
        Rows(
            "gradients",
            _("Gradients"),
            GradientForm,
            _("Positive is uphill towards rising km."),
            columns=("km", "gradient"),
        ),
    )
    show_template = "facilities/layout/track.html"

    def urls(self, *extra: URLPattern) -> URLResolver:
        return super().urls(track_edits.route("<int:pk>/split/", track_edits.split), *extra)

    def start(self, request: Request) -> dict[str, Any]:
        lines = labels_of(request.facility, "lines")
        return {"line": lines[0]} if len(lines) == 1 else {}


class RouteForm(PartForm):
    name = forms.CharField(label=_("Name"))


class AspectForm(PartForm):
    group = NameField("atc_groups", "etcs_groups", label=_("Balise group"))
    aspect = forms.CharField(label=_("Aspect"))


class Routes(Editor):
    model = Route
    title = _("Routes")
    new_title = _("New route")
    empty = _("A route is a run over one or more tracks. Without points, it tells how they meet.")
    columns = (
        NAME,
        Column(
            _("Legs"),
            lambda route: ", ".join(f"{leg.track} {leg.start}–{leg.end}" for leg in route.legs),
            beside_fields=True,
        ),
    )
    form = RouteForm
    lists = (
        legs(_("In the order of travel. Each leg begins where the one before it ends.")),
        Rows(
            "aspects",
            _("Aspects"),
            AspectForm,
            _(
                "A group that is not listed shows its least restrictive aspect. "
                "Save and close to pick from the groups along the route."
            ),
            columns=("group", "aspect"),
            mapping=True,
        ),
    )
    show_template = "facilities/route.html"

    def urls(self, *extra: URLPattern) -> URLResolver:
        view = require_POST(facility_view(Role.DESIGNER)(self.set_aspects))
        return super().urls(path("<int:pk>/aspects/", view, name="aspects"), *extra)

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        if request.resolver_match and request.resolver_match.url_name != "show":
            return {}
        network = inspection.design.network
        way = drivable(network, item) if network.plan.etcs_groups else None
        listed = {"sr_list": way and sr_list(network, way), "most": MOST_GROUPS}
        try:
            return listed | {"aspects": AspectsForm(_choices(request.facility, item))}
        except Refusal as refusal:
            return {"refusal": refusal}

    def set_aspects(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        row = self.row(facility, pk)
        route: Any = row.item()
        try:
            form = AspectsForm(_choices(facility, route), request.POST)
            if form.is_valid():
                changed = validated(PlanRoute, route.data() | {"aspects": form.aspects()})
                editing.change_item(request.user, facility, pk, posted_version(request), changed)
                messages.success(request, _("%(name)s is saved.") % {"name": row.label})
            causes = [str(cause) for errors in form.errors.values() for cause in errors]
        except Refusal as refusal:
            causes = [str(refusal)]
        if causes:
            messages.error(request, " ".join([str(_("Nothing was saved.")), *causes]))
        return redirect(row)


def _choices(facility: Facility, route: PlanRoute) -> Choices:
    return Choices(draft_design(facility), route)
