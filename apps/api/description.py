"""The OpenAPI description. The plan's objects are described by the plan's own JSON Schema."""

from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema_field
from pydantic.json_schema import models_json_schema
from rest_framework import serializers

from apps.api.authentication import HashedTokenAuthentication
from apps.api.layout_bodies import ConnectMeetings, MovePoints, SplitTrack
from telegrams.plan.model import Plan, Settings
from telegrams.plan.values import Part
from telegrams.proposal.requests import Acceptance, ProposalRequest
from telegrams.simulation.case import Case

_PLAN_PART = "#/components/schemas/plan.{model}"


@cache
def description() -> dict[str, Any]:
    with translation.override("en"):
        generator: Any = SchemaGenerator
        return dict(generator().get_schema(public=True))


def plan_part(kind: type[Part]) -> dict[str, str]:
    return {"$ref": _PLAN_PART.format(model=kind.__name__)}


def plan_body(kind: type[Part]) -> dict[str, Any]:
    """The `request` of an operation that takes this part of a plan."""
    return {"application/json": plan_part(kind)}


def plan_field(kind: type[Part], **options: Any) -> serializers.JSONField:
    @extend_schema_field(plan_part(kind))
    class PlanField(serializers.JSONField):
        pass

    return PlanField(**options)


def add_plan_parts(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    roots = (
        Plan,
        Settings,
        Case,
        SplitTrack,
        MovePoints,
        ConnectMeetings,
        ProposalRequest,
        Acceptance,
    )
    schema = models_json_schema([(each, "validation") for each in roots], ref_template=_PLAN_PART)[
        1
    ]
    parts = {f"plan.{name}": part for name, part in schema["$defs"].items()}
    result["components"].setdefault("schemas", {}).update(parts)
    return result


def mend_any_or_null(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """drf-spectacular writes "exactly one of anything and null", which null does not satisfy."""
    for schema in result["components"]["schemas"].values():
        for field in schema.get("properties", {}).values():
            if {} in field.get("oneOf", ()):
                del field["oneOf"]
    return result


class FaultSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(help_text="The path to the field, such as `rows.2.inputs`.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    """The request was refused, and changed nothing."""

    code = serializers.CharField(help_text="For programs, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people, in the language of Accept-Language.")
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class StaleSerializer(ErrorSerializer):
    """The version in If-Match is not the latest. Nothing was changed."""

    current = serializers.JSONField(allow_null=True, help_text="The object as it is now.")


class Schema(AutoSchema):
    """Adds the errors that any operation can give, and takes the summary from the docstring."""

    def get_summary(self) -> str | None:
        return self._docstring()[0] or None

    def get_description(self) -> str:  # type: ignore[override]
        return self._docstring()[2]

    def get_tags(self) -> list[str]:
        return [self.view.tag] if hasattr(self.view, "tag") else super().get_tags()

    def _docstring(self) -> tuple[str, str, str]:
        return super().get_description().partition("\n\n")

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            if any(each["name"] == "If-Match" for each in operation.get("parameters", ())):
                operation["responses"]["412"] = self._error("Stale", StaleSerializer())
            operation["responses"]["4XX"] = self._error("Refused", ErrorSerializer())
            if "requestBody" in operation:
                operation["requestBody"]["required"] = True
        return operation

    def _error(self, title: str, serializer: ErrorSerializer) -> dict[str, Any]:
        schema = self.resolve_serializer(serializer, "response").ref
        return {"description": title, "content": {"application/json": {"schema": schema}}}


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = HashedTokenAuthentication
    match_subclasses = True

    def __init__(self, target: HashedTokenAuthentication) -> None:
        self.target, self.name = target, target.scheme

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": self.target.description}
