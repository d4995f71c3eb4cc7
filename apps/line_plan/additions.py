"""The forms that add to the layout from the line plan. Each turns its answers into objects."""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.facilities.editor.fields import DIRECTIONS, HANDS, AddressField, NumberField, PickField
from telegrams.network.editing import adding, stations
from telegrams.network.network import Network
from telegrams.plan.signals import DistantSignal, SignalPoint
from telegrams.plan.topology import CrossingTrack, LevelCrossing, TrackCrossing
from telegrams.plan.track import Located
from telegrams.plan.validation import validated
from telegrams.plan.values import Item

_SIGNALS = {"main signal": _("Main signal"), "board": _("Signal point board")}
_LOW_SIGNALS = {"dwarf": _("Dwarf signal"), "stop lamp": _("Stop lamp")}
_LOOPS = {"right": _("One, to the right"), "left": _("One, to the left")} | {
    "right left": _("One on each side")
}


class Addition(forms.Form):
    """`picks` are the km fields that clicks in the drawing fill, each with its track's field."""

    title: ClassVar[StrOrPromise]
    picks: ClassVar[dict[str, str]] = {"km": "track"}

    def __init__(self, network: Network, data: Any = None) -> None:
        plan = network.plan
        known = plan.signal_points[-1:] or plan.points[-1:]
        initial = {"place": known[0].place} if known else {}
        initial |= {"track": plan.tracks[0].name} if len(plan.tracks) == 1 else {}
        initial |= {"line": plan.lines[0].name} if len(plan.lines) == 1 else {}
        super().__init__(data, initial=initial, label_suffix="", auto_id="add_%s")
        self.network = network
        for km, track in self.picks.items():
            self.fields[km].widget.attrs["data-pick"] = track

    def items(self) -> list[Item]:
        raise NotImplementedError

    def answers(self, kind: Any, **more: Any) -> Any:
        """Those that a type has keys for, as that type."""
        given = {key: value for key, value in self.cleaned_data.items() if value not in (None, "")}
        return validated(
            kind, {key: given[key] for key in kind.model_fields if key in given} | more
        )


class _OnTrack(Addition):
    kind_of_item: ClassVar[type[Located]]

    track = forms.CharField(label=_("Track"))
    km = AddressField(label=_("Km"))
    place = forms.CharField(label=_("Place"), max_length=20)
    name = forms.CharField(label=_("Name"), max_length=60)

    def items(self) -> list[Item]:
        item = self.answers(self.kind_of_item)
        adding.require_place(self.network, item.track, item.km)
        return [item]


class SignalForm(_OnTrack):
    title, kind_of_item = _("Signal"), SignalPoint

    direction = PickField(dict(DIRECTIONS), label=_("Direction"))
    kind = PickField(_SIGNALS | _LOW_SIGNALS, label=_("Kind"), required=False)


class DistantSignalForm(_OnTrack):
    title, kind_of_item = _("Distant signal"), DistantSignal

    direction = PickField(dict(DIRECTIONS), label=_("Direction"))


class LevelCrossingForm(_OnTrack):
    title, kind_of_item = _("Level crossing"), LevelCrossing


class DiamondForm(_OnTrack):
    title, picks = _("Diamond crossing"), {"km": "track", "other_km": "other_track"}

    other_track = forms.CharField(label=_("Other track"))
    other_km = AddressField(label=_("Km on the other track"))
    side = PickField(HANDS, label=_("The other track leaves to, towards rising km"))
    direction = PickField(dict(DIRECTIONS), label=_("A train beside it on the other track runs to"))

    def items(self) -> list[Item]:
        given = self.cleaned_data
        other = self.answers(CrossingTrack, track=given["other_track"], km=given["other_km"])
        crossing = self.answers(TrackCrossing, other=other)
        for each in (crossing, other):
            adding.require_place(self.network, each.track, each.km)
        return [crossing]


class TrackForm(Addition):
    title, picks = _("Track"), {"start": "", "end": ""}

    name = forms.CharField(label=_("Name"), max_length=200)
    line = forms.CharField(label=_("Line"), max_length=200)
    start = AddressField(label=_("From km"))
    end = AddressField(label=_("To km"))
    speed = NumberField(label=_("Line speed, km/h"))
    gradient = NumberField(label=_("Gradient, ‰ uphill towards rising km"), required=False)

    def items(self) -> list[Item]:
        return stations.plain_track(self.network.plan, self.answers(stations.PlainTrack))


class SidingForm(Addition):
    title, picks = _("Siding"), {"km": "track", "end": ""}

    track = forms.CharField(label=_("Leaves track"))
    km = AddressField(label=_("Km of the toe"))
    end = AddressField(label=_("Km of its other end"))
    side = PickField(HANDS, label=_("Side, facing that toe"))
    name = forms.CharField(label=_("Name of the new track"), max_length=200)
    speed = NumberField(label=_("Speed, km/h"))
    fouling = NumberField(label=_("Toe to fouling point, m"), required=False)
    place = forms.CharField(label=_("Place"), max_length=20)
    points = forms.CharField(label=_("Name of the points"), max_length=60)

    def items(self) -> list[Item]:
        return adding.siding(self.network, self.answers(adding.Branch))


class LoopForm(SidingForm):
    title = _("Loop")

    far_points = forms.CharField(label=_("Name of the points at the other end"), max_length=60)

    def items(self) -> list[Item]:
        branch = self.answers(adding.Branch)
        return adding.loop(self.network, branch, self.cleaned_data["far_points"])


class CrossoverForm(LoopForm):
    title, picks = _("Crossover"), {"km": "track", "end": "other"}
    field_order = ["track", "km", "other", "end"]

    other = forms.CharField(label=_("Leads to track"))

    def items(self) -> list[Item]:
        branch, given = self.answers(adding.Branch), self.cleaned_data
        return adding.crossover_to(self.network, branch, given["far_points"], given["other"])


class StationForm(Addition):
    """In a plan without tracks, it asks for the through track too."""

    title, picks = _("Standard station"), {"first_toe": "track", "last_toe": ""}

    place = forms.CharField(label=_("Place"), max_length=20)
    track = forms.CharField(label=_("Through track"), max_length=200)
    first_toe = AddressField(label=_("Km of the first toe"))
    last_toe = AddressField(label=_("Km of the last toe"))
    loops = forms.ChoiceField(choices=_LOOPS, label=_("Loops, seen towards rising km"))
    loop_speed = NumberField(label=_("Speed in the loops, km/h"), initial=40)
    fouling = NumberField(label=_("Toe to fouling point, m"), initial=50)
    to_entry = NumberField(label=_("Toe to entry signal, m"), initial=300)
    to_exit = NumberField(label=_("Toe to exit signals, m"), initial=260)
    kind = PickField(_SIGNALS, label=_("Kind of signals"), required=False)

    def __init__(self, network: Network, data: Any = None) -> None:
        super().__init__(network, data)
        if not network.plan.tracks:
            through = {
                key: each for key, each in TrackForm(network).fields.items() if key != "name"
            }
            self.fields = through | self.fields
            self.initial["track"] = "1"

    def items(self) -> list[Item]:
        given = self.answers(stations.Station, sides=self.cleaned_data["loops"].split())
        new = "line" in self.fields
        through = self.answers(stations.PlainTrack, name=given.track) if new else None
        return stations.station(self.network.plan, given, through)


ADDITIONS: dict[str, type[Addition]] = {
    "signal": SignalForm,
    "distant-signal": DistantSignalForm,
    "level-crossing": LevelCrossingForm,
    "track": TrackForm,
    "loop": LoopForm,
    "siding": SidingForm,
    "crossover": CrossoverForm,
    "diamond": DiamondForm,
    "station": StationForm,
}
