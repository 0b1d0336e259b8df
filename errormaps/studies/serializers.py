"""What the kinds' serializers share. A request's check types and names, and a result's only describe."""

from rest_framework.serializers import BooleanField, FloatField, IntegerField

from errormaps.api.serializers.replies import CoverageSerializer, WarningSerializer
from errormaps.api.serializers.scenarios import GridSerializer, SettingsSerializer, StationSerializer, name_field
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.strict import Integer, Number, StrictSerializer
from locator.inputs.parameters import Parameter


def ranged(parameter: Parameter, help_text: str, *, optional: bool = True) -> Number | Integer:
    """The range goes into the schema. Checking it is left to the library, whose message gives the unit."""
    field = (Integer if parameter.integer else Number)(required=not optional, allow_null=optional, help_text=help_text)
    field.min_value, field.max_value = parameter.minimum, parameter.maximum
    return field


class AnyStudyRequest(StrictSerializer):
    name = name_field(allow_null=True)
    bureau = name_field(allow_null=True, help_text="The name at the head of its documents.")
    settings = SettingsSerializer(required=False, allow_null=True)


class Covering(StrictSerializer):
    served_km2 = FloatField(help_text="The area under the study's threshold, inside the region where there is one.")
    coverage = CoverageSerializer(many=True)


class AnyResult(StrictSerializer):
    warnings = WarningSerializer(many=True)
    compute_seconds = FloatField()


class MappedResult(AnyResult, Covering):
    threshold_km = FloatField()
    grid = GridSerializer(help_text="Of every figure and map in this result.")


class OutageRowSerializer(Covering):
    index = IntegerField(help_text="The station's place in the request, from 0.")
    station = StationSerializer()
    can_locate = BooleanField(help_text="False where the others are too few, or in one line.")
    lost_km2 = FloatField()
    lost_fraction = nullable_number()
