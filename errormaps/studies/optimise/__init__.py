"""Where to build, what that gains, and which stations matter most."""

from django.utils.translation import gettext_noop

from errormaps.studies.interface import Kind
from errormaps.studies.optimise import running, serializers, tables, wording
from locator.studies import OptimiseStudy

KIND = Kind(
    request=serializers.OptimiseRequestSerializer,
    result=serializers.OptimiseResultSerializer,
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
    layouts=(gettext_noop("Today"), gettext_noop("With the new stations")),
)
