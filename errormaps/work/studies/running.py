"""A study is one tile. It writes nothing until it is done, so a rerun after a crash leaves no second copy behind."""

import time
from dataclasses import asdict
from functools import partial

import numpy as np
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.jobs import lifecycle
from errormaps.jobs.kinds import OnProgress, Save
from errormaps.models import NAME_LENGTH, Block, Comparison, Evaluation, Job, Study, Tile
from errormaps.refusals import Refusal
from errormaps.store import rasters
from errormaps.store.lookup import finished
from errormaps.work import comparisons, uploads
from errormaps.work.evaluations import store_finished
from errormaps.work.limits import check_limits
from errormaps.work.studies import results
from errormaps.work.studies.bodies import body_of, placed, read_study
from locator import ErrorMap, InputError
from locator.inputs.layers import LAYERS
from locator.studies import (
    BaselineStudy,
    OptimiseResult,
    OptimiseStudy,
    OutageStudy,
    critical_stations,
    optimise,
    rank_outages,
    sweep_baselines,
)
from locator.studies.advice import StudyAdvice
from locator.studies.progress import Progress
from locator.studies.workload import critical_seconds, critical_work, total_seconds, total_work

# Estimated seconds of one core. Longer studies have a queue of their own, so that quick ones do not wait behind them.
LONG_SECONDS = 40
TOO_MUCH_WORK = gettext_noop(
    "Over all the evaluations of this study, cells × trials × stations in range comes to %(count)s; the limit is "
    "%(limit)s. Use fewer trials or a larger grid step, set a range, or choose the bound method."
)


def submit(job: Study, body: Json) -> None:
    study = read_study(body, uploads.load_for_new_work)
    try:
        for scenario in study.scenarios():
            check_limits(scenario)
        if (work := round(total_work(study))) > (limit := settings.TOAWEB_MAX_STUDY_WORK):
            raise InputError("trials", "limit", TOO_MUCH_WORK, count=f"{work:,}", limit=f"{limit:,}")
    except InputError as error:
        raise placed(error) from None
    # The sites are the answer, so a study with no room left under the limit goes without the critical stations.
    ranks = isinstance(study, OptimiseStudy) and work + critical_work(study) <= limit
    seconds = total_seconds(study) + (critical_seconds(study) if isinstance(study, OptimiseStudy) and ranks else 0)
    job.kind = "long_study" if seconds > LONG_SECONDS else Study.KIND
    job.request = {
        "body": body_of(study),
        # For the names of the evaluations that it makes.
        "language": translation.get_language(),
        "grid_ignored": isinstance(study, BaselineStudy) and bool((body.get("settings") or {}).get("grid")),
        "ranks_stations": ranks,
    }
    lifecycle.submit(job)


def run_study(tile: Tile, progress: OnProgress) -> Save:
    began, job = time.perf_counter(), tile.job
    match study := read_study(job.request["body"], uploads.load):
        case BaselineStudy():
            result = results.baseline_json(sweep_baselines(study, threads=settings.TOAWEB_THREADS, progress=progress))
            result["warnings"] += [asdict(StudyAdvice("grid_ignored"))] * job.request["grid_ignored"]
            keep: Save = dict
        case OutageStudy():
            result, keep = _outage(job, study, progress)
        case OptimiseStudy():
            result, keep = _optimise(job, study, progress)
    result["compute_seconds"] = round(time.perf_counter() - began, 4)
    return lambda: result | (keep() or {})


def map_of(study: Study) -> Evaluation:
    """The study's own rasters, dressed as an evaluation so that they are read like one. It is never saved."""
    request = (finished(study).result or {}).get("map")
    if request is None:
        raise Refusal(None, "no_map", _("A baseline study has no map."), status=404)
    return Evaluation(id=study.id, status=study.status, request=request)


def _outage(job: Job, study: OutageStudy, progress: OnProgress) -> tuple[Json, Save]:
    began = time.perf_counter()
    found = rank_outages(study, threads=settings.TOAWEB_THREADS, progress=progress)
    seconds, blocks = (time.perf_counter() - began) / (len(found.rows) + 1), _blocks(job, found.worst_case)

    def keep() -> Json:
        Block.objects.bulk_create(blocks, batch_size=rasters.BLOCKS_A_QUERY)
        name = _name(job, gettext_noop("All stations working"))
        return {"evaluation": store_finished(found.intact, parent=job, name=name, compute_seconds=seconds).id}

    own = {"threshold_km": study.threshold_km, "map": found.worst_case.scenario.to_dict()}
    return results.outage_json(found) | own, keep


def _optimise(job: Job, study: OptimiseStudy, progress: OnProgress) -> tuple[Json, Save]:
    began = time.perf_counter()
    ranks = job.request.get("ranks_stations", False)
    searched = 1 / (1 + critical_seconds(study) / total_seconds(study)) if ranks else 1
    found = optimise(study, threads=settings.TOAWEB_THREADS, progress=Progress(progress, 0, searched))
    seconds, blocks = time.perf_counter() - began, _blocks(job, found.after)
    critical = _critical(study, found, Progress(progress, searched, 1)) if ranks else None

    def keep() -> Json:
        Block.objects.bulk_create(blocks, batch_size=rasters.BLOCKS_A_QUERY)
        name = _name(job, gettext_noop("With the added stations"))
        after = store_finished(found.after, parent=job, name=name, compute_seconds=seconds)
        if found.before is None:
            return {"evaluation": after.id, "before_evaluation": None, "comparison": None}
        name = _name(job, gettext_noop("Existing stations"))
        before = store_finished(found.before, parent=job, name=name, compute_seconds=seconds)
        comparison = Comparison(name=_name(job, gettext_noop("Before and after")), parent_id=job.id)
        comparisons.create(comparison, [before.id, after.id])
        return {"evaluation": after.id, "before_evaluation": before.id, "comparison": comparison.id}

    own = {"threshold_km": study.threshold_km, "map": found.after.scenario.to_dict(), "critical": critical}
    return results.optimise_json(found) | own, keep


def _critical(study: OptimiseStudy, found: OptimiseResult, progress: Progress) -> Json:
    assert study.threshold_km
    maps = {"before": found.before, "after": found.after}
    rank = partial(critical_stations, by_strokes=study.objective == "strokes", threads=settings.TOAWEB_THREADS)
    ranked = {
        when: rank(error_map, study.threshold_km, progress=part)
        for (when, error_map), part in zip(maps.items(), progress.split(2), strict=True)
        if error_map
    }
    return {when: results.outages_json(ranked.get(when, ())) for when in maps}


def _blocks(job: Job, error_map: ErrorMap) -> list[Block]:
    return rasters.pack(job.id, 0, np.stack([error_map.layers[layer].ravel() for layer in LAYERS]))


def _name(job: Job, part: str) -> str:
    with translation.override(job.request["language"]):
        return " · ".join(filter(None, [_(part), job.name]))[:NAME_LENGTH]
