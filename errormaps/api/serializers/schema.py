"""Fields and shapes that only describe replies in the OpenAPI schema."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from errormaps.api.serializers.strict import StrictSerializer


def shaped(schema: dict[str, Any], **options: Any) -> serializers.JSONField:
    """A field that is described by a JSON schema, and checked elsewhere if at all."""

    @extend_schema_field(schema)
    class Shaped(serializers.JSONField):
        def to_internal_value(self, data: Any) -> Any:
            """It came from JSON. DRF would write it out again to make sure, and an outline can be megabytes."""
            return data

    return Shaped(**options)


def geometry(*types: str, **options: Any) -> serializers.JSONField:
    members = {"type": {"type": "string", "enum": list(types)}, "coordinates": {"type": "array", "items": {}}}
    return shaped({"type": "object", "properties": members, "required": list(members)}, **options)


def nullable_number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


class ImportRowSerializer(StrictSerializer):
    row = serializers.IntegerField()
    cells = serializers.ListField(child=serializers.CharField())


class ErrorChoiceSerializer(StrictSerializer):
    value = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class ErrorSerializer(StrictSerializer):
    field = serializers.CharField(allow_null=True, help_text="A dotted path such as `stations.2.lat`, or null.")
    code = serializers.CharField(help_text="The same in every language and release.")
    message = serializers.CharField()
    choices = ErrorChoiceSerializer(many=True, required=False, help_text="With `ambiguous`.")
    first_rows = ImportRowSerializer(many=True, required=False, help_text="Of a refused table.")


class ErrorsSerializer(StrictSerializer):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]
