"""The one table of the kinds of study."""

from typing import Any

from errormaps.models import Job
from errormaps.studies import audit, baseline, optimise, outage
from errormaps.studies.interface import Kind

KINDS: dict[str, Kind[Any]] = {
    "baseline": baseline.KIND,
    "outage": outage.KIND,
    "optimise": optimise.KIND,
    "audit": audit.KIND,
}


def kind_of(study: Job) -> Kind[Any]:
    name = study.request["body"]["kind"]
    if name not in KINDS:
        raise LookupError(f"Study {study.id} is of the kind {name!r}, which this release does not know.")
    return KINDS[name]
