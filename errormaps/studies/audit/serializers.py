from rest_framework.serializers import BooleanField, CharField, ChoiceField, FloatField, IntegerField, ListField

from errormaps.api.serializers.replies import CoverageSerializer
from errormaps.api.serializers.scenarios import EvaluationRequestSerializer, GridSerializer, stations_field
from errormaps.api.serializers.schema import nullable_number, shaped
from errormaps.api.serializers.strict import Choice, StrictSerializer
from errormaps.studies.serializers import AnyResult, AnyStudyRequest
from locator.audit.stations import FINDINGS

KEY = {"nullable": True, "oneOf": [{"type": "string"}, {"type": "integer"}, {"type": "array", "items": {}}]}


class AuditRequestSerializer(AnyStudyRequest):
    """What `settings.catalogue` measured, and the sensors that fit it. The other settings are what was assumed."""

    kind = Choice(["audit"])
    stations = stations_field(required=False, allow_null=True, help_text="Without any, nothing is fitted.")


def _interval() -> ListField:
    return ListField(child=FloatField(), allow_null=True, help_text="At 90 %, from fitting without each group of days.")


class StrokeFiguresSerializer(StrictSerializer):
    """Of some located strokes. Null where the catalogue, or the model, cannot give it."""

    sensors = nullable_number(help_text="The mean number that reported a stroke.")
    two_station_fraction = nullable_number()
    median_current_ka = nullable_number()
    median_ellipse_km = nullable_number(help_text="The semi-major axis.")


class StrokeGroupSerializer(StrictSerializer):
    key = shaped(KEY, help_text="A district's name; a cell's number, row by row from the south-west; or a band's ends.")
    strokes = IntegerField()
    measured = StrokeFiguresSerializer()


class MeasuredSerializer(StrictSerializer):
    """From every stroke of the catalogue, with no model."""

    whole = StrokeGroupSerializer(help_text="The region, or else the whole catalogue.")
    districts = StrokeGroupSerializer(many=True)
    grid = GridSerializer()
    cells = StrokeGroupSerializer(many=True, help_text="Those with five strokes or more.")
    sensor_count_cap = IntegerField(allow_null=True, help_text="A count of this many stands for this many or more.")


class AuditCheckSerializer(StrokeGroupSerializer):
    fitted = StrokeFiguresSerializer()
    assumed = StrokeFiguresSerializer()
    fitted_efficiency = nullable_number(help_text="Modelled at these strokes' places. No catalogue measures it.")
    assumed_efficiency = nullable_number()
    middle = nullable_number(help_text="Of a band: its strokes' median distance or current.")


class AgreementSerializer(StrictSerializer):
    sensor_correlation = nullable_number(help_text="Of each stroke's predicted number of sensors with its real one.")
    ellipses_within_tolerance = nullable_number(help_text="The share of semi-major axes predicted within 30 %.")


class AuditChecksSerializer(StrictSerializer):
    """Each stroke is judged by a fit that left out its group of days, or else of hours or of strokes."""

    left_out = ChoiceField(["days", "hours", "strokes"])
    groups = IntegerField()
    fitted = AgreementSerializer()
    assumed = AgreementSerializer()
    whole = AuditCheckSerializer()
    distance_from = ChoiceField(["centre", "nearest_station"])
    by_distance = AuditCheckSerializer(many=True)
    by_current = AuditCheckSerializer(many=True)
    by_district = AuditCheckSerializer(many=True)
    grid = GridSerializer()
    by_cell = AuditCheckSerializer(many=True)


class EstimateSerializer(StrictSerializer):
    name = CharField(help_text="The setting's dotted path.")
    value = nullable_number()
    interval = _interval()
    fitted = BooleanField(help_text="False where the file cannot tell, and the assumed value was kept.")
    assumed = nullable_number()


class DowntimeSerializer(StrictSerializer):
    start = CharField(help_text="The first stroke that it missed, by the catalogue's clock.")
    end = CharField()


class StationAuditSerializer(StrictSerializer):
    index = IntegerField(help_text="The station's place in the request, from 0.")
    name = CharField()
    findings = ListField(child=ChoiceField(FINDINGS))
    threshold_ka = nullable_number()
    threshold_interval = _interval()
    availability = nullable_number()
    reported_fraction = nullable_number(help_text="Of the strokes that the others located. Null without names.")
    expected_fraction = nullable_number(help_text="What the median sensor would report of those from its site.")
    outages = DowntimeSerializer(many=True)


class AuditedCatalogueSerializer(StrictSerializer):
    name = CharField(allow_blank=True)
    period = ListField(child=CharField(), allow_null=True)
    count = IntegerField()


class AuditResultSerializer(AnyResult):
    """Without stations, all but `catalogue`, `measured` and `warnings` is null, empty or 0."""

    catalogue = AuditedCatalogueSerializer()
    measured = MeasuredSerializer()
    fitted = EvaluationRequestSerializer(allow_null=True, help_text="Ready to post to evaluations/.")
    parameters = EstimateSerializer(many=True)
    stations = StationAuditSerializer(many=True, help_text="The doubtful first.")
    unmatched_sensors = ListField(child=CharField())
    checks = AuditChecksSerializer(allow_null=True)
    strokes_fitted = IntegerField(help_text="A random sample of the catalogue's, where it has many.")
    days = IntegerField(help_text="With 20 strokes of that sample or more.")
    by_name = BooleanField(help_text="False where only the number of sensors was used.")
    grid = GridSerializer(allow_null=True, help_text="Of the evaluations.")
    coverage = CoverageSerializer(many=True, allow_null=True, help_text="Modelled, with the fitted sensors.")
    before_coverage = CoverageSerializer(many=True, allow_null=True, help_text="With the assumed ones.")
    evaluation = CharField(allow_null=True, help_text="The id of the evaluation with the fitted sensors.")
    before_evaluation = CharField(allow_null=True, help_text="With the assumed ones.")
    comparison = CharField(allow_null=True)
