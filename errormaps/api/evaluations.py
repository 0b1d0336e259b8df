from typing import Any

from django.db.models import F, Func, IntegerField, QuerySet
from django.db.models.fields.json import KT
from rest_framework.request import Request

from errormaps import Json
from errormaps.api.presenting import evaluation_json, job_json
from errormaps.api.saved import JobViewSet, documented, routes
from errormaps.api.serializers.replies import EvaluationSerializer, ListedEvaluationSerializer
from errormaps.api.serializers.scenarios import EXAMPLE, EvaluationRequestSerializer, read_scenario
from errormaps.formats.wording.evaluation import in_brief
from errormaps.formats.wording.parts import shown_json
from errormaps.models import Evaluation
from errormaps.work import evaluations
from locator.inputs.scenario import settings_from_dict


class ArrayLength(Func):
    function = "jsonb_array_length"
    output_field = IntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, function="json_array_length", **context)


# Picked out by the database, since a request with a region can run to megabytes.
IN_BRIEF: dict[str, Any] = {
    "station_count": ArrayLength("request__stations"),
    "method": KT("request__method"),
    "coverage": F("result__coverage"),
}
# The settings that say what a listed figure counts.
TARGET = ("method", "error_measure", "detection", "vhf", "source_altitude_km", "max_vertical_error_km", "fitted_by")


@documented(EvaluationRequestSerializer, EvaluationSerializer, example=EXAMPLE, listed=ListedEvaluationSerializer)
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

    def present_in_list(self, request: Request, saved: Any) -> Json:
        target = {name: value for name in TARGET if (value := getattr(saved, f"asked_{name}")) is not None}
        brief = in_brief(saved.station_count, settings_from_dict(target), saved.coverage and saved.coverage[0])
        members = {name: getattr(saved, name) for name in IN_BRIEF}
        return job_json(request, saved) | members | {"shown": shown_json({"brief": [brief]})}

    def listed(self) -> QuerySet[Any]:
        return super().listed().annotate(**IN_BRIEF, **{f"asked_{name}": F(f"request__{name}") for name in TARGET})


urlpatterns = routes("evaluations", EvaluationViewSet)
