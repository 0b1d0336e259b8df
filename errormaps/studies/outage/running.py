import time

from django.conf import settings
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.jobs.kinds import OnProgress
from errormaps.jobs.progress import STEADY
from errormaps.studies.bodies import plain, settings_body
from errormaps.studies.interface import Child, Cost, Outcome
from locator import Network
from locator.inputs.scenario import stations_from_dicts
from locator.studies import (
    OutageStudy,
    rank_outages,
)
from locator.studies.workload import outage_workload


def read(given: Json) -> OutageStudy:
    return OutageStudy(Network(stations_from_dicts(given.pop("stations"))), **given)


def body_of(study: OutageStudy) -> Json:
    stations = plain(study.network.stations)
    return {"stations": stations, "threshold_km": study.threshold_km, "settings": settings_body(study, study.grid)}


def cost(study: OutageStudy, body: Json) -> Cost:
    # Over a terrain the first map traces every path, and may take most of the time.
    return Cost(*outage_workload(study), {STEADY: study.terrain is None})


def run(study: OutageStudy, options: Json, progress: OnProgress) -> Outcome:
    began = time.perf_counter()
    found = rank_outages(study, threads=settings.TOAWEB_THREADS, progress=progress)
    seconds, worst_case = (time.perf_counter() - began) / (len(found.rows) + 1), found.worst_case.summary()
    result = {
        "threshold_km": study.threshold_km,
        "grid": plain(found.intact.grid),
        "served_km2": found.served_km2,
        "coverage": [plain(found.intact.coverage(km)) for km in study.settings.thresholds_km],
        "rows": plain(found.rows),
        "worst_case": {name: worst_case[name] for name in ("coverage", "error_km", "region")},
        "warnings": plain(found.warnings),
    }
    intact = Child(gettext_noop("All stations working"), found.intact, seconds)
    return Outcome(result, found.worst_case, {"evaluation": intact})
