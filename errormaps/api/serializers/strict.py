"""Serializers and fields that take only what the schema says: no unknown names, and no true or "1" for a number."""

import math
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, ValidationError
from rest_framework.request import Request

MAX_UNKNOWN_NAMED = 20
_BOUNDS = {
    "min_value": gettext_lazy("This must be at least {min_value}."),
    "max_value": gettext_lazy("This must be at most {max_value}."),
}


class StrictSerializer(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValidationError({"non_field_errors": [_("This must be an object, in braces.")]}, "invalid")
        unknown = islice((name for name in data if name not in self.fields), MAX_UNKNOWN_NAMED)
        if errors := {name[:100]: [unknown_field(name, self.fields)] for name in unknown}:
            raise ValidationError(errors)
        return super().to_internal_value(data)

    @classmethod
    def read(cls, data: Any, **options: Any) -> dict[str, Any]:
        """The checked values of a request body."""
        serializer = cls(data=data, **options)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class QuerySerializer(serializers.Serializer[Any]):
    """A query string. Unknown names pass, since browsers and proxies add their own; use DRF's plain fields."""

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        serializer = cls(data={name: value for name, value in request.query_params.dict().items() if value != ""})
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


def unknown_field(name: str, known: Iterable[str]) -> ErrorDetail:
    names = list(known)
    written = name[:100].lower()
    # "latitude" is far from "lat" by edit distance, and is the likeliest slip of all.
    begun = [other for other in names if written and (written.startswith(other) or other.startswith(written))]
    # Nor must it be taken for "altitude_m".
    alike = [other for other in names if not begun or other[0] == written[0]]
    if close := get_close_matches(written, alike, n=1, cutoff=0.7) or begun:
        return ErrorDetail(_("Unknown field. Did you mean “%(name)s”?") % {"name": close[0]}, "unknown_field")
    return ErrorDetail(_("Unknown field. The fields are: %(names)s.") % {"names": ", ".join(names)}, "unknown_field")


class Number(serializers.FloatField):
    default_error_messages = {"invalid": gettext_lazy("This must be a number, without quotes."), **_BOUNDS}

    def to_internal_value(self, data: Any) -> float:
        if type(data) not in (int, float) or not math.isfinite(data):
            self.fail("invalid")
        return float(data)


class Integer(serializers.IntegerField):
    default_error_messages = {"invalid": gettext_lazy("This must be a whole number, without quotes."), **_BOUNDS}

    def to_internal_value(self, data: Any) -> int:
        if type(data) is float and not data.is_integer():
            raise serializers.ValidationError(_("This must be a whole number."), "invalid")
        if type(data) not in (int, float):
            self.fail("invalid")
        return int(data)


class Boolean(serializers.BooleanField):
    default_error_messages = {"invalid": gettext_lazy("This must be true or false, without quotes.")}

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class Text(serializers.CharField):
    default_error_messages = {"invalid": gettext_lazy("This must be text, in quotes.")}

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Choice(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.choices:
            message = _("This must be one of: %(choices)s.") % {"choices": ", ".join(map(str, self.choices))}
            raise ValidationError(message, "invalid_choice")
        return data


class Items(serializers.ListField):
    """A list whose length is checked before its items, so that one past the limit is refused at once."""

    default_error_messages = {"not_a_list": gettext_lazy("This must be a list, in square brackets.")}

    def __init__(self, *, limit: int | Callable[[], int], **options: Any) -> None:
        self.limit = limit
        super().__init__(**options)

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            self.fail("not_a_list")
        limit = self.limit() if callable(self.limit) else self.limit
        if len(data) > limit:
            message = _("There are %(count)s items; the limit is %(limit)s.")
            raise ValidationError(message % {"count": f"{len(data):,}", "limit": f"{limit:,}"}, "limit")
        return super().to_internal_value(data)
