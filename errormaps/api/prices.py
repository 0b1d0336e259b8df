"""POST imports/prices/: read a price list, and store nothing."""

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from errormaps.api.serializers.scenarios import name_field, with_settings
from errormaps.api.serializers.schema import shaped
from errormaps.api.serializers.strict import Number, StrictSerializer
from errormaps.formats.readers import ReadError
from errormaps.formats.readers.prices import read_prices
from errormaps.formats.readers.unpack.archives import check_upload_size
from errormaps.refusals import Refusal
from locator.inputs.parameters import SENSOR_FIELDS


@with_settings(SENSOR_FIELDS, allow_null=True)
class SensorModelSerializer(StrictSerializer):
    """A sensor that can be bought. Where one of its values is null, the settings' holds."""

    name = name_field(required=True)
    price = Number()


class PriceFileSerializer(StrictSerializer):
    file = shaped({"type": "string", "format": "binary"}, help_text="A table or a workbook. Send pasted text so too.")


class PriceListSerializer(StrictSerializer):
    models = SensorModelSerializer(many=True, help_text="As an optimise study takes them.")
    currency = serializers.CharField(allow_blank=True, help_text="Where the file states one.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="Rows, values and columns left out.")


class PricesView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(summary="Read a price list from a file", request=PriceFileSerializer, responses=PriceListSerializer)
    def post(self, request: Request) -> Response:
        if len(uploads := request.FILES.getlist("file")) != 1:
            message = _("Send the file as the multipart field “file”. With curl: -F file=@NAME")
            raise Refusal("file", "invalid" if uploads else "required", message)
        try:
            check_upload_size(uploads[0].size or 0)
            return Response(read_prices(uploads[0].read()))
        except ReadError as error:
            raise Refusal("file", error.code, error.message) from None


urlpatterns = [path("imports/prices/", PricesView.as_view())]
