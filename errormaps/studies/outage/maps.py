"""An outage study's map with one station down. The study stores only its figures, so the map is made when asked for."""

from dataclasses import replace

import numpy as np
from django.conf import settings
from django.http import Http404

from errormaps import Json
from errormaps.models import Study
from errormaps.store.lookup import finished
from errormaps.studies.studied import Studied, map_of
from errormaps.work.evaluations import open_error_map, point_of, scenario_of
from locator import ErrorMap, Network, Scenario
from locator.computing.tiles import compute_tile, plan_tiles
from locator.inputs.layers import LAYERS, layers_of
from locator.kernels.model import Singles
from locator.results.evaluation import assemble
from locator.studies import outage


def row_of(study: Study, index: int) -> Json:
    """404 unless it is an outage study, and has such a station."""
    result = finished(study).result or {}
    for row in result["rows"] if study.request["body"]["kind"] == "outage" else ():
        if row["index"] == index:
            return dict(row)
    raise Http404


def map_without(study: Study, index: int) -> ErrorMap:
    whole, rest = _scenarios(study, index)
    if rest is None:
        return assemble(whole, [_nothing(whole, whole.grid.size)])
    if intact := Studied(study).child("evaluation"):
        with open_error_map(intact) as error_map:
            return outage.map_without(error_map, index, threads=settings.TOAWEB_THREADS)
    return assemble(rest, (compute_tile(rest, cells, settings.TOAWEB_THREADS) for cells in plan_tiles(rest)))


def point_without(study: Study, index: int, lat: float, lon: float, *, scatter: bool, paths: bool = False) -> Json:
    whole, rest = _scenarios(study, index)
    if rest is None:
        return point_of(whole, lambda cell: _nothing(whole, 1)[:, 0], lat, lon, scatter=False) | {"shift": None}
    return point_of(
        rest, lambda cell: compute_tile(rest, range(cell, cell + 1), 1)[:, 0], lat, lon, scatter=scatter, paths=paths
    )


def _scenarios(study: Study, index: int) -> tuple[Scenario, Scenario | None]:
    """The whole network's, and that of the others unless they are too few or in one line."""
    can_locate, whole = row_of(study, index)["can_locate"], scenario_of(map_of(study))
    others = [station for place, station in enumerate(whole.network) if place != index]
    return whole, replace(whole, network=Network(others)) if can_locate else None


def _nothing(whole: Scenario, cells: int) -> Singles:
    counted = [name for name in layers_of(whole.settings) if LAYERS[name].kind in ("share", "count")]
    blank = [0 if name in counted else np.nan for name in LAYERS]
    return np.repeat(np.array(blank, np.float32)[:, None], cells, axis=1)
