"""The list of Eurobalise groups, and the page of one."""

from operator import attrgetter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.models import EtcsGroup
from apps.facilities.access import Request
from apps.facilities.checking import Inspection
from apps.facilities.editor.fields import AddressField, DirectionField, NameField, WholeField
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.pages import Column
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, PlacedEditor
from telegrams.etcs.meanings import explain
from telegrams.etcs.telegram import Telegram


class EtcsGroupForm(PartForm):
    nid_bg = WholeField(label="NID_BG")
    name = forms.CharField(label=_("Name"), required=False)
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"))
    direction = DirectionField(label=_("Nominal direction"))


class EtcsGroups(PlacedEditor):
    model = EtcsGroup
    title = _("Eurobalise groups")
    new_title = _("New Eurobalise group")
    empty = _("There are no Eurobalise groups yet. Create the first one.")
    columns = (
        NAME,
        Column("NID_BG", attrgetter("nid_bg"), ("nid_bg",), "number"),
        TRACK,
        KM,
        DIRECTION,
        Column(_("Roles"), lambda group: ", ".join(each.role for each in group.roles)),
        Column(_("Packets"), lambda group: " ".join(text.split()[0] for text in group.packets)),
    )
    searched = ("label", "nid_bg", "track")
    form = EtcsGroupForm
    show_template = "balise_groups/etcs/show.html"

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        emissions = inspection.coding.emissions if inspection.coding else ()
        telegrams = [
            (emission, explain(emission.telegram))
            for emission in emissions
            if isinstance(emission.telegram, Telegram)
        ]
        return {"telegrams": telegrams}
