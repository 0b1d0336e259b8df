from django.conf import settings

from errormaps import Json
from errormaps.jobs.kinds import OnProgress
from errormaps.studies.bodies import plain, settings_body
from errormaps.studies.interface import Cost, Outcome
from locator.studies import BaselineStudy, sweep_baselines
from locator.studies.advice import StudyAdvice
from locator.studies.workload import baseline_workload


def read(given: Json) -> BaselineStudy:
    del given["grid"]
    if "centre" in given:
        given["centre"] = (given["centre"]["lat"], given["centre"]["lon"])
    return BaselineStudy(**given)


def body_of(study: BaselineStudy) -> Json:
    return {
        "shape": study.shape,
        "centre": dict(zip(("lat", "lon"), study.centre, strict=True)),
        "baselines_km": list(study.baselines_km),
        "rotation_deg": study.rotation_deg,
        "sides": study.sides,
        "settings": settings_body(study, None),
    }


def cost(study: BaselineStudy, body: Json) -> Cost:
    return Cost(*baseline_workload(study), {"grid_ignored": bool((body.get("settings") or {}).get("grid"))})


def run(study: BaselineStudy, options: Json, progress: OnProgress) -> Outcome:
    result = plain(sweep_baselines(study, threads=settings.TOAWEB_THREADS, progress=progress))
    if options["grid_ignored"]:
        result["warnings"].append(plain(StudyAdvice("grid_ignored")))
    return Outcome(result)
