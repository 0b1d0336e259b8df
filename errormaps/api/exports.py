"""A route for each download of `errormaps.work.exports`."""

import re
import unicodedata
import zoneinfo
from functools import cache
from urllib.parse import quote

from django.conf import settings
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.serializers import BooleanField, CharField
from rest_framework.views import APIView

from errormaps.api.maps import LayerQuery
from errormaps.api.presenting import absolute_url
from errormaps.api.serializers.strict import QuerySerializer
from errormaps.models import Comparison, Evaluation, Recording, Saved, Study
from errormaps.store.lookup import find
from errormaps.work import export_jobs
from errormaps.work.exports import CSV, EXPORTS, GEOJSON, Export, Order
from locator.inputs.layers import MAP_LAYERS

STREAMED_BYTES = 2 * 2**20
# File systems allow 255 bytes, and a Chinese character takes three.
LONGEST_STEM = 50
FOLDERS: dict[type[Saved], str] = {
    Evaluation: "evaluations",
    Comparison: "comparisons",
    Study: "studies",
    Recording: "recordings",
}


class ClipQuery(QuerySerializer):
    clip = BooleanField(default=False, help_text="Show the region alone, where there is one.")


class WordedQuery(QuerySerializer):
    worded = BooleanField(default=False, help_text="For people: headings in the language asked for, and fewer digits.")


class TimeZoneQuery(QuerySerializer):
    time_zone = CharField(
        default=None, max_length=64, help_text="Such as Asia/Shanghai. Left out or unknown: the server's."
    )

    def validate_time_zone(self, name: str | None) -> str:
        """A browser may name a zone that this machine's tables lack. The document states its offset from UTC."""
        return name if name and name in _time_zones() else str(settings.LOCAL_TIME_ZONE)


_time_zones = cache(zoneinfo.available_timezones)
OPTIONS: dict[str, type[QuerySerializer]] = {
    "layer": LayerQuery,
    "clip": ClipQuery,
    "worded": WordedQuery,
    "time_zone": TimeZoneQuery,
}


def download_route(export: Export) -> URLPattern:
    queries = [OPTIONS[name] for name in export.options]
    body = {CSV: OpenApiTypes.STR, GEOJSON: OpenApiTypes.OBJECT}.get(export.media_type, OpenApiTypes.BINARY)

    class DownloadView(APIView):
        @extend_schema(summary=export.summary, parameters=queries, responses={(200, export.media_type): body})
        def get(self, request: Request, id: str) -> HttpResponseBase:
            options = {name: value for query in queries for name, value in query.read(request).items()}
            order = Order(find(export.model, id), options, absolute_url(request, "/").rstrip("/"))
            return _named(_file(export, order), order.saved, _file_name(export, order))

    return path(f"{FOLDERS[export.model]}/<str:id>/{export.name}", DownloadView.as_view())


def _file(export: Export, order: Order) -> HttpResponseBase:
    file = export_jobs.obtain(export, order)
    headers = {"Content-Length": str(file.size)}
    content_type = export.media_type + "; charset=utf-8" * (export.media_type == CSV)
    if file.size > STREAMED_BYTES:
        return StreamingHttpResponse(file.unpacked(), content_type, headers=headers)
    return HttpResponse(file.unpacked(), content_type, headers=headers)


def _file_name(export: Export, order: Order) -> str:
    name, layer = export.file_name or export.name, order.options.get("layer", MAP_LAYERS[0])
    return name if layer == MAP_LAYERS[0] else name.replace(".", f"-{layer}.")


def _named(response: HttpResponseBase, saved: Saved, file_name: str) -> HttpResponseBase:
    """Of the user's name only letters and digits are kept, so no path, quote or direction mark gets through."""
    kept = "".join(sign if unicodedata.category(sign)[0] in "LMN" else " " for sign in saved.name)
    stem = "-".join(kept.split())[:LONGEST_STEM].strip("-")
    unnamed = f"toaweb-{saved.id[:8]}"
    plain = stem if re.fullmatch("[A-Za-z0-9-]+", stem) else unnamed
    exact = "" if not stem or stem == plain else f"; filename*=UTF-8''{quote(f'{stem}-{file_name}')}"
    response["Content-Disposition"] = f'attachment; filename="{plain}-{file_name}"{exact}'
    return response


urlpatterns = [download_route(export) for export in EXPORTS]
