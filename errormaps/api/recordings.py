"""Recordings: what locate/ gives, as saved work with a link."""

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import IntegerField
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.exports import download_route
from errormaps.api.locate import EXAMPLE_BODY
from errormaps.api.presenting import job_json
from errormaps.api.saved import JobViewSet, documented, routes
from errormaps.api.serializers.replies import JobSerializer
from errormaps.api.serializers.scenarios import StationSerializer, name_field
from errormaps.api.serializers.strict import Integer, Items
from errormaps.api.serializers.strokes import (
    LocatedSerializer,
    LocateRequestSerializer,
    LocateSettingsSerializer,
    most_pulses,
)
from errormaps.models import Recording
from errormaps.refusals import Refusal
from errormaps.store.lookup import find
from errormaps.work import recordings
from errormaps.work.locating import located_json


class RecordingRequestSerializer(LocateRequestSerializer):
    name = name_field()
    rows = Items(
        child=Integer(min_value=1, max_value=2**31), limit=most_pulses, required=False, help_text="From locate/pulses/."
    )
    rejected_rows = Integer(min_value=0, max_value=2**31, required=False, help_text="From locate/pulses/.")


class RecordingSerializer(JobSerializer):
    stations = StationSerializer(many=True)
    settings = LocateSettingsSerializer()
    pulse_count = IntegerField()
    rejected_rows = IntegerField(help_text="Of the file, beside those pulses.")
    result = LocatedSerializer(allow_null=True)


@documented(RecordingRequestSerializer, RecordingSerializer, example=EXAMPLE_BODY)
class RecordingViewSet(JobViewSet):
    """A recording is a network's pulses, with the strokes and clocks that a worker finds from them."""

    model = Recording

    def submit(self, request: Request, job: Recording) -> None:
        fields = RecordingRequestSerializer.read(request.data)
        if len(fields.get("rows", fields["pulses"])) != len(fields["pulses"]):
            raise Refusal("rows", "invalid", _("Give a row for each pulse, or leave the rows out."))
        job.name = (fields.pop("name", None) or "").strip()
        recordings.submit(job, fields)

    def present(self, request: Request, saved: Recording) -> Json:
        return job_json(request, saved) | {
            "stations": saved.request["stations"],
            "settings": recordings.options_of(saved.request),
            "pulse_count": len(saved.request["pulses"]),
            "rejected_rows": saved.request.get("rejected_rows", 0),
            "result": saved.result and located_json(saved.result),
        }


class RecordingRequestView(APIView):
    @extend_schema(
        summary="The request with its pulses, to change and post again", responses=RecordingRequestSerializer
    )
    def get(self, request: Request, id: str) -> Response:
        recording = find(Recording, id, whole=True)
        return Response(recording.request | {"name": recording.name})


urlpatterns = [
    *routes("recordings", RecordingViewSet),
    path("recordings/<str:id>/request/", RecordingRequestView.as_view()),
    *map(download_route, recordings.EXPORTS),
]
