from dataclasses import replace
from typing import Any

from django.conf import settings
from drf_spectacular.utils import extend_schema_field
from rest_framework.serializers import JSONField

from errormaps.api.prices import SensorModelSerializer
from errormaps.api.serializers.scenarios import (
    StationSerializer,
    name_field,
    stations_field,
)
from errormaps.api.serializers.schema import shaped
from errormaps.api.serializers.strict import Boolean, Choice, Integer, Items, Number, StrictSerializer
from errormaps.studies.serializers import AnyStudyRequest, ranged
from locator.inputs.parameters import PARAMETERS
from locator.studies.purchases.request import (
    ACTION_KINDS,
    ADD,
    MAX_CURRENCY_LENGTH,
    MAX_MODELS,
    MAX_RULES,
    MAX_STAGES,
    MIN_SPACING_KM,
    MONEY,
    OBJECTIVES,
    REFUSED_KM,
    SITE_MARGIN_KM,
)
from locator.studies.targets import FRACTION

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
AREAS = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}


class CandidateSerializer(StationSerializer):
    site_cost = ranged(MONEY, "In place of the study's.")


class TargetSerializer(StrictSerializer):
    """The least share to cover. Key places must be covered too."""

    region_fraction = ranged(FRACTION, "Of the region.")
    district_fraction = ranged(FRACTION, "Of every district.")


class ActionRuleSerializer(StrictSerializer):
    """It matches every action that has all the fields given."""

    kind = Choice(ACTION_KINDS, **OPTIONAL)
    station = name_field(allow_null=True, trim_whitespace=False, help_text="An existing station's name.")
    candidate = Integer(help_text="Its place in `candidates`, from 0.", **OPTIONAL)
    model = name_field(allow_null=True)
    lat = Number(help_text=f"A free site. Refusing one refuses all within {REFUSED_KM:g} km.", **OPTIONAL)
    lon = Number(**OPTIONAL)


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "array", "items": {"type": "number"}}]})
class BudgetField(JSONField):
    def to_internal_value(self, data: Any) -> Any:
        return (Items(child=Number(), limit=MAX_STAGES) if isinstance(data, list) else Number()).run_validation(data)


class OptimiseRequestSerializer(AnyStudyRequest):
    """What to build, replace or move: a number of stations, the most for a budget, or a target for the least."""

    kind = Choice(["optimise"])
    stations = stations_field(help_text="The existing ones. Default: none.", **OPTIONAL)
    add = ranged(replace(ADD, minimum=0), "How many to build. Beside `budget` or `target` it is optional, and a cap.")
    budget = BudgetField(help_text="An amount, or one for each stage. What is not spent carries over.", **OPTIONAL)
    target = TargetSerializer(**OPTIONAL)
    models = Items(
        child=SensorModelSerializer(),
        limit=MAX_MODELS,
        help_text="Default: one with the settings' values at a price of 1, and nothing is replaced.",
        **OPTIONAL,
    )
    site_cost = ranged(MONEY, "Of a new site, beyond its sensor. Default: 0.")
    move_cost = ranged(MONEY, "Beyond the new site. Null forbids moves.")
    currency = name_field(allow_null=True, max_length=MAX_CURRENCY_LENGTH, help_text="A label, such as 万元.")
    threshold_km = ranged(PARAMETERS["thresholds_km"], "To maximise the area of. Default: the first of the settings.")
    candidates = Items(child=CandidateSerializer(), limit=lambda: settings.TOAWEB_MAX_CANDIDATES, **OPTIONAL)
    allowed = shaped(AREAS, help_text="GeoJSON polygons. Default without candidates: the region.", **OPTIONAL)
    excluded = shaped(AREAS, help_text="GeoJSON polygons.", **OPTIONAL)
    site_margin_km = ranged(SITE_MARGIN_KM, "From a free site to any edge. Default: 1, or less in a small area.")
    min_spacing_km = ranged(MIN_SPACING_KM, "From a new station to every other.")
    refused = Items(child=ActionRuleSerializer(), limit=MAX_RULES, **OPTIONAL)
    insisted = Items(child=ActionRuleSerializer(), limit=MAX_RULES, help_text="Each is met by one action.", **OPTIONAL)
    survive_outage = Boolean(help_text="Maximise the worst case with one down.", **OPTIONAL)
    objective = Choice(OBJECTIVES, help_text="Default: area. Strokes needs `settings.catalogue`.", **OPTIONAL)
