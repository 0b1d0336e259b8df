"""Evaluations: into the queue, through the library, and back out of the database as an ErrorMap."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np
from django.conf import settings
from django.utils import timezone

from errormaps.formats.wording.evaluation import point_headline
from errormaps.formats.wording.parts import shown_json
from errormaps.jobs import lifecycle
from errormaps.jobs.kinds import OnProgress, Save
from errormaps.models import NAME_LENGTH, Block, Evaluation, Job, Status, Tile
from errormaps.store import rasters
from errormaps.store.database import writing
from errormaps.store.lookup import finished
from errormaps.work import outlines, uploads
from locator import ENGINE_VERSION, ErrorMap, Scenario
from locator.caching import SizedCache
from locator.computing.tiles import compute_tile, plan_tiles
from locator.ground.profiles import paths_to
from locator.inputs.layers import LAYERS, layers_of
from locator.results.coverage import requirements
from locator.results.derived import with_derived
from locator.results.evaluation import assemble
from locator.results.points import describe_cell, describe_shift, simulate_fixes

LARGE_CELLS = 250_000


def _scenario_bytes(scenario: Scenario) -> int:
    return 2000 + 600 * len(scenario.network) + (outlines.region_bytes(scenario.region) if scenario.region else 0)


def _map_bytes(error_map: ErrorMap) -> int:
    scenario = error_map.scenario
    return 4 * len(layers_of(scenario.settings)) * scenario.grid.size + _scenario_bytes(scenario)


# A job's request and a finished job's rasters never change, so nothing here goes stale.
_scenarios: SizedCache[Scenario] = SizedCache(16 * 2**20, _scenario_bytes)
_maps: SizedCache[ErrorMap] = SizedCache(64 * 2**20, _map_bytes)
_coverages: SizedCache[dict[str, Any]] = SizedCache(2**20, lambda coverage: 500)
_large_map = threading.RLock()
uploads.holders += [_scenarios, _maps]


def submit(evaluation: Evaluation, scenario: Scenario) -> None:
    tiles = plan_tiles(scenario)
    with writing():
        evaluation.request = _stored_request(scenario)
        lifecycle.submit(evaluation, tiles)


def _stored_request(scenario: Scenario) -> dict[str, Any]:
    return outlines.stored(replace(scenario, region=None).to_dict(), scenario.region)


def run_tile(tile: Tile, progress: OnProgress) -> Save:
    began = time.perf_counter()
    scenario = scenario_of(tile.job)
    computed = [compute_tile(scenario, tile.cells, settings.TOAWEB_THREADS)] if tile.cells else []
    result = None
    if tile.closing:
        result = assemble(scenario, computed or rasters.read(tile.job_id, scenario.grid.size)).summary()
        # Many workers may have shared the job, so only the calendar knows how long it took.
        elapsed = 0.0 if computed else (timezone.now() - (tile.job.started or tile.job.created)).total_seconds()
        result["compute_seconds"] = round(max(time.perf_counter() - began, elapsed), 4)
    blocks = [block for values in computed for block in rasters.pack(tile.job_id, tile.first_cell, values)]

    def save() -> dict[str, Any] | None:
        Block.objects.bulk_create(blocks)
        return result

    return save


def store_finished(error_map: ErrorMap, *, parent: Job, name: str, compute_seconds: float) -> Evaluation:
    """Keep a map that another job computed as an evaluation of its own. Call this from that job's Save."""
    evaluation = Evaluation.objects.create(
        kind=Evaluation.KIND,
        name=name[:NAME_LENGTH],
        parent_id=parent.id,
        status=Status.DONE,
        progress=1,
        ended=timezone.now(),
        engine_version=ENGINE_VERSION,
        request=_stored_request(error_map.scenario),
        result=error_map.summary() | {"compute_seconds": round(compute_seconds, 4)},
    )
    values = np.stack([error_map.layers[layer].ravel() for layer in LAYERS])
    Block.objects.bulk_create(rasters.pack(evaluation.id, 0, values), batch_size=rasters.BLOCKS_A_QUERY)
    return evaluation


def scenario_of(evaluation: Job) -> Scenario:
    return _scenarios.get(evaluation.id, lambda: Scenario.from_dict(outlines.opened(evaluation.request), uploads.load))


@contextmanager
def open_error_map(evaluation: Evaluation, only: str | None = None) -> Iterator[ErrorMap]:
    """A finished evaluation's rasters, which are shared and read-only; a 409 if it is not done.

    Do the work inside the block: large maps are open to one thread at a time, which bounds the process's memory.
    Given the `only` layer that is to be drawn, a large map may lack those that the drawing does not need.
    """
    scenario, depth = scenario_of(finished(evaluation)), len(LAYERS)
    if only in LAYERS and scenario.grid.size > LARGE_CELLS:
        needed = [only, *(one.layer for one in requirements(scenario.settings, 1))]
        depth = 1 + max(map(list(LAYERS).index, needed))

    def load() -> ErrorMap:
        error_map = assemble(scenario, rasters.read(evaluation.id, scenario.grid.size, depth), depth)
        for layer in error_map.layers.values():
            layer.flags.writeable = False
        return error_map

    with _large_map if scenario.grid.size > LARGE_CELLS else nullcontext():
        yield _maps.get((evaluation.id, depth), load)


def coverage_of(evaluation: Evaluation, threshold_km: float) -> dict[str, Any]:
    """For any threshold, also one that the evaluation did not ask for."""
    for stored in evaluation.result["coverage"] if evaluation.result else []:
        if stored["threshold_km"] == threshold_km:
            return dict(stored)

    def measure() -> dict[str, Any]:
        with open_error_map(evaluation) as error_map:
            return asdict(error_map.coverage(threshold_km))

    return dict(_coverages.get((evaluation.id, threshold_km), measure))


def districts_of(evaluation: Evaluation, thresholds_km: Sequence[float]) -> list[dict[str, Any]]:
    """At those thresholds, in that order."""
    if list(thresholds_km) == [row["threshold_km"] for row in (evaluation.result or {})["coverage"]]:
        return list((evaluation.result or {})["districts"])
    with open_error_map(evaluation) as error_map:
        return error_map.districts(thresholds_km) or []


def key_places_of(evaluation: Evaluation, threshold_km: float) -> list[dict[str, Any]]:
    stored = (evaluation.result or {}).get("key_places") or []
    if not stored or stored[0]["threshold_km"] == threshold_km:
        return stored
    with open_error_map(evaluation) as error_map:
        return error_map.key_places(threshold_km) or []


def point(evaluation: Evaluation, lat: float, lon: float, *, scatter: bool, paths: bool = False) -> dict[str, Any]:
    return point_of(
        scenario_of(finished(evaluation)),
        partial(rasters.read_cell, evaluation.id),
        lat,
        lon,
        scatter=scatter,
        paths=paths,
    )


def point_of(
    scenario: Scenario,
    values_of: Callable[[int], rasters.Values],
    lat: float,
    lon: float,
    *,
    scatter: bool,
    paths: bool = False,
) -> dict[str, Any]:
    """`values_of` gives a cell's layers by its number."""
    row, column = scenario.grid.cell(lat, lon)
    lat, lon = scenario.grid.centre_of(row, column)
    number = row * scenario.grid.shape[1] + column
    layers = with_derived(scenario, values_of(number)[:, None], number)
    cell = {"lat": lat, "lon": lon, **describe_cell({name: values[0] for name, values in layers.items()})}
    cell["shift"] = describe_shift(scenario, lat, lon)
    if paths:
        cell["paths"] = [asdict(path) for path in paths_to(scenario, lat, lon)]
    if scatter:
        fixes = simulate_fixes(scenario, lat, lon)
        cell["scatter"] = fixes and fixes.to_dict()
    return cell | {"shown": shown_json({"values": [point_headline(cell, scenario)]})}
