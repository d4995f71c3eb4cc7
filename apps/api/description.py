"""The OpenAPI description. The plan's objects are described by the plan's own JSON Schema."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

from apps.api.authentication import HashedTokenAuthentication


class FaultSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(help_text="The path to the field, such as `rows.2.inputs`.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    """The request was refused, and changed nothing."""

    code = serializers.CharField(help_text="For programs, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people, in the language of Accept-Language.")
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class Schema(AutoSchema):
    """Adds the errors that any operation can give."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused",
                "content": {"application/json": {"schema": error}},
            }
        return operation


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = HashedTokenAuthentication
    match_subclasses = True

    def __init__(self, target: HashedTokenAuthentication) -> None:
        self.target, self.name = target, target.scheme

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": self.target.description}
