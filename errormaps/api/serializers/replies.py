"""The shapes of replies. These serializers only describe: the tests hold real replies against them."""

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, ChoiceField, FloatField, IntegerField

from errormaps.api.serializers.scenarios import GridSerializer, SettingsSerializer, StationSerializer
from errormaps.api.serializers.schema import geometry, nullable_number
from errormaps.api.serializers.shown import shown_field
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.models import Status
from locator.inputs.layers import MAP_LAYERS
from locator.results.coverage import REASONS


class SavedSerializer(StrictSerializer):
    id = CharField()
    name = CharField(allow_blank=True)
    status = ChoiceField(Status.values)
    created = serializers.DateTimeField()
    share_url = CharField()
    owned = BooleanField(help_text="Whether the caller may rename, cancel and delete it.")


class JobSerializer(SavedSerializer):
    progress = FloatField(min_value=0, max_value=1)
    seconds_left = FloatField(allow_null=True, help_text="At its pace so far. Null until that is known.")
    waiting_for = CharField(allow_null=True, help_text="Why it does not move, unless it only waits for its turn.")
    error = CharField(allow_null=True, help_text="Why it failed.")
    engine_version = CharField()
    outdated = BooleanField(help_text="Another version of the engine computed it, so a new run may differ.")


def corrected_field() -> FloatField:
    return nullable_number(required=False, help_text="`stroke_fraction`, allowing for `missed_strokes`.")


def stroke_fraction_field() -> FloatField:
    help_text = "With a catalogue: of its strokes in the area (all, without one), the share in covered cells."
    return FloatField(allow_null=True, required=False, help_text=help_text)


def stroke_count_field() -> IntegerField:
    return IntegerField(allow_null=True, required=False, help_text="The strokes that `stroke_fraction` is a share of.")


def later_number(help_text: str) -> FloatField:
    """A member that results stored by an earlier release lack."""
    return FloatField(allow_null=True, required=False, help_text=help_text)


class FailingSharesSerializer(StrictSerializer):
    fails_error_fraction = later_number("The share of the region, or else the grid, that fails for its error alone.")
    fails_efficiency_fraction = later_number("The share that fails for its efficiency alone.")
    fails_both_fraction = later_number("The share that fails for both.")


class CoverageSerializer(FailingSharesSerializer):
    threshold_km = FloatField()
    area_km2 = FloatField()
    equivalent_radius_km = FloatField()
    clipped = BooleanField(help_text="The area touches the grid's edge, so both figures are lower bounds.")
    region_fraction = nullable_number()
    stroke_fraction = stroke_fraction_field()
    corrected_stroke_fraction = corrected_field()


class ErrorRangeSerializer(StrictSerializer):
    min = nullable_number()
    median = nullable_number()
    max = nullable_number()


class RegionErrorSerializer(ErrorRangeSerializer):
    mean = nullable_number()
    p95 = nullable_number()


class RegionResultSerializer(StrictSerializer):
    area_km2 = FloatField()
    located_fraction = FloatField()
    error_km = RegionErrorSerializer()
    detection_efficiency = later_number("The mean over its area. Null where every stroke in range is heard.")
    flash_efficiency = later_number("The same for flashes.")


class DistrictCoverageSerializer(FailingSharesSerializer):
    threshold_km = FloatField()
    region_fraction = FloatField(help_text="Of this district's area.")
    passes = BooleanField(required=False, help_text="Whether that share reaches `min_district_fraction`.")
    stroke_fraction = stroke_fraction_field()
    corrected_stroke_fraction = corrected_field()


class DistrictResultSerializer(RegionResultSerializer):
    name = CharField(allow_blank=True)
    stroke_count = stroke_count_field()
    coverage = DistrictCoverageSerializer(many=True)


class KeyPlaceResultSerializer(StrictSerializer):
    """The worst figures of the cells that it touches."""

    name = CharField(allow_blank=True)
    threshold_km = FloatField()
    covered = BooleanField(help_text="Whether all of it is.")
    covered_fraction = FloatField(help_text="Of its cells.")
    reason = ChoiceField(REASONS[1:], allow_null=True, help_text="What its cells fail for.")
    on_grid = BooleanField(help_text="A place that reaches outside the grid is not covered.")
    error_km = nullable_number(help_text="By `error_measure`. Null if any of it cannot be located.")
    detection_efficiency = nullable_number()
    flash_efficiency = nullable_number()


class WarningSerializer(StrictSerializer):
    code = CharField()
    message = CharField()
    details = serializers.DictField()


class ResultSerializer(StrictSerializer):
    coverage = CoverageSerializer(many=True)
    error_km = ErrorRangeSerializer()
    region = RegionResultSerializer(allow_null=True)
    districts = DistrictResultSerializer(many=True, allow_null=True, required=False, help_text="In the order asked.")
    key_places = KeyPlaceResultSerializer(many=True, allow_null=True, required=False, help_text="In the order asked.")
    stroke_count = stroke_count_field()
    warnings = WarningSerializer(many=True)
    compute_seconds = FloatField()


class ListedEvaluationSerializer(JobSerializer):
    station_count = IntegerField()
    method = CharField()
    coverage = CoverageSerializer(many=True, allow_null=True)
    shown = shown_field()


class EvaluationSerializer(JobSerializer):
    stations = StationSerializer(many=True)
    settings = SettingsSerializer(help_text="Every field, resolved.")
    result = ResultSerializer(allow_null=True)
    shown = shown_field(allow_null=True)


class CellEllipseSerializer(StrictSerializer):
    """Half of all fixes fall inside it."""

    semi_major_km = FloatField()
    semi_minor_km = FloatField()
    azimuth_deg = FloatField()


class SimulatedFixSerializer(StrictSerializer):
    lat = FloatField()
    lon = FloatField()
    east_km = FloatField()
    north_km = FloatField()


class ScatterSerializer(StrictSerializer):
    fixes = SimulatedFixSerializer(many=True)
    median_km = FloatField()
    p95_km = FloatField()


class ShiftSerializer(StrictSerializer):
    """The mean miss, whose length is `bias_km`. Null without systematic errors."""

    east_km = FloatField()
    north_km = FloatField()


class ProfileSerializer(StrictSerializer):
    """Metres above sea level at even steps from the station to the point; null where the terrain has no heights."""

    ground_m = serializers.ListField(child=nullable_number())
    signal_m = serializers.ListField(child=nullable_number())


class PathSerializer(StrictSerializer):
    index = IntegerField(help_text="The station's place in the request.")
    name = CharField()
    distance_km = FloatField()
    terrain_delay_us = FloatField()
    ground_delay_us = FloatField(help_text="From the conductivity.")
    time_offset_us = FloatField()
    delay_us = FloatField(help_text="The sum of those three.")
    bearing_offset_deg = FloatField()
    lowest_altitude_km = nullable_number(help_text="With `vhf`: the lowest that it sees above the point.")
    profile = ProfileSerializer(allow_null=True)


class PointSerializer(StrictSerializer):
    lat = FloatField(help_text="The cell's centre.")
    lon = FloatField()
    mean_error_km = nullable_number()
    rms_error_km = nullable_number()
    located_fraction = nullable_number()
    detection_efficiency = nullable_number()
    stations_in_range = IntegerField()
    bias_km = nullable_number()
    vertical_error_km = nullable_number()
    lowest_altitude_km = nullable_number()
    median_error_km = nullable_number(help_text="Where it is the `error_measure`.")
    flash_efficiency = nullable_number(help_text="With `detection`.")
    shortfall = IntegerField(help_text="0 where the target is met; it fails for 1 the error, 2 the efficiency, 3 both.")
    ellipse = CellEllipseSerializer(allow_null=True)
    shift = ShiftSerializer(allow_null=True)
    scatter = ScatterSerializer(allow_null=True, required=False)
    paths = PathSerializer(many=True, required=False)
    shown = shown_field()


class BandSerializer(StrictSerializer):
    lower = nullable_number()
    upper = nullable_number()
    fill = CharField()


class BandPropertiesSerializer(BandSerializer):
    layer = ChoiceField(MAP_LAYERS)


class BandFeatureSerializer(StrictSerializer):
    type = ChoiceField(["Feature"])
    properties = BandPropertiesSerializer()
    geometry = geometry("Polygon", "MultiPolygon")


class ThresholdLineSerializer(StrictSerializer):
    value = FloatField()
    geometry = geometry("MultiLineString")


class ContoursSerializer(StrictSerializer):
    type = ChoiceField(["FeatureCollection"])
    features = BandFeatureSerializer(many=True)
    layer = ChoiceField(MAP_LAYERS)
    label = CharField()  # type: ignore[assignment]
    unit = CharField(allow_blank=True)
    legend = BandSerializer(many=True)
    names = serializers.ListField(child=CharField(), help_text="Of each band in `legend`, where they are classes.")
    threshold_lines = ThresholdLineSerializer(many=True)
    cannot_locate = geometry("MultiPolygon", allow_null=True)
    grid = GridSerializer()
    settings = SettingsSerializer()


class DifferenceMapSerializer(ContoursSerializer):
    gained = geometry("MultiPolygon", allow_null=True, help_text="Where only `other` can locate.")
    lost = geometry("MultiPolygon", allow_null=True, help_text="Where only `base` can locate.")


class PreviewSerializer(ResultSerializer):
    preview = BooleanField()
    settings = SettingsSerializer(help_text="As really run: a coarser grid and fewer trials.")
    shown = shown_field()
    contours = ContoursSerializer()
