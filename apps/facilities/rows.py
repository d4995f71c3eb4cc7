"""The base of the draft's tables, and how a plan's objects map onto them.

A column has the name of its key in the plan. A km address takes two columns, `km` and `km_mm`.
A list with a table of its own is a `ChildRow` whose related name is the key. Objects name one
another as the plan does, not by foreign key, since an unfinished draft may name what does not
exist yet; `editing` follows renames and guards removals.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, ClassVar, Self, TypeVar

from django.apps import apps
from django.db import models
from django.urls import reverse

from telegrams.plan.km import Km
from telegrams.plan.model import SECTIONS
from telegrams.plan.values import Item, Part

T = TypeVar("T")

BATCH = 500


def text_column(length: int = 200) -> "models.CharField[str, str]":
    """Empty where the plan has no value; a plan's text is never empty."""
    return models.CharField(max_length=length, blank=True)


def number_column() -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(max_digits=9, decimal_places=3, null=True, blank=True)


class Stored(models.Model):
    part_type: ClassVar[type[Part]]

    position = models.PositiveIntegerField()

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def columns_of(cls, part: Any) -> dict[str, Any]:
        """Keys that have no column go into `options`, where the table has that."""
        data, known, columns = part.data(), _columns(cls), {}
        for name, key in _keys(cls):
            value = getattr(part, name)
            if f"{name}_mm" in known:
                columns[name], columns[f"{name}_mm"] = (
                    (value.km, value.mm) if value else (None,) * 2
                )
            elif isinstance(known.get(name), models.JSONField):
                columns[name] = data.get(key)
            elif isinstance(known.get(name), models.CharField | models.TextField):
                columns[name] = "" if value is None else str(value)
            elif name in known:
                columns[name] = value
            elif key in data and name not in _children(cls):
                columns.setdefault("options", {})[key] = data[key]
        return columns

    @classmethod
    def data_of(cls, columns: dict[str, Any]) -> Any:
        data = dict(columns.get("options") or {})
        for name, key in _keys(cls):
            value = columns.get(name)
            if value is not None and value != "":
                in_two = f"{name}_mm" in columns
                data[key] = Km(value, columns[f"{name}_mm"]) if in_two else value
        return data


class ChildRow(Stored):
    """An element of a list in a `Row`. Its foreign key is called `parent`."""

    class Meta:
        abstract = True


class Row(Stored):
    """One object of the plan. `version` is the facility's version when it last changed."""

    part_type: ClassVar[type[Item]]

    facility = models.ForeignKey("facilities.Facility", models.PROTECT, related_name="+")
    label = models.CharField(max_length=200)
    version = models.PositiveIntegerField()

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["facility", "label"])]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse(f"{self.part_type.section}:show", args=[self.facility_id, self.pk])

    def item(self) -> Any:
        return self.items(type(self).objects.filter(pk=self.pk))[self.pk]

    @classmethod
    def items(cls, rows: "models.QuerySet[Any]") -> dict[int, Any]:
        """By primary key, in plan order: one query, and one more for each list."""
        return {pk: item for pk, (_, item) in cls.entries(rows).items()}

    @classmethod
    def entries(cls, rows: "models.QuerySet[Any]") -> dict[int, tuple[int, Any]]:
        """As `items`, each with its position."""
        data, positions = {}, {}
        for row in rows.order_by("position", "pk").values():
            data[row["id"]], positions[row["id"]] = cls.data_of(row), row["position"]
        for key, child in _children(cls).items():
            lists = defaultdict(list)
            for row in child.objects.filter(parent__in=rows).order_by("position").values():
                lists[row["parent_id"]].append(child.data_of(row))
            for pk in lists.keys() & data.keys():
                data[pk][key] = lists[pk]
        return {
            pk: (positions[pk], cls.part_type.model_validate(each)) for pk, each in data.items()
        }

    @classmethod
    def store(
        cls, facility_id: int, version: int, entries: Sequence[tuple[int | None, int, Item]]
    ) -> list[Self]:
        """Write items, each with its position, and its primary key if it has a row already."""
        return [
            row for batch in batches(entries) for row in cls._store(facility_id, version, batch)
        ]

    @classmethod
    def drop(cls, keys: Sequence[int]) -> None:
        for batch in batches(keys):
            cls.objects.filter(pk__in=batch).delete()

    @classmethod
    def _store(
        cls, facility_id: int, version: int, entries: Sequence[tuple[int | None, int, Item]]
    ) -> list[Self]:
        rows = [
            cls(
                pk=pk,
                facility_id=facility_id,
                version=version,
                position=position,
                label=item.label,
                **cls.columns_of(item),
            )
            for pk, position, item in entries
        ]
        old = [row for row in rows if row.pk]
        cls.objects.bulk_create([row for row in rows if not row.pk], BATCH)
        cls.objects.bulk_create(
            old,
            BATCH,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=[name for name in _columns(cls) if name != "id"],
        )
        stored = [(row, item) for row, (_, _, item) in zip(rows, entries, strict=True)]
        for key, child in _children(cls).items():
            child.objects.filter(parent__in=old).delete()
            children = (
                child(parent=row, position=position, **child.columns_of(part))
                for row, item in stored
                for position, part in enumerate(getattr(item, key))
            )
            child.objects.bulk_create(children, BATCH)
        return rows


class NamedRow(Row):
    name = models.CharField(max_length=200)

    class Meta(Row.Meta):
        abstract = True


class LocatedRow(Row):
    track = models.CharField(max_length=200)
    km = models.PositiveIntegerField()
    km_mm = models.PositiveIntegerField()

    class Meta(Row.Meta):
        abstract = True
        indexes = [*Row.Meta.indexes, models.Index(fields=["facility", "track", "km", "km_mm"])]

    @property
    def address(self) -> Km:
        return Km(self.km, self.km_mm)


class PlacedRow(LocatedRow):
    direction = models.CharField(max_length=7)

    class Meta(LocatedRow.Meta):
        abstract = True


@cache
def tables() -> dict[str, type[Row]]:
    """The table of each of the plan's lists, whichever application holds it."""
    found = {m.part_type.section: m for m in apps.get_models() if issubclass(m, Row)}
    return {section: found[section] for section in SECTIONS}


def batches(things: Iterable[T]) -> Iterable[list[T]]:
    rest = iter(things)
    return iter(lambda: list(islice(rest, BATCH)), [])


@cache
def _keys(model: type[Stored]) -> list[tuple[str, str]]:
    return [(name, field.alias or name) for name, field in model.part_type.model_fields.items()]


@cache
def _columns(model: type[Stored]) -> dict[str, Any]:
    return {field.name: field for field in model._meta.concrete_fields}


@cache
def _children(model: type[Stored]) -> dict[str, Any]:
    return {
        relation.name: relation.related_model
        for relation in model._meta.related_objects
        if isinstance(relation.related_model, type) and issubclass(relation.related_model, ChildRow)
    }
