"""The bodies of study requests. Serializers check types and names; the library checks values."""

from typing import Any

from django.conf import settings
from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework.exceptions import ValidationError

from errormaps import Json
from errormaps.api.serializers.scenarios import SettingsSerializer, StationSerializer, name_field, stations_field
from errormaps.api.serializers.schema import shaped
from errormaps.api.serializers.strict import Boolean, Choice, Integer, Items, Number, StrictSerializer
from locator.inputs.parameters import PARAMETERS, Parameter
from locator.shapes import SHAPES, SIDES, SIZE_KM
from locator.studies.baseline import MAX_BASELINES
from locator.studies.siting import ADD, MIN_SPACING_KM, OBJECTIVES

AREAS = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}


def _ranged(parameter: Parameter, help_text: str, *, optional: bool = True) -> Number | Integer:
    """The range goes into the schema. Checking it is left to the library, whose message gives the unit."""
    field = (Integer if parameter.integer else Number)(required=not optional, allow_null=optional, help_text=help_text)
    field.min_value, field.max_value = parameter.minimum, parameter.maximum
    return field


class CentreSerializer(StrictSerializer):
    lat = Number()
    lon = Number()


class AnyStudyRequest(StrictSerializer):
    name = name_field(allow_null=True)
    settings = SettingsSerializer(required=False, allow_null=True)


class BaselineRequestSerializer(AnyStudyRequest):
    """Coverage against the size of one shape. Each size gets a grid of its own."""

    kind = Choice(["baseline"])
    shape = Choice(list(SHAPES), required=False, allow_null=True, help_text="Default: square_centre.")
    centre = CentreSerializer(required=False, allow_null=True, help_text="Default: 39°N 116°E.")
    baselines_km = Items(
        child=_ranged(SIZE_KM, "Between neighbours on the ring.", optional=False),
        limit=MAX_BASELINES,
        required=False,
        allow_null=True,
        help_text="Default: 20, 50, 100, 150, 200, 250 and 300.",
    )
    rotation_deg = Number(required=False, allow_null=True, help_text="Clockwise.")
    sides = _ranged(SIDES, "Of a polygon; default 6.")


class OutageRequestSerializer(AnyStudyRequest):
    """Coverage with each station down, and the worst-case map."""

    kind = Choice(["outage"])
    stations = stations_field()
    threshold_km = _ranged(PARAMETERS["thresholds_km"], "To rank by. Default: the first of the settings.")


class OptimiseRequestSerializer(AnyStudyRequest):
    """The best sites for more stations."""

    kind = Choice(["optimise"])
    stations = stations_field(required=False, allow_null=True, help_text="Those that stay. Default: none.")
    add = _ranged(ADD, "How many stations to add.", optional=False)
    threshold_km = _ranged(PARAMETERS["thresholds_km"], "To maximise the area of. Default: the first of the settings.")
    candidates = Items(
        child=StationSerializer(), limit=lambda: settings.TOAWEB_MAX_CANDIDATES, required=False, allow_null=True
    )
    allowed = shaped(
        AREAS, required=False, allow_null=True, help_text="GeoJSON polygons. Default without candidates: the region."
    )
    excluded = shaped(AREAS, required=False, allow_null=True, help_text="GeoJSON polygons.")
    min_spacing_km = _ranged(MIN_SPACING_KM, "From a new station to every other.")
    survive_outage = Boolean(required=False, allow_null=True, help_text="Maximise the worst case with one down.")
    objective = Choice(
        OBJECTIVES, required=False, allow_null=True, help_text="Default: area. Strokes needs `settings.catalogue`."
    )


REQUESTS: dict[str, type[StrictSerializer]] = {
    "baseline": BaselineRequestSerializer,
    "outage": OutageRequestSerializer,
    "optimise": OptimiseRequestSerializer,
}


def any_request(**options: Any) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer("StudyRequest", dict(REQUESTS), "kind", **options)


def read_body(body: Any) -> Json:
    try:
        kind = Choice(list(REQUESTS)).to_internal_value(body.get("kind"))
    except ValidationError as error:
        raise ValidationError({"kind": error.detail}) from None
    return REQUESTS[kind].read(body)
