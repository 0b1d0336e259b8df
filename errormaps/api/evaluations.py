from typing import Any

from rest_framework.request import Request

from errormaps import evaluations
from errormaps.api.replies import EvaluationSerializer
from errormaps.api.saved import JobViewSet, documented, routes
from errormaps.api.scenarios import EXAMPLE, EvaluationRequestSerializer, read_scenario
from errormaps.models import Evaluation
from errormaps.presenting import Json, evaluation_json


@documented(EvaluationRequestSerializer, EvaluationSerializer, example=EXAMPLE)
class EvaluationViewSet(JobViewSet):
    """An evaluation is the error map of one layout. Only `stations` is required."""

    model = Evaluation

    def submit(self, request: Request, job: Evaluation) -> None:
        body: Any = request.data
        scenario = read_scenario(body)
        job.name = (body.get("name") or "").strip()
        evaluations.submit(job, scenario)

    def present(self, request: Request, saved: Evaluation) -> Json:
        return evaluation_json(request, saved)


urlpatterns = routes("evaluations", EvaluationViewSet)
