"""The form that asks what a plan's routes cannot tell about the places where its tracks meet."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.facilities.editor.fields import DIRECTIONS, HANDS, AddressField, PickField
from apps.facilities.layout.edits import Edit
from telegrams.network.editing.connecting import (
    Arm,
    MeetingAnswers,
    OpenMeeting,
    connect_meetings,
    far_ends,
    open_meetings,
)
from telegrams.network.network import Network
from telegrams.plan.model import Plan
from telegrams.plan.validation import validated


class MeetingsForm(forms.Form):
    def __init__(self, network: Network, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.meetings, self.far_ends = open_meetings(network), far_ends(network)
        self._groups: list[tuple[str, str, list[str]]] = []
        for number, meeting in enumerate(self.meetings):
            self._ask_about(f"m{number}", meeting)
        labels = {"from": _("Track %(name)s, from km"), "to": _("Track %(name)s, to km")}
        ends = {
            f"end{n}": AddressField(label=labels[end.end] % {"name": end.track}, required=False)
            for n, end in enumerate(self.far_ends)
        }
        self._ask(_("The other ends"), _("An end that you leave empty stays unknown."), ends)

    def groups(self) -> Iterator[tuple[str, str, list[forms.BoundField]]]:
        """Each with its heading and its explanation."""
        return ((title, text, [self[n] for n in names]) for title, text, names in self._groups)

    def edit(self) -> Edit:
        given = self.cleaned_data
        meetings = [
            {
                "name": given.get(f"m{number}_name"),
                "points": [
                    {key: given.get(f"m{number}_{n}_{key}") for key in _POINTS_KEYS}
                    for n in range(len(meeting.toes))
                ],
            }
            for number, meeting in enumerate(self.meetings)
        ]
        ends = [
            end.data() | {"km": km}
            for n, end in enumerate(self.far_ends)
            if (km := given[f"end{n}"])
        ]
        return partial(_connected, {"meetings": meetings, "ends": ends})

    def _ask_about(self, prefix: str, meeting: OpenMeeting) -> None:
        title = _("%(places)s, from the route %(route)s")
        title %= {"places": meeting.title, "route": meeting.route}
        crossover = meeting.kind == "crossover"
        if meeting.kind == "join":
            name = forms.CharField(label=_("Name of the join"), max_length=200)
            self._ask(title, _("Both tracks end here."), {f"{prefix}_name": name})
        elif crossover:
            name = forms.CharField(label=_("Name of the new track"), max_length=200)
            text = _("Both tracks go on, so a short track with points at both ends connects them.")
            self._ask(title, text, {f"{prefix}_name": name})
        for n, arm in enumerate(meeting.toes):
            fields = {f"{prefix}_{n}_{key}": field for key, field in _points_fields(crossover)}
            self._ask("" if crossover else title, _where(arm), fields)

    def _ask(self, title: str, text: str, fields: dict[str, Any]) -> None:
        if fields:
            self.fields |= fields
            self._groups.append((title, text, list(fields)))


_POINTS_KEYS = ("place", "name", "side", "km")


def _points_fields(with_km: bool) -> Iterator[tuple[str, forms.Field]]:
    yield "place", forms.CharField(label=_("Place"), max_length=20)
    yield "name", forms.CharField(label=_("Name"), max_length=60)
    side = _("Where the branch goes, seen when facing.")
    yield "side", PickField(HANDS, label=_("Side"), help_text=side)
    if with_km:
        yield "km", AddressField(label=_("Km"), help_text=_("Of the toe."))


def _where(arm: Arm) -> str:
    direction = dict(DIRECTIONS)[arm.direction].lower()
    text = _("Points in track %(track)s, facing a train towards %(direction)s.")
    return text % {"track": arm.track, "direction": direction}


def _connected(answers: dict[str, Any], plan: Plan) -> Plan:
    return connect_meetings(plan, validated(MeetingAnswers, answers))
