"""The requests and replies of locate/."""

from typing import Any

from django.conf import settings
from rest_framework.exceptions import ErrorDetail, ValidationError
from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    DictField,
    FloatField,
    IntegerField,
    ListField,
)

from errormaps.api.errors import MAX_ERRORS
from errormaps.api.serializers.replies import WarningSerializer
from errormaps.api.serializers.scenarios import Setting, StationSerializer, WholeSetting, stations_field
from errormaps.api.serializers.schema import nullable_number, shaped
from errormaps.api.serializers.strict import Boolean, Choice, Items, Number, StrictSerializer, Text
from errormaps.refusals import translate
from locator import InputError
from locator.strokes import Pulse
from locator.strokes.locating import METHODS
from locator.strokes.results import REASONS
from locator.strokes.times import not_a_time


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


def most_pulses() -> int:
    return int(settings.TOAWEB_MAX_PULSES)


class LocateSettingsSerializer(StrictSerializer):
    method = Choice(METHODS, required=False, help_text="Default: weighted.")
    timing_error_us = Setting("timing_error_us")
    min_pair_difference_us = Setting("min_pair_difference_us")
    bearing_error_deg = Setting("bearing_error_deg", allow_null=True, help_text="°; default 1, with a warning.")
    range_km = Setting("range_km", allow_null=True)
    min_stations = WholeSetting("min_stations", allow_null=True, help_text="Default: any that give a position.")
    source_altitude_km = Setting(
        "source_altitude_km",
        allow_null=True,
        help_text="Null: ground strokes. With any number, each source's own altitude is solved for. "
        "The number is no first guess: it only goes into the measured plan.",
    )
    calibrate = Boolean(required=False, help_text="Measure each station's offset and timing error, and use them.")
    inactive = Items(
        child=Text(max_length=200),
        limit=lambda: settings.TOAWEB_MAX_STATIONS,
        required=False,
        help_text="Names of stations that are out of service now. Their pulses count, but the plan leaves them out.",
    )


class LocateRequestSerializer(LocateSettingsSerializer):
    stations = stations_field()
    pulses = Pulses(
        child=PulseSerializer(),
        limit=most_pulses,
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
    altitude_km = nullable_number(help_text="Above sea level. Null unless `source_altitude_km` was given.")
    vertical_error_km = nullable_number(help_text="The altitude's RMS error, from the timing errors.")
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
    poor_fit = BooleanField(help_text="Its pulses miss by far more than their errors allow: the ellipse is too small.")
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
    row = IntegerField(required=False, help_text="In its file, for a recording that was given `rows`.")


class ClockSerializer(StrictSerializer):
    name = CharField(allow_blank=True)
    time_offset_us = FloatField(help_text="Positive is late. It includes any offset that the station stated.")
    offset_error_us = nullable_number(help_text="The offset's standard error. Null where nothing was measured.")
    timing_error_us = FloatField(help_text="After the offset. With few pulses it leans on the network's.")
    pulses = IntegerField(help_text="That the figures come from.")
    suspect = BooleanField(help_text="Its offset or scatter stands out from the others'.")


class MeasuredPlanSerializer(StrictSerializer):
    """The body of an evaluation with the measured values, and one station for each site."""

    stations = StationSerializer(many=True)
    method = ChoiceField(METHODS)
    timing_error_us = FloatField()
    bearing_error_deg = FloatField(required=False)
    range_km = FloatField(required=False)
    source_altitude_km = FloatField(required=False)


class CalibrationSerializer(StrictSerializer):
    timing_error_us = FloatField(help_text="The median station's, after offsets.")
    stations = ClockSerializer(many=True, help_text="In the order of the request.")
    strokes = IntegerField(help_text="That had a time to spare, and so were used.")
    shift_km = FloatField(help_text="How far the offsets' own errors may move a typical stroke. Ellipses leave it out.")
    note = CharField(help_text="What no recording can fix.")
    plan = MeasuredPlanSerializer()
    left_out = StationSerializer(many=True, help_text="Not in the plan: they located nothing, or are inactive.")


class LocatedSerializer(StrictSerializer):
    method = ChoiceField(METHODS)
    events = EventSerializer(many=True, help_text="In order of time.")
    unmatched = UnmatchedSerializer(many=True, help_text="Every pulse that is in no event.")
    reasons = DictField(child=CharField(), help_text="A sentence for each reason in `unmatched`.")
    warnings = WarningSerializer(many=True)
    calibration = CalibrationSerializer(allow_null=True, help_text="With `calibrate`, if enough strokes were found.")


class PulseFileSerializer(StrictSerializer):
    file = shaped({"type": "string", "format": "binary"}, help_text="CSV or other text.")
    stations = Text(trim_whitespace=False, help_text="The stations' names, one on each line.")
    zone = Text(required=False, allow_blank=True, max_length=20, help_text="Of times that state none, such as +08:00.")
    encoding = Text(required=False, allow_blank=True, max_length=50, help_text="Default: detected.")
