"""The list of cables. For a designer it is a grid with a row for each switchable balise."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.db.models.fields.json import KT
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from apps.accounts.models import Role
from apps.balise_groups import models
from apps.balise_groups.atc.forms import CableFields
from apps.facilities.access import Request, facility_view
from apps.facilities.batch_editing import RowEdit
from apps.facilities.browsing import page_of, search_text
from apps.facilities.editor.cells import texts_of
from apps.facilities.editor.forms import ItemForm
from apps.facilities.editor.list_edits import ListEdits, PostedRow
from apps.facilities.editor.listing import ListedRow, ListHeading, Listing
from apps.facilities.late_findings import findings_for_list
from apps.facilities.models import Facility
from telegrams.atc.words import BALISE_ORDER
from telegrams.findings import Finding
from telegrams.plan.atc import AtcBalise, AtcGroup, Cable

_LINK = '<a href="{}">{}</a>'
_NAMES = len(BALISE_ORDER)
"""A row's key is its group's times this, plus the balise's place in BALISE_ORDER."""


@require_http_methods(["GET", "POST"])
@facility_view()
def listing(request: Request, facility: Facility) -> HttpResponse:
    """Balises that share a cable stand together."""
    designer, edits = Role.DESIGNER in request.roles, None
    if request.method == "POST":
        if not designer:
            raise PermissionDenied
        edits = CableEdits(request, models.AtcGroup, _form)
        if edits.store():
            messages.success(request, edits.summary())
            return redirect(request.get_full_path())
    listed = Q(cable__length__isnull=False) | (Q(telegram="") if designer else Q())
    balises = models.AtcBalise.objects.filter(listed, parent__facility=facility)
    for word in search_text(request).split():
        keys = ("parent__label", "parent__coder", "cable__name")
        balises = balises.filter(Q(*((f"{key}__icontains", word) for key in keys), _connector=Q.OR))
    order = (Lower(KT("cable__name")).asc(nulls_last=True), "parent__position", "position")
    page = page_of(request, balises.select_related("parent").order_by(*order))
    context: dict[str, Any] = {"page": page}
    if not designer:
        context["cables"] = [(each, Cable.model_validate(each.cable)) for each in page]
    elif len(page) or edits:
        context["listing"] = grid = _grid(request, [*page])
        context |= grid.refused(edits) if edits else {}
    return render(request, "balise_groups/atc/cables.html", context)


class CableEdits(ListEdits):
    """The rows of one group's balises become one edit of that group."""

    def edits(self) -> dict[RowEdit, PostedRow]:
        stored = self.stored([row.key // _NAMES for row in self.rows if row.key])
        changed: dict[int, tuple[AtcGroup, PostedRow]] = {}
        for row in self.rows:
            if row.key is None:
                row.faults.append(("", _("A cable needs a balise. Add that in its group first.")))
                continue
            pk, number = divmod(row.key, _NAMES)
            version, group = stored.get(pk, (0, None))
            before = group and group.balise(BALISE_ORDER[number])
            after = self.edited(row, before, version)
            if before and (cable := after and after.cable) != before.cable:
                so_far = changed[pk][0] if pk in changed else group
                balises = tuple(
                    each.model_copy(update={"cable": cable}) if each is before else each
                    for each in so_far.balises
                )
                changed[pk] = so_far.model_copy(update={"balises": balises}), row
                self.counts["added" if not before.cable else "changed" if cable else "removed"] += 1
        return {
            RowEdit(stored[pk][1], after, pk, stored[pk][0]): row
            for pk, (after, row) in changed.items()
        }


def _form(part: dict[str, Any] | None, cells: dict[str, str] | None) -> ItemForm:
    return ItemForm.of_cells(AtcBalise, CableFields, part or {}, cells)


def _grid(request: Request, balises: list[models.AtcBalise]) -> Listing:
    keys = {each.parent_id for each in balises}
    groups = models.AtcGroup.items(models.AtcGroup.objects.filter(pk__in=keys))
    findings = findings_for_list(request, groups.values())
    rows = {}
    for each in balises:
        group = groups.get(each.parent_id)
        if group and (balise := group.balise(each.name)):
            key = each.parent_id * _NAMES + BALISE_ORDER.index(balise.name)
            address = [request.facility.pk, each.parent_id, balise.name]
            commands = {"cables:copy": _("Copy"), "cables:remove": _("Remove")}
            links = [(reverse(view, args=address), text) for view, text in commands.items()]
            rows[key] = ListedRow(
                key,
                each.parent.version,
                f"{group.label}, {balise.name}",
                reverse("cables:edit", args=address),
                [
                    (group.coder, ""),
                    (format_html(_LINK, each.parent.get_absolute_url(), group.label), ""),
                    (format_html_join(" · ", _LINK, links if balise.cable else ()), ""),
                ],
                None if findings is None else _of_cable(findings[group.label], group, balise),
                texts_of(_form(balise.data(), None).main),
            )
    read = [ListHeading(_("Coder")), ListHeading(_("Balise group")), ListHeading(_("Cable"))]
    return Listing(ListHeading(_("Balise")), read, [*rows.values()], _form(None, None), grows=False)


def _of_cable(findings: list[Finding], group: AtcGroup, balise: AtcBalise) -> list[Finding]:
    """With their paths counted from the balise."""
    own = f"balises.{group.balises.index(balise)}."
    return [
        replace(each, field=each.field.removeprefix(own))
        for each in findings
        if each.field.startswith(f"{own}cable")
    ]
