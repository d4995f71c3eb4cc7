"""The pages of temporary speed restrictions."""

from operator import attrgetter
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.etcs.views.trackside import DayField
from apps.balise_groups.models import SpeedRestriction
from apps.facilities.access import Request
from apps.facilities.checking import Inspection
from apps.facilities.editor.fields import (
    DIRECTIONS,
    DirectionField,
    FlagField,
    NumberField,
    WholeField,
)
from apps.facilities.editor.placed import NAME, StretchForm
from apps.facilities.editor.views.base import Column, Editor
from telegrams.derive.etcs.broadcast import sending
from telegrams.derive.etcs.restrictions import identities
from telegrams.etcs.contents import distance
from telegrams.plan.km import metres


class RestrictionForm(StretchForm):
    name = forms.CharField(label=_("Name"))
    speed = NumberField(label=_("Speed (km/h)"), help_text=_("Sent rounded down to 5 km/h."))
    direction = DirectionField(
        label=_("Direction"), required=False, help_text=_("Empty gives both directions.")
    )
    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    front_only = FlagField(
        label=_("Only for the train's front"), help_text=_("Otherwise until its tail has passed.")
    )
    nid_tsr = WholeField(label="NID_TSR", required=False, help_text=_("Empty gives a free one."))

    field_order = ["name"]


def _has_ended(restriction: Any) -> bool:
    return bool(restriction.last_day < timezone.localdate())


class SpeedRestrictions(Editor):
    model = SpeedRestriction
    title = _("Speed restrictions")
    new_title = _("New temporary speed restriction")
    empty = _("Give a place, a speed and a period. The groups on every approach send packet 65.")
    columns = (
        NAME,
        Column(_("Track"), attrgetter("track"), ("track", "start", "start_mm")),
        Column(_("From km"), attrgetter("start"), ("start", "start_mm"), "mono number"),
        Column(_("To km"), attrgetter("end"), ("end", "end_mm"), "mono number"),
        Column(_("Speed (km/h)"), attrgetter("speed"), ("speed",), "number"),
        Column(_("First day"), lambda each: str(each.first_day), ("first_day",)),
        Column(_("Last day"), lambda each: str(each.last_day), ("last_day",)),
        Column(
            _("Status"), lambda each: _("ended") if _has_ended(each) else "", beside_fields=True
        ),
    )
    searched = ("label", "track")
    form = RestrictionForm
    show_template = "balise_groups/etcs/restriction.html"

    def copy_of(self, request: Request, item: Any) -> dict[str, Any]:
        return {key: value for key, value in item.data().items() if key != "nid_tsr"}

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        nid_tsr = identities(inspection.design.plan).get(item.name)
        packets = {
            (sent.direction, sent.group.label): sent
            for sent in sending(inspection.design, 65)
            if not sent.by_hand and sent.packet.value("NID_TSR") == nid_tsr
        }
        senders = [
            {
                "group": sent.group,
                "direction": dict(DIRECTIONS)[sent.direction],
                "start": metres(distance(sent.packet, "D_TSR")),
                "length": metres(distance(sent.packet, "L_TSR")),
            }
            for sent in sorted(
                packets.values(),
                key=lambda s: (s.direction != "rising", -distance(s.packet, "D_TSR")),
            )
        ]
        return {"nid_tsr": nid_tsr, "senders": senders, "ended": _has_ended(item)}
