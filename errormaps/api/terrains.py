"""Terrains: the upload, the shaded relief, and the heights at points."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from PIL import Image
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.imports import ImportProblemSerializer
from errormaps.api.saved import documented, routes
from errormaps.api.serializers.schema import nullable_number
from errormaps.api.serializers.strict import Choice, Items, Number, QuerySerializer, StrictSerializer, Text
from errormaps.api.uploads import BoundsSerializer, UploadRequestSerializer, UploadSerializer, UploadViewSet
from errormaps.formats.readers.heights import UNITS, read_heights
from errormaps.models import NAME_LENGTH, StoredTerrain
from errormaps.refusals import Refusal
from errormaps.store.chunks import Arrays
from errormaps.work import uploads
from locator import InputError, Terrain
from locator.ground.relief import LEVEL, hillshade

MOST_PIXELS_A_SIDE = 2048
MOST_POINTS = 50_000


class TerrainRequestSerializer(UploadRequestSerializer):
    unit = Choice(list(UNITS), required=False, help_text="Of the heights. Default: as the file says, or metres.")
    crs = Text(required=False, max_length=100, help_text="An EPSG code, for a GeoTIFF that names none or a wrong one.")
    add_to = Text(required=False, help_text="The id of a terrain. The new one then holds its heights too.")


class ListedTerrainSerializer(UploadSerializer):
    bounds = BoundsSerializer()
    step_arcsec = serializers.FloatField(help_text="From one row to the next.")
    source_step_arcsec = serializers.FloatField(help_text="The file's own, which is less if it was coarsened.")
    rows = serializers.IntegerField()
    columns = serializers.IntegerField()
    lowest_m = serializers.FloatField()
    highest_m = serializers.FloatField()
    tiles = serializers.IntegerField()
    voids = serializers.IntegerField(help_text="The heights that the files lacked, and that were filled.")


class TerrainReadingSerializer(StrictSerializer):
    summary = serializers.ListField(child=serializers.CharField())


class TerrainSerializer(ListedTerrainSerializer):
    reading = TerrainReadingSerializer()
    problems = ImportProblemSerializer(many=True)


@documented(
    TerrainRequestSerializer, TerrainSerializer, example={"file": "N30E114.hgt"}, listed=ListedTerrainSerializer
)
class TerrainViewSet(UploadViewSet):
    model = StoredTerrain
    form = TerrainRequestSerializer

    def read(self, files: Sequence[tuple[Path, str]], options: dict[str, Any]) -> tuple[Arrays, Json]:
        earlier = None
        if id := options.pop("add_to", None):
            try:
                earlier = uploads.load_for_new_work("terrain", id)
            except InputError as error:
                raise Refusal.of(InputError("add_to", error.code, error.message.template)) from None
        heights = read_heights(files, **options, add_to=earlier)
        summary = heights.summary()
        if earlier:
            summary["filename"] = " + ".join([earlier.name, *(name for _path, name in files)])[:NAME_LENGTH]
        return uploads.terrain_arrays(heights.terrain), summary


def _shown(id: str) -> Terrain:
    terrain: Terrain = uploads.load("terrain", TerrainViewSet().find_shown(id).id)
    return terrain


class ReliefQuery(QuerySerializer):
    south = serializers.FloatField(min_value=-90, max_value=90, required=False, help_text="Default: the terrain's.")
    north = serializers.FloatField(min_value=-90, max_value=90, required=False)
    west = serializers.FloatField(min_value=-720, max_value=720, required=False)
    east = serializers.FloatField(min_value=-720, max_value=720, required=False, help_text="It may pass 180°.")
    width = serializers.IntegerField(min_value=1, max_value=MOST_PIXELS_A_SIDE, default=800)
    height = serializers.IntegerField(min_value=1, max_value=MOST_PIXELS_A_SIDE, default=800)


class ReliefView(APIView):
    @extend_schema(
        summary="Shaded relief, regular in latitude and longitude: white on level ground, clear without heights",
        parameters=[ReliefQuery],
        responses={(200, "image/png"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        terrain, query = _shown(id), ReliefQuery.read(request)
        west, south, east, north = (
            query.get(side, edge) for side, edge in zip(("west", "south", "east", "north"), terrain.edges, strict=True)
        )
        if not (north - south > 1e-6 and east - west > 1e-6):
            raise Refusal(None, "invalid", _("North must be above south, and east above west."))
        # Pixels smaller than the cells would only show their facets.
        width = min(query["width"], math.ceil((east - west) / terrain.lon_step_deg))
        height = min(query["height"], math.ceil((north - south) / terrain.step_deg))
        light = hillshade(terrain, (west, south, east, north), width, height)
        # Fewer greys than the eye tells apart under the bands pack to half the bytes.
        grey = np.nan_to_num(np.minimum(light / LEVEL, 1) * 51, nan=51).round().astype(np.uint8) * 5
        stream = io.BytesIO()
        Image.fromarray(np.dstack([grey, np.isfinite(light) * np.uint8(255)])).save(stream, "PNG", compress_level=1)
        return HttpResponse(stream.getvalue(), "image/png", headers={"Cache-Control": "private, max-age=86400"})


class PlaceOnTerrainSerializer(StrictSerializer):
    lat = Number(min_value=-90, max_value=90)
    lon = Number(min_value=-180, max_value=180)


class HeightsRequestSerializer(StrictSerializer):
    points = Items(child=PlaceOnTerrainSerializer(), limit=MOST_POINTS)


class HeightsSerializer(StrictSerializer):
    heights_m = serializers.ListField(child=nullable_number(), help_text="In order; null where there are no heights.")


class HeightsView(APIView):
    @extend_schema(
        summary="The ground's height at points", request=HeightsRequestSerializer, responses=HeightsSerializer
    )
    def post(self, request: Request, id: str) -> Response:
        terrain, points = _shown(id), HeightsRequestSerializer.read(request.data)["points"]
        heights = terrain.known_heights_at([point["lat"] for point in points], [point["lon"] for point in points])
        return Response({"heights_m": [None if np.isnan(height) else round(height, 1) for height in heights.tolist()]})


urlpatterns = [
    path("terrains/<str:id>/relief.png", ReliefView.as_view()),
    path("terrains/<str:id>/heights/", HeightsView.as_view()),
    *routes("terrains", TerrainViewSet),
]
