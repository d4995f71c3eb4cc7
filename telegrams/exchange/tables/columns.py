"""The columns that a part of the plan takes, worked out from its declaration."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from telegrams.atc.words import ErrorCoding, Xyz
from telegrams.exchange.tables.sheet import Head
from telegrams.exchange.vocabulary import HEADINGS, VALUES
from telegrams.plan.km import Km
from telegrams.plan.values import Part


class ColumnKind(Enum):
    TEXT = auto()
    DIGITS = auto()
    """Text whose leading zeros matter."""
    INPUTS = auto()
    WHOLE = auto()
    NUMBER = auto()
    FLAG = auto()
    CHOICE = auto()
    ADDRESS = auto()
    WORDS = auto()
    DATE = auto()
    JSON = auto()
    """Whatever fits no other kind, as the plan file writes it."""


_BY_TYPE = {
    str: ColumnKind.TEXT,
    int: ColumnKind.WHOLE,
    Decimal: ColumnKind.NUMBER,
    bool: ColumnKind.FLAG,
    Km: ColumnKind.ADDRESS,
    Xyz: ColumnKind.WORDS,
    ErrorCoding: ColumnKind.WORDS,
    datetime.date: ColumnKind.DATE,
}
_BY_KEY = {
    "phone": ColumnKind.DIGITS,
    "radio_network": ColumnKind.DIGITS,
    "inputs": ColumnKind.INPUTS,
}


@dataclass(frozen=True, eq=False)
class Column:
    """`key` is the path in its part, such as "cable.length". A list takes a line for each value."""

    key: str
    kind: ColumnKind = ColumnKind.TEXT
    choices: tuple[str, ...] = ()
    required: bool = False
    many: bool = False
    default: Any = None

    @property
    def title(self) -> str:
        return HEADINGS.title(self.key)

    @property
    def shown_choices(self) -> tuple[str, ...]:
        choices = ("yes", "no") if self.kind is ColumnKind.FLAG else self.choices
        return tuple(map(VALUES.title, choices))

    def head(self, **looks: bool) -> Head:
        numeric = self.kind in (ColumnKind.WHOLE, ColumnKind.NUMBER) and not self.many
        return Head(
            self.title, numeric, self.shown_choices, self.required, lines=self.many, **looks
        )


@dataclass(frozen=True)
class Nested:
    """A list or mapping in a part. If `optional`, absent is not the same as empty."""

    key: str
    annotation: Any
    optional: bool


def bare(annotation: Any) -> Any:
    """The type without its constraints, and without "or None"."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return bare(parts[0])
    if origin in (Union, UnionType) and len(parts) == 2 and NoneType in parts:
        return bare(next(part for part in parts if part is not NoneType))
    return annotation


def is_part(annotation: Any) -> bool:
    return get_origin(annotation) is None and issubclass(annotation, Part)


def column_for(key: str, annotation: Any, required: bool = False, default: Any = None) -> Column:
    """One cell for the value, whatever it is."""
    kind = bare(annotation)
    many = get_origin(kind) is tuple and get_args(kind)[-1] is ...
    single = bare(get_args(kind)[0]) if many else kind
    if get_origin(single) is Literal and all(isinstance(each, str) for each in get_args(single)):
        return Column(key, ColumnKind.CHOICE, get_args(single), required, many, default)
    if single not in _BY_TYPE:
        return Column(key, ColumnKind.JSON, required=required)
    special = _BY_KEY.get(key.rpartition(".")[2]) if single is str else None
    return Column(key, special or _BY_TYPE[single], (), required, many, default)


@cache
def columns_of(part: type[Part], *apart: str) -> tuple[Column, ...]:
    """For all keys but those that are laid out `apart`."""
    found = []
    for key, field, required in _fields(part):
        if key not in apart:
            plain = isinstance(field.default, str | int | tuple) and field.default
            default = field.default if plain else None
            found.append(column_for(key, field.annotation, required, default))
    return tuple(found)


def nested_in(part: type[Part]) -> list[Nested]:
    """The lists and mappings that one plain cell cannot hold."""
    return [
        Nested(key, bare(field.annotation), field.default is None)
        for key, field, _ in _fields(part)
        if get_origin(bare(field.annotation)) in (tuple, dict)
        and (key == "packets" or column_for(key, field.annotation).kind is ColumnKind.JSON)
    ]


def _fields(
    part: type[Part], prefix: str = "", needed: bool = True
) -> Iterator[tuple[str, Any, bool]]:
    """A part within a part is spread over columns, unless blanks could then mean two things."""
    for name, field in part.model_fields.items():
        key, inner = prefix + (field.alias or name), bare(field.annotation)
        required = needed and field.is_required()
        if is_part(inner) and (
            field.default is not None or any(f.is_required() for f in inner.model_fields.values())
        ):
            yield from _fields(inner, f"{key}.", required)
        else:
            yield key, field, required


def value_at(data: Any, column: Column) -> Any:
    """From plan data. A default is given too, so that no blank cell hides it."""
    *steps, last = column.key.split(".")
    for step in steps:
        if (data := data.get(step)) is None:
            return None
    return data.get(last, column.default)


def put(data: dict[str, Any], key: str, value: Any) -> None:
    """None takes the key away, and with it a part that is left empty."""
    first, _, rest = key.partition(".")
    if rest:
        inner = dict(data.get(first) or {})
        put(inner, rest, value)
        value = inner or None
    if value is None:
        data.pop(first, None)
    else:
        data[first] = value
