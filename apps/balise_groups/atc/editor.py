"""The list of ATC groups, and the page of one."""

from operator import attrgetter

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.models import AtcGroup
from apps.facilities.editor.fields import AddressField, DirectionField, NameField
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.pages import Column
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, PlacedEditor


class AtcGroupForm(PartForm):
    type = forms.CharField(label=_("Type"))
    place = forms.CharField(label=_("Place"))
    name = forms.CharField(label=_("Name"))
    track = NameField("tracks", label=_("Track"))
    km = AddressField(label=_("Km"))
    direction = DirectionField(label=_("Direction"))
    coder = NameField("coders", label=_("Coder"), required=False)


class AtcGroups(PlacedEditor):
    model = AtcGroup
    title = _("ATC groups")
    new_title = _("New ATC group")
    empty = _("There are no ATC groups yet. Create the first one.")
    columns = (
        NAME,
        TRACK,
        KM,
        DIRECTION,
        Column(_("Balises"), lambda group: " ".join(each.name for each in group.balises)),
        Column(_("Coder"), attrgetter("coder"), ("coder",)),
    )
    searched = ("label", "track", "coder")
    form = AtcGroupForm
