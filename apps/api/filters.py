"""Filters that refuse a value they cannot read. The stock ones would round it or ignore it."""

from typing import Any

from django import forms
from django.db.models import Q
from django_filters import CharFilter, ChoiceFilter, Filter, NumberFilter
from drf_spectacular.utils import extend_schema_field

from apps.api.errors import invalid
from apps.api.paging import Filters
from telegrams.findings import Severity
from telegrams.messages import Refusal
from telegrams.plan.km import Km


class Search(CharFilter):  # type: ignore[misc]
    def __init__(self, *columns: str) -> None:
        about = f"Every word occurs in {' or '.join(columns)}, in upper or lower case."
        super().__init__(max_length=200, help_text=about)
        self.columns = columns

    def filter(self, rows: Any, value: str) -> Any:
        for word in value.split():
            tests = [(f"{column}__icontains", word) for column in self.columns]
            rows = rows.filter(Q(*tests, _connector=Q.OR))
        return rows


class Whole(NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField


@extend_schema_field(bool)
class Flag(Filter):  # type: ignore[misc]
    field_class = forms.TypedChoiceField

    def __init__(self, **options: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(choices=choices, coerce=lambda text: text == "true", **options)


class KmLimit(CharFilter):  # type: ignore[misc]
    """`side` is "gt" or "lt"; the address itself is included."""

    def __init__(self, side: str) -> None:
        super().__init__(help_text="A km address, such as 12+345. Write the plus sign as %2B.")
        self.side = side

    def filter(self, rows: Any, value: str) -> Any:
        if not value:
            return rows
        try:
            limit = Km.parse(value)
        except Refusal as refusal:
            raise invalid(self.field_name, refusal) from None
        same_km = Q(km=limit.km) & Q((f"km_mm__{self.side}e", limit.mm))
        return rows.filter(Q((f"km__{self.side}", limit.km)) | same_km)


class FindingFilters(Filters):
    severity = ChoiceFilter(choices=[(each.value, each.value) for each in Severity])
    rule = CharFilter()
    section = CharFilter()
    object = CharFilter()
    search = Search("rule", "object")


class FileFilters(Filters):
    section = CharFilter()
    group = CharFilter()
    search = Search("name", "group")
