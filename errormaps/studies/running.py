"""A study is one tile. It writes nothing until it is done, so a rerun after a crash leaves no second copy behind."""

import time

import numpy as np
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.jobs import lifecycle
from errormaps.jobs.kinds import OnProgress, Save
from errormaps.models import NAME_LENGTH, OUTLINE, Block, Comparison, Job, Study, Tile
from errormaps.store import rasters
from errormaps.store.database import writing
from errormaps.studies.bodies import placed, read_body
from errormaps.studies.interface import Outcome
from errormaps.studies.kinds import KINDS, kind_of
from errormaps.work import comparisons, outlines, uploads
from errormaps.work.evaluations import store_finished
from errormaps.work.limits import check_limits
from locator import InputError
from locator.inputs.layers import LAYERS

# Estimated seconds of one core. Longer studies have a queue of their own, so that quick ones do not wait behind them.
LONG_SECONDS = 40
TOO_MUCH_WORK = gettext_noop(
    "Over all the evaluations of this study, cells × trials × stations in range comes to %(count)s; the limit is "
    "%(limit)s. Use fewer trials or a larger grid step, set a range, or choose the bound method."
)


def submit(job: Study, body: Json) -> None:
    kind = KINDS[body["kind"]]
    asked = read_body(kind.read, body, uploads.load_for_new_work)
    try:
        for scenario in kind.scenarios(asked):
            check_limits(scenario)
        cost = kind.cost(asked, body)
        if (work := round(cost.work)) > (limit := settings.TOAWEB_MAX_STUDY_WORK):
            raise InputError("trials", "limit", TOO_MUCH_WORK, count=f"{work:,}", limit=f"{limit:,}")
    except InputError as error:
        raise placed(error) from None
    job.kind = "long_study" if cost.seconds > LONG_SECONDS else Study.KIND
    # The language is for the names of the evaluations that it makes.
    resolved = {"kind": body["kind"], "bureau": body.get("bureau") or "", **kind.body_of(asked)}
    with writing():
        resolved["settings"] = outlines.stored(resolved["settings"], getattr(asked, "region", None))
        job.request = {"body": resolved, "language": translation.get_language(), **cost.options}
        lifecycle.submit(job)


def run_study(tile: Tile, progress: OnProgress) -> Save:
    began, job, kind = time.perf_counter(), tile.job, kind_of(tile.job)
    outcome = kind.run(read_body(kind.read, job.request["body"], uploads.load), job.request | {"id": job.id}, progress)
    result, blocks = dict(outcome.result), []
    if own := outcome.error_map:
        result["map"] = own.scenario.to_dict()
        # It is the study's own, which the study holds.
        if outline := job.request["body"]["settings"].get(OUTLINE):
            result["map"] = outlines.named(result["map"], outline)
        blocks = rasters.pack(job.id, 0, np.stack([own.layers[layer].ravel() for layer in LAYERS]))
    result["compute_seconds"] = round(time.perf_counter() - began, 4)

    def save() -> Json:
        Block.objects.bulk_create(blocks, batch_size=rasters.BLOCKS_A_QUERY)
        return result | _store_children(job, outcome)

    return save


def _store_children(job: Job, outcome: Outcome) -> Json:
    ids: Json = dict.fromkeys([*outcome.children, *(["comparison"] if outcome.compared else [])])
    for member, child in outcome.children.items():
        if child:
            name = _name(job, child.name)
            ids[member] = store_finished(child.error_map, parent=job, name=name, compute_seconds=child.seconds).id
    if outcome.compared and all(members := [ids[member] for member in outcome.compared]):
        comparison = Comparison(name=_name(job, gettext_noop("Before and after")), parent_id=job.id)
        comparisons.create(comparison, members)
        ids["comparison"] = comparison.id
    return ids


def _name(job: Job, part: str) -> str:
    with translation.override(job.request["language"]):
        return " · ".join(filter(None, [_(part), job.name]))[:NAME_LENGTH]
