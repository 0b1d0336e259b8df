from typing import Any

from django.db.models import QuerySet
from django.db.models.fields.json import KT
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_field
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import ChoiceField, JSONField
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.exports import download_route
from errormaps.api.maps import ContoursQuery, ContoursView, PointQuery, PointView, drawing
from errormaps.api.presenting import job_json, settings_json
from errormaps.api.saved import JobViewSet, documented, routes
from errormaps.api.serializers import replies
from errormaps.api.serializers.shown import shown_field
from errormaps.api.serializers.strict import Choice
from errormaps.formats.wording.parts import shown_json
from errormaps.models import Job, Study
from errormaps.store.lookup import find
from errormaps.studies import running
from errormaps.studies.exports import DOWNLOADS, OUTAGE_MAP, OWN_MAP
from errormaps.studies.kinds import KINDS, kind_of
from errormaps.studies.outage import maps as outages
from errormaps.studies.studied import Studied, map_of
from errormaps.work import evaluations
from errormaps.work.exports import GEOJSON, Order

EXAMPLE = {"kind": "baseline", "shape": "square_centre", "centre": {"lat": 39, "lon": 116}, "baselines_km": [50, 100]}


def any_request(**options: Any) -> PolymorphicProxySerializer:
    requests = {name: kind.request for name, kind in KINDS.items()}
    return PolymorphicProxySerializer("StudyRequest", dict(requests), "kind", **options)


@extend_schema_field(PolymorphicProxySerializer("StudyResult", [kind.result for kind in KINDS.values()], None))
class ResultField(JSONField):
    pass


class ListedStudySerializer(replies.JobSerializer):
    kind = ChoiceField(list(KINDS))


class StudySerializer(ListedStudySerializer):
    request = any_request(help_text="With every default filled in. It can be sent again.")
    result = ResultField(allow_null=True)
    shown = shown_field(allow_null=True)


@documented(any_request(), StudySerializer, example=EXAMPLE, listed=ListedStudySerializer)
class StudyViewSet(JobViewSet):
    """A study answers a question that takes many evaluations: which size, which station matters most, which sites."""

    model = Study

    def submit(self, request: Request, job: Study) -> None:
        try:
            name = Choice(list(KINDS)).to_internal_value(dict(request.data).get("kind"))
        except ValidationError as error:
            raise ValidationError({"kind": error.detail}) from None
        body = KINDS[name].request.read(request.data)
        job.name = body.get("name") or ""
        running.submit(job, body)

    def present(self, request: Request, saved: Study) -> Json:
        body, studied = saved.request["body"], Studied(saved)
        asked = body | {"settings": settings_json(request, body["settings"])}
        reply = job_json(request, saved) | {"kind": body["kind"], "request": asked, "result": None, "shown": None}
        if saved.result:
            reply |= {"result": studied.result, "shown": shown_json(kind_of(saved).show(studied))}
        return reply

    def present_in_list(self, request: Request, saved: Any) -> Json:
        return job_json(request, saved) | {"kind": saved.study_kind}

    def listed(self) -> QuerySet[Any]:
        return super().listed().annotate(study_kind=KT("request__body__kind"))


class StudyContoursView(ContoursView):
    """The worst-case map of an outage study, or the best layout's map of an optimise study."""

    export = OWN_MAP

    def find(self, id: str, index: int | None) -> Job:
        map_of(study := find(Study, id))  # It refuses a study that has none.
        return study


class StudyPointView(PointView):
    @extend_schema(summary="The values of the nearest cell", parameters=[PointQuery], responses=replies.PointSerializer)
    def get(self, request: Request, id: str, index: int | None = None) -> Response:
        study, query = find(Study, id), PointQuery.read(request)
        single = kind_of(study).maps_one_layout
        simulated = query["scatter"] and single
        cell = evaluations.point(map_of(study), query["lat"], query["lon"], scatter=simulated, paths=query["paths"])
        cell |= {} if single else {"shift": None}
        return Response({"scatter": None} | cell if query["scatter"] else cell)


class OutageContoursView(APIView):
    @extend_schema(
        summary=OUTAGE_MAP.summary,
        parameters=[ContoursQuery],
        responses={(200, GEOJSON): replies.ContoursSerializer, 304: None},
    )
    def get(self, request: Request, id: str, index: int) -> HttpResponse:
        study, query = find(Study, id), ContoursQuery.read(request)
        return drawing(request, OUTAGE_MAP, Order(study, {**query, "index": outages.row_of(study, index)["index"]}))


class OutagePointView(APIView):
    @extend_schema(
        summary="The nearest cell with one station down", parameters=[PointQuery], responses=replies.PointSerializer
    )
    def get(self, request: Request, id: str, index: int) -> Response:
        return Response(outages.point_without(find(Study, id), index, **PointQuery.read(request)))


urlpatterns = [
    *routes("studies", StudyViewSet),
    *map(download_route, DOWNLOADS),
    path("studies/<str:id>/contours.geojson", StudyContoursView.as_view()),
    path("studies/<str:id>/point/", StudyPointView.as_view()),
    path("studies/<str:id>/outages/<int:index>/contours.geojson", OutageContoursView.as_view()),
    path("studies/<str:id>/outages/<int:index>/point/", OutagePointView.as_view()),
]
