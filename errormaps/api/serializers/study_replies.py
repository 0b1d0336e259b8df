"""The shapes of a study's reply. These serializers only describe: the tests hold real replies against them."""

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework.serializers import BooleanField, CharField, ChoiceField, FloatField, IntegerField, JSONField

from errormaps.api.serializers.replies import (
    CoverageSerializer,
    ErrorRangeSerializer,
    JobSerializer,
    RegionResultSerializer,
    WarningSerializer,
)
from errormaps.api.serializers.scenarios import GridSerializer, StationSerializer
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.api.serializers.study_requests import REQUESTS, any_request


class Covering(StrictSerializer):
    served_km2 = FloatField(help_text="The area under the study's threshold, inside the region where there is one.")
    coverage = CoverageSerializer(many=True)


class AnyResult(StrictSerializer):
    warnings = WarningSerializer(many=True)
    compute_seconds = FloatField()


class MappedResult(AnyResult, Covering):
    threshold_km = FloatField()
    grid = GridSerializer(help_text="Of every figure and map in this result.")


class BaselineRowSerializer(StrictSerializer):
    baseline_km = FloatField()
    coverage = CoverageSerializer(many=True)
    grids = GridSerializer(many=True, help_text="The grid of each entry of `coverage`.")


class BaselineResultSerializer(AnyResult):
    rows = BaselineRowSerializer(many=True)


class OutageRowSerializer(Covering):
    index = IntegerField(help_text="The station's place in the request, from 0.")
    station = StationSerializer()
    can_locate = BooleanField(help_text="False where the others are too few, or in one line.")
    lost_km2 = FloatField()
    lost_fraction = nullable_number()


class WorstCaseMapSerializer(StrictSerializer):
    """The figures of the map in which each cell has the outage that is worst for it."""

    coverage = CoverageSerializer(many=True)
    error_km = ErrorRangeSerializer()
    region = RegionResultSerializer(allow_null=True)


class OutageResultSerializer(MappedResult):
    evaluation = CharField(help_text="The id of the whole network's evaluation.")
    rows = OutageRowSerializer(many=True, help_text="The largest loss first.")
    worst_case = WorstCaseMapSerializer()


class SiteSerializer(StationSerializer):
    candidate = IntegerField(allow_null=True, help_text="Its place in `candidates`, from 0.")
    gain_km2 = FloatField(help_text="What it adds to the existing stations and the sites before it.")
    worst_case_gain_km2 = nullable_number()
    gain_strokes = IntegerField(
        required=False, allow_null=True, help_text="With a catalogue: the strokes that it adds."
    )


class CoveringStrokes(Covering):
    served_strokes = IntegerField(required=False, allow_null=True, help_text="The catalogue's, in the area served.")


class WorstOutageSerializer(CoveringStrokes):
    station = StationSerializer(allow_null=True)


class StepSerializer(CoveringStrokes):
    """The existing stations and the first `added` sites. A search for just that many may find a better layout."""

    added = IntegerField()
    mean_error_km = nullable_number(help_text="Over the area served.")
    worst_case = WorstOutageSerializer(allow_null=True, help_text="With `survive_outage`.")


class CriticalSerializer(StrictSerializer):
    """What each layout loses with a station down, the largest loss first: of a larger network, the worst 20."""

    before = OutageRowSerializer(many=True, help_text="Empty where the existing stations can locate nothing.")
    after = OutageRowSerializer(many=True, help_text="`index` runs on from the request's stations through `sites`.")


class OptimiseResultSerializer(MappedResult):
    evaluation = CharField(help_text="The id of the best layout's evaluation.")
    before_evaluation = CharField(allow_null=True, help_text="Null where the existing stations can locate nothing.")
    comparison = CharField(allow_null=True, help_text="Of before and after.")
    sites = SiteSerializer(many=True, help_text="In the order in which to build them.")
    steps = StepSerializer(many=True)
    critical = CriticalSerializer(
        required=False, allow_null=True, help_text="Null where it would pass the limit on work; older studies lack it."
    )


@extend_schema_field(
    PolymorphicProxySerializer(
        "StudyResult", [BaselineResultSerializer, OutageResultSerializer, OptimiseResultSerializer], None
    )
)
class ResultField(JSONField):
    pass


class ListedStudySerializer(JobSerializer):
    kind = ChoiceField(list(REQUESTS))


class StudySerializer(ListedStudySerializer):
    request = any_request(help_text="With every default filled in. It can be sent again.")
    result = ResultField(allow_null=True)
