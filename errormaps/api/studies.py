from typing import Any

from django.db.models import QuerySet
from django.db.models.fields.json import KT
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from errormaps import Json
from errormaps.api.maps import ContoursQuery, ContoursView, PointQuery, PointView, drawing
from errormaps.api.presenting import job_json
from errormaps.api.saved import JobViewSet, documented, routes
from errormaps.api.serializers import replies
from errormaps.api.serializers.study_replies import ListedStudySerializer, StudySerializer
from errormaps.api.serializers.study_requests import any_request, read_body
from errormaps.models import Evaluation, Study
from errormaps.store.lookup import find
from errormaps.work import evaluations, studies
from errormaps.work.drawings import GEOJSON, OUTAGE
from errormaps.work.exports import Order
from errormaps.work.studies import outages
from errormaps.work.summaries import result_json
from locator.studies.advice import TEMPLATES

EXAMPLE = {"kind": "baseline", "shape": "square_centre", "centre": {"lat": 39, "lon": 116}, "baselines_km": [50, 100]}


@documented(any_request(), StudySerializer, example=EXAMPLE, listed=ListedStudySerializer)
class StudyViewSet(JobViewSet):
    """A study answers a question that takes many evaluations: which size, which station matters most, which sites."""

    model = Study

    def submit(self, request: Request, job: Study) -> None:
        body = read_body(request.data)
        job.name = body.get("name") or ""
        studies.submit(job, body)

    def present(self, request: Request, saved: Study) -> Json:
        body, result = saved.request["body"], saved.result and result_json(saved.result, TEMPLATES)
        if result:
            result.pop("map", None)
        return job_json(request, saved) | {"kind": body["kind"], "request": body, "result": result}

    def present_in_list(self, request: Request, saved: Any) -> Json:
        return job_json(request, saved) | {"kind": saved.study_kind}

    def listed(self) -> QuerySet[Any]:
        return super().listed().annotate(study_kind=KT("request__body__kind"))


class StudyContoursView(ContoursView):
    """The worst-case map of an outage study, or the best layout's map of an optimise study."""

    def find(self, id: str, index: int | None) -> Evaluation:
        return studies.map_of(find(Study, id))


class StudyPointView(PointView):
    @extend_schema(summary="The values of the nearest cell", parameters=[PointQuery], responses=replies.PointSerializer)
    def get(self, request: Request, id: str, index: int | None = None) -> Response:
        study, query = find(Study, id), PointQuery.read(request)
        # No one layout lies behind a worst-case map, so there are no fixes to simulate, and no one shift.
        single = "worst_case" not in (study.result or {})
        simulated = query["scatter"] and single
        cell = evaluations.point(
            studies.map_of(study), query["lat"], query["lon"], scatter=simulated, paths=query["paths"]
        )
        cell |= {} if single else {"shift": None}
        return Response({"scatter": None} | cell if query["scatter"] else cell)


class OutageContoursView(APIView):
    @extend_schema(
        summary=OUTAGE.summary,
        parameters=[ContoursQuery],
        responses={(200, GEOJSON): replies.ContoursSerializer, 304: None},
    )
    def get(self, request: Request, id: str, index: int) -> HttpResponse:
        study, query = find(Study, id), ContoursQuery.read(request)
        return drawing(request, OUTAGE, Order(study, {**query, "index": outages.row_of(study, index)["index"]}))


class OutagePointView(APIView):
    @extend_schema(
        summary="The nearest cell with one station down", parameters=[PointQuery], responses=replies.PointSerializer
    )
    def get(self, request: Request, id: str, index: int) -> Response:
        return Response(outages.point_without(find(Study, id), index, **PointQuery.read(request)))


urlpatterns = [
    *routes("studies", StudyViewSet),
    path("studies/<str:id>/contours.geojson", StudyContoursView.as_view()),
    path("studies/<str:id>/point/", StudyPointView.as_view()),
    path("studies/<str:id>/outages/<int:index>/contours.geojson", OutageContoursView.as_view()),
    path("studies/<str:id>/outages/<int:index>/point/", OutagePointView.as_view()),
]
