"""POST imports/: read an uploaded file, and store nothing."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from errormaps.api.serializers.scenarios import StationSerializer
from errormaps.api.serializers.schema import ImportRowSerializer, geometry, shaped
from errormaps.api.serializers.strict import Choice, StrictSerializer, Text
from errormaps.formats.readers import ReadError, ReadOptions, read_file
from errormaps.formats.readers.options import CHOICES, HELP
from errormaps.formats.readers.unpack.archives import check_upload_size
from errormaps.refusals import Refusal

FORMATS = ["csv", "tsv", "text", "xlsx", "json", "geojson", "kml", "kmz", "shapefile", "micaps", "lma"]
FORMATS += ["xls", "xlsb", "ods", "gpkg", "gpx", "topojson"]


def _choice(name: str) -> Choice:
    return Choice(choices=CHOICES[name], required=False, allow_blank=True, help_text=HELP[name])


def _text(name: str) -> Text:
    return Text(required=False, allow_blank=True, max_length=300, help_text=HELP[name])


class ImportRequestSerializer(StrictSerializer):
    file = shaped({"type": "string", "format": "binary"}, help_text="The file. Send pasted text as a file too.")
    kind = _choice("kind")
    column_order = _choice("column_order")
    coordinate_format = _choice("coordinate_format")
    columns = _text("columns")
    separator = _choice("separator")
    datum = _choice("datum")
    crs = _text("crs")
    encoding = _text("encoding")
    sheet = _text("sheet")
    owner = _text("owner")
    group_by = _text("group_by")
    group = serializers.ListField(child=_text("group"), required=False, help_text=HELP["group"])


class ImportProblemSerializer(StrictSerializer):
    row = serializers.IntegerField(allow_null=True, help_text="Line, sheet row or feature, from 1; null for the file.")
    severity = serializers.ChoiceField(["error", "warning"], help_text="An error cost its row; a warning did not.")
    code = serializers.CharField(help_text="The same in every language and release.")
    message = serializers.CharField()


class ImportGroupValueSerializer(StrictSerializer):
    value = serializers.CharField()
    count = serializers.IntegerField(help_text="Rows or features with this value, before any filter.")


class ImportGroupSerializer(StrictSerializer):
    column = serializers.CharField(help_text="For `group_by`.")
    values = ImportGroupValueSerializer(many=True)


class ImportReadingSerializer(StrictSerializer):
    format = serializers.ChoiceField(FORMATS)
    encoding = serializers.CharField(allow_null=True)
    separator = serializers.CharField(allow_null=True)
    sheet = serializers.CharField(allow_null=True, help_text="The sheet, or the file in an archive, that was read.")
    sheets = serializers.ListField(child=serializers.CharField(), help_text="All that `sheet` could be.")
    header_row = serializers.IntegerField(allow_null=True)
    columns = serializers.DictField(child=serializers.CharField(), help_text="The column of each station field.")
    column_order = serializers.ChoiceField(CHOICES["column_order"], allow_null=True)
    coordinate_format = serializers.ChoiceField([*CHOICES["coordinate_format"], "sexagesimal"], allow_null=True)
    datum = serializers.ChoiceField(CHOICES["datum"], help_text="The file's. The reply is always in WGS-84.")
    crs = serializers.CharField(allow_null=True, help_text="The name of the file's own coordinate system.")
    mapping_array = serializers.BooleanField(help_text="The stations are VHF receivers, for sources aloft.")
    groups = ImportGroupSerializer(many=True, help_text="Columns to filter on, the likeliest first.")
    first_rows = ImportRowSerializer(many=True, help_text="The table as it was cut, to choose `columns` from.")
    unused_columns = serializers.ListField(child=serializers.CharField())
    owners = serializers.ListField(child=serializers.CharField(), help_text="All that `owner` could be.")
    owner = serializers.CharField(allow_null=True, help_text="Whose stations were taken as your own.")
    currency = serializers.CharField(allow_null=True, help_text="The unit of `site_costs`, as the file names it.")
    left_out = serializers.IntegerField(help_text="Rows that gave no station. `problems` may not list them all.")
    marked = serializers.CharField(allow_null=True, help_text="The columns that were read, as a value of `columns`.")
    summary = serializers.ListField(child=serializers.CharField(), help_text="The same, in sentences.")


class ImportDistrictSerializer(StrictSerializer):
    name = serializers.CharField()
    geometry = geometry("Polygon", "MultiPolygon")


class ImportKeyPlaceSerializer(StrictSerializer):
    name = serializers.CharField()
    geometry = geometry("Point", "LineString", "MultiLineString", "Polygon", "MultiPolygon")


class ImportSerializer(StrictSerializer):
    stations = StationSerializer(many=True, help_text="As an evaluation takes them; there may be more than it allows.")
    region = geometry("Polygon", "MultiPolygon", allow_null=True)
    districts = ImportDistrictSerializer(many=True, allow_null=True, help_text="The region's polygons, by name.")
    inactive = serializers.ListField(
        child=serializers.IntegerField(), help_text="The places in `stations`, from 0, of those out of service."
    )
    site_costs = serializers.ListField(
        child=serializers.FloatField(allow_null=True), allow_null=True, help_text="For each station, as a candidate."
    )
    key_places = ImportKeyPlaceSerializer(many=True, allow_null=True, help_text="Only with that `kind`.")
    problems = ImportProblemSerializer(many=True)
    reading = ImportReadingSerializer()


class ImportsView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="imports_create",
        summary="Read stations or a region from a file",
        description="Nothing is stored. Where the file could be read in two ways, the reply is 400 with the code "
        "`ambiguous`: its `field` is the option to set, and its `choices` are `{value, label}`. A refusal of a "
        "table also has `first_rows`, as a reading does.",
        request=ImportRequestSerializer,
        responses=ImportSerializer,
    )
    def post(self, request: Request) -> Response:
        uploads = request.FILES.getlist("file")
        if len(uploads) != 1:
            message = _("Send one file, as the multipart field “file”. With curl: -F file=@stations.csv")
            raise Refusal("file", "required" if not uploads else "invalid", message)
        try:
            return Response(_read(uploads[0], _options(request)))
        except ReadError as error:
            raise Refusal(error.field, error.code, error.message, **error.details) from None


def _options(request: Request) -> ReadOptions:
    """A form sends the fields that were left empty too; they count as not given."""
    form: Any = request.data
    given = {name: form.getlist(name) if name == "group" else form[name] for name in form if form[name] != ""}
    values = ImportRequestSerializer.read(given | {"file": "checked"})
    groups = tuple(filter(None, values.pop("group", ())))
    return ReadOptions(group=groups, **{name: value for name, value in values.items() if value and name != "file"})


def _read(upload: "UploadedFile[bytes]", options: ReadOptions) -> dict[str, Any]:
    check_upload_size(upload.size or 0)
    return read_file(upload.read(), upload.name or "", options).to_dict()


urlpatterns = [path("imports/", ImportsView.as_view(), name="imports")]
