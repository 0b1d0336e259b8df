"""Additions to the generated OpenAPI schema, and the fields that only describe replies."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers

from errormaps.api.shapes.strict import StrictSerializer

FAILURES = {
    400: "The request is refused; `errors` says why.",
    401: "A login or a valid API token is needed.",
    403: "The caller is not the owner, or the request came from another site's page.",
    404: "There is no such thing, or it was deleted.",
    409: "The job has no result, or has none yet.",
    415: "The body has the wrong Content-Type.",
    429: "Too many requests or queued jobs; see Retry-After.",
    503: "The database is not answering; see Retry-After.",
    507: "The service's disk is full.",
}


def shaped(schema: dict[str, Any], **options: Any) -> serializers.JSONField:
    """A field that is described by a JSON schema, and checked elsewhere if at all."""

    @extend_schema_field(schema)
    class Shaped(serializers.JSONField):
        pass

    return Shaped(**options)


def geometry(*types: str, **options: Any) -> serializers.JSONField:
    members = {"type": {"type": "string", "enum": list(types)}, "coordinates": {"type": "array", "items": {}}}
    return shaped({"type": "object", "properties": members, "required": list(members)}, **options)


def nullable_number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


class ErrorSerializer(StrictSerializer):
    field = serializers.CharField(allow_null=True, help_text="A dotted path such as `stations.2.lat`, or null.")
    code = serializers.CharField(help_text="The same in every language and release.")
    message = serializers.CharField()
    choices = serializers.ListField(child=serializers.DictField(), required=False, help_text="With `ambiguous`.")


class ErrorsSerializer(StrictSerializer):
    pass


# A class attribute of this name would hide the serializer's own `errors`.
ErrorsSerializer._declared_fields["errors"] = ErrorSerializer(many=True)


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        return [OpenApiParameter("lang", str, description="`en` or `zh-hans`; wins over Accept-Language.")]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        """Every operation can fail in the ways that the layers around it can."""
        replies = super()._get_response_bodies(direction)
        after_id = self.path.partition("{id}/")[2]
        possible = {
            403: self.method != "GET",
            404: "{" in self.path,
            409: self.method == "GET" and bool(after_id),
            415: self.method in ("POST", "PATCH"),
        }
        content = {"application/json": {"schema": self.resolve_serializer(ErrorsSerializer(), "response").ref}}
        for status, description in FAILURES.items():
            if possible.get(status, True):
                replies.setdefault(str(status), {"description": description, "content": content})
        return replies

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        return schema | {"additionalProperties": False} if isinstance(serializer, StrictSerializer) else schema

    def get_auth(self) -> Any:
        """Unless the service requires a login, no credentials are needed."""
        return [*super().get_auth(), {}]


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "errormaps.access.accounts.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "From `toaweb token USER`."}


class SessionScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "errormaps.access.accounts.SessionAuthentication"
    name = "session"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        return {"type": "apiKey", "in": "cookie", "name": "sessionid", "description": "From /accounts/login/."}
