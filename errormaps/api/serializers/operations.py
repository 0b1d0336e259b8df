"""What every operation of the generated OpenAPI schema gains: its failures, its language and its ways to log in."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from errormaps.api.serializers.schema import ErrorsSerializer
from errormaps.api.serializers.strict import StrictSerializer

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


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        return [OpenApiParameter("lang", str, description="`en` or `zh-hans`; wins over Accept-Language.")]

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        """Every operation can fail in the ways that the layers around it can."""
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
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
                operation["responses"].setdefault(str(status), {"description": description, "content": content})
        return operation

    def resolve_serializer(self, serializer: Any, *args: Any, **kwargs: Any) -> Any:
        component = super().resolve_serializer(serializer, *args, **kwargs)
        if component.schema and isinstance(component.object, StrictSerializer):
            component.schema["additionalProperties"] = False
        return component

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
        description = "From /accounts/login/. Where the address has a port, the name ends in it: `sessionid_8000`."
        return {"type": "apiKey", "in": "cookie", "name": "sessionid", "description": description}
