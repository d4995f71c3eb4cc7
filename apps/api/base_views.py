"""What the API's views are built from."""

from typing import IO, Any, ClassVar

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Role, User
from apps.api.bodies import Body
from apps.api.paging import Filters, require_known
from apps.facilities.access import require
from apps.facilities.field_access import keep_from_draft
from apps.facilities.models import Facility


class Shown(serializers.ModelSerializer[Any]):
    """A row as it is answered. Every field is always there, and no database's limits show."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.required, field.validators = True, []
            if isinstance(field, serializers.IntegerField):
                field.min_value = field.max_value = None
        return fields


class UserView(GenericAPIView[Any]):
    filterset_class: ClassVar[type[Filters] | None] = None
    """A list that has one also needs an empty `queryset`, for the description."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.filterset_class is None:
            self.filter_backends = ()

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def page(self, rows: Any) -> Response:
        if self.filterset_class is None:
            require_known(self.request.query_params)
        shown = self.completed(list(self.paginate_queryset(self.filter_queryset(rows)) or ()))
        return self.get_paginated_response(self.get_serializer(shown, many=True).data)

    def completed(self, rows: list[Any]) -> list[Any]:
        """Adds to the rows of one page what the serializer needs, in a few queries for them all."""
        return rows

    def one(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)


class FacilityView(UserView):
    """For a route that has a `facility_id`. A stranger gets 404 before anything else is read."""

    writers: ClassVar[tuple[Role, ...]] = (Role.DESIGNER,)
    """The roles that may do more than read; empty if the service alone decides."""

    facility: Facility

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.facility = get_object_or_404(Facility, pk=kwargs["facility_id"])
        writes = request.method in {"POST", "PUT", "PATCH", "DELETE"} & {*self.allowed_methods}
        roles = require(self.user, self.facility, *(self.writers if writes else ()))
        keep_from_draft(roles, self.facility, request.resolver_match)

    def named(self, rows: Any) -> Any:
        """The row that the route's `name` names."""
        name = self.kwargs["name"]
        return get_object_or_404(rows.filter(name=name) if name.isprintable() else rows.none())


class Download(GenericAPIView[Any]):
    """Answers with a file, whatever Accept asks for."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    def file(self, content: IO[bytes], name: str, media_type: str) -> FileResponse:
        return FileResponse(content, as_attachment=True, filename=name, content_type=media_type)


def a_file(media_type: str) -> dict[Any, Any]:
    """The `responses` of a download."""
    return {(200, media_type): OpenApiTypes.BINARY}


def undescribed() -> list[type]:
    """Base classes, whose docstrings are not for the readers of the API description."""
    own: list[type] = [Body, Shown, FacilityView, Download]
    return [*get_lib_doc_excludes(), *own]  # type: ignore[no-untyped-call]
