"""The pages of lines, tracks and routes."""

from operator import attrgetter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.access import Request
from apps.facilities.drafts import labels_of
from apps.facilities.editor.fields import (
    DIRECTIONS,
    AddressField,
    DirectionField,
    NameField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.pages import Column, Editor
from apps.facilities.editor.placed import NAME, legs
from apps.facilities.models import Line, Route, Track


class LineForm(PartForm):
    name = forms.CharField(label=_("Name"))
    up_direction = DirectionField(label=_("Up direction"), initial="rising")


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
        Column(_("Irregular kilometres"), lambda line: ", ".join(map(str, line.irregular_km))),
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


class SpeedForm(PartForm):
    km = AddressField(label=_("From km"))
    speed = NumberField(label=_("Speed (km/h)"))


class GradientForm(PartForm):
    km = AddressField(label=_("From km"))
    gradient = NumberField(label=_("Gradient (‰)"))


class Tracks(Editor):
    model = Track
    title = _("Tracks")
    new_title = _("New track")
    empty = _("Balise groups lie in a track. Create one, with its speeds and gradients.")
    columns = (
        NAME,
        Column(_("Line"), attrgetter("line"), ("line",)),
        Column(_("Speeds"), lambda track: len(track.speeds), style="number"),
        Column(_("Gradients"), lambda track: len(track.gradients), style="number"),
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
            "gradients",
            _("Gradients"),
            GradientForm,
            _("Positive is uphill towards rising km."),
            columns=("km", "gradient"),
        ),
    )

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
    empty = _("A route is a run over one or more tracks. It also tells how the tracks join.")
    columns = (
        NAME,
        Column(
            _("Legs"),
            lambda route: ", ".join(f"{leg.track} {leg.start}–{leg.end}" for leg in route.legs),
        ),
    )
    form = RouteForm
    lists = (
        legs(_("In the order of travel. Each leg begins where the one before it ends.")),
        Rows(
            "aspects",
            _("Aspects"),
            AspectForm,
            _("A group that is not listed shows its least restrictive aspect."),
            columns=("group", "aspect"),
            mapping=True,
        ),
    )
