"""The pages of coders and rooms."""

from operator import attrgetter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.coders.models import Coder, Room
from apps.coders.views.bench import CoderPage
from apps.facilities.access import Request
from apps.facilities.checking import Inspection
from apps.facilities.editor.fields import AddressField, NameField, NumberField, WordsField
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.placed import KM, NAME
from apps.facilities.editor.views.base import Column, Editor

TYPES = [
    ("JGN30105", "S2: JGN30105"),
    ("JGN30104", "S: JGN30104"),
    ("OCS950", "OCS950"),
    ("DS", _("DS: another interlocking")),
]


class CoderForm(PartForm):
    name = forms.CharField(label=_("Name"))
    type = forms.ChoiceField(label=_("Type"), choices=TYPES)
    revision = forms.CharField(
        label=_("Coder revision"), required=False, help_text=_("For a JGN30104, such as R6A.")
    )
    room = NameField("rooms", label=_("Room"), required=False)
    supply_volts = NumberField(label=_("Supply (V)"), required=False)
    shared_inputs = WordsField(
        label=_("Shared inputs"),
        required=False,
        help_text=_("The inputs that several groups are meant to use, such as 4, 5."),
    )


class Coders(Editor):
    model = Coder
    title = _("Coders")
    new_title = _("New coder")
    empty = _("A switchable group needs a coder or an interlocking. Create one here.")
    columns = (
        NAME,
        Column(_("Type"), attrgetter("type"), ("type",)),
        Column(_("Coder revision"), attrgetter("revision"), ("revision",)),
        Column(_("Room"), attrgetter("room"), ("room",)),
    )
    searched = ("label", "type", "room")
    form = CoderForm
    show_template = "coders/show.html"

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        return {"page": CoderPage(request.facility, item, request.GET)}


class RoomForm(PartForm):
    name = forms.CharField(label=_("Name"), help_text=_("Such as Kiosk 0121."))
    km = AddressField(label=_("Km"), required=False)
    description = forms.CharField(label=_("Description"), required=False)


class Rooms(Editor):
    model = Room
    title = _("Rooms")
    new_title = _("New room")
    empty = _("List the cabinets and kiosks here, and they are offered when you enter a coder.")
    columns = (NAME, KM, Column(_("Description"), attrgetter("description")))
    form = RoomForm
