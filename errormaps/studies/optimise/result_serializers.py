from rest_framework.serializers import BooleanField, CharField, ChoiceField, DictField, FloatField, IntegerField

from errormaps.api.serializers.scenarios import (
    StationSerializer,
)
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.studies.serializers import Covering, MappedResult, OutageRowSerializer
from locator.studies.purchases.request import (
    ACTION_KINDS,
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
    """The network after the first `added` actions. A search for just that sum may find a better one."""

    added = IntegerField()
    cost = FloatField(required=False, help_text="So far.")
    stage = IntegerField(required=False, help_text="0 for the existing network.")
    mean_error_km = nullable_number(help_text="Over the area served.")
    worst_case = WorstOutageSerializer(allow_null=True, help_text="With `survive_outage`.")


class CriticalSerializer(StrictSerializer):
    """What each layout loses with a station down, the largest loss first: of a larger network, the worst 20."""

    before = OutageRowSerializer(many=True, help_text="Empty where the existing stations can locate nothing.")
    after = OutageRowSerializer(many=True, help_text="`index` is a place in `layout`.")


class OutcomeSerializer(StrictSerializer):
    """What a layout covers at the study's threshold. A member is null where there is nothing to measure it by."""

    served_km2 = FloatField()
    served_strokes = IntegerField(allow_null=True)
    region_fraction = nullable_number()
    stroke_fraction = nullable_number()
    worst_district = CharField(allow_null=True, allow_blank=True)
    worst_district_fraction = nullable_number()
    target_met = BooleanField(allow_null=True)


class PurchaseSerializer(StrictSerializer):
    kind = ChoiceField(ACTION_KINDS)
    station = CharField(allow_null=True, allow_blank=True, help_text="The one that is replaced or moved.")
    candidate = IntegerField(allow_null=True, help_text="Its site's place in `candidates`, from 0.")
    model = CharField(allow_null=True)
    cost = FloatField()
    name = CharField(allow_blank=True, help_text="Of the place where the sensor ends up, as are the next three.")
    lat = FloatField()
    lon = FloatField()
    district = CharField(allow_null=True, allow_blank=True)
    from_lat = nullable_number(help_text="Of a move.")
    from_lon = nullable_number()


class AlternativeSerializer(PurchaseSerializer, OutcomeSerializer):
    """What the whole plan would cost and cover with this in the place of an action."""

    total_cost = FloatField()
    within_budget = BooleanField()


class ActionSerializer(PurchaseSerializer):
    """A gain is what it adds to the actions before it."""

    stage = IntegerField(help_text="From 1.")
    index = IntegerField(help_text="Its station's place in `layout`.")
    insisted = BooleanField()
    gain_km2 = FloatField()
    gain_fraction = nullable_number()
    gain_strokes = IntegerField(allow_null=True)
    worst_case_gain_km2 = nullable_number()
    alternatives = AlternativeSerializer(many=True, help_text="The next best, should it fall through.")


class StageSerializer(StrictSerializer):
    stage = IntegerField()
    budget = nullable_number()
    cost = FloatField()
    left = nullable_number(help_text="What carries over.")


class TargetCheckSerializer(StrictSerializer):
    kind = ChoiceField(["region", "district", "key_place"])
    name = CharField(allow_null=True, allow_blank=True)
    required = FloatField()  # type: ignore[assignment]
    reached = FloatField()
    met = BooleanField()


class CurvePointSerializer(OutcomeSerializer):
    cost = FloatField()
    actions = IntegerField()
    further = PurchaseSerializer(allow_null=True, help_text="What a point past the plan's end adds.")


class VariationSerializer(OutcomeSerializer):
    change = CharField(help_text="The assumption that was changed, in the reader's language.")
    code = CharField()
    params = DictField()


class OptimiseResultSerializer(MappedResult):
    """Studies stored by 0.1.0 and 0.2.0 lack the members that are not required."""

    actions = ActionSerializer(many=True, required=False, help_text="In the order in which to take them.")
    cost = FloatField(required=False)
    stages = StageSerializer(many=True, required=False)
    target_met = BooleanField(required=False, allow_null=True, help_text="Null without a target.")
    checks = TargetCheckSerializer(many=True, required=False, help_text="Each part of the target.")
    shortfalls = TargetCheckSerializer(many=True, required=False, help_text="The checks that fail.")
    curve = CurvePointSerializer(many=True, required=False, help_text="The share against the cost.")
    sensitivity = VariationSerializer(many=True, required=False)
    layout = StationSerializer(many=True, required=False, help_text="The stations once all is done.")
    evaluation = CharField(help_text="The id of the best layout's evaluation.")
    before_evaluation = CharField(allow_null=True, help_text="Null where the existing stations can locate nothing.")
    comparison = CharField(allow_null=True, help_text="Of before and after.")
    sites = SiteSerializer(many=True, help_text="The builds among the actions.")
    steps = StepSerializer(many=True)
    critical = CriticalSerializer(
        required=False, allow_null=True, help_text="Null where it would pass the limit on work; older studies lack it."
    )
