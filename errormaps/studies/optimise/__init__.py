"""What to build, replace or move, what that costs and gains, and which stations matter most."""

from django.utils.translation import gettext_noop

from errormaps.studies.interface import Kind
from errormaps.studies.optimise import request_serializers, result_serializers, running, tables, wording
from locator.studies import OptimiseStudy

KIND = Kind(
    request=request_serializers.OptimiseRequestSerializer,
    result=result_serializers.OptimiseResultSerializer,
    read=running.read,
    body_of=running.body_of,
    scenarios=OptimiseStudy.scenarios,
    cost=running.cost,
    run=running.run,
    show=wording.show,
    rows=tables.rows,
    worded_rows=tables.worded_rows,
    report="errormaps.studies.optimise.report.optimise_report",
    before="before_evaluation",
    layouts=(gettext_noop("Today"), gettext_noop("With this plan")),
)
