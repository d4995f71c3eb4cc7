"""What the editors of objects along a track share."""

import re
from operator import attrgetter
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.facilities.access import Request
from apps.facilities.drafts import labels_of
from apps.facilities.editor.fields import DIRECTIONS, AddressField, NameField
from apps.facilities.editor.forms import PartForm, Rows
from apps.facilities.editor.views.base import Column, Editor

NAME = Column(_("Name"), attrgetter("label"), ("label",))
TRACK = Column(_("Track"), attrgetter("track"), ("track", "km", "km_mm"))
KM = Column(_("Km"), attrgetter("km"), ("km", "km_mm"), "mono number")
DIRECTION = Column(_("Direction"), lambda item: dict(DIRECTIONS)[item.direction], ("direction",))


class PlacedEditor(Editor):
    def start(self, request: Request) -> dict[str, Any]:
        tracks = labels_of(request.facility, "tracks")
        return {"track": tracks[0]} if len(tracks) == 1 else {}

    def matching(self, word: str) -> Q:
        """Also "12+" for a whole kilometre, and "12+345" for a metre of it."""
        found = super().matching(word)
        if address := re.fullmatch(r"([0-9]{1,4})\+([0-9]{0,5})", word):
            metre = int(address[2] or 0) * 1000
            within = Q(km_mm__range=(metre, metre + 999)) if address[2] else Q()
            found |= Q(km=int(address[1])) & within
        return found


class DesignatedForm(PartForm):
    place = forms.CharField(label=_("Place"))
    name = forms.CharField(label=_("Name"))
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"))


class StretchForm(PartForm):
    track = NameField("tracks", label=_("Track"))
    locals()["from"] = AddressField(label=_("From km"))  # a keyword
    to = AddressField(label=_("To km"))


def legs(help_text: StrOrPromise = "") -> Rows:
    return Rows("legs", _("Legs"), StretchForm, help_text)
