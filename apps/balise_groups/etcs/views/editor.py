"""The pages of Eurobalise groups."""

from operator import attrgetter
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.etcs.roles import RoleForm
from apps.balise_groups.etcs.sending import sent_by
from apps.balise_groups.etcs.views.trackside import NidCField
from apps.balise_groups.models import EtcsGroup, GroupRole
from apps.facilities.access import Request
from apps.facilities.checking import Inspection
from apps.facilities.drafts import elsewhere, load_plan
from apps.facilities.editor.fields import (
    AddressField,
    DirectionField,
    FlagField,
    NameField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, PlacedEditor
from apps.facilities.editor.views.base import Column
from apps.facilities.models import Facility
from telegrams.derive.etcs.assistant import next_free_nid_bg


class EtcsGroupForm(PartForm):
    nid_bg = WholeField(label="NID_BG")
    nid_c = NidCField()
    name = forms.CharField(label=_("Name"), required=False, help_text=_("Empty gives the NID_BG."))
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"), help_text=_("Of N_PIG 0."))
    direction = DirectionField(
        label=_("Nominal direction"), help_text=_("The line's up direction (TDOK 2013:0630, 7.1).")
    )
    rbc = NameField("rbcs", label="RBC", required=False, help_text=_("Empty gives the first RBC."))
    balises = WholeField(label=_("Number of balises"), initial=2)
    spacing = NumberField(label=_("Between the balises (m)"), required=False)
    linked = FlagField(label=_("Linked"), initial=True)
    coder = NameField(
        "coders", label=_("Coder"), required=False, help_text=_("Only for a switchable role.")
    )
    channel = WholeField(label=_("Channel"), required=False)
    position_id = WholeField(
        label=_("Position ID"), required=False, help_text=_("Empty gives the NID_BG.")
    )


class EtcsGroups(PlacedEditor):
    model = EtcsGroup
    title = _("Eurobalise groups")
    new_title = _("New Eurobalise group")
    empty = _("There are no Eurobalise groups yet. Create one, or let an assistant lay them out.")
    columns = (
        NAME,
        Column("NID_BG", attrgetter("number"), ("nid_bg", "nid_c"), "number"),
        TRACK,
        KM,
        DIRECTION,
        Column(
            _("Roles"),
            lambda group: ", ".join(each.role for each in group.roles),
            beside_fields=True,
        ),
        Column(
            _("Packets entered by hand"),
            lambda group: " ".join(text.split()[0] for text in group.packets),
            beside_fields=True,
        ),
    )
    searched = ("label", "nid_bg", "nid_c", "track")
    form = EtcsGroupForm
    lists = (Rows("roles", _("Roles"), RoleForm, in_cells=False),)
    list_template = "balise_groups/etcs/list.html"
    show_template = "balise_groups/etcs/show.html"
    form_template = "balise_groups/etcs/form.html"

    def matching(self, word: str) -> Q:
        with_role = GroupRole.objects.filter(role__istartswith=word).values("parent")
        return super().matching(word) | Q(pk__in=with_role)

    def start(self, request: Request) -> dict[str, Any]:
        lines = load_plan(request.facility, ["lines"]).lines
        start = super().start(request) | {"nid_bg": free_nid_bg(request.facility)}
        return start | ({"direction": lines[0].up_direction} if len(lines) == 1 else {})

    def copy_of(self, request: Request, item: Any) -> dict[str, Any]:
        """Without what only one group can have."""
        own = ("name", "channel", "position_id")
        data = {key: value for key, value in item.data().items() if key not in own}
        return data | {"nid_bg": free_nid_bg(request.facility, item.nid_c)}

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        return {"telegrams": sent_by(inspection.coding) if inspection.coding else []}


def free_nid_bg(facility: Facility, nid_c: int | None = None) -> int | None:
    """Unused in the whole plan, and by other facilities under this NID_C or else the plan's."""
    plan = load_plan(facility, ["etcs_groups"])
    if plan.etcs and nid_c is not None:
        plan = plan.model_copy(update={"etcs": plan.etcs.model_copy(update={"nid_c": nid_c})})
    return next_free_nid_bg(plan, None, elsewhere(facility))
