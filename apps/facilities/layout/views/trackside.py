"""The pages of derailers, insulated joints, level crossings and distant signals."""

from operator import attrgetter

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities import models
from apps.facilities.editor.fields import AddressField, DirectionField, NameField, PickField
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, DesignatedForm, PlacedEditor
from apps.facilities.editor.views.base import Column
from apps.facilities.layout.views.circuits import BLOCKING, OPERATIONS

DISTANT_KINDS = {"distant": _("Distant signal"), "repeater": _("Repeater")}


class DerailerForm(DesignatedForm):
    direction = DirectionField(
        label=_("Direction"), help_text=_("Of the movements that it derails.")
    )
    operation = PickField(OPERATIONS, label=_("Operation"), required=False)


class Derailers(PlacedEditor):
    model = models.Derailer
    title = _("Derailers")
    new_title = _("New derailer")
    empty = _("Enter the derailers that keep vehicles from rolling towards a route.")
    columns = (NAME, TRACK, KM, DIRECTION)
    searched = ("label", "track")
    form = DerailerForm
    lists = (BLOCKING,)


class JointForm(PartForm):
    name = forms.CharField(label=_("Name"))
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"))


class InsulatedJoints(PlacedEditor):
    model = models.InsulatedJoint
    title = _("Insulated joints")
    new_title = _("New insulated joint")
    empty = _("Enter the insulated joints, and the track circuits between them follow.")
    columns = (NAME, TRACK, KM)
    searched = ("label", "track")
    form = JointForm


class LevelCrossings(PlacedEditor):
    model = models.LevelCrossing
    title = _("Level crossings")
    new_title = _("New level crossing")
    empty = _("Enter a level crossing once for each track that the road crosses.")
    columns = (NAME, TRACK, KM)
    searched = ("label", "track")
    form = DesignatedForm


class DistantSignalForm(DesignatedForm):
    direction = DirectionField(label=_("Direction"))
    kind = forms.ChoiceField(label=_("Kind"), choices=DISTANT_KINDS, initial="distant")
    main = NameField(
        "signal_points",
        label=_("Main signal"),
        required=False,
        help_text=_("If empty, the next signal point."),
    )


class DistantSignals(PlacedEditor):
    model = models.DistantSignal
    title = _("Distant signals")
    new_title = _("New distant signal")
    empty = _("Enter the distant signals that stand alone, and the repeaters.")
    columns = (NAME, TRACK, KM, DIRECTION, Column(_("Main signal"), attrgetter("main"), ("main",)))
    searched = ("label", "track")
    form = DistantSignalForm
