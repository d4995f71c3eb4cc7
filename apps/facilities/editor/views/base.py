"""The pages of one list of the plan. A subclass of `Editor` declares what differs."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, URLResolver, include, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods
from django_stubs_ext import StrOrPromise

from apps.accounts.models import Role, User
from apps.facilities import editing
from apps.facilities.access import Request, facility_view
from apps.facilities.batch_editing import RowEdit
from apps.facilities.browsing import page_of, search_text
from apps.facilities.checking import Inspection
from apps.facilities.editor.forms import ItemForm, PartForm, Rows
from apps.facilities.editor.list_edits import ListEdits, RowForms
from apps.facilities.editor.listing import Column, listing_of
from apps.facilities.editor.views.names import name_list
from apps.facilities.late_findings import inspect_for_page
from apps.facilities.menu import Link, Menu
from apps.facilities.models import Facility
from apps.facilities.rows import Row, tables
from telegrams.messages import Refusal
from telegrams.plan.compare import differences
from telegrams.plan.values import Item

__all__ = ["Column", "Editor", "conflict", "has_proposed_groups", "posted", "posted_version"]

_CARRIED = ("line", "track", "place")
"""What "Save and add another" keeps for the next object."""


class Editor:
    model: ClassVar[type[Row]]
    title: ClassVar[StrOrPromise]
    new_title: ClassVar[StrOrPromise]
    empty: ClassVar[StrOrPromise]
    """What to do next, when the list is empty."""
    columns: ClassVar[tuple[Column, ...]]
    searched: ClassVar[tuple[str, ...]] = ("label",)
    form: ClassVar[type[PartForm]]
    lists: ClassVar[tuple[Rows, ...]] = ()
    list_template = "facilities/editor/list.html"
    show_template = "facilities/editor/show.html"
    form_template = "facilities/editor/form.html"

    @property
    def section(self) -> str:
        return self.model.part_type.section

    def link(self, menu: Menu, order: int, under: str = "") -> Link:
        return Link(menu, order, self.title, f"{self.section}:list", under=under)

    def urls(self, *extra: URLPattern) -> URLResolver:
        reading, writing = facility_view(), facility_view(Role.DESIGNER)
        get, post = require_http_methods(["GET"]), require_http_methods(["GET", "POST"])
        routes = [
            path("", post(reading(self.list)), name="list"),
            path("new/", post(writing(self.new)), name="new"),
            path("<int:pk>/", get(reading(self.show)), name="show"),
            path("<int:pk>/edit/", post(writing(self.edit)), name="edit"),
            path("<int:pk>/copy/", post(writing(self.new)), name="copy"),
            path("<int:pk>/remove/", post(writing(self.remove)), name="remove"),
            *extra,
        ]
        prefix = f"facilities/<int:facility_id>/{self.section.replace('_', '-')}/"
        return path(prefix, include((routes, self.section)))

    # What a subclass may override

    def start(self, request: Request) -> dict[str, Any]:
        """The plan data that a new object's form opens with."""
        return {}

    def copy_of(self, request: Request, item: Any) -> dict[str, Any]:
        data: dict[str, Any] = item.data()
        return data

    def item_form(self, part: dict[str, Any], data: QueryDict | None) -> ItemForm:
        return ItemForm(self.model.part_type, self.form, self.lists, part, data)

    def row_forms(self, request: Request) -> RowForms:
        """Makes the form of each row in the list's grid. Ask the database here, not for each."""
        kind = self.model.part_type
        return lambda part, cells: ItemForm.of_cells(kind, self.form, part or {}, cells)

    def follow(self, user: User, facility: Facility, edits: Sequence[RowEdit], /) -> None:
        """Change what goes with the edits made in the grid, in the same transaction."""

    def about_list(self, request: Request) -> dict[str, Any]:
        """More context for the list."""
        return {}

    def offer_choices(self, request: Request, form: ItemForm) -> None:
        """Give the form the choices that depend on the draft."""

    def save(self, request: Request, pk: int, version: int, item: Any) -> Row:
        """Store an edited object."""
        return editing.change_item(request.user, request.facility, pk, version, item)

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        """More context for the page that shows an object, and for its form. A large draft's
        page is first sent without it."""
        return {}

    # The views

    def list(self, request: Request, facility: Facility) -> HttpResponse:
        designer = Role.DESIGNER in request.roles
        forms, edits = self.row_forms(request) if designer else None, None
        if request.method == "POST":
            if forms is None:
                raise PermissionDenied
            edits = ListEdits(request, self.model, forms)
            if edits.store(self.follow):
                _report_saved(request, edits.summary())
                return redirect(request.get_full_path())
        page = page_of(request, self._found(request).values_list("pk", "version"))
        versions = dict(page.object_list)
        if edits:  # a posted row may have left the page meanwhile
            keys = [row.key for row in edits.rows if row.key]
            rows = self.model.objects.filter(facility=facility, pk__in=keys)
            versions |= dict(rows.values_list("pk", "version"))
        listing = listing_of(request, self.model, self.columns, versions, forms)
        context = self.about_list(request) | (listing.refused(edits) if edits else {})
        if listing.blank:
            context["names"] = self._names(request, listing.blank)
        return self._render(request, self.list_template, page=page, listing=listing, **context)

    def show(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        row = self.row(facility, pk)
        item = row.item()
        form = self._form(request, item.data(), None)
        context = self._inspected(request, item)
        return self._render(request, self.show_template, row=row, form=form, **context)

    def new(self, request: Request, facility: Facility, pk: int | None = None) -> HttpResponse:
        original = self.model.objects.filter(facility=facility, pk=pk).first()
        if pk is not None and request.method == "GET":
            original = self.row(facility, pk)
        part = self.copy_of(request, original.item()) if original else self.start(request)
        part |= self._carried(request)
        part.pop("proposed", None)  # a copy is the designer's own
        form = self._form(request, part, posted(request))
        if request.method == "POST" and (item := form.item()):
            try:
                return self._saved(request, editing.add_item(request.user, facility, item))
            except Refusal as refusal:
                form.errors.append(str(refusal))
        return self._form_page(request, form)

    def edit(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        row = self.model.objects.filter(facility=facility, pk=pk).first()
        if request.method == "GET":
            row = self.row(facility, pk)
            stored = row.item()
            form = self._form(request, stored.data(), None)
            context = self._inspected(request, stored)
            form.show(context["findings"])
            form.focus(request.GET.get("field", ""))
            return self._form_page(request, form, row=row, version=row.version, **context)
        version = posted_version(request)
        form = self._form(request, row.item().data() if row else {}, request.POST)
        context = {}
        if item := form.item():
            try:
                return self._saved(request, self.save(request, pk, version, item))
            except editing.Stale as stale:
                version, context = stale.version, conflict(stale, item)
            except Refusal as refusal:
                form.errors.append(str(refusal))
        action = "" if row else self._url("new", facility)
        return self._form_page(request, form, row=row, version=version, action=action, **context)

    def remove(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        row, refused = self.row(facility, pk), None
        if request.method == "POST":
            try:
                version = posted_version(request)
                editing.remove_item(request.user, facility, self.section, pk, version)
            except Refusal as refusal:
                refused = refusal
            else:
                messages.success(request, _("%(name)s is removed.") % {"name": row.label})
                return redirect(self._url("list", facility))
        namesakes = self.model.objects.filter(facility=facility, label=row.label).count() > 1
        in_use = editing.users_by_label(facility, self.section, [] if namesakes else [row.label])
        users = page_of(request, in_use.get(row.label, []))
        template = "facilities/editor/remove.html"
        return self._render(request, template, row=row, refusal=refused, page=users)

    def row(self, facility: Facility, pk: int) -> Row:
        return get_object_or_404(self.model, facility=facility, pk=pk)

    def _found(self, request: Request) -> QuerySet[Any]:
        rows = self.model.objects.filter(facility=request.facility)
        for word in search_text(request).split():
            rows = rows.filter(self.matching(word))
        sort = request.GET.get("sort", "")
        orders = {str(n): column.order for n, column in enumerate(self.columns)}
        sign = "-" if sort.startswith("-") else ""
        order = [sign + name for name in orders.get(sort.removeprefix("-"), ())]
        return rows.order_by(*order, "position", "pk")

    def matching(self, word: str) -> Q:
        return Q(*((f"{name}__icontains", word) for name in self.searched), _connector=Q.OR)

    def _form(self, request: Request, part: dict[str, Any], data: QueryDict | None) -> ItemForm:
        form = self.item_form(part, data)
        self.offer_choices(request, form)
        return form

    def _inspected(self, request: Request, item: Item) -> dict[str, Any]:
        inspection = inspect_for_page(request, item)
        if inspection is None:
            return {"item": item, "findings": []}
        details = self.details(request, item, inspection)
        return {"item": item, "findings": inspection.findings, **details}

    def _saved(self, request: Request, row: Row) -> HttpResponse:
        _report_saved(request, _("%(name)s is saved.") % {"name": row.label})
        if "another" in request.POST:
            return redirect(f"{self._url('new', request.facility)}?after={row.pk}")
        view = "show" if "close" in request.POST else "edit"
        return redirect(self._url(view, request.facility, row.pk))

    def _carried(self, request: Request) -> dict[str, Any]:
        after = request.GET.get("after", "")
        key = int(after) if after.isascii() and after.isdigit() and len(after) < 10 else None
        row = key and self.model.objects.filter(facility=request.facility, pk=key).first()
        data = row.item().data() if row else {}
        return {name: data[name] for name in _CARRIED if name in data}

    def _names(self, request: Request, form: ItemForm) -> Sequence[dict[str, Any]]:
        return [name_list(request.facility, "-".join(each)) for each in sorted(form.name_lists())]

    def _form_page(self, request: Request, form: ItemForm, **context: Any) -> HttpResponse:
        names = self._names(request, form)
        return self._render(request, self.form_template, form=form, names=names, **context)

    def _url(self, view: str, facility: Facility, *args: int) -> str:
        return reverse(f"{self.section}:{view}", args=[facility.pk, *args])

    def _render(self, request: Request, template: str, **context: Any) -> HttpResponse:
        return render(request, template, {"editor": self, **context})


def _report_saved(request: Request, text: str) -> None:
    if has_proposed_groups(request.facility):
        address = reverse("consequences", args=[request.facility.pk])
        text = format_html('{} <a href="{}">{}</a>', text, address, _("See what follows"))
    messages.success(request, text)


def has_proposed_groups(facility: Facility) -> bool:
    groups: list[Any] = [tables()[section].objects for section in ("atc_groups", "etcs_groups")]
    return any(rows.filter(facility=facility, proposed__isnull=False).exists() for rows in groups)


def posted(request: Request) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def posted_version(request: Request) -> int:
    """A missing or garbled version matches nothing, and so counts as stale."""
    text = request.POST.get("version", "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else -1


def conflict(stale: editing.Stale, mine: Item) -> dict[str, Any]:
    """Context for facilities/editor/conflict.html."""
    theirs = stale.current
    return {"stale": stale, "conflict": differences(theirs.data(), mine.data()) if theirs else []}
