from rest_framework.serializers import FloatField

from errormaps.api.serializers.replies import CoverageSerializer
from errormaps.api.serializers.scenarios import GridSerializer
from errormaps.api.serializers.strict import Choice, Items, Number, StrictSerializer
from errormaps.studies.serializers import AnyResult, AnyStudyRequest, ranged
from locator.shapes import SHAPES, SIDES, SIZE_KM
from locator.studies.baseline import MAX_BASELINES


class CentreSerializer(StrictSerializer):
    lat = Number()
    lon = Number()


class BaselineRequestSerializer(AnyStudyRequest):
    """Coverage against the size of one shape. Each size gets a grid of its own."""

    kind = Choice(["baseline"])
    shape = Choice(list(SHAPES), required=False, allow_null=True, help_text="Default: square_centre.")
    centre = CentreSerializer(required=False, allow_null=True, help_text="Default: 39°N 116°E.")
    baselines_km = Items(
        child=ranged(SIZE_KM, "Between neighbours on the ring.", optional=False),
        limit=MAX_BASELINES,
        required=False,
        allow_null=True,
        help_text="Default: 20, 50, 100, 150, 200, 250 and 300.",
    )
    rotation_deg = Number(required=False, allow_null=True, help_text="Clockwise.")
    sides = ranged(SIDES, "Of a polygon; default 6.")


class BaselineRowSerializer(StrictSerializer):
    baseline_km = FloatField()
    coverage = CoverageSerializer(many=True)
    grids = GridSerializer(many=True, help_text="The grid of each entry of `coverage`.")


class BaselineResultSerializer(AnyResult):
    rows = BaselineRowSerializer(many=True)
