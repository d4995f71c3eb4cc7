"""The pages of one cable. A cable is kept on the balise that it leads to."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Role
from apps.balise_groups import models
from apps.balise_groups.atc.forms import CableFields
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.drafts import labels_of
from apps.facilities.editor.fields import NameField
from apps.facilities.editor.views.base import conflict, posted, posted_version
from apps.facilities.late_findings import inspect_for_page
from apps.facilities.models import Facility
from telegrams.atc.words import BALISE_ORDER
from telegrams.messages import Refusal
from telegrams.plan.atc import AtcBalise, AtcGroup, Cable
from telegrams.plan.validation import InvalidPlan, validated

get_or_post = require_http_methods(["GET", "POST"])


class CableForm(CableFields):
    def __init__(self, data: Any, cable: Cable | None) -> None:
        super().__init__(data, part={"cable": cable.data()} if cable else {})
        self.fields["cable__length"].required = True
        self.fields["cable__name"].help_text = _("Give the same name to all that share a cable.")
        self.fields["cable__telecom"].help_text = _("A pair in a cable with telecom earth.")

    def cable(self) -> Cable | None:
        """None if the form has errors."""
        try:
            return validated(Cable, self.result()["cable"]) if self.is_valid() else None
        except InvalidPlan as invalid:
            for fault in invalid.faults:
                self.add_error(f"cable__{fault.path[0]}", str(fault.cause))
            return None


class NewCableForm(CableForm):
    field_order = ["group", "balise"]

    group = NameField("atc_groups", label=gettext_lazy("Balise group"))
    balise = forms.ChoiceField(
        label=gettext_lazy("Balise"), initial="A", choices=[(n, n) for n in BALISE_ORDER]
    )


@get_or_post
@facility_view(Role.DESIGNER)
def new(request: Request, facility: Facility, pk: int = 0, name: str = "") -> HttpResponse:
    """With `pk` and `name`, it starts as a copy of that balise's cable."""
    original = _found(facility, pk, name)[2].cable if pk and request.method == "GET" else None
    form = NewCableForm(posted(request), original)
    context: dict[str, Any] = {"title": _("New cable"), "groups": labels_of(facility, "atc_groups")}
    if request.method == "POST" and (cable := form.cable()):
        label, name = form.cleaned_data["group"], form.cleaned_data["balise"]
        row = models.AtcGroup.objects.filter(facility=facility, label=label).first()
        if row is None:
            form.add_error("group", _("The facility has no such group."))
        elif cause := _unfit(_balise(row.item(), name)):
            form.add_error("balise", cause)
        elif _store(request, row, row.version, name, cable, context):
            return _saved(request, row, name)
    return _form_page(request, form, context)


@get_or_post
@facility_view(Role.DESIGNER)
def edit(request: Request, facility: Facility, pk: int, name: str) -> HttpResponse:
    if request.method == "GET":
        row, group, balise = _found(facility, pk, name)
        form = CableForm(None, balise.cable)
        path = f"balises.{group.balises.index(balise)}.cable"
        inspection = inspect_for_page(request, group)
        for finding in inspection.findings if inspection else ():
            if finding.field.startswith(path):
                field = form.field_at(finding.field.split(".")[2:]) or "cable__length"
                form.notes.setdefault(field, []).append(finding)
        return _form_page(request, form, {"title": _title(row, name), "version": row.version})
    form, version = CableForm(request.POST, None), posted_version(request)
    current = models.AtcGroup.objects.filter(facility=facility, pk=pk).first()
    if current is None or _balise(current.item(), name) is None:
        gone = str(editing.Stale(None, 0))
        return _form_page(request, form, {"title": _("Cables"), "version": -1, "refusal": gone})
    context = {"title": _title(current, name), "version": version}
    if (cable := form.cable()) and _store(request, current, version, name, cable, context):
        return _saved(request, current, name)
    return _form_page(request, form, context)


@get_or_post
@facility_view(Role.DESIGNER)
def remove(request: Request, facility: Facility, pk: int, name: str) -> HttpResponse:
    row = _found(facility, pk, name)[0]
    context = {"title": _title(row, name), "row": row}
    if request.method == "POST" and _store(
        request, row, posted_version(request), name, None, context
    ):
        messages.success(request, _("%(name)s is removed.") % {"name": context["title"]})
        return redirect("cables:list", facility.pk)
    return render(request, "balise_groups/atc/cable_remove.html", context)


def _balise(group: AtcGroup, name: str) -> AtcBalise | None:
    return next((balise for balise in group.balises if balise.name == name), None)


def _found(facility: Facility, pk: int, name: str) -> tuple[models.AtcGroup, AtcGroup, AtcBalise]:
    row = get_object_or_404(models.AtcGroup, facility=facility, pk=pk)
    group = row.item()
    if (balise := _balise(group, name)) is None:
        raise Http404
    return row, group, balise


def _unfit(balise: AtcBalise | None) -> str:
    if balise is None:
        return _("The group has no such balise.")
    if balise.fixed:
        return _("This balise is fixed, and needs no cable.")
    return _("This balise has a cable already.") if balise.cable else ""


def _store(
    request: Request,
    row: models.AtcGroup,
    version: int,
    name: str,
    cable: Cable | None,
    context: dict[str, Any],
) -> bool:
    """If it is refused, `context` gets the reason."""
    group = row.item()
    target = _balise(group, name)
    balises = tuple(
        each.model_copy(update={"cable": cable}) if each is target else each
        for each in group.balises
    )
    changed = group.model_copy(update={"balises": balises})
    try:
        editing.change_item(request.user, request.facility, row.pk, version, changed)
    except editing.Stale as stale:
        context |= conflict(stale, changed) | {"version": stale.version}
    except Refusal as refusal:
        context["refusal"] = str(refusal)
    else:
        return True
    return False


def _title(row: models.AtcGroup, name: str) -> str:
    return _("Cable to %(group)s, balise %(name)s") % {"group": row.label, "name": name}


def _saved(request: Request, row: models.AtcGroup, name: str) -> HttpResponse:
    messages.success(request, _("%(name)s is saved.") % {"name": _title(row, name)})
    if "close" in request.POST:
        return redirect("cables:list", row.facility_id)
    return redirect("cables:edit", row.facility_id, row.pk, name)


def _form_page(request: Request, form: CableForm, context: dict[str, Any]) -> HttpResponse:
    status = {"errors": [context["refusal"]] if "refusal" in context else []}
    context = {"fields": form, "form": status, "version": 0} | context
    return render(request, "balise_groups/atc/cable.html", context)
