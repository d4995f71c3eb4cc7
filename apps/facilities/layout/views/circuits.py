"""The pages of track circuits: those that the joints give, and the entries that name them."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from apps.facilities import models
from apps.facilities.access import Request, facility_view
from apps.facilities.browsing import page_of, search_text
from apps.facilities.checking import draft_design
from apps.facilities.editor.fields import AddressField, NameField
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import KM, NAME, TRACK, DesignatedForm, PlacedEditor
from apps.facilities.editor.views.base import Column
from telegrams.network.circuit_table import circuit_table

OPERATIONS = {"central": _("Central"), "local": _("Local")}
KINDS = {
    "interlocking": _("Track circuit"),
    "level crossing": _("Only for a level crossing"),
    "none": _("No track circuit"),
}


class BlockingForm(PartForm):
    circuit = NameField("track_circuits", label=_("Track circuit"))


BLOCKING = Rows(
    "blocking",
    _("Blocking stretch"),
    BlockingForm,
    _("The track circuits that block a central throw. If empty, those that are needed."),
    columns=("circuit",),
    scalar=True,
)


class TrackCircuitForm(DesignatedForm):
    km = AddressField(label=_("Km"), help_text=_("Of any place between its joints."))
    kind = forms.ChoiceField(label=_("Kind"), choices=KINDS, initial="interlocking")
    feed__track = NameField("tracks", label=_("Feed track"), required=False)
    feed__km = AddressField(label=_("Feed km"), required=False)

    sections = {"feed__track": _("Feed")}


class RelayForm(PartForm):
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"))


class TrackCircuits(PlacedEditor):
    model = models.TrackCircuit
    title = _("Named track circuits")
    new_title = _("Name a track circuit")
    empty = _("Give each track circuit its designation, its feed and its relays.")
    columns = (NAME, TRACK, KM, Column(_("Kind"), lambda entry: KINDS[entry.kind], ("kind",)))
    searched = ("label", "track")
    form = TrackCircuitForm
    lists = (Rows("relays", _("Relays"), RelayForm, _("Where each is connected to the rails.")),)

    def start(self, request: Request) -> dict[str, Any]:
        given = {key: request.GET[key] for key in ("track", "km") if key in request.GET}
        return super().start(request) | given


@require_safe
@facility_view()
def track_sections(request: Request, facility: models.Facility) -> HttpResponse:
    text = search_text(request).casefold()
    page = page_of(
        request,
        [
            row
            for row in circuit_table(draft_design(facility).network)
            if any(text in word.casefold() for word in (row.name, *row.tracks, *row.points))
            or any(text in bound.name.casefold() for bound in row.bounds)
        ],
    )
    named = models.TrackCircuit.objects.filter(facility=facility, label__in=[r.name for r in page])
    entries = {each.label: each for each in named}
    rows = [
        (row, entries.get(row.name), urlencode({"track": row.track, "km": row.km})) for row in page
    ]
    return render(request, "facilities/track_sections.html", {"page": page, "rows": rows})
