"""POST locate/: recorded pulses in, located strokes out."""

from typing import Any

from django.conf import settings
from django.urls import path
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.exceptions import ErrorDetail, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    DictField,
    FloatField,
    IntegerField,
    ListField,
)
from rest_framework.views import APIView

from errormaps.api.errors import MAX_ERRORS
from errormaps.api.shapes.replies import WarningSerializer
from errormaps.api.shapes.scenarios import EXAMPLE, Setting, WholeSetting, stations_field
from errormaps.api.shapes.schema import nullable_number, shaped
from errormaps.api.shapes.strict import Choice, Items, Number, StrictSerializer, Text
from errormaps.refusals import translate
from errormaps.work.locating import locate_json
from locator import InputError
from locator.strokes import Pulse
from locator.strokes.locating import METHODS
from locator.strokes.results import REASONS
from locator.strokes.times import not_a_time

EXAMPLE_NS = [160140, 509404, 319228, 488566, 621987]  # a stroke at 39.3°N 116.4°E
EXAMPLE_PULSES = [
    {"station": f"S{number}", "time": f"2024-07-01T08:00:00.{ns:09d}Z", "type": "CG", "polarity": -1}
    for number, ns in enumerate(EXAMPLE_NS, 1)
]


class PulseSerializer(StrictSerializer):
    station = Text(help_text="The name of one of `stations`.")
    time = Text(help_text="ISO 8601 with up to nine decimals, and Z or an offset. Without either it is UTC.")
    type = Text(required=False, allow_null=True, allow_blank=True, help_text="CG or IC, in any case.")
    polarity = shaped(
        {"oneOf": [{"type": "integer", "minimum": -1, "maximum": 1}, {"type": "string", "nullable": True}]},
        required=False,
        help_text="1 or -1, + or -, positive or negative. 0 or null: not known.",
    )
    bearing_deg = Number(
        required=False, allow_null=True, min_value=-180, max_value=360, help_text="Clockwise from true north."
    )


class Pulses(Items):
    """`PulseSerializer` only describes a pulse: to run it on 100,000 would take longer than locating them."""

    def run_child_validation(self, data: list[Any]) -> list[Pulse]:
        known = set(PulseSerializer().fields)
        pulses, errors = [], {}
        for index, fields in enumerate(data):
            if not (isinstance(fields, dict) and fields.keys() <= known and "station" in fields and "time" in fields):
                errors[str(index)] = _shape_errors(fields)
            else:
                try:
                    # JSON numbers cannot be trusted with nanoseconds since 1970.
                    if not isinstance(fields["time"], str):
                        raise not_a_time(fields["time"])
                    pulses.append(Pulse(**fields))
                except InputError as error:
                    message = translate(error.message.template, error.message.params)
                    errors[str(index)] = {error.field: [ErrorDetail(message, error.code)]}
            if len(errors) == MAX_ERRORS:
                break
        if errors:
            raise ValidationError(errors)
        return pulses


def _shape_errors(fields: Any) -> Any:
    serializer = PulseSerializer(data=[] if fields is None else fields)
    serializer.is_valid()
    return serializer.errors


class LocateSettingsSerializer(StrictSerializer):
    method = Choice(METHODS, required=False, help_text="Default: weighted.")
    timing_error_us = Setting("timing_error_us")
    min_pair_difference_us = Setting("min_pair_difference_us")
    bearing_error_deg = Setting("bearing_error_deg", allow_null=True, help_text="°; default 1, with a warning.")
    range_km = Setting("range_km", allow_null=True)
    min_stations = WholeSetting("min_stations", allow_null=True, help_text="Default: any that give a position.")


class LocateRequestSerializer(LocateSettingsSerializer):
    stations = stations_field()
    pulses = Pulses(
        child=PulseSerializer(),
        limit=lambda: settings.TOAWEB_MAX_PULSES,
        help_text="In any order. The most that this service takes is `limits.pulses` of presets/.",
    )


class StrokeEllipseSerializer(StrictSerializer):
    """It holds the true position half of the time."""

    semi_major_km = FloatField()
    semi_minor_km = FloatField()
    azimuth_deg = FloatField(help_text="Of the major axis, clockwise from north.")


class StrokePlaceSerializer(StrictSerializer):
    lat = FloatField()
    lon = FloatField()
    time = CharField(help_text="ISO 8601 in UTC, with nine decimals.")
    ellipse = StrokeEllipseSerializer()
    chi2 = FloatField(help_text="The sum of the squared residuals, each in its own standard deviations.")


class ResidualSerializer(StrictSerializer):
    """Measured less computed."""

    pulse = IntegerField(help_text="Its index in the request's `pulses`.")
    station = CharField(allow_blank=True)
    time_us = FloatField()
    bearing_deg = nullable_number()
    bearing_used = BooleanField()


class EventSerializer(StrokePlaceSerializer):
    type = ChoiceField(["CG", "IC"], allow_null=True)
    polarity = ChoiceField([1, -1], allow_null=True)
    method = ChoiceField(METHODS, help_text="`weighted` also where `linear` was asked for but is singular.")
    degrees_of_freedom = IntegerField(help_text="Measurements to spare. With 0, nothing has checked the position.")
    rms_residual_us = FloatField()
    stations = ListField(
        child=CharField(allow_blank=True), help_text="Those used, in the order in which they heard it."
    )
    pulses = ListField(child=IntegerField(), help_text="The index of each one's pulse.")
    residuals = ResidualSerializer(many=True)
    ambiguous = BooleanField(help_text="A second place explains the pulses about as well.")
    candidates = StrokePlaceSerializer(many=True, help_text="If ambiguous, this place and then the other; else empty.")


class UnmatchedSerializer(StrictSerializer):
    index = IntegerField(help_text="In the request's `pulses`.")
    station = CharField(allow_blank=True)
    time = CharField()
    reason = ChoiceField(list(REASONS))


class LocatedSerializer(StrictSerializer):
    method = ChoiceField(METHODS)
    events = EventSerializer(many=True, help_text="In order of time.")
    unmatched = UnmatchedSerializer(many=True, help_text="Every pulse that is in no event.")
    reasons = DictField(child=CharField(), help_text="A sentence for each reason in `unmatched`.")
    warnings = WarningSerializer(many=True)


class LocateView(APIView):
    @extend_schema(
        summary="Sort recorded pulses into strokes and locate them, with nothing stored",
        request=LocateRequestSerializer,
        responses=LocatedSerializer,
        examples=[
            OpenApiExample("Example", {"stations": EXAMPLE["stations"], "pulses": EXAMPLE_PULSES}, request_only=True)
        ],
    )
    def post(self, request: Request) -> Response:
        fields = LocateRequestSerializer.read(request.data)
        return Response(locate_json(fields.pop("stations"), fields.pop("pulses"), fields))


urlpatterns = [path("locate/", LocateView.as_view())]
