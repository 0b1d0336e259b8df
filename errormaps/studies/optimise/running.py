import time
from functools import partial

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.jobs.kinds import OnProgress
from errormaps.studies.bodies import plain, read_area, settings_body
from errormaps.studies.interface import Child, Cost, Outcome
from errormaps.studies.optimise.site_names import site_name
from locator.inputs.scenario import stations_from_dicts
from locator.studies import (
    OptimiseResult,
    OptimiseStudy,
    critical_stations,
    optimise,
)
from locator.studies.progress import Progress
from locator.studies.purchases.request import purchases_from_dict, purchases_to_dict
from locator.studies.workload import critical_workload, optimise_workload

MEMBERS = (
    "actions",
    "cost",
    "stages",
    "steps",
    "target_met",
    "checks",
    "shortfalls",
    "curve",
    "sensitivity",
    "warnings",
)


def read(given: Json) -> OptimiseStudy:
    given["stations"] = stations_from_dicts(given.get("stations", []))
    given |= {"add": given.get("add"), **purchases_from_dict(given)}
    return OptimiseStudy(**given | {name: read_area(given.get(name), name) for name in ("allowed", "excluded")})


def body_of(study: OptimiseStudy) -> Json:
    return {
        "stations": plain(study.stations),
        **purchases_to_dict(study),
        "allowed": study.allowed and study.allowed.to_geojson(),
        "excluded": study.excluded and study.excluded.to_geojson(),
        "min_spacing_km": study.min_spacing_km,
        "survive_outage": study.survive_outage,
        "objective": study.objective,
        "threshold_km": study.threshold_km,
        "settings": settings_body(study, study.grid),
    }


def cost(study: OptimiseStudy, body: Json) -> Cost:
    search, critical = optimise_workload(study), critical_workload(study)
    # The sites are the answer, so a study with no room left under the limit goes without the critical stations.
    ranks = round(search.work) + critical.work <= settings.TOAWEB_MAX_STUDY_WORK
    return Cost(search.work, search.seconds + critical.seconds * ranks, {"ranks_stations": ranks})


def run(study: OptimiseStudy, options: Json, progress: OnProgress) -> Outcome:
    began, ranks = time.perf_counter(), options.get("ranks_stations", False)
    searched = 1 / (1 + critical_workload(study).seconds / optimise_workload(study).seconds) if ranks else 1
    with translation.override(options["language"]):
        namer, searching = partial(site_name, study.region), Progress(progress, 0, searched)
        found = optimise(study, threads=settings.TOAWEB_THREADS, progress=searching, name_site=namer)
    seconds = time.perf_counter() - began
    result = {
        "threshold_km": study.threshold_km,
        "grid": plain(found.after.grid),
        "served_km2": found.steps[-1].served_km2,
        "coverage": plain(found.steps[-1].coverage),
        # A site reads as a station, with its gain beside the coordinates.
        "sites": [site.pop("station") | site for site in plain(found.sites)],
        "layout": plain(found.after.scenario.network.stations),
        **{name: plain(getattr(found, name)) for name in MEMBERS},
        "critical": _critical(study, found, Progress(progress, searched, 1)) if ranks else None,
    }
    children = {
        "evaluation": Child(gettext_noop("With this plan"), found.after, seconds),
        "before_evaluation": Child(gettext_noop("Existing stations"), found.before, seconds) if found.before else None,
    }
    return Outcome(result, found.after, children, ("before_evaluation", "evaluation"))


def _critical(study: OptimiseStudy, found: OptimiseResult, progress: Progress) -> Json:
    assert study.threshold_km
    maps = {"before": found.before, "after": found.after}
    rank = partial(critical_stations, by_strokes=study.objective == "strokes", threads=settings.TOAWEB_THREADS)
    return {
        when: plain(rank(error_map, study.threshold_km, progress=part)) if error_map else []
        for (when, error_map), part in zip(maps.items(), progress.split(2), strict=True)
    }
