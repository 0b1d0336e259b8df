"""Vertical sections along a line, of a stored evaluation or of a request."""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.conf import settings
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, ChoiceField, FloatField, IntegerField, ListField
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.serializers.replies import BandSerializer
from errormaps.api.serializers.scenarios import EXAMPLE, EvaluationRequestSerializer, read_scenario
from errormaps.api.serializers.strict import Choice, Number, QuerySerializer, StrictSerializer
from errormaps.formats.writers.scales import scale_of
from errormaps.jobs import waiting
from errormaps.models import Evaluation
from errormaps.store.lookup import find
from errormaps.work.evaluations import scenario_of
from locator import Scenario, vertical_section
from locator.inputs.layers import LAYERS, MAP_LAYERS
from locator.results.error_map import plain
from locator.results.sections import TOP_KM

_STORED = [name for name in MAP_LAYERS if name in LAYERS]
_LAYER: dict[str, Any] = {"choices": _STORED, "default": "vertical_error_km"}
_TOP: dict[str, Any] = {"default": TOP_KM.default, "min_value": TOP_KM.minimum, "max_value": TOP_KM.maximum}
_LINE = {"start": {"lat": 39, "lon": 115}, "end": {"lat": 39, "lon": 118}}
_ALOFT = {"method": "bound", "timing_error_us": 0.05, "min_stations": 5, "source_altitude_km": 7}


class LineEndSerializer(StrictSerializer):
    lat = Number()
    lon = Number()


class LineSerializer(StrictSerializer):
    start = LineEndSerializer()
    end = LineEndSerializer()


class SectionRequestSerializer(EvaluationRequestSerializer):
    """An evaluation's request with a `source_altitude_km`, and the line."""

    line = LineSerializer()
    layer = Choice(**_LAYER)
    top_km = Number(**_TOP)


class SectionQuery(QuerySerializer):
    start_lat = FloatField()
    start_lon = FloatField()
    end_lat = FloatField()
    end_lon = FloatField()
    layer = Choice(**_LAYER)
    top_km = FloatField(**_TOP)


def _numbers(**options: Any) -> ListField:
    return ListField(child=FloatField(allow_null=True), **options)


class SectionSerializer(StrictSerializer):
    layer = ChoiceField(_STORED)
    label = CharField()  # type: ignore[assignment]
    unit = CharField(allow_blank=True)
    length_km = FloatField()
    distances_km = _numbers()
    lats = _numbers()
    lons = _numbers()
    altitudes_km = _numbers(help_text="Rising.")
    values = ListField(child=_numbers(), help_text="A row for each altitude. Null where there is no value.")
    covered = ListField(child=ListField(child=BooleanField()), help_text="At the first threshold, as on the map.")
    ground_km = _numbers(allow_null=True, help_text="With a terrain.")
    lowest_altitude_km = _numbers(allow_null=True, help_text="With `vhf`.")
    bands = BandSerializer(many=True)
    trials = IntegerField(help_text="Fewer than the settings', where those would take too long.")


def _section(
    scenario: Scenario, start: tuple[float, float], end: tuple[float, float], layer: str, top_km: float
) -> Json:
    waiting.wait_for_start()
    asked = scenario.settings
    section = vertical_section(
        scenario.network, start, end, asked, terrain=scenario.terrain, top_km=top_km, threads=settings.TOAWEB_THREADS
    )
    return {
        "layer": layer,
        "label": _(LAYERS[layer].label),
        "unit": LAYERS[layer].unit,
        "length_km": round(float(section.distances_km[-1]), 6),
        **{name: np.round(getattr(section, name), 6).tolist() for name in ("distances_km", "lats", "lons")},
        "altitudes_km": section.altitudes_km.tolist(),
        "values": [list(map(plain, row)) for row in section.layers[layer]],
        "covered": section.covered(asked.thresholds_km[0]).tolist(),
        "ground_km": None if section.ground_km is None else list(map(plain, section.ground_km)),
        "lowest_altitude_km": list(map(plain, section.layers["lowest_altitude_km"][0])) if asked.vhf else None,
        "bands": [asdict(band) for band in scale_of(layer, asked.thresholds_km).bands],
        "trials": section.settings.trials,
    }


class DraftSectionView(APIView):
    @extend_schema(
        summary="A vertical section of a request, with nothing stored",
        request=SectionRequestSerializer,
        responses=SectionSerializer,
        examples=[OpenApiExample("Example", EXAMPLE | _ALOFT | {"line": _LINE}, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        body: Any = request.data
        fields = SectionRequestSerializer.read(body)
        own = {name: fields[name] for name in ("line", "layer", "top_km")}
        scenario = read_scenario({name: value for name, value in body.items() if name not in own})
        start, end = ((own["line"][side]["lat"], own["line"][side]["lon"]) for side in ("start", "end"))
        return Response(_section(scenario, start, end, own["layer"], own["top_km"]))


class SectionView(APIView):
    @extend_schema(summary="A vertical section along a line", parameters=[SectionQuery], responses=SectionSerializer)
    def get(self, request: Request, id: str) -> Response:
        scenario, query = scenario_of(find(Evaluation, id)), SectionQuery.read(request)
        start, end = ((query[f"{side}_lat"], query[f"{side}_lon"]) for side in ("start", "end"))
        return Response(_section(scenario, start, end, query["layer"], query["top_km"]))


urlpatterns = [
    path("section/", DraftSectionView.as_view()),
    path("evaluations/<str:id>/section/", SectionView.as_view()),
]
