"""The pages of what packets are derived from: RBCs, metal masses and covers."""

from operator import attrgetter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.models import Cover, MetalMass, Rbc
from apps.facilities.editor.fields import NameField, WholeField
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import NAME, StretchForm, legs
from apps.facilities.editor.views.base import Column, Editor


class NidCField(WholeField):
    def __init__(self) -> None:
        hint = _("Empty gives the NID_C of the ETCS settings.")
        super().__init__(label="NID_C", required=False, help_text=hint)


class RbcForm(PartForm):
    name = forms.CharField(label=_("Name"))
    nid_rbc = WholeField(label="NID_RBC")
    nid_c = NidCField()
    phone = forms.CharField(label=_("Phone number"), help_text=_("NID_RADIO, up to 16 digits."))


def _own_nid_c(rbc: Any) -> str:
    return "" if rbc.nid_c is None else str(rbc.nid_c)


class Rbcs(Editor):
    model = Rbc
    title = _("RBCs")
    new_title = _("New RBC")
    empty = _("Groups tell trains which RBC to call. The first serves every group that names none.")
    columns = (
        NAME,
        Column("NID_RBC", attrgetter("nid_rbc"), ("nid_rbc",), "number"),
        Column(_("Own NID_C"), _own_nid_c, ("nid_c",), "number"),
        Column(_("Phone number"), attrgetter("phone"), ("phone",), "mono"),
    )
    searched = ("label", "nid_rbc", "nid_c", "phone")
    form = RbcForm


class MetalMassForm(StretchForm):
    name = forms.CharField(label=_("Name"))

    field_order = ["name"]


class MetalMasses(Editor):
    model = MetalMass
    title = _("Metal masses")
    new_title = _("New metal mass")
    empty = _("Mark a steel bridge or the like here, and the groups before it send packet 67.")
    columns = (
        NAME,
        Column(_("Track"), attrgetter("track"), ("track", "start", "start_mm")),
        Column(_("From km"), attrgetter("start"), ("start", "start_mm"), "mono number"),
        Column(_("To km"), attrgetter("end"), ("end", "end_mm"), "mono number"),
    )
    searched = ("label", "track")
    form = MetalMassForm


class DayField(forms.CharField):
    widget = forms.TextInput(attrs={"placeholder": "2027-03-31", "size": 12, "class": "mono"})


class CoverForm(PartForm):
    name = forms.CharField(label=_("Name"))
    code = WholeField(
        label=_("Cover code"), help_text=_("0 to 63, and not in use elsewhere during the period.")
    )
    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    days = WholeField(
        label=_("An order holds (days)"),
        initial=1,
        help_text=_("Normally 1 (TDOK 2013:0630, 9.2)."),
    )


class RenewalForm(PartForm):
    group = NameField("etcs_groups", label=_("Balise group"))


class Covers(Editor):
    model = Cover
    title = _("Virtual covers")
    new_title = _("New virtual cover")
    empty = _("A virtual cover has trains ignore groups that are installed but not yet in use.")
    columns = (
        NAME,
        Column(_("Cover code"), attrgetter("code"), ("code",), "number"),
        Column(_("First day"), lambda cover: str(cover.first_day), ("first_day",)),
        Column(_("Last day"), lambda cover: str(cover.last_day), ("last_day",)),
    )
    searched = ("label", "code")
    form = CoverForm
    lists = (
        legs(_("The groups on these legs are covered.")),
        Rows(
            "renew_at",
            _("Groups that renew the order"),
            RenewalForm,
            _("They lie inside and stay uncovered, for vehicles that are parked there."),
            columns=("group",),
            scalar=True,
        ),
    )
