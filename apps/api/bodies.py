"""Reads a request's JSON as strictly as a plan file: nothing is dropped, rounded or guessed."""

import json
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.parsers import BaseParser
from rest_framework.request import Request

from apps.api.errors import Problem, invalid
from telegrams.messages import Refusal
from telegrams.plan.file import LARGEST_FILE, require_few_values
from telegrams.plan.limits import MOST_VALUES_IN_OBJECT, excess_in


def malformed(cause: object) -> Problem:
    return Problem(400, cause, code="malformed")


def content_of(stream: IO[bytes], limit: int) -> bytes:
    content = stream.read(limit + 1)
    if len(content) > limit:
        raise Problem(413)
    return content


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        content = content_of(stream, settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        try:
            require_few_values(content, 4 * MOST_VALUES_IN_OBJECT)
        except Refusal as refusal:
            raise Problem(413, refusal) from None
        try:
            return json.loads(content, parse_float=Decimal, object_pairs_hook=_object)
        except json.JSONDecodeError as error:
            text = _("The body is not JSON: line %(line)s, column %(column)s.")
            raise malformed(text % {"line": error.lineno, "column": error.colno}) from None
        except UnicodeError:
            raise malformed(_("The body is not UTF-8.")) from None
        except (ValueError, ArithmeticError, RecursionError):
            raise malformed(_("The body is nested too deeply, or holds a huge number.")) from None


class PlanFileParser(BaseParser):
    """Leaves the bytes to the plan's own reader."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        return content_of(stream, LARGEST_FILE)


def accepted_by(check: Callable[[Any], object]) -> Callable[[Any], None]:
    """A field's validator that puts a service's Refusal on that field."""

    def validate(value: Any) -> None:
        try:
            check(value)
        except Refusal as refusal:
            raise serializers.ValidationError(str(refusal)) from None

    return validate


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(data := dict(pairs)) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise malformed(_("The key %(key)s stands twice in one object.") % {"key": ascii(key[:60])})
    return data


class Body(serializers.Serializer[Any]):
    """Refuses unknown keys by name, and a number or a text that stands in for another type."""

    @classmethod
    def of(cls, request: Request) -> Any:
        if excess := excess_in(request.data):
            raise invalid(".".join(map(str, excess.path)), excess.cause)
        body = cls(data=request.data)
        body.is_valid(raise_exception=True)
        return body.validated_data

    def to_internal_value(self, data: Any) -> Any:
        given = data.items() if isinstance(data, dict) else ()
        if faults := {key: [why] for key, value in given if (why := self._fault(key, value))}:
            raise serializers.ValidationError(faults)
        return super().to_internal_value(data)

    def _fault(self, key: str, value: object) -> str | None:
        field = self.fields.get(key)
        if field is None:
            return _("This key is unknown.")
        if value is None:
            return None
        if isinstance(field, serializers.CharField) and not isinstance(value, str):
            return _("This must be text in quotation marks.")
        if isinstance(field, serializers.IntegerField) and type(value) is not int:
            return _("This must be a whole number.")
        if isinstance(field, serializers.BooleanField) and not isinstance(value, bool):
            return _("This must be true or false.")
        return None
