"""Catalogues of located strokes, and their density for maps."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from errormaps import Json
from errormaps.api.imports import ImportProblemSerializer
from errormaps.api.saved import documented, routes
from errormaps.api.serializers.scenarios import GridSerializer
from errormaps.api.serializers.schema import ImportRowSerializer
from errormaps.api.serializers.strict import Choice, QuerySerializer, StrictSerializer, Text
from errormaps.api.uploads import BoundsSerializer, UploadRequestSerializer, UploadSerializer, UploadViewSet
from errormaps.formats.readers import ReadOptions, options
from errormaps.formats.readers.catalogues import options as filters
from errormaps.formats.readers.catalogues.reading import as_catalogue, read_catalogue
from errormaps.formats.writers.density import density_json
from errormaps.models import NAME_LENGTH, StoredCatalogue
from errormaps.store.chunks import Arrays
from errormaps.work import uploads
from locator.earth import wrap_lon
from locator.inputs.catalogue import CONTENTS

SIDES = ("south", "north", "west", "east")


class CatalogueRequestSerializer(UploadRequestSerializer):
    start = serializers.DateField(required=False, help_text=filters.HELP["start"])
    end = serializers.DateField(required=False, help_text=filters.HELP["end"])

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            name: Choice(source.CHOICES[name], required=False, help_text=source.HELP[name])
            if name in source.CHOICES
            else Text(required=False, max_length=300, help_text=source.HELP[name])
            for names, source in (([*filters.CHOICES, "stroke_columns"], filters), (filters.READING, options))
            for name in names
        }


class CatalogueStrokeSerializer(StrictSerializer):
    row = serializers.IntegerField()
    time = serializers.CharField(allow_null=True, help_text="By the file's own clock.")
    lat = serializers.FloatField()
    lon = serializers.FloatField()
    type = serializers.CharField(allow_null=True, help_text="CG or IC.")
    current_ka = serializers.FloatField(allow_null=True)
    semi_major_km = serializers.FloatField(allow_null=True)
    sensor_count = serializers.IntegerField(allow_null=True)
    sensors = serializers.ListField(child=serializers.CharField())


class CatalogueReadingSerializer(StrictSerializer):
    """Of several files, the format and the columns are the last one's. Release 0.2.0 stored no optional member."""

    format = serializers.CharField(help_text="adtd, ualf, gld360 or lma, or one of those of `imports/`.")
    encoding = serializers.CharField(allow_null=True)
    separator = serializers.CharField(allow_null=True)
    sheet = serializers.CharField(allow_null=True)
    header_row = serializers.IntegerField(allow_null=True)
    columns = serializers.DictField(child=serializers.CharField(), help_text="The heading of each role that was read.")
    datum = serializers.CharField()
    crs = serializers.CharField(allow_null=True)
    files = serializers.IntegerField()
    bad_rows = serializers.IntegerField(help_text="`problems` lists up to 1,000 of each kind.")
    outside_dates = serializers.IntegerField(help_text="Rows that `start` and `end` left out.")
    other_kind = serializers.IntegerField(help_text="Rows that `cloud_pulses` left out.")
    repeats = serializers.IntegerField(required=False, help_text="Rows left out because they repeat a stroke.")
    sheets = serializers.ListField(child=serializers.CharField(), required=False)
    first_rows = ImportRowSerializer(many=True, required=False, help_text="The table as it was cut.")
    marked = serializers.CharField(required=False, allow_null=True, help_text="What was read, as a value of `columns`.")
    stroke_columns = serializers.CharField(required=False, allow_blank=True, help_text="Likewise for that field.")
    first_strokes = CatalogueStrokeSerializer(
        many=True, required=False, help_text="The first strokes, as they were read."
    )
    cloud_pulses = serializers.IntegerField(help_text="Among the strokes kept.")
    summary = serializers.ListField(child=serializers.CharField(), help_text="The same, in sentences.")


def _period() -> serializers.ListField:
    return serializers.ListField(child=serializers.DateField(), allow_null=True, help_text="The first and last day.")


class ListedCatalogueSerializer(UploadSerializer):
    count = serializers.IntegerField()
    bounds = BoundsSerializer()
    period = _period()
    filters = serializers.DictField(child=serializers.CharField(), required=False, help_text="Those that were applied.")
    holds = serializers.ListField(
        child=serializers.CharField(), required=False, help_text=f"Beside positions, any of {', '.join(CONTENTS)}."
    )
    sensors = serializers.ListField(child=serializers.CharField(), required=False, help_text="All that it names.")
    sensor_count_cap = serializers.IntegerField(
        required=False, allow_null=True, help_text="The number of sensors that stands for that many or more."
    )


class CatalogueSerializer(ListedCatalogueSerializer):
    reading = CatalogueReadingSerializer()
    problems = ImportProblemSerializer(many=True, help_text="Like the summary, in the language of the upload.")


class DensityQuery(QuerySerializer):
    """The part to show. Without all four sides, it is the whole catalogue."""

    south = serializers.FloatField(required=False, min_value=-90, max_value=90)
    north = serializers.FloatField(required=False, min_value=-90, max_value=90)
    west = serializers.FloatField(required=False, min_value=-180, max_value=180)
    east = serializers.FloatField(required=False, min_value=-180, max_value=180)


class DensitySerializer(StrictSerializer):
    name = serializers.CharField(allow_blank=True)
    count = serializers.IntegerField()
    period = _period()
    grid = GridSerializer()
    columns = serializers.IntegerField()
    cells = serializers.ListField(
        child=serializers.IntegerField(), help_text="Those with strokes, numbered row by row from the south-west."
    )
    strokes_per_km2 = serializers.ListField(child=serializers.FloatField(), help_text="Over the whole period.")
    levels = serializers.ListField(child=serializers.FloatField(), help_text="Round values that part it into classes.")


@documented(CatalogueRequestSerializer, CatalogueSerializer, listed=ListedCatalogueSerializer, example={"file": "…"})
class CatalogueViewSet(UploadViewSet):
    """A catalogue is a list of located strokes. An evaluation that names one gives the share of them covered."""

    model = StoredCatalogue
    form = CatalogueRequestSerializer

    def read(self, files: Sequence[tuple[Path, str]], options: dict[str, Any]) -> tuple[Arrays, Json]:
        wanted = {
            field.name: options.pop(field.name) for field in fields(filters.StrokeOptions) if field.name in options
        }
        found = read_catalogue(files, ReadOptions(**options), filters.StrokeOptions(**wanted))
        west, south, east, north = as_catalogue({"points": found.points}, found.about).bounds
        return found.arrays, found.about | {
            "bounds": {"south": south, "north": north, "west": west, "east": round(wrap_lon(east), 7)},
            "problems": [problem._asdict() for problem in found.problems],
        }

    def default_name(self, summary: Json) -> str:
        kept = summary["filters"]
        kind = {"drop": _("no cloud pulses"), "only": _("cloud pulses only")}.get(kept.get("cloud_pulses"))
        days = f"{kept.get('start', '…')} – {kept.get('end', '…')}" if kept.keys() & {"start", "end"} else None
        words = ", ".join(filter(None, [kind, days]))
        return f"{summary['filename'][: NAME_LENGTH - len(words) - 3]} ({words})" if words else summary["filename"]

    @extend_schema(
        summary="Strokes per km², on cells that suit the number of strokes",
        parameters=[OpenApiParameter("id", str, "path"), DensityQuery],
        responses=DensitySerializer,
    )
    @action(detail=True)
    def density(self, request: Request, id: str) -> Response:
        stored, query = self.find_shown(id), DensityQuery.read(request)
        box = query if len(query) == len(SIDES) else stored.summary["bounds"]
        about = {"name": stored.name, "count": stored.summary["count"], "period": stored.summary["period"]}
        return Response(about | density_json(uploads.load(stored.KIND, id), *(box[side] for side in SIDES)))


urlpatterns = routes("catalogues", CatalogueViewSet)
