"""Which sheets the workbook has. They follow from the plan's declarations, so that a new list or
key is carried without a change here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from typing import get_args, get_origin

from pydantic.fields import FieldInfo

from telegrams.exchange.tables.code_rows import INPUT_COLUMNS, WORD_COLUMNS
from telegrams.exchange.tables.columns import (
    Column,
    ColumnKind,
    Nested,
    bare,
    column_for,
    columns_of,
    is_part,
    nested_in,
)
from telegrams.plan.atc import CodeRow
from telegrams.plan.model import SECTIONS, Plan
from telegrams.plan.values import Part

KEY = Column("key")
"""Tells apart objects of the same name, for the sheets that refer to them."""
SETTING, VALUE = Column("setting", required=True), Column("value")
REMARKS = (Column("fixed"), Column("meaning"))

_OWNERS = {"atc_groups": "group", "etcs_groups": "group", "lines": "line", "tracks": "track"}
_OWNERS |= {"routes": "route"}
_NAMES = {
    "last_serials": ("place", "serial"),
    "etcs.national_values": ("variable", "value"),
    "irregular_km": ("kilometre", "length"),
    "speeds": ("km", "speed"),
    "gradients": ("km", "gradient"),
    "aspects": ("group", "aspect"),
}
_FIRST = ("nid_bg", "type", "place", "name", "aspect")


class Shape(Enum):
    """What one row of a sheet is."""

    PART = auto()
    CODE_ROW = auto()
    VALUE = auto()
    TUPLE = auto()
    ENTRY = auto()


@dataclass(frozen=True)
class Detail:
    """A sheet for a list or mapping within an object. `owner` is the column that names it."""

    name: str
    key: str
    shape: Shape
    columns: tuple[Column, ...]
    owner: Column | None


@dataclass(frozen=True)
class SectionLayout:
    """`switches` are the flags that tell an empty detail from an absent one."""

    name: str
    columns: tuple[Column, ...]
    details: tuple[Detail, ...]
    switches: tuple[str, ...]
    blank_parts: tuple[str, ...]
    """The parts that an object must have, though all their cells may be empty."""


@cache
def settings_section() -> SectionLayout:
    return section_of("settings", Plan)


@cache
def sections() -> tuple[SectionLayout, ...]:
    return tuple(section_of(name, kind) for name, kind in SECTIONS.items())


def section_of(name: str, kind: type[Part]) -> SectionLayout:
    skipped = tuple(SECTIONS) if kind is Plan else ()
    nested = [each for each in nested_in(kind) if each.key not in skipped]
    owner = None if kind is Plan else Column(_OWNERS.get(name, "object"), required=True)
    switches = tuple(each.key for each in nested if each.optional)
    columns = columns_of(kind, *skipped, *(each.key for each in nested))
    return SectionLayout(
        name,
        (
            *(_in_order(columns) if owner else columns),
            *(Column(k, ColumnKind.FLAG) for k in switches),
        ),
        tuple(_detail(name, each, owner) for each in nested),
        switches,
        tuple(key for key, field in kind.model_fields.items() if _may_be_blank(field)),
    )


def _may_be_blank(field: FieldInfo) -> bool:
    part = bare(field.annotation)
    needed = field.is_required() and is_part(part)
    return needed and not any(each.is_required() for each in part.model_fields.values())


def _detail(section: str, nested: Nested, owner: Column | None) -> Detail:
    parts = get_args(nested.annotation)
    element = bare(parts[0])
    if get_origin(nested.annotation) is dict:
        shape, columns = Shape.ENTRY, tuple(_unnamed(nested.key, parts))
    elif element is CodeRow:
        aspect, *rest = columns_of(CodeRow, "telegrams")
        words = (column for three in WORD_COLUMNS.values() for column in three)
        shape, columns = Shape.CODE_ROW, (aspect, *INPUT_COLUMNS, *words, *rest)
    elif is_part(element):
        shape, columns = Shape.PART, _in_order(columns_of(element))
    elif get_origin(element) is tuple and ... not in get_args(element):
        shape, columns = Shape.TUPLE, tuple(_unnamed(nested.key, get_args(element)))
    else:
        shape, columns = Shape.VALUE, (column_for(nested.key, element, required=True),)
    if owner and any(column.key == owner.key for column in columns):
        owner = replace(owner, key="belongs_to")
    return Detail(
        f"{section}.{nested.key}" if owner else nested.key, nested.key, shape, columns, owner
    )


def _unnamed(key: str, types: tuple[object, ...]) -> Iterator[Column]:
    names = _NAMES.get(key) or [f"{key}_{n + 1}" for n in range(len(types))]
    return (column_for(name, kind, required=True) for name, kind in zip(names, types, strict=True))


def _in_order(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    """What names an object stands first, where it stays in sight."""
    first = _FIRST if any(each.key == "place" for each in columns) else ("nid_bg", "name")
    return tuple(sorted(columns, key=lambda c: first.index(c.key) if c.key in first else 99))
