"""How a network has performed, by its own catalogue, and the sensors that fit it."""

from errormaps.studies.audit import downloads, running, serializers, wording
from errormaps.studies.audit.audited import Audited
from errormaps.studies.interface import Kind
from locator.audit import AuditStudy

KIND = Kind(
    request=serializers.AuditRequestSerializer,
    result=serializers.AuditResultSerializer,
    read=running.read,
    body_of=running.body_of,
    scenarios=AuditStudy.scenarios,
    cost=running.cost,
    run=running.run,
    show=lambda studied: wording.show(Audited.of(studied)),
    rows=lambda studied: downloads.result_rows(Audited.of(studied), worded=False),
    worded_rows=lambda studied: downloads.result_rows(Audited.of(studied), worded=True),
    report="errormaps.studies.audit.report.stored_report",
    before="before_evaluation",
    layouts=running.NAMES,
    downloads=downloads.EXPORTS,
)
