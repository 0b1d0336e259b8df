"""Reading maps: contours and points of an evaluation, differences between two, and previews."""

import time

from django.conf import settings
from django.http import Http404, HttpResponse, HttpResponseNotModified
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from errormaps.api.serializers import replies
from errormaps.api.serializers.scenarios import EXAMPLE, EvaluationRequestSerializer, read_scenario
from errormaps.api.serializers.strict import Choice, QuerySerializer
from errormaps.formats.wording.evaluation import evaluation_shown
from errormaps.formats.wording.parts import shown_json
from errormaps.formats.writers.contours import contours_geojson
from errormaps.jobs import waiting
from errormaps.models import Comparison, Evaluation, Job
from errormaps.refusals import Refusal
from errormaps.store.lookup import find, finished
from errormaps.web.compression import accepts_gzip
from errormaps.work import comparisons, evaluations, export_jobs
from errormaps.work.drawings import CONTOURS, DIFFERENCE
from errormaps.work.exports import GEOJSON, Export, Order
from errormaps.work.summaries import result_json, settings_of
from locator import Settings
from locator.inputs.layers import MAP_LAYERS
from locator.results.evaluation import preview


class LayerQuery(QuerySerializer):
    layer = Choice(MAP_LAYERS, default=MAP_LAYERS[0])


class ContoursQuery(LayerQuery):
    thresholds_km = serializers.CharField(
        default=None,
        help_text="Such as `1,5`. Maps with the same layer and thresholds share one colour scale. "
        "`shortfall` is judged at the first.",
    )

    def validate_thresholds_km(self, text: str | None) -> list[float] | None:
        try:
            values = [float(part) for part in text.split(",")] if text else []
        except ValueError:
            raise serializers.ValidationError(_("Write numbers with commas between them, such as 1,5.")) from None
        return list(Settings(thresholds_km=values).thresholds_km) if values else None


class DifferenceQuery(LayerQuery):
    base = serializers.IntegerField(min_value=0, default=0, help_text="A position in the comparison, from 0.")
    other = serializers.IntegerField(min_value=0, default=1)


class PointQuery(QuerySerializer):
    lat = serializers.FloatField()
    lon = serializers.FloatField()
    scatter = serializers.BooleanField(default=False, help_text="Also simulate the fixes of strokes at this cell.")
    paths = serializers.BooleanField(default=False, help_text="Also give the nearest stations' delays and profiles.")


def _evaluation(id: str, index: int | None) -> Evaluation:
    """By its own id, or by its place in a comparison, where it outlives its deletion."""
    if index is None:
        return find(Evaluation, id)
    members = comparisons.evaluations_of(find(Comparison, id))
    if index >= len(members):
        raise Http404
    return members[index]


def drawing(request: Request, export: Export, order: Order) -> HttpResponse:
    headers = {"ETag": f'W/"{export_jobs.key_of(export, order)}"', "Vary": "Accept-Encoding"}
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return HttpResponseNotModified(headers=headers)
    file = export_jobs.obtain(export, order)
    if accepts_gzip(request):
        return HttpResponse(file.parts, GEOJSON, headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(file.unpacked(), GEOJSON, headers=headers)


class ContoursView(APIView):
    export = CONTOURS

    def find(self, id: str, index: int | None) -> Job:
        return _evaluation(id, index)

    @extend_schema(
        summary=CONTOURS.summary,
        parameters=[ContoursQuery],
        responses={(200, GEOJSON): replies.ContoursSerializer, 304: None},
    )
    def get(self, request: Request, id: str, index: int | None = None) -> HttpResponse:
        job, query = self.find(id, index), ContoursQuery.read(request)
        return drawing(request, self.export, Order(finished(job), dict(query)))


class DifferenceView(APIView):
    @extend_schema(
        summary=DIFFERENCE.summary,
        parameters=[DifferenceQuery],
        responses={(200, GEOJSON): replies.DifferenceMapSerializer, 304: None},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        members, query = comparisons.evaluations_of(find(Comparison, id)), DifferenceQuery.read(request)
        for field in ("base", "other"):
            if query[field] >= len(members):
                message = _("The evaluations of this comparison are numbered 0 to %(last)d.")
                raise Refusal(field, "out_of_range", message % {"last": len(members) - 1})
        base, other = finished(members[query["base"]]), finished(members[query["other"]])
        return drawing(request, DIFFERENCE, Order(base, {"other": other.id, "layer": query["layer"]}))


class PointView(APIView):
    @extend_schema(summary="The values of the nearest cell", parameters=[PointQuery], responses=replies.PointSerializer)
    def get(self, request: Request, id: str, index: int | None = None) -> Response:
        return Response(evaluations.point(_evaluation(id, index), **PointQuery.read(request)))


class PreviewView(APIView):
    @extend_schema(
        summary="A rough evaluation at once, with nothing stored",
        parameters=[LayerQuery],
        request=EvaluationRequestSerializer,
        responses=replies.PreviewSerializer,
        examples=[OpenApiExample("Example", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        waiting.wait_for_start()
        layer, scenario = LayerQuery.read(request)["layer"], read_scenario(request.data)
        began = time.perf_counter()
        rough = preview(scenario, settings.TOAWEB_THREADS)
        result = result_json(rough.summary()) | {"compute_seconds": round(time.perf_counter() - began, 4)}
        run = settings_of(rough.scenario.to_dict())
        shown, contours = shown_json(evaluation_shown(scenario, result)), contours_geojson(rough, layer)
        return Response({"preview": True, "settings": run, **result, "shown": shown, "contours": contours})


urlpatterns = [
    path("evaluations/<str:id>/contours.geojson", ContoursView.as_view()),
    path("evaluations/<str:id>/point/", PointView.as_view()),
    path("comparisons/<str:id>/evaluations/<int:index>/contours.geojson", ContoursView.as_view()),
    path("comparisons/<str:id>/evaluations/<int:index>/point/", PointView.as_view()),
    path("comparisons/<str:id>/difference.geojson", DifferenceView.as_view()),
    path("preview/", PreviewView.as_view()),
]
