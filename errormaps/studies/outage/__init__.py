"""Which station's failure hurts most, and what no single failure takes away."""

from django.utils.translation import gettext_noop

from errormaps.studies.interface import Kind
from errormaps.studies.outage import running, serializers, wording
from locator.studies import OutageStudy

KIND = Kind(
    request=serializers.OutageRequestSerializer,
    result=serializers.OutageResultSerializer,
    read=running.read,
    body_of=running.body_of,
    scenarios=OutageStudy.scenarios,
    cost=running.cost,
    run=running.run,
    show=wording.show,
    rows=wording.rows,
    worded_rows=wording.worded_rows,
    report="errormaps.studies.outage.report.outage_report",
    before="evaluation",
    layouts=(gettext_noop("All stations working"), gettext_noop("Safe from every outage")),
    maps_one_layout=False,
)
