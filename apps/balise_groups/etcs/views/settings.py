"""The page of a facility's ETCS settings and national values."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Role
from apps.balise_groups.etcs.national_values import NationalValueField
from apps.facilities import editing
from apps.facilities.access import Request, facility_view, require
from apps.facilities.drafts import load_plan
from apps.facilities.editor.fields import FlagField, NumberField, WholeField, WordsField
from apps.facilities.editor.forms import PartForm
from apps.facilities.editor.views.base import posted_version
from apps.facilities.models import Facility
from apps.facilities.views.facilities import settings_page
from telegrams.derive.etcs.levels import ATC_STM, level_fields
from telegrams.etcs.national_defaults import DEFAULTS
from telegrams.etcs.versions import ALL
from telegrams.messages import Refusal

SOURCE = "national_values"


class EtcsSettingsForm(PartForm):
    etcs__version = forms.ChoiceField(
        label=_("System version"),
        choices=[("", ""), *((each, each) for each in ALL)],
        help_text=_("M_VERSION. Baseline 2 trains read only 1.0 and 1.1."),
    )
    etcs__nid_c = WholeField(
        label="NID_C",
        min_value=0,
        max_value=1023,
        help_text=_("The region's code, which Trafikverket assigns."),
    )
    etcs__level = forms.ChoiceField(
        label=_("Level"),
        choices=[(each, each) for each in ("L2", "L3", "L1", "L0")],
        initial="L2",
        help_text=_("The roles need L2 or L3."),
    )
    etcs__other_system = WordsField(
        label=_("Other system"),
        initial=[ATC_STM],
        help_text=_("The levels beyond the border, by priority. NTC:22 is ATC STM."),
    )
    etcs__radio_network = forms.CharField(
        label=_("Radio network"), required=False, help_text=_("NID_MN, up to 6 digits.")
    )
    etcs__max_train_length = NumberField(label=_("Longest train (m)"), required=False)
    etcs__stop_in_sr = FlagField(
        label=_("Packet 137 at the boards in version 1 too"),
        help_text=_("Later versions always send it."),
    )
    national_values = forms.ChoiceField(
        label=_("Values to send"),
        choices=[
            ("none", _("None: a role that needs packet 3 is an error")),
            ("defaults", _("All the defaults of Subset-026")),
            ("own", _("Those below, and the default where one is empty")),
        ],
    )

    sections = {SOURCE: _("National values")}

    def __init__(self, data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        stored = self.part.get("etcs", {}).get(SOURCE)
        self.initial[SOURCE] = "none" if stored is None else "own" if stored else "defaults"
        names = {name: name for name in DEFAULTS}
        names |= {f"unknown{n}": name for n, name in enumerate(stored or ()) if name not in names}
        self.national = {
            key: NationalValueField(name, (stored or {}).get(name)) for key, name in names.items()
        }
        self.fields.update(self.national)

    def clean_etcs__other_system(self) -> list[str]:
        levels = [str(each) for each in self.cleaned_data["etcs__other_system"]]
        try:
            for level in levels:
                level_fields(level, self.cleaned_data.get("etcs__version", ""))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return levels

    def clean(self) -> None:
        given = [key for key in self.national if self.cleaned_data.get(key, "faulty") is not None]
        source, version = (self.cleaned_data.get(key) for key in (SOURCE, "etcs__version"))
        if given and source in ("none", "defaults"):
            text = _("This choice would drop %(names)s. Empty them first, or choose to send them.")
            names = ", ".join(self.national[key].name for key in given)
            self.add_error(SOURCE, text % {"names": names})
        elif not given and source == "own":
            self.add_error(SOURCE, _("No value is given. Enter one, or choose all the defaults."))
        for key in given:
            field = self.national[key]
            as_stored = (self.initial.get("etcs__version"), field.stored)
            changed = (version, self.cleaned_data.get(key)) != as_stored
            if version and changed and field.versions and version not in field.versions:
                text = _("Version %(version)s has no such value. Empty it, or change the version.")
                self.add_error(key, text % {"version": version})

    def result(self) -> Any:
        data = super().result()
        values = {field.name: data.pop(key) for key, field in self.national.items() if key in data}
        data["etcs"][SOURCE] = None if data.pop(SOURCE) == "none" else values
        return data

    def field_at(self, path: list[str]) -> str | None:
        if path[:2] != ["etcs", SOURCE]:
            return super().field_at(path)
        name = ".".join(path[2:])
        return next((key for key, field in self.national.items() if field.name == name), SOURCE)

    def entries(self) -> Iterator[dict[str, Any]]:
        return (each for each in super().entries() if each["field"].name not in self.national)

    def national_entries(self) -> Iterator[dict[str, Any]]:
        return (each for each in super().entries() if each["field"].name in self.national)


@require_http_methods(["GET", "POST"])
@facility_view()
def etcs_settings(request: Request, facility: Facility) -> HttpResponse:
    """Every member may read them."""
    if request.method == "POST":
        require(request.user, facility, Role.DESIGNER)
        if "remove" in request.POST:
            return _remove(request, facility)
    title, template = str(_("ETCS settings")), "balise_groups/etcs/settings.html"
    saved = facility.settings().etcs is not None
    return settings_page(request, EtcsSettingsForm, title, template, saved=saved)


def _remove(request: Request, facility: Facility) -> HttpResponse:
    if load_plan(facility, ["etcs_groups"]).etcs_groups:
        messages.error(request, _("These settings stay while there are Eurobalise groups."))
        return redirect(request.path)
    without = facility.settings().model_copy(update={"etcs": None})
    try:
        editing.change_settings(request.user, facility, posted_version(request), without)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The ETCS settings are removed."))
    return redirect(request.path)
