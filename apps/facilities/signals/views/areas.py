"""The pages of shunting areas."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.facilities.access import Request
from apps.facilities.checking import Inspection
from apps.facilities.editor.fields import NameField
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.placed import NAME, legs
from apps.facilities.editor.views.base import Column, Editor
from apps.facilities.models import ShuntingArea
from telegrams.derive.signals.balise_list import MOST_GROUPS, balise_list


class ShuntingAreaForm(PartForm):
    name = forms.CharField(label=_("Name"))


class LimitForm(PartForm):
    point = NameField("signal_points", label=_("Signal point"))


class ShuntingAreas(Editor):
    model = ShuntingArea
    title = _("Shunting areas")
    new_title = _("New shunting area")
    empty = _("Name the signal points around a shunting area, and get its balise list.")
    columns = (NAME, Column(_("Limits"), lambda area: ", ".join(area.limits), beside_fields=True))
    form = ShuntingAreaForm
    lists = (
        Rows(
            "limits",
            _("Limits"),
            LimitForm,
            _("The signal points that face out of the area. Every way out needs one."),
            columns=("point",),
            scalar=True,
        ),
        legs(_("Track in the area that does not lie between two limits.")),
    )
    show_template = "facilities/signals/area.html"

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        return {"balises": balise_list(item, inspection.design.layout), "most": MOST_GROUPS}
