from rest_framework.serializers import CharField

from errormaps.api.serializers.replies import CoverageSerializer, ErrorRangeSerializer, RegionResultSerializer
from errormaps.api.serializers.scenarios import stations_field
from errormaps.api.serializers.strict import Choice, StrictSerializer
from errormaps.studies.serializers import (
    AnyStudyRequest,
    MappedResult,
    OutageRowSerializer,
    ranged,
)
from locator.inputs.parameters import PARAMETERS


class OutageRequestSerializer(AnyStudyRequest):
    """Coverage with each station down, and the worst-case map."""

    kind = Choice(["outage"])
    stations = stations_field()
    threshold_km = ranged(PARAMETERS["thresholds_km"], "To rank by. Default: the first of the settings.")


class WorstCaseMapSerializer(StrictSerializer):
    """The figures of the map in which each cell has the outage that is worst for it."""

    coverage = CoverageSerializer(many=True)
    error_km = ErrorRangeSerializer()
    region = RegionResultSerializer(allow_null=True)


class OutageResultSerializer(MappedResult):
    evaluation = CharField(help_text="The id of the whole network's evaluation.")
    rows = OutageRowSerializer(many=True, help_text="The largest loss first.")
    worst_case = WorstCaseMapSerializer()
