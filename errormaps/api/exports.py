"""Downloads. Each view imports its writer, since matplotlib and GDAL would add seconds to the server's start."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any, TypeVar
from urllib.parse import quote

from django.http import FileResponse, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from errormaps.api.maps import LayerQuery
from errormaps.api.presenting import share_url
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.study_table import study_csv
from errormaps.formats.writers.tables import grid_csv, stations_csv
from errormaps.models import Comparison, Evaluation, Saved, Study
from errormaps.store import rasters
from errormaps.store.lookup import find, finished
from errormaps.work import comparisons
from errormaps.work.evaluations import open_error_map, scenario_of
from errormaps.work.mismatches import mismatches
from errormaps.work.summaries import result_json
from locator import ErrorMap
from locator.inputs.layers import MAP_LAYERS

TIFF, CSV, PNG, PDF = "image/tiff", "text/csv", "image/png", "application/pdf"
KMZ = "application/vnd.google-earth.kmz"
IN_MEMORY_BYTES = 8 * 2**20
# File systems allow 255 bytes, and a Chinese character takes three.
LONGEST_STEM = 50

Handler = TypeVar("Handler", bound=Callable[..., HttpResponseBase])


def _download(summary: str, media_type: str, *parameters: Any) -> Callable[[Handler], Handler]:
    body = OpenApiTypes.STR if media_type == CSV else OpenApiTypes.BINARY
    return extend_schema(summary=summary, parameters=list(parameters), responses={(200, media_type): body})


class RasterView(APIView):
    @_download("Every layer as a GeoTIFF; band 1 is the mean error", TIFF)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        from errormaps.formats.writers.geotiff import write_geotiff

        return _export(request, id, "raster.tif", TIFF, write_geotiff)


class GridView(APIView):
    @_download("Every layer as CSV, a row for each cell", CSV)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        evaluation = finished(find(Evaluation, id))
        scenario = scenario_of(evaluation)
        # Straight from the stored blocks: a national grid is hundreds of megabytes as text.
        rows = grid_csv(scenario, evaluation.engine_version, rasters.read(evaluation.id, scenario.grid.size))
        return _named(StreamingHttpResponse(rows, f"{CSV}; charset=utf-8"), evaluation, "grid.csv")


class StationsView(APIView):
    @_download("The stations as CSV, for Excel or to import again", CSV)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        evaluation = finished(find(Evaluation, id))
        data = stations_csv(scenario_of(evaluation), evaluation.engine_version)
        return _named(HttpResponse(data, f"{CSV}; charset=utf-8"), evaluation, "stations.csv")


class KmzView(APIView):
    @_download("One layer for Google Earth", KMZ, LayerQuery)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        from errormaps.formats.writers.kmz import write_kmz

        layer = LayerQuery.read(request)["layer"]
        return _export(request, id, _map_name(layer, "kmz"), KMZ, lambda one, stream: write_kmz(one, stream, layer))


class PngView(APIView):
    @_download("One layer as a map for print", PNG, LayerQuery)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        from errormaps.formats.writers.maps.sheet import write_png

        layer = LayerQuery.read(request)["layer"]
        return _export(request, id, _map_name(layer, "png"), PNG, lambda one, stream: write_png(one, stream, layer))


class ReportView(APIView):
    @_download("Figures, maps, assumptions and stations", PDF)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        from errormaps.formats.writers.reports.evaluation import write_report

        return _export(request, id, "report.pdf", PDF, write_report)


class ComparisonReportView(APIView):
    @_download("Figures, maps and differences of the layouts", PDF)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        from errormaps.formats.writers.reports.comparison import LAYERS_USED, write_comparison_report

        comparison = find(Comparison, id)
        members = [finished(member) for member in comparisons.evaluations_of(comparison)]
        table, link = comparisons.table(members), share_url(request, comparison)

        def slim(whole: Evaluated) -> Evaluated:
            layers = {name: whole.error_map.layers[name].copy() for name in LAYERS_USED}
            return replace(whole, error_map=ErrorMap(whole.scenario, layers))

        with ExitStack() as stack:
            layouts = [slim(_evaluated(request, one, stack.enter_context(open_error_map(one)))) for one in members]
            with _spool() as stream:
                write_comparison_report(comparison.name, link, layouts, table, mismatches(members), stream)
        return _named(FileResponse(stream, content_type=PDF), comparison, "comparison.pdf")


class StudyTableView(APIView):
    @_download("The study's figures as CSV", CSV)
    def get(self, request: Request, id: str) -> HttpResponseBase:
        study = finished(find(Study, id))
        data = study_csv(study.request["body"]["kind"], study.result or {})
        return _named(HttpResponse(data, f"{CSV}; charset=utf-8"), study, "results.csv")


def _export(
    request: Request, id: str, file_name: str, media_type: str, write: Callable[[Evaluated, IO[bytes]], None]
) -> HttpResponseBase:
    evaluation = find(Evaluation, id)
    with open_error_map(evaluation) as error_map, _spool() as stream:
        write(_evaluated(request, evaluation, error_map), stream)
    return _named(FileResponse(stream, content_type=media_type), evaluation, file_name)


def _evaluated(request: Request, evaluation: Evaluation, error_map: ErrorMap) -> Evaluated:
    result, link = result_json(evaluation.result or {}), share_url(request, evaluation)
    return Evaluated(evaluation.name, error_map, result, evaluation.created, evaluation.engine_version, link)


@contextmanager
def _spool() -> Iterator[IO[bytes]]:
    """A temporary file that, once written, is rewound and left open for the response to close."""
    with ExitStack() as on_failure:
        stream = on_failure.enter_context(SpooledTemporaryFile(IN_MEMORY_BYTES))
        yield stream
        stream.seek(0)
        on_failure.pop_all()


def _map_name(layer: str, ending: str) -> str:
    return f"map.{ending}" if layer == MAP_LAYERS[0] else f"map-{layer}.{ending}"


def _named(response: HttpResponseBase, saved: Saved, file_name: str) -> HttpResponseBase:
    """Of the user's name only letters and digits are kept, so no path, quote or direction mark gets through."""
    kept = "".join(sign if unicodedata.category(sign)[0] in "LMN" else " " for sign in saved.name)
    stem = "-".join(kept.split())[:LONGEST_STEM].strip("-")
    unnamed = f"toaweb-{saved.id[:8]}"
    plain = stem if re.fullmatch("[A-Za-z0-9-]+", stem) else unnamed
    exact = "" if not stem or stem == plain else f"; filename*=UTF-8''{quote(f'{stem}-{file_name}')}"
    response["Content-Disposition"] = f'attachment; filename="{plain}-{file_name}"{exact}'
    return response


urlpatterns = [
    path("evaluations/<str:id>/raster.tif", RasterView.as_view()),
    path("evaluations/<str:id>/grid.csv", GridView.as_view()),
    path("evaluations/<str:id>/stations.csv", StationsView.as_view()),
    path("evaluations/<str:id>/map.kmz", KmzView.as_view()),
    path("evaluations/<str:id>/map.png", PngView.as_view()),
    path("evaluations/<str:id>/report.pdf", ReportView.as_view()),
    path("comparisons/<str:id>/report.pdf", ComparisonReportView.as_view()),
    path("studies/<str:id>/results.csv", StudyTableView.as_view()),
]
