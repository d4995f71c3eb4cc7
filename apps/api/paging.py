"""Lists come a page at a time, and a misspelt filter is refused, not ignored."""

from collections.abc import Container, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django_filters.rest_framework import FilterSet
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from apps.api.errors import invalid
from apps.facilities.browsing import PAGE_SIZE

LIMITS = {"page": 10**9, "page_size": 1000}


class Paging(PageNumberPagination):
    page_size = PAGE_SIZE
    page_size_query_param = "page_size"

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        for name, most in LIMITS.items():
            text = request.query_params.get(name, "1")
            if not (text.isascii() and text.isdigit() and len(text) < 11 and 0 < int(text) <= most):
                cause = _("This must be a whole number from 1 to %(most)s.") % {"most": most}
                raise invalid(name, cause)
        return super().paginate_queryset(queryset, request, view)

    def get_schema_operation_parameters(self, view: Any) -> Any:
        return [
            each | {"schema": {"type": "integer", "minimum": 1, "maximum": LIMITS[each["name"]]}}
            for each in super().get_schema_operation_parameters(view)
        ]

    def get_paginated_response_schema(self, schema: Any) -> Any:
        link = {"type": ["string", "null"], "format": "uri"}
        page = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(page), "properties": page}


class Filters(FilterSet):  # type: ignore[misc]
    """The base of a list's `filterset_class`."""

    def is_valid(self) -> bool:
        require_known(self.data, self.filters)
        return bool(super().is_valid())


def require_known(parameters: Mapping[str, Any], filters: Container[str] = ()) -> None:
    for name, value in parameters.items():
        if name not in filters and name not in LIMITS:
            raise invalid(name[:60], _("This list has no such filter."))
        if not value.strip():
            raise invalid(name, _("The text is empty."))
