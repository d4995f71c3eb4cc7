"""The lists of the plan. Routes, filters and descriptions all follow from `SECTIONS`."""

from typing import Any, ClassVar

from django.db import models
from django.http import Http404
from django.urls import URLPattern, path
from django_filters import CharFilter
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.base_views import FacilityView
from apps.api.bodies import Body
from apps.api.description import plan_body, plan_field
from apps.api.filters import KmLimit, Search, Whole
from apps.api.paging import Filters
from apps.api.resources.findings import FindingSerializer
from apps.api.resources.telegrams import TelegramSerializer
from apps.api.versions import IF_MATCH, given_version, tagged, unless_stale
from apps.facilities import editing
from apps.facilities.checking import Inspection, inspect
from apps.facilities.rows import LocatedRow, Row, tables
from apps.rulebook import dispensing
from telegrams.plan.atc import AtcGroup
from telegrams.plan.etcs import EtcsGroup
from telegrams.plan.model import SECTIONS, Dispensation
from telegrams.plan.validation import validated
from telegrams.plan.values import Item


class Stored(serializers.Serializer[Any]):
    """`object` is as the plan file has it. Findings and other objects name it by `label`."""

    id = serializers.IntegerField()
    version = serializers.IntegerField(help_text="The draft's version when this last changed.")
    label = serializers.CharField()  # type: ignore[assignment]


class SectionView(FacilityView):
    kind: ClassVar[type[Item]]

    @property
    def rows(self) -> models.QuerySet[Any]:
        table = tables()[self.kind.section]
        return table.objects.filter(facility=self.facility).order_by("position", "pk")


class StoredView(SectionView):
    def completed(self, rows: list[Any]) -> list[Any]:
        """An object is read after its version, so a race can only make a write count as stale."""
        items = self.rows.model.items(self.rows.filter(pk__in=[row.pk for row in rows]))
        return [
            {"id": row.pk, "version": row.version, "label": item.label, "object": item.data()}
            for row in rows
            if (item := items.get(row.pk))
        ]

    def row(self) -> Any:
        if row := self.rows.filter(pk=self.kwargs["pk"]).first():
            return row
        raise Http404

    def answer(self, row: Row, status: int = 200) -> Response:
        for stored in self.completed([row]):
            return tagged(self.one(stored, status), row.version)
        raise Http404


class InspectedView(SectionView):
    def inspection(self) -> Inspection:
        for item in self.rows.model.items(self.rows.filter(pk=self.kwargs["pk"])).values():
            return inspect(self.facility, item)
        raise Http404


class Items(StoredView):
    def get(self, request: Request, **route: Any) -> Response:
        """The list, in the plan's order"""
        return self.page(self.rows)

    def post(self, request: Request, **route: Any) -> Response:
        """Add an object at the end of the list"""
        item = validated(self.kind, request.data)
        return self.answer(editing.add_item(self.user, self.facility, item), 201)


class RemovableItem(StoredView):
    def get(self, request: Request, **route: Any) -> Response:
        """One object"""
        return self.answer(self.row())

    @extend_schema(parameters=[IF_MATCH])
    def delete(self, request: Request, **route: Any) -> Response:
        """Remove the object, unless another one names it"""
        pk, version = self.row().pk, given_version(request)
        with unless_stale(lambda: self.get(request).data):
            editing.remove_item(self.user, self.facility, self.kind.section, pk, version)
        return Response(status=204)


class OneItem(RemovableItem):
    def put(self, request: Request, **route: Any) -> Response:
        """Replace the object

        A new name is followed in every object that names this one.
        """
        pk, version = self.row().pk, given_version(request)
        item = validated(self.kind, request.data)
        with unless_stale(lambda: self.get(request).data):
            return self.answer(editing.change_item(self.user, self.facility, pk, version, item))


class Findings(InspectedView):
    serializer_class = FindingSerializer

    @extend_schema(responses=FindingSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """What the rules say of this object now"""
        return self.page(self.inspection().findings)


class Telegrams(InspectedView):
    serializer_class = TelegramSerializer

    @extend_schema(responses=TelegramSerializer(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        """Every telegram that the group can send, in the unreviewed draft

        An unfinished group has those that can be derived, and findings that say what is missing.
        """
        coding = self.inspection().coding
        return self.page(coding.emissions if coding else ())


class StoredDispensationSerializer(Stored):
    """It is no longer in force once its finding, or the object of that, has changed."""

    object = plan_field(Dispensation)
    in_force = serializers.BooleanField()


class NewDispensationSerializer(Body):
    """`section`, `object` and `fingerprint` are those of the finding."""

    section = serializers.CharField(max_length=40)
    object = serializers.CharField(max_length=200, trim_whitespace=False)
    fingerprint = serializers.CharField(max_length=60)
    reference = serializers.CharField(help_text="The number of the decision that grants it.")
    reason = serializers.CharField()


class InForce(StoredView):
    def completed(self, rows: list[Any]) -> list[Any]:
        standing = dispensing.in_force(self.facility)
        return [each | {"in_force": each["label"] in standing} for each in super().completed(rows)]


class Dispensations(InForce, Items):
    def post(self, request: Request, **route: Any) -> Response:
        """Record a dispensation from a finding that stands in the draft and can be waived"""
        values = NewDispensationSerializer.of(request)
        row = dispensing.record(self.user, self.facility, label=values.pop("object"), **values)
        return self.answer(row, 201)


class OneDispensation(InForce, RemovableItem):
    pass


def routes() -> list[URLPattern]:
    return [route for kind in SECTIONS.values() for route in _routes_of(kind)]


def _routes_of(kind: type[Item]) -> list[URLPattern]:
    slug = kind.section.replace("_", "-")

    def route(tail: str, name: str, base: Any, methods: dict[str, Any], **more: Any) -> URLPattern:
        view: Any = type(f"{kind.__name__}{base.__name__}", (base,), {"kind": kind, **more})
        view.tag = slug
        described = {method: extend_schema(**about) for method, about in methods.items()}
        ready: type[SectionView] = extend_schema_view(**described)(view)
        return path(f"{slug}/{tail}", ready.as_view(), name=f"api_{kind.section}{name}")

    stored: Any = StoredDispensationSerializer
    many, one, body = Dispensations, OneDispensation, NewDispensationSerializer
    replacing = {}
    if kind is not Dispensation:
        fields = {"object": plan_field(kind), "__doc__": Stored.__doc__}
        stored = type(f"Stored{kind.__name__}Serializer", (Stored,), fields)
        many, one, body = Items, OneItem, plan_body(kind)  # type: ignore[assignment]
        replacing = {"put": {"request": body, "parameters": [IF_MATCH]}}
    table = tables()[kind.section]
    listing = {
        "get": {"responses": stored(many=True)},
        "post": {"request": body, "responses": {201: stored}},
    }
    filtered = {"queryset": table.objects.none(), "filterset_class": _filters(table)}
    found = [
        route("", "", many, listing, serializer_class=stored, **filtered),
        route("<int:pk>/", "_one", one, replacing, serializer_class=stored),
        route("<int:pk>/findings/", "_findings", Findings, {}),
    ]
    if kind in (AtcGroup, EtcsGroup):
        found.append(route("<int:pk>/telegrams/", "_telegrams", Telegrams, {}))
    return found


def _filters(table: type[Row]) -> type[Filters]:
    """Each key of the object that has a column of text or of whole numbers to itself."""
    filters = {
        "label": CharFilter(),
        "search": Search("label"),
        "after_version": Whole("version", "gt", help_text="Changed after this version."),
    }
    columns = {column.name: column for column in table._meta.concrete_fields}
    for key in table.part_type.model_fields:
        if isinstance(columns.get(key), models.CharField):
            filters[key] = CharFilter()
        elif isinstance(columns.get(key), models.IntegerField) and f"{key}_mm" not in columns:
            filters[key] = Whole()
    if issubclass(table, LocatedRow):
        filters |= {"km_from": KmLimit("gt"), "km_to": KmLimit("lt")}
    return type(f"{table.__name__}Filters", (Filters,), filters)
