"""The pages of points, crossings, joins and buffer stops."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django import forms
from django.urls import URLPattern, URLResolver
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import User
from apps.facilities import models
from apps.facilities.access import Request
from apps.facilities.batch_editing import RowEdit
from apps.facilities.editor.fields import (
    HANDS,
    AddressField,
    DirectionField,
    NameField,
    NumberField,
    PickField,
)
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.placed import KM, NAME, TRACK, DesignatedForm, PlacedEditor
from apps.facilities.editor.views.base import Column, Editor
from apps.facilities.kept_drafts import kept_draft
from apps.facilities.layout import edits
from apps.facilities.layout.views import track_edits
from apps.facilities.layout.views.circuits import BLOCKING, OPERATIONS
from apps.facilities.rows import Row
from telegrams.network.editing.connecting import open_meetings
from telegrams.network.network import network_of
from telegrams.plan.topology import TrackEnd

ENDS = {"from": _("Lower km"), "to": _("Higher km")}
CROSSINGS = {
    "diamond": _("Diamond crossing"),
    "single slip": _("Single slip"),
    "double slip": _("Double slip"),
}


def _end_text(end: TrackEnd | Any) -> str:
    return f"{end.track}, {ENDS[end.end].lower()}"


class PointsForm(DesignatedForm):
    km = AddressField(
        label=_("Km"), help_text=_("Of the toe. If you change it, the branch follows.")
    )
    direction = DirectionField(label=_("Direction"), help_text=_("Of a train that faces them."))
    fouling = NumberField(
        label=_("Fouling point (m)"), required=False, help_text=_("From the toe.")
    )
    branch__track = NameField("tracks", label=_("Branch track"))
    branch__end = PickField(ENDS, label=_("Its end at the toe"))
    side = PickField(
        HANDS, label=_("Side"), help_text=_("Where the branch goes, seen when facing.")
    )
    speed = NumberField(
        label=_("Speed (km/h)"),
        required=False,
        help_text=_("On the branch, from the toe to the fouling point."),
    )
    operation = PickField(OPERATIONS, label=_("Operation"), required=False)
    throw_time = NumberField(
        label=_("Throw time (s)"),
        required=False,
        help_text=_("2.7 if empty. 6.2 for the last of two that are thrown in sequence."),
    )

    sections = {"branch__track": _("Branch"), "operation": _("Throwing")}


class OffersPoints(Editor):
    """Its list says so if the plan's tracks meet by typed routes alone."""

    list_template = "facilities/layout/list.html"

    def about_list(self, request: Request) -> dict[str, Any]:
        return {"meetings": len(open_meetings(network_of(kept_draft(request.facility).layout)))}


class PointsEditor(OffersPoints, PlacedEditor):
    model = models.Points
    title = pgettext_lazy("several", "Points")
    new_title = _("New points")
    empty = _(
        "Points lie in one track, and an end of another track is their branch. "
        "Give that track its ends first."
    )
    columns = (
        NAME,
        TRACK,
        KM,
        Column(_("Branch"), lambda points: _end_text(points.branch)),
        Column(_("Side"), lambda points: HANDS[points.side], ("side",)),
        Column(_("Speed (km/h)"), attrgetter("speed"), ("speed",), "number"),
        Column(_("Fouling point (m)"), attrgetter("fouling"), ("fouling",), "number"),
    )
    searched = ("label", "track")
    form = PointsForm
    lists = (BLOCKING,)
    show_template = "facilities/layout/points.html"

    def urls(self, *extra: URLPattern) -> URLResolver:
        move = track_edits.route("<int:pk>/move/", track_edits.move)
        return super().urls(move, track_edits.route("meetings/", track_edits.meetings), *extra)

    def save(self, request: Request, pk: int, version: int, item: Any) -> Row:
        return edits.change_points(request.user, request.facility, pk, version, item)

    def follow(self, user: User, facility: models.Facility, moves: Sequence[RowEdit]) -> None:
        edits.follow_points(user, facility, moves)


class CrossingForm(DesignatedForm):
    km = AddressField(label=_("Km"), help_text=_("Of the middle."))
    kind = forms.ChoiceField(label=_("Kind"), choices=CROSSINGS, initial="diamond")
    fouling = NumberField(
        label=_("Fouling point (m)"), required=False, help_text=_("From the middle, on each side.")
    )
    other__track = NameField("tracks", label=_("Other track"))
    other__km = AddressField(label=_("Km on the other track"))
    other__direction = DirectionField(
        label=_("Direction on the other track"),
        initial="rising",
        help_text=_("Of a train that runs alongside a rising one on the first track."),
    )
    side = PickField(
        HANDS, label=_("Side"), help_text=_("Where the other track leaves, seen towards rising km.")
    )
    turn = DirectionField(
        label=_("Turning direction"),
        required=False,
        help_text=_("Single slip: the direction in which a train can turn off the first track."),
    )
    speed = NumberField(
        label=_("Speed (km/h)"), required=False, help_text=_("For a train that turns.")
    )

    sections = {"other__track": _("Other track"), "turn": _("Slip")}


class TrackCrossings(OffersPoints, PlacedEditor):
    model = models.TrackCrossing
    title = _("Crossings and slips")
    new_title = _("New crossing")
    empty = _("Enter where two tracks cross. In a slip, a train can also turn between them.")
    columns = (
        NAME,
        TRACK,
        KM,
        Column(_("Kind"), lambda crossing: CROSSINGS[crossing.kind], ("kind",)),
        Column(_("Other track"), lambda crossing: f"{crossing.other.track} {crossing.other.km}"),
    )
    searched = ("label", "track")
    form = CrossingForm


class JoinForm(PartForm):
    name = forms.CharField(label=_("Name"))
    ends__0__track = NameField("tracks", label=_("Track"))
    ends__0__end = PickField(ENDS, label=_("Track end"))
    ends__1__track = NameField("tracks", label=_("Other track"))
    ends__1__end = PickField(ENDS, label=_("Its end"))

    def __init__(self, data: Any = None, *, part: Any = None, **kwargs: Any) -> None:
        part = part or {}
        ends = {str(index): end for index, end in enumerate(part.get("ends", ()))}
        super().__init__(data, part=part | {"ends": ends}, **kwargs)

    def result(self) -> Any:
        data = super().result()
        return data | {"ends": list(data["ends"].values())}


class Joins(Editor):
    model = models.Join
    title = _("Joins")
    new_title = _("New join")
    empty = _("A join connects the ends of two tracks. The km may jump there, or turn.")
    columns = (
        NAME,
        Column(_("Track"), lambda join: _end_text(join.ends[0])),
        Column(_("Other track"), lambda join: _end_text(join.ends[1])),
    )
    form = JoinForm


class BufferStopForm(PartForm):
    name = forms.CharField(label=_("Name"))
    track = NameField("tracks", label=_("Track"))
    end = PickField(ENDS, label=_("Track end"))


class BufferStops(Editor):
    model = models.BufferStop
    title = _("Buffer stops")
    new_title = _("New buffer stop")
    empty = _("A track end without a buffer stop, points or a join is open: the railway goes on.")
    columns = (
        NAME,
        Column(_("Track"), attrgetter("track"), ("track",)),
        Column(_("Track end"), lambda stop: ENDS[stop.end]),
    )
    searched = ("label", "track")
    form = BufferStopForm
