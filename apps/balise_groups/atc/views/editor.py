"""The list of ATC groups, and the pages of one."""

from operator import attrgetter
from typing import Any

from django.http import HttpResponse, QueryDict
from django.utils.translation import gettext_lazy as _

from apps.balise_groups.atc import spelling
from apps.balise_groups.atc.forms import GroupFields, GroupForm
from apps.balise_groups.atc.railway_context import owners, read_as
from apps.balise_groups.atc.report import TelegramReport
from apps.balise_groups.atc.starting import TemplateForm
from apps.balise_groups.models import AtcGroup
from apps.coders.wiring import coder_named, page_urls
from apps.facilities.access import Request
from apps.facilities.browsing import page_of
from apps.facilities.checking import Inspection
from apps.facilities.editor.forms import ItemForm
from apps.facilities.editor.list_edits import RowForms
from apps.facilities.editor.placed import DIRECTION, KM, NAME, TRACK, PlacedEditor
from apps.facilities.editor.views.base import Column
from apps.facilities.editor.views.names import PLACES, name_list, places_of
from apps.facilities.models import Facility
from telegrams.derive.aspects import row_meanings
from telegrams.derive.identities import atc_stem
from telegrams.plan import atc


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
        Column(
            _("Balises"),
            lambda group: " ".join(each.name for each in group.balises),
            beside_fields=True,
        ),
        Column(_("Coder"), attrgetter("coder"), ("coder",)),
        Column(
            _("File name"),
            lambda group: atc_stem(group.place, group.serial),
            ("place", "serial"),
            "mono",
            beside_fields=True,
        ),
    )
    searched = ("label", "track", "coder")
    form = GroupFields
    list_template = "balise_groups/atc/list.html"
    show_template = "balise_groups/atc/show.html"
    form_template = "balise_groups/atc/form.html"

    def start(self, request: Request) -> dict[str, Any]:
        places = places_of(request.facility, 2)
        return (
            super().start(request)
            | ({"place": places[0]} if len(places) == 1 else {})
            | _two_balises()
            | TemplateForm(request.facility, request.GET).group
        )

    def copy_of(self, request: Request, item: Any) -> dict[str, Any]:
        own = ("serial", "position_id")
        return {key: value for key, value in item.data().items() if key not in own}

    def item_form(self, part: dict[str, Any], data: QueryDict | None) -> ItemForm:
        return GroupForm(part, data)

    def row_forms(self, request: Request) -> RowForms:
        plain = super().row_forms(request)
        places = places_of(request.facility) if request.method == "POST" else []

        def form(part: dict[str, Any] | None, cells: dict[str, str] | None) -> ItemForm:
            if cells and (typed := cells.get("place", "").strip()) != (part or {}).get("place"):
                cells = cells | {"place": spelling.place_signature(typed, places)}
            return plain(part or _two_balises(), cells)

        return form

    def about_list(self, request: Request) -> dict[str, Any]:
        return {"types": atc.GROUP_TYPES, "places": name_list(request.facility, PLACES)}

    def details(self, request: Request, item: Any, inspection: Inspection) -> dict[str, Any]:
        if inspection.coding is None:
            return {}
        report = TelegramReport(item, inspection.coding)
        network, group = inspection.design.network, report.coding.group
        assert isinstance(group, atc.AtcGroup)
        return {
            "report": report,
            "owners": [] if item.belongs_to else owners(network, group),
            "meanings": [(each.row, read_as(item, each)) for each in row_meanings(network, group)],
            "losses": lambda: page_of(request, report.losses),
            "coder_url": page_urls(request.facility, "coders", [item.coder]).get(item.coder),
        }

    def new(self, request: Request, facility: Facility, pk: int | None = None) -> HttpResponse:
        _respell_place(request, None)
        return super().new(request, facility, pk)

    def edit(self, request: Request, facility: Facility, pk: int) -> HttpResponse:
        _respell_place(request, pk)
        return super().edit(request, facility, pk)

    def _form_page(self, request: Request, form: ItemForm, **context: Any) -> HttpResponse:
        assert isinstance(form, GroupForm)
        facility = request.facility
        if request.method == "GET" and request.path == self._url("new", facility):
            context["starter"] = TemplateForm(facility, request.GET)
        return super()._form_page(
            request,
            form,
            sheet=form.page_data(coder_named(facility, form.typed("coder"))),
            types=atc.GROUP_TYPES,
            places=name_list(facility, PLACES),
            **context,
        )


def _two_balises() -> dict[str, Any]:
    return {"balises": [{"name": "A"}, {"name": "B"}]}


def _respell_place(request: Request, pk: int | None) -> None:
    """A stored place that is left as it was keeps its spelling, since file names hold it."""
    if typed := request.POST.get("place", "").strip():
        stored = AtcGroup.objects.filter(facility=request.facility, pk=pk or 0).first()
        if stored is None or stored.place != typed:
            data: Any = request.POST.copy()
            data["place"] = spelling.place_signature(typed, places_of(request.facility, but=pk))
            request.POST = data
