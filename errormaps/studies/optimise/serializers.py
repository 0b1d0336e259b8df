from django.conf import settings
from rest_framework.serializers import CharField, FloatField, IntegerField

from errormaps.api.serializers.scenarios import (
    StationSerializer,
    stations_field,
)
from errormaps.api.serializers.schema import nullable_number, shaped
from errormaps.api.serializers.strict import Boolean, Choice, Items, StrictSerializer
from errormaps.studies.serializers import AnyStudyRequest, Covering, MappedResult, OutageRowSerializer, ranged
from locator.inputs.parameters import PARAMETERS
from locator.studies.siting import ADD, MIN_SPACING_KM, OBJECTIVES

AREAS = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}


class OptimiseRequestSerializer(AnyStudyRequest):
    """The best sites for more stations."""

    kind = Choice(["optimise"])
    stations = stations_field(required=False, allow_null=True, help_text="Those that stay. Default: none.")
    add = ranged(ADD, "How many stations to add.", optional=False)
    threshold_km = ranged(PARAMETERS["thresholds_km"], "To maximise the area of. Default: the first of the settings.")
    candidates = Items(
        child=StationSerializer(), limit=lambda: settings.TOAWEB_MAX_CANDIDATES, required=False, allow_null=True
    )
    allowed = shaped(
        AREAS, required=False, allow_null=True, help_text="GeoJSON polygons. Default without candidates: the region."
    )
    excluded = shaped(AREAS, required=False, allow_null=True, help_text="GeoJSON polygons.")
    min_spacing_km = ranged(MIN_SPACING_KM, "From a new station to every other.")
    survive_outage = Boolean(required=False, allow_null=True, help_text="Maximise the worst case with one down.")
    objective = Choice(
        OBJECTIVES, required=False, allow_null=True, help_text="Default: area. Strokes needs `settings.catalogue`."
    )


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
