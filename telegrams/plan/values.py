"""The value types of a plan, and the base of its objects."""

import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, TypeAlias, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    Strict,
    WithJsonSchema,
)

from telegrams.atc.words import ErrorCoding, Xyz
from telegrams.messages import Refusal, msg
from telegrams.plan.km import Km

T = TypeVar("T")

UNKNOWN = "?"
"""Stands for a type or place that a file does not give, until the designer fills it in."""

_TOO_LARGE = 1_000_000
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class Part(BaseModel):
    """An immutable piece of a plan. Unknown keys are refused."""

    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)

    def data(self) -> dict[str, Any]:
        """As it stands in the plan file."""
        return self.model_dump(mode="json", exclude_defaults=True)


class Item(Part):
    """An object in one of the plan's lists. Findings and other objects name it by its label."""

    section: ClassVar[str]

    @property
    def label(self) -> str:
        raise NotImplementedError


def _printable(text: str) -> str:
    if found := _CONTROL.search(text):
        raise Refusal(
            msg("The text holds the control character U+{code}.", code=f"{ord(found[0]):04X}")
        )
    if not text.strip():
        raise Refusal(msg("The text is empty."))
    return text


def _parsed(kind: type[T], parse: Callable[[str], T]) -> PlainValidator:
    def validate(value: object) -> T:
        if isinstance(value, kind):
            return value
        if not isinstance(value, str):
            raise Refusal(msg("This must be text in quotation marks."))
        return parse(value)

    return PlainValidator(validate)


def _number(value: object) -> Decimal:
    if type(value) is int and abs(value) < _TOO_LARGE:
        return Decimal(value)
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise Refusal(msg("This must be a number."))
    number = Decimal(str(value))
    if not number.is_finite() or number.copy_abs() >= _TOO_LARGE:
        raise Refusal(msg("The number is too large."))
    if number != number.quantize(Decimal("0.001")):
        raise Refusal(msg("A number has three decimals at most."))
    return Decimal(int(number)) if number == int(number) else number.normalize()


def _json_number(number: Decimal) -> int | float:
    return int(number) if number == int(number) else float(number)


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise Refusal(msg("“{text}” is not a date such as 2027-03-31.", text=text[:40])) from None


def _pattern(pattern: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "pattern": f"^{pattern}$"})


_AS_TEXT = PlainSerializer(str, return_type=str)
_WORD = "([0-9]|1[0-5])"

Direction: TypeAlias = Literal["rising", "falling"]

Name = Annotated[str, Strict(), Field(max_length=200), AfterValidator(_printable)]
ShortName = Annotated[str, Strict(), Field(max_length=60), AfterValidator(_printable)]
Place = Annotated[str, Strict(), Field(max_length=20), AfterValidator(_printable)]
Text = Annotated[str, Strict(), Field(max_length=20_000), AfterValidator(_printable)]
Flag = Annotated[bool, Strict()]
Whole = Annotated[int, Strict(), Field(ge=0, le=999_999)]
_DECIMAL = (
    BeforeValidator(_number),
    PlainSerializer(_json_number, when_used="json"),
    WithJsonSchema({"type": "number"}),
)
Number = Annotated[Decimal, *_DECIMAL]
Metres = Annotated[Decimal, Field(ge=0), *_DECIMAL]
Positive = Annotated[Decimal, Field(gt=0), *_DECIMAL]
Date = Annotated[
    datetime.date, _parsed(datetime.date, _date), _AS_TEXT, _pattern("[0-9]{4}-[0-9]{2}-[0-9]{2}")
]
Address = Annotated[
    Km, _parsed(Km, Km.parse), _AS_TEXT, _pattern(r"[0-9]{1,4}\+[0-9]{1,5}(\.[0-9]{1,3})?")
]
Words = Annotated[Xyz, _parsed(Xyz, Xyz.parse), _AS_TEXT, _pattern(f"{_WORD}(,{_WORD}){{2}}")]
ErrorWords = Annotated[
    ErrorCoding,
    _parsed(ErrorCoding, ErrorCoding.parse),
    _AS_TEXT,
    _pattern(f"{_WORD}(,({_WORD}|K)){{2}}"),
]


def opposite(direction: Direction) -> Direction:
    return "falling" if direction == "rising" else "rising"


def sign(direction: Direction) -> int:
    return 1 if direction == "rising" else -1
