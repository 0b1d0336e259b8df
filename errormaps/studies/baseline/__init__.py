"""How the coverage of one shape grows with its size."""

from errormaps.studies.baseline import running, serializers, wording
from errormaps.studies.interface import Kind
from locator.studies import BaselineStudy

KIND = Kind(
    request=serializers.BaselineRequestSerializer,
    result=serializers.BaselineResultSerializer,
    read=running.read,
    body_of=running.body_of,
    scenarios=BaselineStudy.scenarios,
    cost=running.cost,
    run=running.run,
    show=wording.show,
    rows=wording.rows,
    worded_rows=wording.worded_rows,
    report="errormaps.studies.baseline.report.baseline_report",
)
