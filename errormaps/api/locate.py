"""POST locate/: recorded pulses in, located strokes out. Nothing is stored."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField, IntegerField, ListField
from rest_framework.views import APIView

from errormaps.access.rates import caller_of
from errormaps.api.imports import ImportProblemSerializer
from errormaps.api.serializers.scenarios import EXAMPLE
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.api.serializers.strokes import (
    LocatedSerializer,
    LocateRequestSerializer,
    PulseFileSerializer,
    PulseSerializer,
)
from errormaps.formats.readers import ReadError
from errormaps.formats.readers.pulses import read_pulses
from errormaps.formats.readers.unpack.archives import check_upload_size
from errormaps.formats.writers.events import events_csv
from errormaps.refusals import Refusal
from errormaps.work import recordings
from errormaps.work.locating import located_json

EXAMPLE_NS = [160140, 509404, 319228, 488566, 621987]  # a stroke at 39.3°N 116.4°E
EXAMPLE_PULSES = [
    {"station": f"S{number}", "time": f"2024-07-01T08:00:00.{ns:09d}Z", "type": "CG", "polarity": -1}
    for number, ns in enumerate(EXAMPLE_NS, 1)
]
EXAMPLE_BODY = {"stations": EXAMPLE["stations"], "pulses": EXAMPLE_PULSES}
EXAMPLES = [OpenApiExample("Example", EXAMPLE_BODY, request_only=True)]


class PulseTableSerializer(StrictSerializer):
    pulses = PulseSerializer(many=True, help_text="As locate/ takes them.")
    rows = ListField(child=IntegerField(), help_text="Each pulse's line in the file, from 1.")
    rejected_rows = IntegerField(help_text="How many rows could not be read.")
    problems = ImportProblemSerializer(many=True)
    summary = ListField(child=CharField(), help_text="What was assumed, in sentences.")


def _located(request: Request) -> dict[str, Any]:
    return located_json(recordings.locate_now(LocateRequestSerializer.read(request.data), caller_of(request)))


class LocateView(APIView):
    @extend_schema(
        summary="Sort recorded pulses into strokes and locate them, with nothing stored",
        request=LocateRequestSerializer,
        responses=LocatedSerializer,
        examples=EXAMPLES,
    )
    def post(self, request: Request) -> Response:
        return Response(_located(request))


class StrokesFileView(APIView):
    @extend_schema(
        operation_id="locate_strokes_csv",
        summary="The same strokes as CSV",
        request=LocateRequestSerializer,
        responses={(200, "text/csv"): OpenApiTypes.STR},
        examples=EXAMPLES,
    )
    def post(self, request: Request) -> HttpResponse:
        content = events_csv(_located(request)["events"]).encode("utf-8-sig")
        headers = {"Content-Disposition": 'attachment; filename="strokes.csv"'}
        return HttpResponse(content, content_type="text/csv; charset=utf-8", headers=headers)


class PulseFileView(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="locate_pulses",
        summary="Read pulses from a file",
        request=PulseFileSerializer,
        responses=PulseTableSerializer,
    )
    def post(self, request: Request) -> Response:
        if len(request.FILES.getlist("file")) != 1:
            raise Refusal("file", "required", _("Send one file of pulses, as the multipart field “file”."))
        upload = request.FILES.getlist("file")[0]
        form: Any = request.data
        fields = PulseFileSerializer.read(form.dict() | {"file": "checked"})
        try:
            check_upload_size(upload.size or 0)
            options = {name: fields.get(name) or None for name in ("zone", "encoding")}
            table = read_pulses(upload.read(), fields["stations"].splitlines(), **options)
        except ReadError as error:
            raise Refusal(error.field, error.code, error.message) from None
        pulses, problems = [pulse.to_dict() for pulse in table.pulses], [one._asdict() for one in table.problems]
        rows = {"rows": table.rows, "rejected_rows": table.rejected_rows}
        return Response({"pulses": pulses, **rows, "problems": problems, "summary": table.summary})


urlpatterns = [
    path("locate/", LocateView.as_view()),
    path("locate/strokes.csv", StrokesFileView.as_view()),
    path("locate/pulses/", PulseFileView.as_view()),
]
