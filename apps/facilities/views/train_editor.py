"""The pages of trains."""

from operator import attrgetter

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.editor.fields import FlagField, NumberField, PickField, WholeField
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import NAME
from apps.facilities.editor.views.base import Column, Editor
from apps.facilities.models import Train


class TrainForm(PartForm):
    name = forms.CharField(label=_("Name"))
    length = NumberField(label=_("Length (m)"))
    top_speed = NumberField(label=_("Top speed (km/h)"))
    braking = NumberField(label=_("Braking (m/s²)"), help_text=_("On level track."))
    delay = NumberField(
        label=_("Brake delay (s)"), help_text=_("From a brake order until the brakes act.")
    )
    acceleration = NumberField(
        label=_("Acceleration (m/s²)"),
        required=False,
        help_text=_("If empty, the train is at once at the speed it may hold."),
    )
    category = forms.ChoiceField(
        label=_("Train category"),
        initial="A",
        choices=[
            ("A", _("A: keeps curve speeds")),
            ("B", _("B: exceeds curve speeds by 15 per cent")),
            ("S", _("S: exceeds curve speeds by 30 per cent")),
        ],
    )
    pt = FlagField(label=_("PT restrictions apply"))
    brake_percentage = WholeField(label=_("Brake percentage"), required=False)
    brake_position = PickField(
        label=_("Brake position"),
        required=False,
        choices={
            "passenger-p": _("Passenger train in P"),
            "freight-p": _("Freight train in P"),
            "freight-g": _("Freight train in G"),
        },
    )
    emergency_build_up = NumberField(label=_("Emergency brake build-up (s)"), required=False)
    service_build_up = NumberField(label=_("Service brake build-up (s)"), required=False)
    rotating_mass = NumberField(
        label=_("Rotating mass (%)"),
        required=False,
        help_text=_("If empty, 15 uphill and 2 downhill."),
    )
    traction_cut_off = NumberField(label=_("Traction cut-off (s)"), required=False)
    speed_inaccuracy = NumberField(label=_("Speed inaccuracy (%)"), required=False)
    position_inaccuracy = NumberField(label=_("Position inaccuracy (m)"), required=False)
    traction_interface = FlagField(label=_("ETCS cuts off traction"))
    service_interface = FlagField(label=_("ETCS applies the service brake"))

    sections = {
        "brake_percentage": _("ETCS braking curves: a lambda train"),
        "emergency_build_up": _("ETCS braking curves: a gamma train, with its brake steps below"),
        "rotating_mass": _("ETCS braking curves: either kind"),
    }


class BrakeStepForm(PartForm):
    speed = NumberField(label=_("From speed (km/h)"))
    emergency = NumberField(label=_("Emergency brake (m/s²)"))
    service = NumberField(label=_("Service brake (m/s²)"))
    dry = NumberField(label="Kdry", required=False)
    wet = NumberField(label="Kwet", required=False)


class Trains(Editor):
    model = Train
    title = _("Trains")
    new_title = _("New train")
    empty = _("Enter the real trains to simulate (K161196). Until then, a default train runs.")
    columns = (
        NAME,
        Column(_("Length (m)"), attrgetter("length"), ("length",), "number"),
        Column(_("Top speed (km/h)"), attrgetter("top_speed"), ("top_speed",), "number"),
        Column(_("Braking (m/s²)"), attrgetter("braking"), ("braking",), "number"),
        Column(_("Brake delay (s)"), attrgetter("delay"), ("delay",), "number"),
        Column(_("Train category"), lambda train: train.category + (", PT" if train.pt else "")),
    )
    form = TrainForm
    lists = (
        Rows(
            "brake_steps",
            _("Brake steps"),
            BrakeStepForm,
            _("For a gamma train. Each step holds up to the next, and the first is from 0 km/h."),
        ),
    )
